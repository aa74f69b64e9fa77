using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

/// <summary>After Friebel, Haber and Schmitz (2011): four hourly temperatures and no flows, until UA has lost 25 %.</summary>
public static class RefineryScenario
{
    private const double Limit = 0.25, Wash = 0.025, OnsetDay = 10;

    public static Scenario Create(bool washes, int seed) => Create(washes, seed, flowSwing: 0.01);

    /// <summary>With the constant flow that the paper assumes.</summary>
    public static Scenario CreateSteady(bool washes, int seed) => Create(washes, seed, flowSwing: 0);

    private static Scenario Create(bool washes, int seed, double flowSwing)
    {
        var dice = new Dice(seed);
        double rate = dice.Uniform(0.0010, 0.0014);
        double[] washDays = washes ? [dice.Uniform(45, 70), dice.Uniform(95, 125)] : [];
        double limitDay = OnsetDay + (Limit + Wash * washDays.Length) / rate;
        var oil = new SideSpec(Fluid.Constant(800, 2500));
        var spec = new ExchangerSpec("E-101", Ends) { LearnFor = OnsetDay * Day, CleaningLimit = Limit, Hot = oil, Cold = oil };
        return new(spec, 3600, Run(seed, rate, washDays, limitDay, flowSwing),
            [new(EventKind.Fouling, OnsetDay * Day), .. washDays.Select(day => new Injection(EventKind.Breakaway, day * Day)), new(EventKind.CleaningDue, limitDay * Day)]);
    }

    private static IEnumerable<SimulatedRow> Run(int seed, double rate, double[] washDays, double limitDay, double flowSwing)
    {
        var dice = new Dice(seed + 1).Fork();
        Wander flow = new(dice, 1 - flowSwing, 1 + flowSwing, 2 * Day), amplitude = new(dice, 4, 10, 30 * Day);
        var instruments = new Instruments(dice, Ends, 0.5, 0);
        double phase = dice.Uniform(0, Math.Tau);
        for (double time = 0; time < limitDay * Day; time += 3600)
        {
            double day = time / Day, cleanliness = 1 - rate * Math.Max(0, day - OnsetDay) + Wash * washDays.Count(wash => day >= wash);
            phase += dice.Uniform(0, 1) < 1.0 / (24 * 50) ? dice.Uniform(-2, 2) : 0;
            double hotIn = Zero + 400 + 0.1 * day, coldIn = Zero + 90 + amplitude.At(time) * Math.Sin(phase + Math.Tau * day / 11);
            double coldRate = 50e3 * flow.At(time), hotRate = 1.055 * coldRate;
            double duty = Counterflow.Duty(212e3 * cleanliness, hotRate, coldRate, hotIn - coldIn);
            var truth = new Sample { Time = time };
            (truth[Signal.HotIn], truth[Signal.HotOut], truth[Signal.ColdIn], truth[Signal.ColdOut]) = (hotIn, hotIn - duty / hotRate, coldIn, coldIn + duty / coldRate);
            yield return new(instruments.Read(truth), cleanliness);
        }
    }
}
