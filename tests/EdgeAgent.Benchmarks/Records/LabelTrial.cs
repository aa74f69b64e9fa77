using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Numerics;
using static EdgeAgent.Benchmarks.Records.RecordRun;

namespace EdgeAgent.Benchmarks.Records;

/// <param name="Faults">As it was measured, against its label.</param>
/// <param name="Trips">Of the relay, if it is sound.</param>
/// <param name="FaultWhenFouled">Empty if it is right, and null if it is not tried.</param>
/// <param name="Disagreement">What each start gave, if they differ; otherwise null.</param>
/// <param name="StartsThatTrip">If it is sound.</param>
internal sealed record LabelResult(List<string> Faults, int Trips, string? FaultWhenFouled, string? Disagreement, int StartsThatTrip);

/// <summary>A record against its label: as it was measured, begun 0.5 and 1 % later, and with a loss of 45 % added.</summary>
internal sealed class LabelTrial
{
    private const double Onset = 0.4, FinalLoss = 0.45, FiguresAgreeWithin = 0.05;

    private readonly LoadedRows loaded;
    private readonly RecordInput[] starts;
    private readonly RecordInput? fouled;

    public LabelTrial(PlantRecord record)
    {
        (Record, loaded) = (record, new(record));
        int[] firstRows = [0, Math.Max(1, record.Rows.Length / 200), record.Rows.Length / 100 + 2];
        starts = Array.ConvertAll(firstRows, first => new RecordInput(record.Spec, record.Rows.Skip(first)));
        fouled = record.TakesFouling ? new(record.Spec, record.Rows.Select((_, row) => loaded.With(row, 1 - LossAt(row)))) : null;
    }

    public PlantRecord Record { get; }

    private bool IsSound => Record.Label == Label.Sound;

    public LabelResult Run(Tuning tuning)
    {
        var runs = Array.ConvertAll(starts, start => start.Run(tuning));
        return new(
            [.. Faults(runs[0])], IsSound ? runs[0].Count(Trips) : 0, fouled == null ? null : FaultWhenFouled(fouled.Run(tuning)),
            Disagreement(runs), IsSound ? runs.Count(run => run.Count(Trips) > 0) : 0);
    }

    private static string? Disagreement(RecordRun[] runs)
    {
        string[] alarms = Array.ConvertAll(runs, run =>
            string.Join('+', Trips.Union(Losses).Where(kind => run.Count(kind) > 0).Select(kind => kind.Name()).DefaultIfEmpty("quiet")));
        double[] last = Array.ConvertAll(runs, run => run.Shown[^1]);
        bool figuresAgree = last.All(double.IsNaN) || last.Max() - last.Min() <= FiguresAgreeWithin;
        return figuresAgree && alarms.Distinct().Count() == 1 ? null : string.Join("; ", alarms.Zip(last, (said, at) => $"{said} {at:0.00}"));
    }

    private double LossAt(int row) => FinalLoss * Math.Clamp((loaded.Progress[row] - Onset) / (1 - Onset), 0, 1);

    private IEnumerable<string> Faults(RecordRun run)
    {
        double[] shown = [.. run.Shown.Where((value, row) => loaded.IsLoaded[row] && double.IsFinite(value)).DefaultIfEmpty(1)];
        var (low, high) = (Statistics.Quantile(shown, 0.02), Statistics.Quantile(shown, 0.98));
        var (mostTrips, mostOthers, lowest, highest) = IsSound ? (0, 1, 0.8, 1.25) : (2, 3, 0.3, 1.5);
        if (run.Shown.Any(value => value is <= 0 or > 2.5))
            yield return "an impossible figure";
        if (run.Count(Trips) > mostTrips)
            yield return $"{run.Count(Trips)} trips";
        if (run.Count(Recoveries) > mostOthers)
            yield return $"{run.Count(Recoveries)} recoveries";
        if (run.Count(EventKind.Fouling) > mostOthers)
            yield return $"{run.Count(EventKind.Fouling)} notices";
        if (low < lowest || high > highest)
            yield return $"shows {100 * low:0} to {100 * high:0} %";
        if (Record.Label == Label.Loses && run.Count(Losses) == 0)
            yield return "misses the loss";
    }

    private string FaultWhenFouled(RecordRun run)
    {
        var due = run.RowsOf(EventKind.CleaningDue).ConvertAll(LossAt);
        int recoveries = run.RowsOf(Recoveries).Count(row => LossAt(row) > 0);
        return due.Count != 1 ? $"due {due.Count} times"
            : due[0] is < 0.1 or > 0.35 ? $"due at a loss of {100 * due[0]:0} %"
            : recoveries > 1 ? $"{recoveries} recoveries"
            : "";
    }
}
