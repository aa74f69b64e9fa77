using EdgeAgent.Import;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Time;
using EdgeAgent.Storage;

namespace EdgeAgent.Commissioning;

/// <summary>Runs a history through the monitor of a live exchanger, as if the agent had been there all along.</summary>
/// <param name="live">The exchanger, with its live signals.</param>
/// <param name="history">Its samples.</param>
/// <param name="calendar">The agent's.</param>
/// <param name="now">The present on the agent's clock.</param>
internal sealed class Teacher(ExchangerConfig live, History history, Calendar calendar, double now)
{
    // The page draws up to eight days from minutes. The store's first file must stay small enough for a board to read.
    private const double MinutesKeptSeconds = 14 * 86400;
    private const int MostHours = 50_000, MostEvents = 10_000;

    // As a share of `learn_for`: a day, so that it has seen a night.
    private const double ShortestCleanPeriod = 1.0 / 3;

    private double Origin => calendar.DateAt(0) / 1000.0;

    /// <summary>Whether the history has no dates, or ends after the agent's present. It is then taken to end now.</summary>
    public bool IsMovedToNow => !(history.StartDate - Origin + history.Span <= now);

    /// <summary>The first row's time on the agent's clock. It may be below zero.</summary>
    private double Start => IsMovedToNow ? now - history.Span : history.StartDate!.Value - Origin;

    /// <exception cref="InputException">The history does not fit the live exchanger, or gives no baseline.</exception>
    public Lesson Teach(string title, Progress progress)
    {
        var (spec, start, events) = (SharedSpec(title), Start, new List<MonitorEvent>());
        var monitor = new ExchangerMonitor(spec, raised =>
        {
            if (events.Count == MostEvents)
                events.RemoveRange(0, MostEvents / 2);
            events.Add(raised);
        });
        var (chart, recorder, made, trend) = (TrendChart.For(live.Spec), new TrendRecorder(spec), new List<StoreRecord>(), new List<TrendRow>());
        long rows = 0, used = 0;
        var health = monitor.Snapshot();
        for (var cursor = history.Walk(); cursor.Next();)
        {
            var sample = cursor.Current with { Time = start + cursor.Current.Time };
            foreach (var signal in history.Spec.Signals.Except(spec.Signals))
                sample.Set(signal, Reading.Bad(Quality.Missing));
            monitor.Update(sample);
            (rows, used) = (rows + 1, used + (monitor.Pause == Pause.None ? 1 : 0));
            chart.Add(monitor);
            // A whole snapshot would fit a forecast at every row.
            recorder.Add(health with { Sample = monitor.Screen.Sample, Transfer = monitor.Screen.Transfer, Cleanliness = monitor.CleanlinessBand }, calendar.DateAt(sample.Time), made);
            trend.AddRange(made.OfType<TrendRow>().Where(row => row.Resolution == Resolution.Hour || row.Elapsed > start + history.Span - MinutesKeptSeconds));
            made.Clear();
            if (rows % 8192 == 0)
                progress.Report($"Learning {spec.Name}", Math.Min(1, (double)rows / history.Length));
        }
        health = monitor.Snapshot();
        RequireBaseline(title, health);
        trend.RemoveAll(row => row.Elapsed < start + history.Span - MostHours * 3600.0);
        return new(health with { Verdict = health.LastRunVerdict }, monitor.Save(), chart, trend, events, rows, used);
    }

    private static void RequireBaseline(string title, Health health)
    {
        if (health.LearningProgress < 1)
        {
            throw new InputException($"{title}: there is too little usable running in it to learn {Safe.Quote(health.Spec.Name)}: {100 * health.LearningProgress:0} % of "
                + $"{HealthText.Duration(health.Spec.LearnFor)}. {(health.BlindSummary is { } why ? $"It could not see: {why}" : "Give a longer history, or a shorter learn_for")}.");
        }
        if (double.IsNaN(health.Cleanliness.Value))
            throw new InputException($"{title}: it leaves no figure for {Safe.Quote(health.Spec.Name)} to carry on from. {(health with { Verdict = health.LastRunVerdict }).Sentence()}");
    }

    // UA must be worked out from the same signals in both, or its level would not carry over.
    private ExchangerSpec SharedSpec(string title)
    {
        var (own, file) = (live.Spec, history.Spec);
        var shared = own.Signals.Within(file.Signals);
        var spec = own with
        {
            Signals = shared,
            Volumetric = file.Volumetric.Within(shared),
            Totals = file.Totals.Within(shared),
            Zeros = file.Zeros,
            Sources = [],
            // A share of a short file is no baseline for years to come.
            LearnFor = live.CleanPeriod == null ? Math.Max(file.LearnFor, own.LearnFor) : file.LearnFor,
            LearnFrom = file.LearnFrom + Start,
        };
        if (spec.LearnFor < ShortestCleanPeriod * own.LearnFor)
        {
            throw live.Source.Error("clean_period",
                $"clean_period has {HealthText.Duration(spec.LearnFor)} of running, and a live baseline needs "
                + $"{HealthText.Duration(ShortestCleanPeriod * own.LearnFor)}. Give a longer one, or a shorter learn_for.");
        }
        var needed = own.Required.Union(own.Signals.Within(SignalSet.Of(Signal.HotFlow, Signal.ColdFlow, own.HasBothFlows ? Signal.HotFlow : Signal.Duty, Signal.DrainFlow, Signal.DrainIn)));
        if (needed.Except(shared).ToArray() is [var first, ..] lacking)
        {
            throw new InputException($"{title}: it has no column for {string.Join(", ", lacking.Select(Signals.Name))}, from which the live agent works out the UA of {Safe.Quote(own.Name)}. "
                + $"Name it beside the live source, as in {first.Name()} = {{ ..., column = \"...\" }}.");
        }
        return spec with { Methods = [.. own.Methods.Where(method => Core.Methods.MethodCatalog.Lacks(method, spec) == null)] };
    }
}
