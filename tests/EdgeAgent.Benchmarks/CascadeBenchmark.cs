namespace EdgeAgent.Benchmarks;

internal static class CascadeBenchmark
{
    private const int Runs = 40, JumpWindow = 300;

    // The thesis takes the nominal U as known.
    public static MethodSettings Thesis { get; } = Trial.AsPublished with { NominalU = CascadeScenario.NominalU, LeakTest = LeakTest.Cusum };

    public static void Jumps(int firstSeed)
    {
        Table.Start("Cascade: jumps at 0.1 K, 40 runs each", "Exchanger", "Probes", "Method", "Found", "Mean delay, samples", "False", "Szederkényi, Tables 2 and 4");
        foreach (bool fast in (bool[])[false, true])
        {
            var cascade = new CascadeScenario { Fast = fast, Jumps = true };
            Report(cascade, firstSeed, EventKind.Breakaway, ("default", "target: 97 %, 15, 4 false"), ("simp-htc", fast ? "25" : "23"));
            Report(cascade with { Layout = ProbeLayout.All }, firstSeed, EventKind.Breakaway, ("default", "-"), ("am-htc", fast ? "54" : "52"), ("am-sim", fast ? "49" : "53"), ("cso-htc", "-"));
        }
    }

    public static void Leaks(int firstSeed)
    {
        Table.Start("Cascade: leaks, 40 runs each", "Exchanger", "Probes", "Method", "Found", "Mean delay, samples", "False", "Szederkényi, Tables 3 and 5");
        foreach (bool fast in (bool[])[false, true])
        {
            var cascade = new CascadeScenario { Fast = fast, Leaks = true };
            Report(cascade with { Layout = ProbeLayout.All, NoiseK = 0.01 }, firstSeed, EventKind.Leak, ("default", "target: 95 %, 750, 1 false"),
                ("am-vc", fast ? "621" : "650"), ("am-sim", fast ? "647" : "653"), ("cso-vc", fast ? "357" : "307"), ("simp-vc", fast ? "512" : "561"));
            Report(cascade with { Layout = ProbeLayout.All, NoiseK = 0.01 }, Thesis with { LeakTest = LeakTest.Limit }, firstSeed, EventKind.Leak,
                ("am-vc", "-"), ("am-sim", "-"), ("cso-vc", "-"), ("simp-vc", "-"));
            Report(cascade with { Jumps = true }, firstSeed, EventKind.Leak, ("default", "target: 95 %, 1,600, 1 false"));
        }
        Console.WriteLine("\nFalse leaks count those before the onset and those in 40 more runs without a leak.");
    }

    private static void Report(CascadeScenario cascade, int firstSeed, EventKind kind, params (string Method, string Printed)[] rows) =>
        Report(cascade, Thesis, firstSeed, kind, rows);

    private static void Report(CascadeScenario cascade, MethodSettings settings, int firstSeed, EventKind kind, params (string Method, string Printed)[] rows)
    {
        string[] methods = [.. rows.Select(row => row.Method).Except([EventKinds.DefaultMethod])];
        var trials = Trial.Many(firstSeed, Runs, seed => new Trial(cascade.Create(seed), methods, settings));
        if (kind == EventKind.Leak)
            trials.AddRange(Trial.Many(firstSeed + 100, Runs, seed => new Trial((cascade with { Leaks = false }).Create(seed), methods, settings)));
        double interval = trials[0].Scenario.Interval;
        foreach (var (method, printed) in rows)
        {
            var matches = trials.ConvertAll(t => t.Match(kind, kind == EventKind.Leak ? double.PositiveInfinity : JumpWindow * interval, method));
            var delays = matches.SelectMany(m => m.Delays).Select(delay => delay / interval).ToList();
            string probes = $"{cascade.Layout.ToString().ToLowerInvariant()}{(kind == EventKind.Leak ? $", {cascade.NoiseK} K{(cascade.Jumps ? ", U jumps" : "")}" : "")}";
            Table.Row(cascade.Fast ? "fast" : "slow", probes, settings.LeakTest == LeakTest.Limit ? $"{method}, limit check" : method, Table.Share(delays, double.IsFinite), Table.Mean(delays, "0.0"), matches.Sum(m => m.False), printed);
        }
    }
}
