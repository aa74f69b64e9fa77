namespace EdgeAgent.Storage;

/// <summary>
/// Keeps event ids unique while the store fails. A restart counts on from the last stored id, so an event that is
/// published without being stored takes its id from the date instead, and later events count on from that.
/// </summary>
internal sealed class EventNumbers
{
    private long shift;

    public StoreRecord Apply(StoreRecord record) => record switch
    {
        StoredEvent raised when shift != 0 => raised with { Id = raised.Id + shift },
        Bookmark mark when shift != 0 => mark with { LastEventId = mark.LastEventId + shift },
        _ => record,
    };

    /// <summary>Moves the ids on, so that the first event among these records gets the milliseconds since 1970.</summary>
    public void LeaveStoredRange(IEnumerable<StoreRecord> unstored, DateTimeOffset now)
    {
        if (unstored.OfType<StoredEvent>().FirstOrDefault() is { } first)
            shift = Math.Max(shift, now.ToUnixTimeMilliseconds() - first.Id);
    }
}
