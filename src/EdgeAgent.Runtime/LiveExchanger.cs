using EdgeAgent.Core;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>One exchanger in a running agent: its monitor, alarms and records, and when they need saving.</summary>
internal sealed class LiveExchanger
{
    private const int ChartPoints = 400;
    private const double LongestBetweenSaves = 1800;

    private readonly ExchangerSpec spec;
    private readonly BaselineSettings settings;
    private long rows, rowsUsed;
    private double nextSave;
    private (AlarmSummary Alarms, int Conditions, bool Learning) saved;

    /// <param name="config">Today's.</param>
    /// <param name="alarms">Their delays and latching.</param>
    /// <param name="resumption">What to carry on from, if anything is stored.</param>
    public LiveExchanger(ExchangerConfig config, IReadOnlyDictionary<EventKind, AlarmSettings> alarms, Resumption? resumption)
    {
        (spec, settings) = (config.Spec, resumption?.Settings ?? BaselineSettings.Of(config));
        Alarms = new AlarmPanel(alarms);
        Monitor = NewMonitor(resumption?.LearnFor ?? spec.LearnFor);
        Recorder = new TrendRecorder(spec);
        if (resumption != null)
        {
            Alarms.Restore(resumption.Last.Alarms);
            DescribeRecords(StateArchive.Open(resumption.Last.Chart));
            resumption.ApplyTo(Monitor);
        }
        Health = Monitor.Snapshot();
        saved = Essentials;
    }

    public string Name => spec.Name;

    public ExchangerMonitor Monitor { get; private set; }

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
        if (!Monitor.IsLearning || Monitor.Spec.LearnFor == spec.LearnFor)
            return;
        // The old baseline has just been discarded, and with it the reason to keep its `learn_for`.
        byte[] state = Monitor.Save();
        Monitor = NewMonitor(spec.LearnFor);
        Monitor.Restore(state);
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
        string description = (settings with { LearnFor = Monitor.Spec.LearnFor }).ToString();
        return new(Name, sequence, description, !Monitor.IsLearning, Monitor.Save(), Alarms.Save(), StateArchive.Save(DescribeRecords));
    }

    private ExchangerMonitor NewMonitor(double learnFor) => new(spec with { LearnFor = learnFor }, raised =>
    {
        Alarms.Notice(raised);
        Raised.Add(raised);
    });

    private void DescribeRecords(StateArchive archive)
    {
        (rows, rowsUsed) = ((long)archive.Exchange(rows), (long)archive.Exchange(rowsUsed));
        Chart.Describe(archive.Section("chart"));
    }
}
