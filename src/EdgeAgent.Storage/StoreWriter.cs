namespace EdgeAgent.Storage;

/// <summary>The store's one owner thread. Submitting never waits for the disk; while the disk fails, records wait in bounded memory.</summary>
public sealed class StoreWriter : IDisposable
{
    public const int MostWaitingRecords = 50_000;
    private static readonly TimeSpan Retry = TimeSpan.FromSeconds(5), FoldEvery = TimeSpan.FromDays(1), Patience = TimeSpan.FromSeconds(20);

    private readonly HistoryStore store;
    private readonly TimeProvider clock;
    private readonly Thread thread;
    private readonly object gate = new();
    private readonly EventNumbers numbers = new();
    private List<StoreRecord> submitted = [];
    private List<Action<string?>> callbacks = [];
    private bool foldWanted, stopping;
    private volatile string? problem;
    private volatile StoreRecord[] inMemoryOnly = [];

    public StoreWriter(HistoryStore store, TimeProvider clock)
    {
        (this.store, this.clock) = (store, clock);
        thread = new Thread(Run, 512 * 1024) { IsBackground = true, Name = "store" };
        thread.Start();
    }

    /// <summary>Raised on the store's thread for each event, with its final id, once it is durable or the attempt has failed.</summary>
    public event Action<StoredEvent>? Settled;

    /// <summary>Why the last write failed, or null while all is well.</summary>
    public string? Problem => problem;

    /// <summary>What the disk has not taken, as one more file of the store, for a backup to hold.</summary>
    public (string Name, byte[] Bytes) Unwritten() => store.AsLaterJournal(inMemoryOnly);

    /// <param name="records">Committed together, or not at all.</param>
    /// <param name="whenSettled">Called on the store's thread with null once they are durable, or with the problem once the attempt has failed.</param>
    /// <param name="fold">Also brings both copies of the state up to date, as a new baseline deserves.</param>
    public void Submit(IEnumerable<StoreRecord> records, Action<string?>? whenSettled = null, bool fold = false)
    {
        lock (gate)
        {
            submitted.AddRange(records);
            Shed(submitted);
            if (whenSettled != null)
                callbacks.Add(whenSettled);
            foldWanted |= fold;
            Monitor.Pulse(gate);
        }
    }

    /// <summary>Commits what is waiting and folds it. A disk that hangs is given up on.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            stopping = foldWanted = true;
            Monitor.Pulse(gate);
        }
        thread.Join(Patience);
    }

    /// <summary>Keeps only the latest state of each exchanger, and past the limit drops the oldest trend before any event.</summary>
    private static void Shed(List<StoreRecord> records)
    {
        var latest = new SavedState();
        records.ForEach(latest.Take);
        int excess = records.Count - MostWaitingRecords;
        records.RemoveAll(record => record switch
        {
            ExchangerState state => !ReferenceEquals(state, latest.Exchangers[state.Exchanger]),
            Memo memo => !ReferenceEquals(memo, latest.Memos[memo.Name]),
            Bookmark mark => !ReferenceEquals(mark, latest.Bookmark),
            _ => record is TrendRow && excess-- > 0,
        });
        excess = records.Count - MostWaitingRecords;
        records.RemoveAll(record => record is StoredEvent && excess-- > 0);
    }

    private void Run()
    {
        List<StoreRecord> unwritten = [];
        bool foldDue = !store.CanPutOffFold, verified = false;
        for (long foldedAt = clock.GetTimestamp(); ;)
        {
            List<Action<string?>> waiting;
            List<StoreRecord> fresh;
            bool last;
            lock (gate)
            {
                if (submitted.Count == 0 && callbacks.Count == 0 && !foldWanted && (verified || problem != null))
                    Monitor.Wait(gate, problem == null ? Timeout.InfiniteTimeSpan : Retry);
                (fresh, submitted) = (submitted, []);
                (waiting, callbacks) = (callbacks, []);
                foldDue |= foldWanted;
                foldWanted = false;
                last = stopping;
            }
            bool written = Write(fresh, unwritten);
            waiting.ForEach(callback => callback(written ? null : problem));
            // A fold is tried after a failed commit too: its size cap may free the space.
            if (foldDue || !written || store.IsJournalFull || clock.GetElapsedTime(foldedAt) > FoldEvery)
            {
                foldDue = !Attempt(store.Fold);
                foldedAt = foldDue ? foldedAt : clock.GetTimestamp();
            }
            if (last)
                return;
            verified = verified || (!foldDue && Attempt(store.Verify));
            if (written && !foldDue && verified)
                problem = null;
        }
    }

    /// <summary>Commits the fresh records after those that earlier tries left unwritten, or adds them to those.</summary>
    private bool Write(List<StoreRecord> fresh, List<StoreRecord> unwritten)
    {
        var numbered = fresh.ConvertAll(numbers.Apply);
        List<StoreRecord> all = [.. unwritten, .. numbered];
        Shed(all);
        bool written = all.Count == 0 || Attempt(() => store.Commit(all));
        if (written)
        {
            unwritten.Clear();
        }
        else
        {
            numbers.LeaveStoredRange(fresh, clock.GetUtcNow());
            numbered = fresh.ConvertAll(numbers.Apply);
            unwritten.AddRange(numbered);
            Shed(unwritten);
        }
        inMemoryOnly = [.. unwritten];
        foreach (var raised in numbered.OfType<StoredEvent>())
            Settled?.Invoke(raised);
        return written;
    }

    private bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception e) when (e is IOException or StoreRefusedException or LiteDB.LiteException)
        {
            problem = e.Message;
            return false;
        }
    }
}
