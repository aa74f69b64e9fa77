using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Benchmarks;

internal static class CycleBenchmark
{
    private const int Runs = 20;

    public static void Run(int firstSeed)
    {
        (string Name, Func<int, Scenario> Create)[] plants =
        [
            ("campaigns, daily rows", seed => CampaignScenario.Create(hourly: false, seed)),
            ("campaigns, hourly rows", seed => CampaignScenario.Create(hourly: true, seed)),
            ("pasteuriser", PasteuriserScenario.Create),
        ];
        Table.Start($"Cycles, {Runs} runs of each", "Plant", "Cleanings found", "False events",
            "`cleaning_due` in cycles past the limit",
            "Correlation: mean, least", "A week ahead: median error, days", "Interval holds");
        foreach (var (name, create) in plants)
        {
            var runs = Trial.Many(firstSeed, Runs, seed => new CycleRun(create(seed)));
            var forecasts = runs.SelectMany(run => run.Forecasts).ToList();
            // No date counts as the worst error.
            double[] errors = [.. forecasts.Select(f => double.IsNaN(f.Days.Value) ? double.MaxValue : Math.Abs(f.Days.Value - f.Truth))];
            Table.Row(
                name, $"{runs.Sum(run => run.Found)} of {runs.Sum(run => run.Cleanings)}", runs.Sum(run => run.False),
                $"{runs.Sum(run => run.Due)} of {runs.Sum(run => run.PastTheLimit)}",
                $"{runs.Average(run => run.Correlation):0.000}, {runs.Min(run => run.Correlation):0.000}",
                errors.Length == 0 ? "-" : $"{Statistics.Quantile(errors, 0.5):0.0}",
                errors.Length == 0 ? "-" : Table.Share(forecasts, f => ForecastBenchmark.Holds(f.Days, f.Truth)));
        }
    }
}
