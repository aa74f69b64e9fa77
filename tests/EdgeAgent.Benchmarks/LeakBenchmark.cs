using EdgeAgent.Core.Physics;

namespace EdgeAgent.Benchmarks;

internal static class LeakBenchmark
{
    private const int Runs = 100, SoundRuns = 200;
    private const double Hour = 3600;

    public static void LongShell(int firstSeed)
    {
        Table.Start($"Long shell, {Runs} shapes", "Loss of cold volume", "Found", "Before the onset", "Mean hours from the onset", "`detectable_leak`: median, worst");
        var sound = Trial.Many(firstSeed, Runs, seed => DetectableAt(new LongShellScenario().Create(seed), 24 * Hour));
        Row("10 %", seed => 0.1);
        Row("twice `detectable_leak`", seed => 2 * sound[seed - firstSeed]);
        Row("half of it", seed => sound[seed - firstSeed] / 2);

        void Row(string name, Func<int, double> lossOf)
        {
            var matches = Trial.Many(firstSeed, Runs, seed => double.IsNaN(lossOf(seed)) ? (Delays: [double.NaN], False: 0)
                : new Trial(new LongShellScenario { VolumeLoss = lossOf(seed) }.Create(seed)).Match(EventKind.Leak, double.PositiveInfinity));
            double[] figures = [.. sound.Where(double.IsFinite).Order()];
            Table.Row(name, Table.Share(matches, match => double.IsFinite(match.Delays[0])), matches.Sum(match => match.False),
                Table.Mean(matches.Select(match => match.Delays[0] / Hour), "0.0"), $"{100 * figures[figures.Length / 2]:0.0} %, {100 * figures[^1]:0.0} %");
        }
    }

    public static void Sound(int firstSeed)
    {
        Table.Start($"Sound exchangers with volumes given, {SoundRuns} runs each", "Plant", "False leaks", "Runs that end watching", "Target");
        Row("long shell", seed => new LongShellScenario().Create(seed));
        Row("cascade with jumps", seed => new CascadeScenario { Jumps = true, Fast = seed % 2 == 1 }.Create(seed));
        Row("field plants", WithVolumes);

        void Row(string name, Func<int, Scenario> create)
        {
            var trials = Trial.Many(firstSeed + Runs, SoundRuns, seed => new Trial(create(seed)));
            Table.Row(name, trials.Sum(trial => trial.Times(EventKind.Leak).Count), trials.Count(trial => trial.Final.LeakCheck == LeakCheck.Watching), "at most 1");
            foreach (var (index, trial) in trials.Index().Where(run => run.Item.Times(EventKind.Leak).Count > 0))
                Console.Error.WriteLine($"{name}, seed {firstSeed + Runs + index}: {trial.Events().First(raised => raised.Kind == EventKind.Leak)}");
        }
    }

    /// <summary>
    /// A field plant that has all six instruments, clean or fouling. Its volumes are given as two to six rows' worth of flow:
    /// with less, the check would stand aside and could not be wrong.
    /// </summary>
    public static Scenario WithVolumes(int seed)
    {
        var dice = new Dice(seed);
        while (true)
        {
            var plant = FieldScenario.Create((FieldKind)dice.Below(Enum.GetValues<FieldKind>().Length), fouls: seed % 2 == 1, seed);
            var spec = plant.Spec;
            if (spec.Instrumentation != Instrumentation.Complete || !spec.Signals.Has(Signal.HotFlow) || !spec.Signals.Has(Signal.ColdFlow) || !spec.Totals.IsEmpty)
                continue;
            double rows = dice.Uniform(2, 6);
            double Volume(Signal flow, Fluid fluid) =>
                rows * plant.Interval * plant.Rows.Take(2000).Select(row => row.Sample[flow]).Where(double.IsFinite).Max() / fluid.At(320).Density;
            return plant with
            {
                Spec = spec with { Hot = spec.Hot with { Volume = Volume(Signal.HotFlow, spec.Hot.Fluid) }, Cold = spec.Cold with { Volume = Volume(Signal.ColdFlow, spec.Cold.Fluid) } },
            };
        }
    }

    private static double DetectableAt(Scenario scenario, double time)
    {
        double detectable = double.NaN;
        _ = new Trial(scenario, afterEach: (monitor, row) => detectable = row.Sample.Time <= time ? monitor.DetectableLeak : detectable);
        return detectable;
    }
}
