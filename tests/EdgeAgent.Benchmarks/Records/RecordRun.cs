using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Import;

namespace EdgeAgent.Benchmarks.Records;

/// <summary>What the monitor made of some rows.</summary>
/// <param name="Events">Each with the row that raised it.</param>
/// <param name="Shown">The cleanliness after each row.</param>
internal sealed record RecordRun(List<(EventKind Kind, int Row)> Events, double[] Shown)
{
    public static readonly EventKind[] Trips = [EventKind.CleaningDue, EventKind.Imbalance, EventKind.Leak];
    public static readonly EventKind[] Recoveries = [EventKind.Cleaning, EventKind.Breakaway];
    public static readonly EventKind[] Losses = [EventKind.Fouling, EventKind.CleaningDue, EventKind.SuddenLoss];

    public List<int> RowsOf(params EventKind[] kinds) => [.. Events.Where(e => kinds.Contains(e.Kind)).Select(e => e.Row)];

    public int Count(params EventKind[] kinds) => Events.Count(e => kinds.Contains(e.Kind));
}

/// <summary>Rows that are ready to be run as `analyze` would run them, as often as a search needs.</summary>
internal sealed class RecordInput
{
    public RecordInput(ExchangerSpec spec, IEnumerable<Sample> rows)
    {
        Rows = new(spec.Signals, rows.Select(row => new SimulatedRow(row, double.NaN)));
        Spec = spec.LearnForIsGuessed ? LearningTime.Guess(spec, Rows.Select(row => row.Sample)) : spec;
    }

    public ExchangerSpec Spec { get; }

    public PackedRows Rows { get; }

    public RecordRun Run(Tuning tuning)
    {
        var (run, row) = (new RecordRun([], new double[Rows.Count]), 0);
        var monitor = new ExchangerMonitor(Spec with { Tuning = tuning }, raised => run.Events.Add((raised.Kind, row)));
        for (; row < Rows.Count; row++)
        {
            monitor.Update(Rows[row].Sample);
            run.Shown[row] = monitor.Cleanliness;
        }
        return run;
    }
}
