using EdgeAgent.Benchmarks.Records;
using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Benchmarks.Search;

/// <summary>Searches the monitor's constants, checks that search on plants that it has not seen, and weighs each special rule.</summary>
internal static class TuningBenchmark
{
    // Far from the seeds that are reported.
    private const int FirstSeed = 1000;

    private const int Steps = 12;

    private static readonly string[] Searched =
    [
        nameof(Tuning.WildSigmas), nameof(Tuning.HoldBlocks), nameof(Tuning.ShortestBlockSeconds), nameof(Tuning.QuickWanderBlocks),
        nameof(Tuning.SlowWanderBlocks), nameof(Tuning.SlowWanderShare), nameof(Tuning.UnseenSwing), nameof(Tuning.KelvinPerScatter),
        nameof(Tuning.MisfitReach), nameof(Tuning.FirstMisfit), nameof(Tuning.RemotePower), nameof(Tuning.FamiliarBlocks),
        nameof(Tuning.Extrapolation), nameof(Tuning.SlopeBeyondRange), nameof(Tuning.LowLoad), nameof(Tuning.LowLoadScatter),
        nameof(Tuning.DriftK), nameof(Tuning.DriftShare), nameof(Tuning.SlopeChange), nameof(Tuning.LeastCreep), nameof(Tuning.MostCreep),
        nameof(Tuning.RestlessSwing), nameof(Tuning.TurnHazard), nameof(Tuning.StepHazard), nameof(Tuning.CameBackFit),
        nameof(Tuning.StepPatienceDays), nameof(Tuning.PatiencePerUpset), nameof(Tuning.NoticeSigmas), nameof(Tuning.SuddenSigmas),
        nameof(Tuning.BreakawaySigmas), nameof(Tuning.BetterSigmas),
    ];

    private static readonly (string Rule, Func<Tuning, Tuning> Without)[] Rules =
    [
        ("The level creeps with the plant's swings", tuning => tuning with { MostCreep = 0 }),
        ("A lasting gain becomes the clean level", tuning => tuning with { BetterSigmas = 1e6 }),
        ("Low loads count for less", tuning => tuning with { LowLoadScatter = 0 }),
        ("Idling is left out", tuning => tuning with { IdleLoad = 0 }),
        ("Remote conditions count for less", tuning => tuning with { Extrapolation = 0 }),
        ("Conditions become familiar", tuning => tuning with { FamiliarBlocks = 1e9 }),
        ("A film may bend beyond the learned range", tuning => tuning with { SlopeBeyondRange = 0 }),
        ("The misfit starts large", tuning => tuning with { FirstMisfit = 0 }),
        ("Some hours do not show a plant's swings", tuning => tuning with { UnseenSwing = 0 }),
        ("A loss may depend on the load", tuning => tuning with { LoadShape = 0, LoadShapeOfStep = 0 }),
        ("A small step must last longer", tuning => tuning with { StepPatienceDays = 0 }),
        ("So must one on a plant with upsets", tuning => tuning with { PatiencePerUpset = 0 }),
        ("The sensors' offset is bounded", tuning => tuning with { OffsetSigmas = 1e6 }),
        ("A guessed learn_for keeps blocks of minutes", tuning => tuning with { ShortestBlockSeconds = 0 }),
        ("Cycles in the learning period must earn belief", tuning => tuning with { FallLogOdds = 0 }),
        ("A stop may hide a cleaning", tuning => tuning with { CleaningPerStop = 1e-6 }),
        ("A wash comes with a move of the conditions", tuning => tuning with { CleaningPerMove = 0 }),
        ("A step must show in the blocks", tuning => tuning with { ShownShareOfStep = double.NegativeInfinity }),
        ("A hasty loss must last longer", tuning => tuning with { HastyGrowth = 1e6 }),
    ];

    private static string[] Groups => [.. SearchCase.Weights.Keys];

    public static void Search(string folder)
    {
        var cases = SearchCase.All(PlantRecord.ReadAll(folder), FirstSeed);
        var search = new TuningSearch(cases, Searched);
        var found = search.From(Tuning.Default, 2 * Steps, FirstSeed);
        Table.Start("The search's scores: higher is better", ["Tuning", "In all", .. Groups]);
        Table.Row(["Built in", .. Scores(cases, Tuning.Default)]);
        Table.Row(["Found", .. Scores(cases, found)]);
        Console.WriteLine($"\n{search.Describe(found)}");
    }

    public static void LeaveOneOut(string folder)
    {
        var records = PlantRecord.ReadAll(folder);
        var cases = SearchCase.All(records, FirstSeed);
        var all = new RecordScores([], []);
        Table.Start("Each plant, with the tuning that was searched without it", ["Plant", .. RecordScores.Columns]);
        foreach (var plant in records.GroupBy(record => record.Plant))
        {
            var found = new TuningSearch(cases.FindAll(each => each.Plant != plant.Key), Searched).From(Tuning.Default, Steps, FirstSeed);
            var scores = new RecordBench([.. plant]).Run(found);
            all = new([.. all.Losses, .. scores.Losses], [.. all.Labels, .. scores.Labels]);
            Table.Row([plant.Key, .. scores.Summary]);
        }
        Table.Row(["All", .. all.Summary]);
    }

    public static void WeighRules(string folder)
    {
        var cases = SearchCase.All(PlantRecord.ReadAll(folder), FirstSeed);
        Table.Start("The search's scores without each rule: higher is better", ["Without", "In all", .. Groups]);
        Table.Row(["None", .. Scores(cases, Tuning.Default)]);
        foreach (var (rule, without) in Rules)
            Table.Row([rule, .. Scores(cases, without(Tuning.Default))]);
    }

    private static string[] Scores(List<SearchCase> cases, Tuning tuning)
    {
        var byGroup = cases.Zip(RecordBench.Each(cases, each => each.Score(tuning))).ToLookup(run => run.First.Group, run => run.Second);
        double[] means = Array.ConvertAll(Groups, group => byGroup[group].DefaultIfEmpty().Average());
        double inAll = Groups.Zip(means, (group, mean) => SearchCase.Weights[group] * mean).Sum();
        return [$"{inAll:0.00}", .. means.Select(mean => $"{mean:0.000}")];
    }
}
