using EdgeAgent.Simulation.Scenarios;
using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>
/// A milk heater that loses 30 to 40 % of its UA in a shift of 16 hours. Each night it is cleaned in place with the
/// pumps running, at other flows and temperatures; then it stands, or circulates water, until the morning.
/// </summary>
public static class PasteuriserScenario
{
    private const int Days = 30;
    private const double Shift = 16 * Hour, MilkHeatCapacity = 3930, WaterHeatCapacity = 4185;

    public static Scenario Create(int seed)
    {
        var dice = new Dice(seed + 1).Fork();
        double washFor = dice.Uniform(1, 3) * Hour, bend = dice.Uniform(-1, 1.5);
        double[] losses = [.. Enumerable.Range(0, Days).Select(_ => dice.Uniform(0.3, 0.4))];
        double Fouling(double time)
        {
            double loss = losses[(int)(time / Day)], clock = time % Day;
            double grown = (1 - Math.Exp(-bend * Math.Min(clock, Shift) / Shift)) / (1 - Math.Exp(-bend));
            return loss / (1 - loss) * grown * Math.Clamp(1 - (clock - Shift) / washFor, 0, 1);
        }
        IEnumerable<SimulatedRow> Rows()
        {
            foreach (var row in Build(seed, washFor).Run(Days, Fouling))
                yield return row;
        }
        var site = Build(seed, washFor);
        return new(site.Spec, site.Interval, Rows(),
            [.. Enumerable.Range(0, Days).Select(day => new Injection(EventKind.Cleaning, day * Day + Shift))]);
    }

    private static FieldSite Build(int seed, double washFor)
    {
        var dice = new Dice(seed).Fork();
        double rate = dice.Uniform(8e3, 30e3);
        var design = new FieldDesign(
            rate * dice.Uniform(1.3, 2.5), rate, rate * dice.Uniform(1.2, 2.5), Zero + 84, Zero + dice.Uniform(45, 62))
        {
            ColdHeatCapacity = MilkHeatCapacity,
        };
        var site = new FieldSite(dice, design, EndsAndFlows) { Interval = dice.Below(2) == 0 ? Minute : 5 * Minute };
        site.Spec = site.Spec with { Cold = new(Fluid.Constant(1030, MilkHeatCapacity)) };
        double washFlow = dice.Uniform(1.3, 1.8);
        double washInlet = Zero + dice.Uniform(60, 82);
        double steadiness = dice.Uniform(0.1, 0.5);
        bool standsAtNight = dice.Below(2) == 0;
        var plant = site.Plant;
        return site.Then(time =>
        {
            double afterShift = time % Day - Shift;
            plant.HotFlow = 1 + steadiness * (plant.HotFlow - 1);
            plant.ColdFlow = afterShift < 0 ? 1 + steadiness * (plant.ColdFlow - 1) : washFlow;
            plant.ColdHeatFactor = afterShift < 0 ? 1 : WaterHeatCapacity / MilkHeatCapacity;
            if (afterShift >= 0)
                (plant.HotIn, plant.ColdIn) = (Zero + 85, washInlet);
            if (afterShift >= washFor && standsAtNight)
                plant.HotFlow = plant.ColdFlow = 0;
        });
    }
}
