using EdgeAgent.Core;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Reporting;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>One exchanger in a running agent: its monitor, alarms and records, and when they need saving.</summary>
internal sealed class LiveExchanger
{
    private const int ChartPoints = 400;
    private const double LongestBetweenSaves = 1800;

    private readonly string key;
    private long rows, rowsUsed;
    private double nextSave;
    private (AlarmSummary Alarms, int Conditions, bool Learning) saved;

    public LiveExchanger(ExchangerConfig config, IReadOnlyDictionary<EventKind, AlarmSettings> alarms)
    {
        key = BaselineKey.Of(config);
        Alarms = new AlarmPanel(alarms);
        Monitor = new ExchangerMonitor(config.Spec, raised =>
        {
            Alarms.Notice(raised);
            Raised.Add(raised);
        });
        Recorder = new TrendRecorder(config.Spec);
        Health = Monitor.Snapshot();
        saved = Essentials;
    }

    public string Name => Monitor.Spec.Name;

    public ExchangerMonitor Monitor { get; }

    public AlarmPanel Alarms { get; }

    public TrendRecorder Recorder { get; }

    public TrendChart Chart { get; } = new(ChartPoints);

    public Health Health { get; private set; }

    /// <summary>Events that the agent has not yet taken.</summary>
    public List<MonitorEvent> Raised { get; } = [];

    public ExchangerSnapshot Snapshot => new(Health, Alarms.Summary, rows, rowsUsed);

    /// <summary>Whether something has changed that a restart must not forget.</summary>
    public bool HasNews => Essentials != saved;

    public bool BaselineChanged => Monitor.IsLearning != saved.Learning;

    private (AlarmSummary, int, bool) Essentials => (Alarms.Summary, Health.Conditions, Monitor.IsLearning);

    /// <summary>
    /// Carries on from the store. A baseline that no longer fits the configuration is set aside under another name,
    /// to be taken up again should the change be undone.
    /// </summary>
    /// <returns>What must be said about that, and the state to set aside.</returns>
    public (string? Notice, ExchangerState? SetAside) Restore(SavedState store)
    {
        string asideName = $"{Name}\n(previous)";
        if (store.Exchangers.GetValueOrDefault(Name) is not { } state)
            return (null, null);
        var usable = state.Description == key ? state : store.Exchangers.GetValueOrDefault(asideName) is { } earlier && earlier.Description == key ? earlier : null;
        Alarms.Restore(state.Alarms);
        DescribeRecords(StateArchive.Open(state.Chart));
        if (usable != null)
            Monitor.Restore(usable.Monitor);
        Health = Monitor.Snapshot();
        saved = Essentials;
        return usable == state ? (null, null) : (
            $"The configuration has changed ({BaselineKey.Changes(state.Description, key)}), " + (usable == null
                ? "so the baseline no longer fits and is being learned again. Undo the change to have the old one back."
                : "back to what an earlier baseline was learned with, so that one is in use again."),
            state.IsLearned ? state with { Exchanger = asideName } : null);
    }

    public void Update(in Sample sample)
    {
        Monitor.Update(sample);
        (rows, rowsUsed) = (rows + 1, rowsUsed + (Monitor.Pause == Pause.None ? 1 : 0));
        Chart.Add(Monitor);
        Refresh(sample.Time);
    }

    public void Refresh(double now)
    {
        Health = Monitor.Snapshot();
        Alarms.Update(Health, now);
    }

    /// <summary>Whether a routine save is due. <paramref name="stagger"/>, from 0 to 1, keeps many exchangers from saving in one cycle.</summary>
    public bool IsSaveDue(double now, double stagger)
    {
        double period = Monitor.IsLearning ? Math.Clamp(Monitor.Spec.LearnFor / 10, 2, LongestBetweenSaves) : LongestBetweenSaves;
        bool due = nextSave > 0 && now >= nextSave;
        if (due || nextSave == 0)
            nextSave = now + period * (due ? 1 : 1 - stagger / 2);
        return due;
    }

    public ExchangerState Save(long sequence)
    {
        saved = Essentials;
        return new(Name, sequence, key, !Monitor.IsLearning, Monitor.Save(), Alarms.Save(), StateArchive.Save(DescribeRecords));
    }

    private void DescribeRecords(StateArchive archive)
    {
        (rows, rowsUsed) = ((long)archive.Exchange(rows), (long)archive.Exchange(rowsUsed));
        Chart.Describe(archive.Section("chart"));
    }
}
