using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>Water plants with other instruments than four thermometers and two flowmeters.</summary>
internal static class SparseSites
{
    public static FieldSite ThreeTemperatures(Dice dice) => new(dice, WaterDesign(dice), EndsAndFlows.Without(AnyEnd(dice)));

    /// <summary>A thermometer opens or freezes for good, some time in the first half of the run.</summary>
    public static FieldSite FailedSensor(Dice dice)
    {
        var (site, failing, freezes) = (Water(dice), AnyEnd(dice), dice.Below(2) == 0);
        double failsAt = dice.Uniform(site.LearnedByDay + 1, site.Days / 2) * Day, last = double.NaN;
        site.Injections.Add(new(EventKind.Sensor, failsAt));
        site.Recording = read =>
        {
            if (read.Time < failsAt)
                last = read[failing];
            else
                read.Set(failing, freezes ? Reading.Of(last) : Reading.Bad(Quality.Open));
            return read;
        };
        return site;
    }

    /// <summary>The given meters have only a counter. Half of these plants stop at night.</summary>
    public static FieldSite Counted(Dice dice, SignalSet totals)
    {
        var site = new FieldSite(dice, WaterDesign(dice), Ends.Union(totals)) { Interval = (1 + dice.Below(10)) * Minute };
        site.Spec = site.Spec with { Totals = totals };
        var plant = site.Plant;
        var counters = totals.ToArray().ToDictionary(signal => signal, signal => new FieldCounter(dice, site.Interval, signal switch
        {
            Signal.Duty => plant.DesignDuty,
            Signal.HotFlow => plant.Design.HotRate / plant.Design.HotHeatCapacity,
            _ => plant.Design.ColdRate / plant.Design.ColdHeatCapacity,
        }));
        site.Recording = read =>
        {
            foreach (var (signal, counter) in counters)
                read[signal] = counter.Read(read[signal], read.Time);
            return read;
        };
        if (dice.Below(2) == 0)
            return site;
        site.LearnedByDay = 7;
        return site.Then(time =>
        {
            if (time % Day >= 17 * Hour)
                plant.HotFlow = plant.ColdFlow = 0;
        });
    }

    /// <summary>No flowmeter, and a trickle that goes on when the pumps stop, so that only the bit tells a stop.</summary>
    public static FieldSite RunningBit(Dice dice)
    {
        var site = new FieldSite(dice, WaterDesign(dice), Ends) { LearnedByDay = 8 };
        site.Spec = site.Spec with { Signals = Ends.With(Signal.Running) };
        double switchAt = 0, hotTrickle = dice.Uniform(0.1, 0.3), coldTrickle = dice.Uniform(0.1, 0.3);
        bool on = false;
        site.Recording = read => read.With(Signal.Running, on ? 1 : 0);
        return site.Then(time =>
        {
            if (time >= switchAt)
            {
                on = !on;
                switchAt = time + (on ? dice.Uniform(3, 16) : dice.Uniform(1, 10)) * Hour;
            }
            var plant = site.Plant;
            (plant.HotFlow, plant.ColdFlow) = on ? (Steadied(plant.HotFlow), Steadied(plant.ColdFlow)) : (hotTrickle, coldTrickle);
        });
    }

    /// <summary>
    /// Up to 30 % of the hot flow goes round it, inside the meter and the outlet thermometer. In a third of these plants
    /// the valve stays shut until after learning. The second context has nothing to do with UA.
    /// </summary>
    public static FieldSite Bypass(Dice dice)
    {
        var site = Water(dice);
        site.Spec = site.Spec with { Signals = site.Spec.Signals.With(Signal.Context1).With(Signal.Context2) };
        double opensAt = dice.Below(3) == 0 ? dice.Uniform(5, 20) * Day : 0, open = 0;
        Wander valve = new(dice, -0.1, 0.3, dice.Uniform(2, 10) * Hour), unitLoad = new(dice, 100, 220, 6 * Hour);
        site.Piping = truth => truth
            .With(Signal.HotFlow, truth[Signal.HotFlow] / (1 - open))
            .With(Signal.HotOut, double.Lerp(truth[Signal.HotOut], truth[Signal.HotIn], open));
        site.Recording = read => read.With(Signal.Context1, Math.Round(200 * open)).With(Signal.Context2, unitLoad.At(read.Time));
        return site.Then(time =>
        {
            open = time < opensAt ? 0 : Math.Clamp(valve.At(time), 0, 0.3);
            site.Plant.HotFlow *= 1 - open;
        });
    }

    /// <summary>A historian's hourly U, blank at weekends. Half of these plants also give their flows; the others' are nearly steady.</summary>
    public static FieldSite GivenUa(Dice dice)
    {
        var site = Water(dice);
        bool givesFlows = dice.Below(2) == 0;
        var signals = givesFlows ? SignalSet.Of(Signal.Ua, Signal.HotFlow, Signal.ColdFlow) : SignalSet.Of(Signal.Ua);
        (site.Spec, site.Interval, site.LearnedByDay) = (site.Spec with { Signals = signals }, Hour, 6);
        site.Recording = read =>
        {
            double drop = read[Signal.HotIn] - read[Signal.HotOut];
            double warmEnd = read[Signal.HotIn] - read[Signal.ColdOut], coolEnd = read[Signal.HotOut] - read[Signal.ColdIn];
            double ua = 4185 * read[Signal.HotFlow] * drop * Math.Log(warmEnd / coolEnd) / (warmEnd - coolEnd);
            var recorded = new Sample { Time = read.Time, [Signal.Ua] = ua > 0 ? ua : double.NaN };
            foreach (var flow in signals.Without(Signal.Ua))
                recorded[flow] = read[flow];
            return recorded;
        };
        return site.Then(time =>
        {
            var plant = site.Plant;
            (plant.HotFlow, plant.ColdFlow) = time / Day % 7 >= 5.5 ? (0, 0)
                : givesFlows ? (plant.HotFlow, plant.ColdFlow)
                : (Steadied(plant.HotFlow), Steadied(plant.ColdFlow));
        });
    }

    private static Signal AnyEnd(Dice dice) => Ends.ToArray()[dice.Below(4)];

    private static double Steadied(double flow) => 1 + (flow - 1) / 10;
}
