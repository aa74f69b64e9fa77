using EdgeAgent.Runtime.Time;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>Gathers the records of the next commit, and numbers them. Without a writer they are only gathered.</summary>
internal sealed class StoreOutbox(SavedState stored, StoreWriter? writer, EventBook events, AgentClock clock) : IDisposable
{
    private long sequence = stored.Exchangers.Values.Select(state => state.Sequence).Append(stored.Bookmark.Sequence).Max();
    private long lastEventId = events.LastIdAtStart;
    private bool fold;

    /// <summary>Trend rows are added to it directly.</summary>
    public List<StoreRecord> Records { get; } = [];

    /// <summary>Whether it holds more than trend, which can wait for the turn of the minute.</summary>
    public bool IsUrgent { get; private set; }

    /// <inheritdoc cref="StoreWriter.Problem"/>
    public string? Problem => writer?.Problem;

    /// <summary>The events since it was last emptied, which its owner does.</summary>
    public List<StoredEvent> FreshEvents { get; } = [];

    /// <inheritdoc cref="StoreWriter.Unwritten"/>
    public (string Name, byte[] Bytes) Unwritten() => writer!.Unwritten();

    public void AddEvent(string exchanger, string kind, string method, string? signal, string message, double? at = null, IReadOnlyList<string>? alsoOf = null)
    {
        double now = at ?? clock.Elapsed;
        FreshEvents.Add(new StoredEvent(++lastEventId, exchanger, clock.Calendar.DateAt(now), now, kind, method, signal, message) { AlsoOf = alsoOf });
        Records.Add(FreshEvents[^1]);
        IsUrgent = true;
    }

    /// <summary>The store has gone back in time, and subscribers would drop an event whose id they have seen. Today's date in milliseconds is past all those.</summary>
    public void SkipUsedEventIds() => lastEventId = Math.Max(lastEventId, clock.Calendar.DateAt(clock.Elapsed));

    /// <param name="state">It is given its sequence number here.</param>
    /// <param name="isNewBaseline">Both copies of the state are then brought up to date.</param>
    public void AddState(ExchangerState state, bool isNewBaseline = false)
    {
        Records.Add(state with { Sequence = ++sequence });
        (IsUrgent, fold) = (true, fold || isNewBaseline);
    }

    public void AddMemo(Func<long, Memo> withSequence)
    {
        Records.Add(withSequence(++sequence));
        IsUrgent = true;
    }

    /// <summary>The task ends when all is on disk, with the store's problem if it is not.</summary>
    public Task<string?> Submit()
    {
        var settled = new TaskCompletionSource<string?>(TaskCreationOptions.RunContinuationsAsynchronously);
        if (clock.Calendar.HasNews)
            AddMemo(clock.Calendar.Save);
        double now = clock.Elapsed;
        Records.Add(new Bookmark(++sequence, clock.Calendar.DateAt(now), now, lastEventId) { DeliveredEventId = events.DeliveredId });
        writer!.Submit(Records, settled.SetResult, fold);
        Records.Clear();
        (IsUrgent, fold) = (false, false);
        return settled.Task;
    }

    public void Dispose() => writer?.Dispose();
}
