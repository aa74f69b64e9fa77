using EdgeAgent.Import;
using EdgeAgent.Reporting;

namespace EdgeAgent.Analysis;

/// <summary>One exchanger's history, run through the same monitor as a live one.</summary>
internal sealed class Replay
{
    private const int MostEvents = 100_000, ChartPoints = 1600;

    public Replay(History history, TrendWriter? trend, bool charted, Progress progress)
    {
        var events = new List<ShownEvent>();
        var monitor = new ExchangerMonitor(history.Spec, raised =>
        {
            if (events.Count < MostEvents)
                events.Add(new(raised.Kind.Name(), raised.Method, raised.Time, history.DateAt(raised.Time), raised.Signal?.Name(), raised.Message));
        });
        var cycles = new List<Cycle>();
        monitor.CycleEnded += cycles.Add;
        Chart = new TrendChart(charted ? ChartPoints : 0);
        long rows = 0;
        foreach (var sample in history.Samples())
        {
            monitor.Update(sample);
            RowsByPause[(int)monitor.Pause]++;
            trend?.Write(monitor, history);
            if (charted)
                Chart.Add(monitor);
            if (++rows % 8192 == 0)
                progress.Report($"Analysing {history.Spec.Name}", Math.Min(1, (double)rows / history.Length));
        }
        (Span, StartDate, Columns) = (monitor.Screen.Sample.Time, history.StartDate, history.Columns);
        Period = history.StartDate == null ? $"over {HealthText.Duration(Span)}" : $"from {history.DateAt(0)} to {history.DateAt(Span)}".Replace('T', ' ');
        var notes = LeftOut.Select(left => $"{left.Rows:N0} row{(left.Rows == 1 ? "" : "s")} left out: {left.Why}").Concat(history.Notes);
        // A record is judged by its last run, whatever its last few rows hold.
        var last = monitor.Snapshot();
        bool everRan = RowsByPause[(int)Pause.None] > 0;
        var health = last with { Verdict = everRan ? last.LastRunVerdict : last.Verdict, PastCycles = cycles };
        Report = new(health, rows, RowsByPause[(int)Pause.None], events, [.. events.Count < MostEvents ? notes : notes.Append($"only the first {MostEvents:N0} events are listed")], history.DateAt);
        ReadingNotes = history.Notes;
    }

    public ExchangerReport Report { get; }

    public TrendChart Chart { get; }

    /// <summary>Seconds from the first row to the last.</summary>
    public double Span { get; }

    public double? StartDate { get; }

    public string Period { get; }

    public IReadOnlyList<(Signal Signal, string Title, string Unit)> Columns { get; }

    public IReadOnlyList<string> ReadingNotes { get; }

    public IEnumerable<(long Rows, string Why)> LeftOut => RowsByPause.Select((rows, pause) => (rows, ((Pause)pause).Explain())).Skip(1).Where(left => left.rows > 0);

    public string[] RowsFact => ["Rows", $"{Report.RowsUsed:N0} of {Report.Rows:N0} used, {Period}"];

    private long[] RowsByPause { get; } = new long[PauseText.Count];
}
