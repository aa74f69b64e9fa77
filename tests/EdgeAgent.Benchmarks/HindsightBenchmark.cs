using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Benchmarks;

/// <summary>How far the cleanliness is from the truth, in hindsight and as it was known at the time.</summary>
internal static class HindsightBenchmark
{
    private const int Runs = 4, MostBlocks = 32_768;

    public static void Run(int firstSeed)
    {
        Table.Start("Hindsight: the mean error of the cleanliness, in points", "Plants", "While learning, in hindsight", "Afterwards, in hindsight", "Afterwards, at the time");
        var kinds = Enum.GetValues<FieldKind>();
        Row($"field, fouled, {Runs} runs of each kind", Runs * kinds.Length, seed => FieldScenario.Create(kinds[seed % kinds.Length], fouls: true, seed));
        Row("campaigns, daily rows", 2 * Runs, seed => CampaignScenario.Create(hourly: false, seed));
        Row("campaigns, hourly rows", 2 * Runs, seed => CampaignScenario.Create(hourly: true, seed));
        Row("pasteuriser", 2 * Runs, PasteuriserScenario.Create);

        void Row(string name, int runs, Func<int, Scenario> create)
        {
            var errors = Trial.Many(firstSeed, runs, seed => Errors(create(seed)));
            Table.Row(name, Table.Mean(errors.Select(e => 100 * e.Learning), "0.0"), Table.Mean(errors.Select(e => 100 * e.Later), "0.0"), Table.Mean(errors.Select(e => 100 * e.Live), "0.0"));
        }
    }

    public static (double Learning, double Later, double Live) Errors(Scenario scenario)
    {
        var monitor = new ExchangerMonitor(scenario.Spec, _ => { });
        var hindsight = new Hindsight(monitor, MostBlocks);
        var (rows, cycles) = (new Dictionary<double, (double Truth, double Live, bool IsLearning)>(), 1);
        monitor.CycleEnded += _ => cycles++;
        foreach (var row in scenario.Rows)
        {
            monitor.Update(row.Sample);
            rows[row.Sample.Time] = (row.Cleanliness, monitor.Cleanliness, monitor.IsLearning);
        }
        var blocks = hindsight.Review(cycles).Select(block => (block.Cleanliness, Row: rows[block.Time])).ToList();
        double Mean(bool learning, bool live) => blocks.Where(block => block.Row.IsLearning == learning)
            .Select(block => Math.Abs((live ? block.Row.Live : block.Cleanliness) - block.Row.Truth)).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        return (Mean(learning: true, live: false), Mean(learning: false, live: false), Mean(learning: false, live: true));
    }
}
