using System.Diagnostics;
using EdgeAgent.Core.Fitting;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Benchmarks;

public static class HeaterBenchmark
{
    private const int Runs = 20;

    /// <summary>The starts of Barszcz and Czop (2011), in kW/(m²·K): subcooling, condensing, and for Table 5 condensate and steam to shell. Table 7 has those of Table 6.</summary>
    public static (string Name, double[] Start)[] Starts { get; } =
    [
        ("5 A", [3, 3, 3, 3]), ("5 B", [1, 1, 1, 1]), ("5 C", [4, 4, 0.3, 0.3]), ("5 D", [5, 0.2, 5, 2]), ("6, 7 A", [2, 2]), ("6, 7 B", [4, 0.2]), ("6, 7 C", [0.2, 5]),
    ];

    public static FitResult Fit(ExchangerSpec spec, IReadOnlyList<FitRow> rows, double[] start)
    {
        string[] names = [HeaterModel.Subcooling, HeaterModel.Condensing, HeaterModel.CondensateToShell, HeaterModel.SteamToShell];
        return new LeastSquares(new HeaterModel(spec, rows, reduced: start.Length == 2), names.Zip(start).ToDictionary(pair => pair.First, pair => 1000 * pair.Second)).Solve();
    }

    public static bool IsRight(FittedParameter fitted, double truth) => Math.Abs(fitted.Value / truth - 1) <= 0.01 || (fitted.Low <= truth && truth <= fitted.High);

    internal static void Run(int firstSeed)
    {
        var truth = new HeaterCoefficients();
        List<(ExchangerSpec Spec, List<FitRow> Rows)> Simulate(bool withShell) => Trial.Many(firstSeed, Runs, seed =>
        {
            var run = HeaterScenario.ForFitting(seed, withShell);
            return (run.Spec, FitRow.From(run.Spec, run.Rows.Select(row => row.Sample)).ToList());
        });
        var (full, reduced) = (Simulate(withShell: true), Simulate(withShell: false));
        Table.Start($"Feedwater heater fits, {Runs} runs of 901 samples at 1 K", "Table and case", "Condensing within 1 %", "Subcooling within 1 %", "Both within 1 % or their interval",
            "Lowest correlation", "Most iterations", "Longest, s", "Shell coefficients called unidentified");
        foreach (var (name, start, runs) in Starts.Select(s => (s.Name, s.Start, s.Start.Length == 2 ? reduced : full)).Append(("6 A, on the heater with its shell", Starts[4].Start, full)))
        {
            var fits = runs.ConvertAll(run =>
            {
                var watch = Stopwatch.StartNew();
                return (Fit: Fit(run.Spec, run.Rows, start), Time: watch.Elapsed);
            });
            Table.Row(name, fits.Count(f => Math.Abs(f.Fit.Parameters[0].Value / truth.Condensing - 1) <= 0.01), fits.Count(f => Math.Abs(f.Fit.Parameters[1].Value / truth.Subcooling - 1) <= 0.01),
                fits.Count(f => IsRight(f.Fit.Parameters[0], truth.Condensing) && IsRight(f.Fit.Parameters[1], truth.Subcooling)),
                $"{fits.Min(f => f.Fit.Outlets.Min(outlet => outlet.Correlation)):0.000}", fits.Max(f => f.Fit.Iterations), $"{fits.Max(f => f.Time.TotalSeconds):0.00}",
                start.Length == 2 ? "-" : Table.Share([.. fits.SelectMany(f => f.Fit.Parameters.Skip(2))], p => !p.IsIdentified));
        }
        Console.WriteLine("\nThe paper took 30-55 minutes for a reduced fit and 108-128 for a full one, on a PC of 2010.");

        Table.Start("Feedwater heater monitoring, 10 runs of 10 days each", "Loss of 5 % in", "Right answer", "Condensing zone's cleanliness", "Subcooling zone's cleanliness");
        foreach (var zone in (Zone?[])[null, Zone.Condensing, Zone.Subcooling])
        {
            var trials = Trial.Many(firstSeed, 10, seed => new Trial(HeaterScenario.ForMonitoring(zone, seed)));
            Table.Row(zone?.ToString().ToLowerInvariant() ?? "neither", Table.Share(trials, trial => BlamesOnly(zone, trial)),
                Table.Mean(trials.Select(t => t.Final.Zones[0].Cleanliness.Value), "0.000"), Table.Mean(trials.Select(t => t.Final.Zones[1].Cleanliness.Value), "0.000"));
        }
    }

    public static bool BlamesOnly(Zone? zone, Trial trial) => zone == null ? trial.Events().Count == 0
        : trial.Events() is [{ Kind: EventKind.Fouling } only] && only.Message.Contains($"{zone} zone", StringComparison.OrdinalIgnoreCase) && only.Time > HeaterScenario.LossDay * 86400;
}
