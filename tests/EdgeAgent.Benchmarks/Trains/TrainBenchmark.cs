using System.Diagnostics;
using EdgeAgent.Configuration;
using EdgeAgent.Core.Planning;
using EdgeAgent.Simulation.Trains;

namespace EdgeAgent.Benchmarks.Trains;

/// <summary>Simulated crude preheat trains: their gains, a plan for a stop, a dosing trial, and a lying instrument.</summary>
internal static class TrainBenchmark
{
    private const int Runs = 20;
    private const double Day = 86400;

    public static PlanQuestion StopFor(int exchangers) => new(60 * Day, 365 * Day, MostCleanings: exchangers < 6 ? 1 : exchangers < 10 ? 2 : 3);

    public static void Run(int firstSeed)
    {
        Table.Start($"Trains, {Runs} of each size", "Exchangers", "Gains within 10 %", "Worst", "Cleaning all within 10 %", "Plans within 2 % of the best", "Worst plan",
            "Saving in its interval", "Runs with a false finding");
        foreach (int count in (int[])[3, 5, 8, 12])
        {
            var runs = Trial.Many(firstSeed + 100 * count, Runs, seed => Judge(new(new(count, seed))));
            var ratios = runs.SelectMany(run => run.Ratios).ToList();
            Table.Row(count, Table.Share(ratios, IsClose), $"{100 * ratios.Max(ratio => Math.Abs(ratio - 1)):0} %", Table.Share(runs, run => IsClose(run.All)),
                Table.Share(runs, run => run.OfBest >= 0.98), $"{100 * runs.Min(run => run.OfBest):0.0} %", Table.Share(runs, run => run.Holds), runs.Count(run => run.HasFinding));
        }
        TimePlan(firstSeed);
        Lies(firstSeed);
    }

    public static void Comparisons(int firstSeed)
    {
        Table.Start($"A period against the rest, {Runs} trains of five each", "True ratio", "Period", "Answers", "Interval holds it", "Mean width", "Calls it changed", "Cannot tell");
        foreach (var (factor, days) in (ReadOnlySpan<(double, double)>)[(1, 120), (0.5, 120), (0.5, 45), (0.1, 120), (2, 120)])
        {
            var answers = Trial.Many(firstSeed + (int)(1000 * factor + days), Runs, seed => Compare(seed, factor, days)).SelectMany(run => run).ToList();
            var known = answers.FindAll(answer => double.IsFinite(answer.Ratio.Value));
            Table.Row(factor, $"{days} days", known.Count, Table.Share(known, answer => answer.Ratio.Low <= factor && factor <= answer.Ratio.High),
                Table.Mean(known.Select(answer => answer.Ratio.High - answer.Ratio.Low), "0.00"), known.Count(answer => answer.IsChanged), answers.Count - known.Count);
        }
    }

    /// <summary>One answer for each exchanger of a train that is dosed at some time.</summary>
    public static List<RateComparison> Compare(int seed, double factor, double days)
    {
        double from = new Dice(seed + 2).Uniform(40, 530 - days);
        var plant = new TrainRun(new(5, seed) { Dosing = (from, from + days, factor) }).Plant;
        plant.Compare(new Moment(from * Day, IsDate: false), new((from + days) * Day, IsDate: false));
        return [.. plant.Exchangers.Select(replay => replay.Comparison!)];
    }

    private static bool IsClose(double ratio) => Math.Abs(ratio - 1) <= 0.1;

    private static (List<double> Ratios, double All, double OfBest, bool Holds, bool HasFinding) Judge(TrainRun run)
    {
        var question = StopFor(run.Plant.Exchangers.Count);
        var best = run.Planner(question).Best(1)[0];
        double saving = run.TrueSaving(question, best.Exchangers);
        bool hasFinding = run.Plant.Trains[0].Findings.Count > 0 || run.Plant.Exchangers.Any(replay => replay.Report.Events.Any(raised => raised.Method == "train"));
        return (run.GainRatios(), run.Plant.Trains[0].AllCleaned / run.TrueGain(run.All), saving == 0 ? 1 : saving / run.BestTrueSaving(question),
            best.Saving.Low <= saving && saving <= best.Saving.High, hasFinding);
    }

    private static void TimePlan(int seed)
    {
        var run = new TrainRun(new(20, seed));
        Table.Start("A plan for 20 exchangers, with four runners-up", "May clean", "Seconds");
        foreach (int most in (int[])[3, 6, 10, 20])
        {
            long start = Stopwatch.GetTimestamp();
            run.Planner(StopFor(20) with { MostCleanings = most }).Best(5);
            Table.Row(most, $"{Stopwatch.GetElapsedTime(start).TotalSeconds:0.00}");
        }
    }

    private static void Lies(int firstSeed)
    {
        Table.Start($"One instrument lies from day 200 on, {2 * Runs} fully measured trains of four each", "Error", "Found", "It is among those named", "Named first", "Named on average");
        foreach (bool isFlow in (bool[])[false, true])
        {
            var runs = Trial.Many(firstSeed + (isFlow ? 5000 : 6000), 2 * Runs, seed =>
            {
                var (instruments, dice) = (new TrainScenario(4, seed, isSparse: false).Instruments, new Dice(seed + 2));
                var liars = instruments.Index().Where(instrument => instrument.Item.IsFlow == isFlow).ToList();
                var (index, liar) = liars[dice.Below(liars.Count)];
                var findings = new TrainRun(new(4, seed, days: 260, isSparse: false) { Lie = (index, 200, (dice.Below(2) * 2 - 1) * (isFlow ? 0.1 : 4)) }).Plant.Trains[0].Findings;
                return (liar.Title, Named: findings.SelectMany(finding => finding.Suspects).ToList());
            });
            var found = runs.FindAll(run => run.Named.Count > 0);
            Table.Row(isFlow ? "a flow, by 10 %" : "a thermometer, by 4 K", $"{found.Count} of {runs.Count}", Table.Share(found, run => run.Named.Contains(run.Title)),
                found.Count(run => run.Named[0] == run.Title), Table.Mean(found.Select(run => (double)run.Named.Count), "0.0"));
        }
    }
}
