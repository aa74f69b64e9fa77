namespace EdgeAgent.Modbus.Client;

/// <summary>
/// The reads that one unit has left unanswered. A reply names neither its request nor its address, so a late one can
/// pass for that of any other read of the same function and length.
/// </summary>
internal sealed class OwedReplies(TimeProvider clock)
{
    /// <summary>In timeouts: how long a unit must be quiet before it is taken to owe nothing more.</summary>
    public const double ShortestQuiet = 3, LongestQuiet = 12;

    // A unit that was late once may be as late with the reply to the retry, and a little more.
    private const double QuietPerLateness = 1.5;

    // After that quiet, a reply may still come for this many timeouts. It shows as one reply too many.
    private const double WaryFor = 12;

    // More than a USB adapter or a scheduler adds to a reply's usual time.
    private static readonly TimeSpan Jitter = TimeSpan.FromMilliseconds(20);

    private readonly HashSet<(byte Function, int Address, int Count)> owed = [], writtenOff = [];
    private long silentSince, answeredAt, settledAt;
    private TimeSpan lateness, usualReply;

    /// <summary>Whether it has not answered anything since it last left a read unanswered.</summary>
    public bool IsSilent { get; private set; }

    public void Unanswered(ReadOnlySpan<byte> request, long askedAt)
    {
        owed.Add((request[0], request.Word(1), request.Word(3)));
        if (!IsSilent)
            silentSince = askedAt;
        IsSilent = true;
    }

    public void Answered(long askedAt)
    {
        var took = clock.GetElapsedTime(askedAt);
        // It rises at once and falls slowly, as a late reply looks like a very quick one.
        usualReply = took > usualReply ? took : usualReply + (took - usualReply) / 8;
        if (!IsSilent)
            return;
        IsSilent = false;
        answeredAt = clock.GetTimestamp();
        lateness = clock.GetElapsedTime(silentSince);
    }

    public bool CouldPassFor(ReadOnlySpan<byte> request) => CouldPassFor(owed, request);

    /// <summary>How long to listen after a reply for the true one, in case it was one that had been written off.</summary>
    public TimeSpan Linger(ReadOnlySpan<byte> request, TimeSpan timeout)
    {
        if (writtenOff.Count > 0 && clock.GetElapsedTime(settledAt) > WaryFor * timeout)
            writtenOff.Clear();
        return CouldPassFor(writtenOff, request) ? TimeSpan.FromTicks(Math.Min((2 * usualReply + Jitter).Ticks, timeout.Ticks)) : TimeSpan.Zero;
    }

    /// <summary>One reply too many has come, so those written off are owed after all.</summary>
    public void Reopen()
    {
        owed.UnionWith(writtenOff);
        answeredAt = clock.GetTimestamp();
    }

    /// <summary>How long the line must be quiet, and how much of that is left since the unit answered again.</summary>
    public (TimeSpan Whole, TimeSpan Left) QuietNeeded(TimeSpan timeout)
    {
        var whole = timeout * Math.Clamp(QuietPerLateness * (lateness / timeout), ShortestQuiet, LongestQuiet);
        return (whole, whole - clock.GetElapsedTime(answeredAt));
    }

    public void WriteOff()
    {
        writtenOff.UnionWith(owed);
        owed.Clear();
        settledAt = clock.GetTimestamp();
    }

    private static bool CouldPassFor(HashSet<(byte Function, int Address, int Count)> reads, ReadOnlySpan<byte> request)
    {
        foreach (var (function, address, count) in reads)
        {
            if (function == request[0] && address != request.Word(1) && Protocol.ReplyBytes(function, count) == Protocol.ReplyBytes(function, request.Word(3)))
                return true;
        }
        return false;
    }
}
