namespace EdgeAgent.Benchmarks.Papers;

/// <summary>What checking its own assumptions saves each second opinion, and what it costs, outside its paper's conditions.</summary>
internal static class AssumptionBenchmark
{
    private const int Runs = 10;
    private static readonly SkidCase[] Clean = [SkidCase.Clean, SkidCase.Turndown, SkidCase.Stops, SkidCase.Drift, SkidCase.Meter];

    public static void Run(int firstSeed)
    {
        Table.Start("Second opinions that check their assumptions", "Method", "Runs with a false event: ignored", "Checked", "Faults found: ignored", "Checked");
        Func<int, Scenario>[] sound = [.. Clean.Select(what => (Func<int, Scenario>)(seed => SkidScenario.Create(what, seed))), seed => PlateRigScenario.Create(fouls: false, seed)];
        Report(firstSeed, sound, [seed => SkidScenario.Create(SkidCase.Fouling, seed), seed => PlateRigScenario.Create(fouls: true, seed)], _ => EventKind.Fouling, []);
        var cascade = new CascadeScenario { Layout = ProbeLayout.All };
        Report(firstSeed, [cascade.Create, (cascade with { Fast = true }).Create, (cascade with { NoiseK = 0.01 }).Create],
            [(cascade with { Jumps = true }).Create, (cascade with { Leaks = true, NoiseK = 0.01 }).Create],
            method => method.EndsWith("-vc", StringComparison.Ordinal) ? EventKind.Leak : EventKind.Breakaway, MethodsFor(sound[0](firstSeed)));
    }

    private static string[] MethodsFor(Scenario scenario) => [.. MethodCatalog.Names.Where(name => MethodCatalog.Lacks(name, scenario.Spec) == null)];

    private static void Report(int firstSeed, Func<int, Scenario>[] sound, Func<int, Scenario>[] faulty, Func<string, EventKind> kindOf, string[] leftOut)
    {
        string[] methods = [.. MethodsFor(sound[0](firstSeed)).Except(leftOut)];
        List<Trial> Trials(Func<int, Scenario>[] plants, MethodSettings settings) =>
            [.. plants.SelectMany(create => Trial.Many(firstSeed, Runs, seed => new Trial(create(seed), methods, settings)))];
        var ways = Array.ConvertAll([Trial.AsPublished, new MethodSettings()], settings => (Sound: Trials(sound, settings), Faulty: Trials(faulty, settings)));
        foreach (string method in methods)
        {
            Table.Row([
                method, .. ways.Select(way => Table.Share(way.Sound, trial => trial.Events(method).Count > 0)),
                .. ways.Select(way => Table.Share([.. way.Faulty.SelectMany(trial => trial.Match(kindOf(method), Window(trial, kindOf(method)), method).Delays)], double.IsFinite)),
            ]);
        }
    }

    private static double Window(Trial trial, EventKind kind) => kind == EventKind.Breakaway ? 300 * trial.Scenario.Interval : double.PositiveInfinity;
}
