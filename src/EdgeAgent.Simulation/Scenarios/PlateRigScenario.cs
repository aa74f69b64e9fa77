using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

/// <summary>
/// After the rig of Gudmundsson, Lalot and Thorsen: a nearly steady plate pack sampled every 30 s for 54 h. Fouling starts
/// soon after a 3.5 h reference period, takes about 3 % of UA an hour at first, raises the pressure drop and chokes the cold flow.
/// The paper prints no absolute values, so the size is the skid's.
/// </summary>
public static class PlateRigScenario
{
    private const double Hour = 3600;
    private static readonly SignalSet Measured = EndsAndFlows.With(Signal.ColdPressureDrop);

    public static Scenario Create(bool fouls, int seed) => Create(fouls, seed, new Dice(seed).Uniform(3.6, 4) * Hour, swing: 0.1);

    /// <summary>As the paper has it: only ripples about one steady state, and fouling from the moment that the reference period ends.</summary>
    public static Scenario CreateSteady(bool fouls, int seed) => Create(fouls, seed, 3.5 * Hour, swing: 0);

    private static Scenario Create(bool fouls, int seed, double onset, double swing)
    {
        var spec = new ExchangerSpec("E-101", Measured) { Area = SkidPlant.Area, LearnFor = 3.5 * Hour, NoticeLoss = 0.01 };
        return new(spec, 30, Run(fouls, seed, onset, swing), fouls ? [new(EventKind.Fouling, onset)] : []);
    }

    private static IEnumerable<SimulatedRow> Run(bool fouls, int seed, double onset, double swing)
    {
        var dice = new Dice(seed).Fork();
        var plant = new SkidPlant(dice, swing);
        var instruments = new Instruments(dice, Measured, 0.05, 0.005, 0.1, 0.01);
        Wander hotRipple = new(dice, 0.99, 1.01, 300), coldRipple = new(dice, 0.99, 1.01, 240), heater = new(dice, -0.5, 0.5, 400);
        double rate = dice.Uniform(0.02, 0.04) / Hour;
        for (; plant.Now.Time < 54 * Hour; plant.Advance(30))
        {
            yield return new(instruments.Read(plant.Now), plant.Cleanliness);
            double time = plant.Now.Time, deposit = fouls ? 0.6 * (1 - Math.Exp(-rate * Math.Max(0, time - onset) / 0.6)) : 0;
            plant.FoulingResistance = deposit * plant.CleanResistance;
            (plant.HotLoad, plant.ColdLoad, plant.HotShift) = (hotRipple.At(time), coldRipple.At(time) / (1 + deposit / 4), heater.At(time));
        }
    }
}
