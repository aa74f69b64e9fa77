using System.Collections.Concurrent;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>The latest published events of each exchanger. An event is published only once the store has it, or has failed.</summary>
internal sealed class EventBook
{
    public const int KeptPerExchanger = 50;
    public const string ActionKind = "action";

    private readonly ConcurrentDictionary<string, StoredEvent[]> latest = [];
    private long lastId, deliveredId;
    private bool hasBroker;

    public event Action<StoredEvent>? Published;

    /// <summary>The number of the last event that was published.</summary>
    public long LastId => Interlocked.Read(ref lastId);

    /// <summary>The last event from before the start.</summary>
    public long LastIdAtStart { get; private set; }

    /// <inheritdoc cref="Bookmark.DeliveredEventId"/>
    public long? DeliveredId => hasBroker ? Interlocked.Read(ref deliveredId) : null;

    public IReadOnlyList<StoredEvent> Of(string exchanger) => latest.GetValueOrDefault(exchanger, []);

    /// <summary>Takes in an event from before the start.</summary>
    public void Remember(StoredEvent stored)
    {
        latest[stored.Exchanger] = [.. Of(stored.Exchanger).TakeLast(KeptPerExchanger - 1), stored];
        Interlocked.Exchange(ref lastId, Math.Max(lastId, stored.Id));
    }

    public void Resume(long last, long? delivered) => (LastIdAtStart, hasBroker, deliveredId) = (last, delivered != null, delivered ?? 0);

    public void NoteDelivered(StoredEvent stored) => Interlocked.Exchange(ref deliveredId, stored.Id);

    public void Publish(StoredEvent stored)
    {
        Remember(stored);
        Published?.Invoke(stored);
    }
}
