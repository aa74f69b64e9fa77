namespace EdgeAgent.Outputs.Telemetry;

/// <summary>A retained message, or with an id, an event.</summary>
internal sealed record MqttMessage(string Topic, byte[] Payload, long? EventId = null);

/// <summary>
/// The messages that the broker hangs up on, as MQTT 3.1.1 has no other way to refuse one. They are set aside, so that the rest
/// get through, and tried again now and then. Times are in seconds.
/// </summary>
internal sealed class RefusedMessages
{
    public const int MostKept = 1000;

    // Each try that fails costs the connection.
    private const double FirstRetrySeconds = 30, LongestRetrySeconds = 900;

    // One event may be too large, but this many in a row mean that their topic is forbidden.
    private const int RefusalsOfTopic = 3;

    private readonly List<MqttMessage> setAside = [];
    private readonly HashSet<(string, long?)> suspects = [];
    private readonly Dictionary<string, int> refusalsInRow = [];
    private double retryAt, retryAfter = FirstRetrySeconds;

    /// <summary>The one that has waited longest for a try comes first.</summary>
    public IReadOnlyList<MqttMessage> SetAside => setAside;

    /// <summary>Null while there is none.</summary>
    public string? Problem
    {
        get
        {
            var topics = setAside.Select(message => message.Topic).Distinct().Order(StringComparer.Ordinal).ToList();
            return topics.Count == 0 ? null
                : $"the broker hangs up on {string.Join(", ", topics.Take(3))}{(topics.Count > 3 ? $" and {topics.Count - 3} more topics" : "")}. "
                    + "Those messages are set aside and tried again; check its access rules and its limit on size";
        }
    }

    public bool IsForbidden(MqttMessage message) => refusalsInRow.GetValueOrDefault(message.Topic) >= (message.EventId == null ? 1 : RefusalsOfTopic);

    public MqttMessage? DueForRetry(double now) => now >= retryAt ? setAside.FirstOrDefault() : null;

    /// <summary>A retained message replaces the one before it.</summary>
    public void Keep(MqttMessage message)
    {
        if (IndexOf(message) is >= 0 and var index)
            setAside[index] = message;
        else
            setAside.Add(message);
        if (setAside.Count > MostKept && setAside.Where(kept => kept.EventId != null).MinBy(kept => kept.EventId) is { } oldest)
            setAside.Remove(oldest);
    }

    public void NoteSent(MqttMessage message)
    {
        suspects.Remove((message.Topic, message.EventId));
        refusalsInRow.Remove(message.Topic);
        if (IndexOf(message) is >= 0 and var index)
        {
            setAside.RemoveAt(index);
            retryAfter = FirstRetrySeconds;
        }
    }

    /// <summary>True if it is now set aside. Any link may break once at a bad moment.</summary>
    public bool NoteHangUp(MqttMessage message, double now)
    {
        int index = IndexOf(message);
        if (index < 0 && suspects.Add((message.Topic, message.EventId)))
            return false;
        suspects.Remove((message.Topic, message.EventId));
        refusalsInRow[message.Topic] = refusalsInRow.GetValueOrDefault(message.Topic) + (index < 0 || message.EventId == null ? 1 : 0);
        if (index >= 0)
        {
            setAside.RemoveAt(index);
            retryAfter = Math.Min(2 * retryAfter, LongestRetrySeconds);
        }
        Keep(message);
        retryAt = now + retryAfter;
        return true;
    }

    private int IndexOf(MqttMessage message) => setAside.FindIndex(kept => kept.EventId == message.EventId && kept.Topic == message.Topic);
}
