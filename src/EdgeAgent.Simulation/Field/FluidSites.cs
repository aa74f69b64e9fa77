using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>Field plants with refrigerants, superheated steam, oil and seawater.</summary>
internal static class FluidSites
{
    /// <summary>Gives a plant's condensing or boiling side a refrigerant, and a pressure transmitter for its thermometer.</summary>
    public static FieldSite Refrigerated(Dice dice, FieldSite site)
    {
        var refrigerant = Refrigerant.All[dice.Below(Refrigerant.All.Count)];
        var (spec, side) = (site.Spec, new SideSpec(Fluid.Of(refrigerant)));
        var (thermometer, pressure) = spec.HotCondenses ? (Signal.HotIn, Signal.HotPressure) : (Signal.ColdOut, Signal.ColdPressure);
        spec = spec.HotCondenses ? spec with { Hot = side } : spec with { Cold = side };
        site.Spec = spec with { Signals = spec.Signals.Without(thermometer).With(pressure) };

        // The thermometer's error and noise become the transmitter's: about 0.5 % and 0.2 % of the pressure.
        var before = site.Recording;
        site.Recording = read => before(read).With(pressure, refrigerant.PressureAt(read[thermometer])).With(thermometer, double.NaN);
        return site;
    }

    /// <summary>
    /// A high-pressure heater under sliding pressure. The plant is its condensing zone, which alone fouls, and the other
    /// two zones are put around it. Half of them have no thermometer in the steam line.
    /// </summary>
    public static FieldSite DesuperheatingHeater(Dice dice)
    {
        const double feedHeat = 4400, steamHeat = 2300, drainHeat = 4450, latentHeat = 1.98e6, mostRecovered = 0.95;
        double rate = feedHeat * dice.Uniform(100, 300), shellPa = dice.Uniform(1e6, 2.5e6), span = dice.Uniform(16, 28);
        double saturation = If97.SaturationTemperature(shellPa), steamK = saturation + dice.Uniform(170, 260);
        double desuperheaterNtu = dice.Uniform(1.3, 2.1), coolerNtu = dice.Uniform(1, 2);
        var design = new FieldDesign(double.PositiveInfinity, rate, rate * dice.Uniform(1.8, 2.5), saturation, saturation - span)
        {
            ColdHeatCapacity = feedHeat,
            ColdViscosityPerK = 0.006,
            FluxExponent = dice.Uniform(-0.3, 0),
        };
        var site = new FieldSite(dice, design, Ends.With(Signal.ColdFlow)) { Interval = 10 * Minute, Days = dice.Uniform(60, 150) };
        bool hasSteamThermometer = dice.Below(2) == 0;
        var signals = site.Spec.Signals.With(Signal.HotPressure);
        site.Spec = site.Spec with
        {
            Arrangement = Arrangement.FeedwaterHeater,
            Cold = new(Fluid.WaterAt(15e6)),
            Signals = hasSteamThermometer ? signals : signals.Without(Signal.HotIn),
        };

        var (plant, daily) = (site.Plant, Wave(dice, Day));
        Wander demand = new(dice, -0.12, 0.12, 4 * Hour), reheat = new(dice, -8, 8, 3 * Hour), upstream = new(dice, 0.97, 1.03, 5 * Hour);
        double steam = steamK;
        site.Drive = time =>
        {
            double load = 0.72 + 0.18 * daily(time) + demand.At(time);
            (plant.ColdFlow, plant.HotIn) = (load, If97.SaturationTemperature(shellPa * load));
            plant.ColdIn = plant.HotIn - span * Math.Pow(load, 0.2) * upstream.At(time);
            steam = steamK - 50 * (1 - load) + reheat.At(time);
        };
        site.Piping = truth =>
        {
            double feedRate = rate * plant.ColdFlow, superheat = steam - plant.HotIn, share = plant.Duty / plant.DesignDuty;
            double cooled = Math.Min(mostRecovered * superheat, (steam - plant.ColdOut) * (1 - Math.Exp(-desuperheaterNtu * Math.Pow(share, -0.25))));
            double flow = plant.Duty / (latentHeat + steamHeat * (superheat - cooled)), drainRate = flow * drainHeat;
            double perKelvin = Counterflow.Duty(coolerNtu * drainRate * Math.Pow(share, -0.4), drainRate, feedRate, 1);
            double subcooling = perKelvin * (plant.HotIn - plant.ColdIn) / (1 - perKelvin / feedRate);
            return truth
                .With(Signal.HotOut, plant.HotIn - subcooling / drainRate)
                .With(Signal.ColdIn, plant.ColdIn - subcooling / feedRate)
                .With(Signal.ColdOut, plant.ColdOut + flow * steamHeat * cooled / feedRate);
        };
        site.Recording = read => read
            .With(Signal.HotPressure, If97.SaturationPressure(read[Signal.HotIn]))
            .With(Signal.HotIn, hasSteamThermometer ? steam + read[Signal.HotIn] - plant.HotIn : double.NaN);
        return site;
    }

    /// <summary>A lube oil cooler of two or three shells, through the seasons. Its datasheet gives the oil's viscosity.</summary>
    public static FieldSite OilAndSeawater(Dice dice)
    {
        const double oilHeat = 2000, seaHeat = 4000;
        int shells = 2 + dice.Below(2);
        double hotRate = dice.Uniform(5e3, 40e3), atForty = dice.Uniform(32, 150), thinningPerK = dice.Uniform(0.028, 0.038);
        var design = new FieldDesign(hotRate, hotRate * dice.Uniform(1, 2), hotRate * dice.Uniform(1.5, 3), Zero + dice.Uniform(65, 85), Zero + 16)
        {
            HotHeatCapacity = oilHeat,
            ColdHeatCapacity = seaHeat,
            HotPartOfFilms = dice.Uniform(0.75, 0.9),
            HotViscosityPerK = thinningPerK,
            Exchange = (ua, hot, cold, span) => OtherPatterns.Shells(shells, ua, hot, cold, span),
        };
        var site = new FieldSite(dice, design, EndsAndFlows) { Interval = 10 * Minute, Days = dice.Uniform(150, 300) };
        site.Spec = site.Spec with
        {
            Arrangement = Arrangement.ShellAndTube,
            Shells = shells,
            Hot = new(Fluid.Oil(870, oilHeat, new(Zero + 40, 1e-6 * atForty), new(Zero + 100, 1e-6 * atForty * Math.Exp(-60 * thinningPerK)))),
            Cold = new(Fluid.Seawater(0.035)),
        };
        var summer = Wave(dice, Year);
        return site.Then(time =>
        {
            site.Plant.HotIn += 6 * summer(time);
            site.Plant.ColdIn += 9 * summer(time);
        });
    }
}
