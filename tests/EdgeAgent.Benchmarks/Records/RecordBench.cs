using System.Collections.Concurrent;
using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Benchmarks.Records;

/// <summary>Every trial of some records, made once and run with any tuning.</summary>
internal sealed class RecordBench(List<PlantRecord> records)
{
    private readonly LabelTrial[] labelTrials = Each(records, record => new LabelTrial(record));

    public LossTrial[] LossTrials { get; } = [.. Each(records, LossTrial.For).SelectMany(trials => trials)];

    /// <summary>On all cores, one at a time, as their lengths differ a hundredfold.</summary>
    public static TResult[] Each<T, TResult>(IList<T> items, Func<T, TResult> work) =>
        [.. Partitioner.Create(items, loadBalance: true).AsParallel().AsOrdered().Select(work)];

    public RecordScores Run(Tuning tuning) => new(
        Each(LossTrials, trial => (trial, trial.Run(tuning))), Each(labelTrials, trial => (trial.Record, trial.Run(tuning))));
}

/// <summary>What a <see cref="RecordBench"/> found.</summary>
internal sealed record RecordScores((LossTrial Trial, LossResult Result)[] Losses, (PlantRecord Record, LabelResult Result)[] Labels)
{
    public static string[] Columns { get; } =
    [
        "Losses: right", "with a false trip", "rows within 6 points", "As measured: right", "trips", "Fouled: right",
        "Starts: agree", "sound ones that trip",
    ];

    public object[] Summary =>
    [
        Table.Share(Losses, each => each.Result.IsRight), Losses.Count(each => each.Result.TripsFalsely),
        $"{Table.Mean(Losses.Select(each => 100 * each.Result.Seen), "0.0")} %",
        Table.Share(Labels, each => each.Result.Faults.Count == 0), Labels.Sum(each => each.Result.Trips),
        Table.Share([.. Labels.Select(each => each.Result.FaultWhenFouled).OfType<string>()], fault => fault == ""),
        Table.Share(Labels, each => each.Result.Disagreement == null), Labels.Sum(each => each.Result.StartsThatTrip),
    ];

    public RecordScores Where(Func<PlantRecord, bool> isKept) =>
        new([.. Losses.Where(each => isKept(each.Trial.Record))], [.. Labels.Where(each => isKept(each.Record))]);

    public void Print(string title)
    {
        var shapes = Enum.GetValues<LossShape>();
        Table.Start($"{title}, with losses added: the events, and the rows within 6 points", ["Record", .. shapes.Select(shape => $"{shape}")]);
        foreach (var record in Losses.GroupBy(each => each.Trial.Record.Name))
        {
            var cells = record.ToDictionary(each => each.Trial.Shape, each => Cell(each.Result));
            Table.Row([record.Key, .. shapes.Select(shape => cells.GetValueOrDefault(shape, "-"))]);
        }
        Table.Start($"{title}, against their labels", "Record", "Label", "As it is", "With 45 % lost", "Begun later");
        foreach (var (record, result) in Labels)
        {
            string fouled = result.FaultWhenFouled switch { null => "-", "" => "right", var fault => fault };
            Table.Row(record.Name, record.Label, string.Join(", ", result.Faults.DefaultIfEmpty("right")), fouled, result.Disagreement ?? "agrees");
        }
        Table.Start($"{title}, in all", Columns);
        Table.Row(Summary);
    }

    private static string Cell(LossResult result) => $"{(result.TripsFalsely ? "TRIP" : result.IsRight ? "ok" : "no")} {100 * result.Seen:0} %";
}
