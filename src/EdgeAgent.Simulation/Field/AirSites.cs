using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>Field plants with air on one side or both, whose flow and outlet nobody measures.</summary>
internal static class AirSites
{
    // A gas thickens as it warms.
    private const double AirViscosityPerK = -0.0026, DesignAirK = Zero + 20;

    private static readonly SideSpec Air = new(Fluid.AirAt(101_325));

    /// <summary>
    /// A controller holds the liquid's outlet with the fan: smoothly, or in two stages. At full speed the air takes up
    /// from a quarter to a half of the inlets' difference.
    /// </summary>
    public static FieldSite Cooler(Dice dice)
    {
        double hotRate = dice.Uniform(5e3, 50e3), airRate = hotRate / dice.Uniform(0.3, 1.3);
        var design = new FieldDesign(
            hotRate, airRate, airRate * dice.Uniform(0.45, 1), Zero + dice.Uniform(55, 95), DesignAirK)
        {
            HotPartOfFilms = dice.Uniform(0.15, 0.4),
            ColdViscosityPerK = AirViscosityPerK,
            Exchange = OtherPatterns.Bundle,
        };
        bool metered = dice.Below(3) > 0, staged = dice.Below(3) == 0;
        var signals = Ends.Without(Signal.ColdOut);
        var site = new FieldSite(dice, design, metered ? signals.With(Signal.HotFlow) : signals)
        {
            Interval = 10 * Minute,
            Days = dice.Uniform(90, 240),
        };
        site.Spec = site.Spec with { Arrangement = Arrangement.Crossflow, Cold = Air, Signals = site.Spec.Signals.With(Signal.Context1) };
        var (plant, ambient) = (site.Plant, Ambient(dice));
        double setPoint = plant.DesignHotOut + dice.Uniform(0.05, 0.15) * (design.HotIn - plant.DesignHotOut), speed = 1;
        site.Recording = read => read.With(Signal.Context1, staged ? speed < 1 ? 1 : 2 : 100 * speed);
        return site.Then(time =>
        {
            plant.HotFlow = metered ? plant.HotFlow : 1 + (plant.HotFlow - 1) / 20;
            plant.ColdIn = ambient(time);
            double density = DesignAirK / plant.ColdIn;
            plant.HoldHotOut(setPoint, 0.35 * density, density);
            speed = !staged ? plant.ColdFlow / density : plant.ColdFlow / density < 0.7 ? 0.55 : 1;
            plant.ColdFlow = speed * density;
        });
    }

    /// <summary>A refrigerant's pressure, the air's inlet and the load. The fans follow the load and the weather.</summary>
    public static FieldSite Condenser(Dice dice)
    {
        double airRate = dice.Uniform(20e3, 200e3);
        var design = new FieldDesign(
            double.PositiveInfinity, airRate, airRate * dice.Uniform(0.6, 1.3), DesignAirK + dice.Uniform(12, 18), DesignAirK)
        {
            HotPartOfFilms = dice.Uniform(0.15, 0.35),
            ColdViscosityPerK = AirViscosityPerK,
            FluxExponent = dice.Uniform(-0.3, 0.6),
            Exchange = OtherPatterns.Bundle,
        };
        var site = new FieldSite(dice, design, SignalSet.Of(Signal.HotIn, Signal.ColdIn, Signal.Duty))
        {
            Interval = 10 * Minute,
            Days = dice.Uniform(90, 240),
            UsualResistance = 1.15,
        };
        site.Spec = site.Spec with { Arrangement = Arrangement.Condensing, Cold = Air };
        var (plant, ambient, demand) = (site.Plant, Ambient(dice), new Wander(dice, 0.8, 1.2, 5 * Hour));
        double speed = 1;
        site.Drive = time =>
        {
            plant.ColdIn = ambient(time);
            double load = demand.At(time) * (0.75 + (plant.ColdIn - DesignAirK) / 80);
            speed = Math.Clamp(0.8 + (plant.ColdIn - DesignAirK) / 50 + (load - 0.75) / 3, 0.4, 1);
            (plant.ColdFlow, plant.HotIn) = (speed * DesignAirK / plant.ColdIn, plant.ColdIn + 15);
            plant.HoldLoad(load);
        };
        site.Piping = truth => truth.With(Signal.Duty, plant.Duty);
        site.Recording = read => read.With(Signal.Context1, 50 * speed);
        site.Spec = site.Spec with { Signals = site.Spec.Signals.With(Signal.Context1) };
        return FluidSites.Refrigerated(dice, site);
    }

    /// <summary>A ventilation unit through a winter: outdoor, extract and supply air, and fans that slow down at night.</summary>
    public static FieldSite HeatRecovery(Dice dice)
    {
        double rate = dice.Uniform(500, 5000);
        var design = new FieldDesign(rate * dice.Uniform(0.9, 1.1), rate, rate * dice.Uniform(1.5, 4), Zero + 22, Zero + 2)
        {
            HotViscosityPerK = AirViscosityPerK,
            ColdViscosityPerK = AirViscosityPerK,
        };
        var site = new FieldSite(dice, design, Ends.Without(Signal.HotOut)) { Interval = 10 * Minute, Days = dice.Uniform(90, 180) };
        site.Spec = site.Spec with { Hot = Air, Cold = Air, Signals = site.Spec.Signals.With(Signal.Context1) };
        var (plant, daily) = (site.Plant, Wave(dice, Day));
        Wander weather = new(dice, -7, 7, 3 * Day), room = new(dice, -1, 1, 5 * Hour), wind = new(dice, 0.99, 1.01, 4 * Hour);
        double night = dice.Uniform(0.5, 0.8), speed = 1;
        site.Recording = read => read.With(Signal.Context1, 100 * speed);
        site.Drive = time =>
        {
            speed = time % Day is >= 6 * Hour and < 20 * Hour ? 1 : night;
            (plant.HotFlow, plant.ColdFlow) = (speed, speed * wind.At(time));
            (plant.HotIn, plant.ColdIn) = (design.HotIn + room.At(time), design.ColdIn + weather.At(time) + 3 * daily(time));
        };
        return site;
    }

    private static Func<double, double> Ambient(Dice dice)
    {
        var (summer, daily, weather) = (Wave(dice, Year), Wave(dice, Day), new Wander(dice, -3, 3, 2 * Day));
        return time => Zero + 15 + 9 * summer(time) + 4 * daily(time) + weather.At(time);
    }
}
