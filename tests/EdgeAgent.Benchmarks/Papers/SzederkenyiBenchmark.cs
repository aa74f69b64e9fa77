namespace EdgeAgent.Benchmarks.Papers;

/// <summary>Every row of Tables 2 to 5 of Szederkényi (1998), on his discrete model with his inputs and settings.</summary>
internal static class SzederkenyiBenchmark
{
    private const int Runs = 40, JumpWindow = 300;

    private static readonly CascadeScenario Stated = new() { Discrete = true, Layout = ProbeLayout.All };
    private static readonly CascadeScenario Jumps = Stated with { Jumps = true }, Leak = Stated with { Leaks = true }, Both = Jumps with { Leaks = true };

    // The thesis gives the noise as a variance of 0.01; its leak figures need that to be the standard deviation.
    private static readonly Need Quiet = new("0.01 K", plant => plant with { NoiseK = 0.01 });

    private static readonly (string Method, EventKind Kind, CascadeScenario Plant, int Slow, int Fast, Need? Need)[] Printed =
    [
        ("am-htc", EventKind.Breakaway, Jumps, 52, 54, null),
        ("am-sim", EventKind.Breakaway, Both, 53, 49, null),
        ("simp-htc", EventKind.Breakaway, Jumps, 23, 25, new("a plant of one cell", plant => plant with { Cells = 1 })),
        ("am-vc", EventKind.Leak, Leak, 650, 621, Quiet),
        ("am-sim", EventKind.Leak, Both, 653, 647, new("0.01 K, U level between jumps", plant => Quiet.Apply(plant) with { Ageing = 0 })),
        ("cso-vc", EventKind.Leak, Leak, 307, 357, Quiet),
        ("simp-vc", EventKind.Leak, Leak, 561, 512, new("0.01 K, one cell", plant => Quiet.Apply(plant) with { Cells = 1 })),
    ];

    public static void Run(int firstSeed)
    {
        Table.Start($"Szederkényi: the discrete model, {Runs} runs each", "Table", "Method", "Printed delay", "Found", "Delay", "False", "If we assume", "Found", "Delay", "False");
        foreach (var (row, fast) in Printed.SelectMany(row => (bool[])[false, true], (row, fast) => (row, fast)).OrderBy(pair => pair.fast))
        {
            var plant = row.Plant with { Fast = fast };
            Table.Row([
                (fast ? 4 : 2) + (row.Kind == EventKind.Leak ? 1 : 0), row.Method, fast ? row.Fast : row.Slow, .. Score(plant, row.Method, row.Kind, firstSeed),
                .. row.Need is { } need ? (object[])[need.Name, .. Score(need.Apply(plant), row.Method, row.Kind, firstSeed)] : ["", "", "", ""],
            ]);
        }
    }

    private static object[] Score(CascadeScenario plant, string method, EventKind kind, int firstSeed)
    {
        var trials = Trial.Many(firstSeed, Runs, seed => new Trial(plant.Create(seed), [method], CascadeBenchmark.Thesis));
        double interval = trials[0].Scenario.Interval;
        var matches = trials.ConvertAll(trial => trial.Match(kind, kind == EventKind.Leak ? double.PositiveInfinity : JumpWindow * interval, method));
        var delays = matches.SelectMany(match => match.Delays).Select(delay => delay / interval).ToList();
        return [Table.Share(delays, double.IsFinite), Table.Mean(delays, "0"), matches.Sum(match => match.False)];
    }

    private sealed record Need(string Name, Func<CascadeScenario, CascadeScenario> Apply);
}
