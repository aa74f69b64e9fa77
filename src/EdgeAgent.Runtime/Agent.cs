using System.Collections.Concurrent;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>
/// The exchangers, their alarms and their store. It has no thread and reads no sensor: the service gives it samples,
/// and commands use it directly while no service runs.
/// </summary>
internal sealed class Agent : IDisposable
{
    private const double LongestCreditedDowntime = 400 * 86400.0;
    private const int EventFilesAtStart = 3;

    private readonly Lock gate = new();
    private readonly TimeProvider clock;
    private readonly Problems problems;
    private readonly LiveExchanger[] exchangers;
    private readonly StoreWriter? writer;
    private readonly List<StoreRecord> pending = [];
    private readonly ConcurrentQueue<string> notices = [];
    private readonly long startedAt;
    private readonly double startElapsed;
    private long sequence, lastEventId, cycles, missedCycles;
    private double lastMinute;
    private bool newBaseline;
    private volatile AgentSnapshot snapshot;

    /// <param name="config">With a live source for every signal.</param>
    /// <param name="disk">The store's folder, already claimed unless <paramref name="readOnly"/>.</param>
    /// <param name="clock">Intervals come from its timestamps, which never step; its date is only written down.</param>
    /// <param name="log">For warnings.</param>
    /// <param name="problems">Shared with the service's other parts.</param>
    /// <param name="readOnly">Only to look at what is stored.</param>
    public Agent(AgentConfig config, IDisk disk, TimeProvider clock, AgentLog log, Problems problems, bool readOnly = false)
    {
        (Config, this.clock, this.problems, Store) = (config, clock, problems, new StoreReader(disk) { Renamed = config.Renamed });
        void Tell(string notice)
        {
            notices.Enqueue(notice);
            log.Warn(notice);
        }
        var store = new HistoryStore(disk, config.StoreCap, Tell) { OnTornJournal = Tell };
        var mark = store.Saved.Bookmark;
        foreach (var stored in Store.Events(EventFilesAtStart))
            Events.Remember(stored);
        (sequence, lastEventId, startedAt) = (store.Saved.Exchangers.Values.Select(state => state.Sequence).Append(mark.Sequence).Max(), Math.Max(mark.LastEventId, Events.LastId), clock.GetTimestamp());
        // A board without a clock battery starts in the past, and then the downtime is unknown.
        double downtime = (Utc - mark.Utc) / 1000.0;
        startElapsed = mark.Sequence == 0 ? 0 : mark.Elapsed + (downtime is > 0 and < LongestCreditedDowntime ? downtime : config.SampleInterval.TotalSeconds);
        Events.Resume(lastEventId, config.Mqtt == null ? null : mark.DeliveredEventId ?? lastEventId);

        exchangers = [.. config.Exchangers.Select(exchanger => Resume(exchanger, store.Saved))];
        var leftBehind = BaselineShelf.LeftBehind(store.Saved, config);
        leftBehind.ForEach(notices.Enqueue);
        if (!readOnly)
        {
            string? likelyRename = BaselineShelf.LikelyRename(store.Saved, config);
            problems.Set("names", likelyRename);
            leftBehind.FindAll(notice => notice != likelyRename).ForEach(log.Warn);
            writer = new StoreWriter(store, clock);
            writer.Settled += Events.Publish;
        }
        snapshot = TakeSnapshot();
    }

    /// <summary>Raised, on the caller's thread, whenever a cycle or an action has changed the state. Handlers must not wait.</summary>
    public event Action<AgentSnapshot>? Changed;

    public AgentConfig Config { get; }

    public EventBook Events { get; } = new();

    public StoreReader Store { get; }

    /// <summary>What was said at the start about each exchanger whose configuration had changed.</summary>
    public Dictionary<string, string> Notices { get; } = [];

    /// <summary>What has been found in the store since the start: damage, and exchangers that are no longer configured.</summary>
    public IEnumerable<string> StoreNotices => notices;

    public AgentSnapshot Snapshot => snapshot;

    /// <summary>Seconds on the agent's own clock, which runs on across restarts.</summary>
    public double Elapsed => startElapsed + clock.GetElapsedTime(startedAt).TotalSeconds;

    /// <summary>The date at which <see cref="Elapsed"/> was zero, in seconds since 1970.</summary>
    public double Origin => Utc / 1000.0 - Elapsed;

    private long Utc => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <param name="sampleOf">An exchanger's sample, by its place in the configuration and the time to stamp it with.</param>
    /// <param name="missed">How many cycles were skipped before this one.</param>
    public void Cycle(Func<int, double, Sample> sampleOf, int missed = 0)
    {
        lock (gate)
        {
            var (now, utc) = (Elapsed, Utc);
            (cycles, missedCycles) = (cycles + 1, missedCycles + missed);
            for (int i = 0; i < exchangers.Length; i++)
            {
                exchangers[i].Update(sampleOf(i, now));
                exchangers[i].Recorder.Add(exchangers[i].Health, utc, pending);
                TakeNews(exchangers[i], saveAnyway: exchangers[i].IsSaveDue(now, (double)i / exchangers.Length));
            }
            Announce();
            // Trend rows wait for the turn of the minute, so that the card sees one small write for all of them.
            if (Math.Floor(now / 60) != lastMinute || pending.Exists(record => record is ExchangerState))
                Submit();
            lastMinute = Math.Floor(now / 60);
        }
    }

    /// <summary>Acts at once. The task ends when the action is on disk, with the store's problem if it is not.</summary>
    /// <exception cref="InputException">The action names no exchanger, or a wrong one.</exception>
    public Task<string?> Act(OperatorAction action)
    {
        lock (gate)
        {
            foreach (var exchanger in action.Targets(Config).Select(index => exchangers[index]))
            {
                if (action.Kind == ActionKind.Ack && exchanger.Alarms.Summary.Unacknowledged == 0)
                    continue;
                Record(exchanger, EventBook.ActionKind, "operator", null, $"{action.Done} ({action.Via}).");
                Apply(action, exchanger);
                exchanger.Refresh(Elapsed);
                TakeNews(exchanger, saveAnyway: true);
            }
            Announce();
            return Submit();
        }
    }

    /// <summary>Stores what is waiting. The task ends as that of <see cref="Act"/> does.</summary>
    public Task<string?> Flush()
    {
        lock (gate)
            return Submit();
    }

    public void WriteChart(int exchanger, System.Text.Json.Utf8JsonWriter json)
    {
        lock (gate)
            exchangers[exchanger].Chart.Write(json, Origin, Elapsed);
    }

    /// <summary>For another thread to work with at leisure.</summary>
    public ExchangerMonitor CopyOfMonitor(int exchanger)
    {
        lock (gate)
        {
            var copy = new ExchangerMonitor(exchangers[exchanger].Monitor.Spec, _ => { });
            copy.Restore(exchangers[exchanger].Monitor.Save());
            return copy;
        }
    }

    public void Dispose()
    {
        if (writer == null)
            return;
        lock (gate)
        {
            foreach (var exchanger in exchangers.Where(_ => cycles > 0))
            {
                exchanger.Recorder.Finish(pending);
                Save(exchanger);
            }
        }
        Flush();
        writer.Dispose();
        problems.Set("store", writer.Problem);
    }

    private LiveExchanger Resume(ExchangerConfig config, SavedState stored)
    {
        var resumption = Resumption.For(config, stored);
        var exchanger = new LiveExchanger(config, Config.Alarms, resumption);
        if (resumption?.Notice is { } notice)
        {
            Record(exchanger, EventBook.ActionKind, "agent", null, notice);
            Notices[exchanger.Name] = notice;
        }
        if (resumption is { Notice: not null } or { Records.Count: > 0 })
        {
            pending.AddRange(resumption.Records.Select(record => record with { Sequence = ++sequence }));
            Save(exchanger);
        }
        return exchanger;
    }

    private void Apply(OperatorAction action, LiveExchanger exchanger)
    {
        switch (action.Kind)
        {
            case ActionKind.Ack:
                exchanger.Alarms.Acknowledge();
                break;
            case ActionKind.Cleaned:
                exchanger.Monitor.MarkCleaned();
                break;
            case ActionKind.Relearn:
                exchanger.Monitor.Relearn();
                break;
            default:
                exchanger.Alarms.Shelve(action.Alarm, Elapsed + action.Seconds);
                break;
        }
    }

    // An event and the state that remembers having raised it are committed together, so a restart neither repeats nor forgets it.
    private void TakeNews(LiveExchanger exchanger, bool saveAnyway)
    {
        bool news = exchanger.Raised.Count > 0 || exchanger.HasNews;
        foreach (var raised in exchanger.Raised)
            Record(exchanger, raised.Kind.Name(), raised.Method, raised.Signal?.Name(), raised.Message);
        if (exchanger.Raised.Count > 0)
            exchanger.Recorder.NoteEvent(pending);
        exchanger.Raised.Clear();
        if (news || saveAnyway)
            Save(exchanger);
    }

    private void Record(LiveExchanger exchanger, string kind, string method, string? signal, string message) =>
        pending.Add(new StoredEvent(++lastEventId, exchanger.Name, Utc, Elapsed, kind, method, signal, message));

    private void Save(LiveExchanger exchanger)
    {
        newBaseline |= exchanger.BaselineChanged;
        pending.Add(exchanger.Save(++sequence));
    }

    private Task<string?> Submit()
    {
        var settled = new TaskCompletionSource<string?>(TaskCreationOptions.RunContinuationsAsynchronously);
        pending.Add(new Bookmark(++sequence, Utc, Elapsed, lastEventId) { DeliveredEventId = Events.DeliveredId });
        writer!.Submit(pending, settled.SetResult, fold: newBaseline);
        pending.Clear();
        newBaseline = false;
        return settled.Task;
    }

    private void Announce()
    {
        snapshot = TakeSnapshot();
        Changed?.Invoke(snapshot);
    }

    private AgentSnapshot TakeSnapshot()
    {
        var all = Array.ConvertAll(exchangers, exchanger => exchanger.Snapshot);
        var alarms = Array.ConvertAll(all, exchanger => exchanger.Alarms);
        string? storeProblem = writer?.Problem;
        problems.Set("store", storeProblem == null ? null : $"cannot be written, so history is held in memory for now ({storeProblem})");
        return new(all, Elapsed, Utc)
        {
            Cycles = cycles,
            MissedCycles = missedCycles,
            RelaysTripped = [.. Config.Outputs.Relays.Select(relay => relay.IsTripped(alarms))],
            StoreProblem = storeProblem,
            Problems = problems.All,
        };
    }
}
