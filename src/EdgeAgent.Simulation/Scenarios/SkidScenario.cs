using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

public enum SkidCase { Clean, Turndown, Stops, Drift, Meter, Stuck, Fouling, Cleaned, Seasons, Asymptotic, Accelerating }

/// <summary>The plate skid at 60 s. From about day 10 one thing happens to it.</summary>
public static class SkidScenario
{
    public const double CleaningDay = 24;

    private static readonly SignalSet Measured = EndsAndFlows.With(Signal.ColdPressureDrop);

    public static Scenario Create(SkidCase what, int seed, double? days = null)
    {
        var spec = new ExchangerSpec("E-101", Measured) { Area = SkidPlant.Area, LearnFor = 3 * Day };
        double onset = new Dice(seed).Uniform(8, 12) * Day;
        Injection[] injections = what switch
        {
            SkidCase.Drift or SkidCase.Meter => [new(EventKind.Imbalance, onset)],
            SkidCase.Stuck => [new(EventKind.Sensor, onset)],
            SkidCase.Fouling or SkidCase.Asymptotic or SkidCase.Accelerating => [new(EventKind.Fouling, onset)],
            SkidCase.Cleaned => [new(EventKind.Fouling, onset), new(EventKind.Cleaning, CleaningDay * Day)],
            _ => [],
        };
        return new(spec, 60, Run(what, seed, onset, (days ?? (what == SkidCase.Seasons ? 365 : 30)) * Day), injections);
    }

    private static IEnumerable<SimulatedRow> Run(SkidCase what, int seed, double onset, double length)
    {
        var dice = new Dice(seed).Fork();
        var plant = new SkidPlant(dice);
        var instruments = new Instruments(dice, Measured, 0.05, 0.005, 0.1, 0.01);
        double hotFall = dice.Uniform(0.4, 0.5), coldFall = dice.Uniform(0.4, 0.5), hotMove = dice.Uniform(8, 10), coldMove = dice.Uniform(8, 10);
        double rate = dice.Uniform(0.009, 0.013), season = dice.Uniform(0, Math.Tau), stuckAt = double.NaN;
        for (; plant.Now.Time < length; plant.Advance(60))
        {
            double time = plant.Now.Time, since = Math.Max(0, time - onset) / Day;
            var sample = instruments.Read(plant.Now);
            if (what == SkidCase.Drift)
                sample[Signal.ColdOut] -= Math.Min(3, 0.3 * since);
            if (what == SkidCase.Meter)
                sample[Signal.ColdFlow] *= 1 - Math.Min(0.15, 0.015 * since);
            if (what == SkidCase.Stuck && since > 0)
                sample[Signal.HotOut] = stuckAt = double.IsNaN(stuckAt) ? sample[Signal.HotOut] : stuckAt;
            yield return new(sample, plant.Cleanliness);

            bool washed = what == SkidCase.Cleaned && time >= CleaningDay * Day;
            plant.FoulingResistance = plant.CleanResistance * what switch
            {
                SkidCase.Fouling or SkidCase.Cleaned when !washed => rate * since,
                SkidCase.Asymptotic => 15 * rate * (1 - Math.Exp(-since / 8)),
                SkidCase.Accelerating => 5 * rate * (Math.Exp(since / 12) - 1),
                _ => 0,
            };
            double turndown = what == SkidCase.Turndown ? Math.Min(1, 4 * since) : 0;
            (plant.HotLoad, plant.ColdLoad) = (1 - turndown * hotFall, 1 - turndown * coldFall);
            (plant.HotShift, plant.ColdShift) = (-turndown * hotMove, turndown * coldMove);
            if (what == SkidCase.Seasons)
            {
                double summer = Math.Sin(season + Math.Tau * time / (365 * Day));
                (plant.HotLoad, plant.ColdLoad, plant.HotShift, plant.ColdShift) = (0.85 - 0.2 * summer, 0.9 - 0.15 * summer, -8 * summer, 8 * summer);
            }
            bool stopped = what is SkidCase.Stops or SkidCase.Seasons ? since > 0 && since % (what == SkidCase.Stops ? 2.3 : 9.7) < 7.0 / 24
                : washed && time < CleaningDay * Day + 5 * 3600;
            if (stopped)
                plant.HotLoad = plant.ColdLoad = 0;
        }
    }
}
