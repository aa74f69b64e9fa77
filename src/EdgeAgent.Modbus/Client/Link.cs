using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Client;

/// <summary>How requests and replies are wrapped on a line.</summary>
internal interface IFraming
{
    /// <summary>Whether each reply names its request, so that a late one cannot pass for another's.</summary>
    bool NumbersReplies { get; }

    /// <summary>The quiet that must come before a request.</summary>
    TimeSpan Gap { get; }

    /// <summary>Whether more had come after the last reply.</summary>
    bool HoldsBytes { get; }

    /// <inheritdoc cref="IModbusTransport.Exchange"/>
    int Ask(ISerialLine line, int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout);

    /// <summary>Forgets any bytes that it holds.</summary>
    void Reset();
}

/// <summary>The reply came, and could not be read. The line itself is sound.</summary>
internal sealed class DamagedReplyException(string message) : IOException(message);

/// <summary>
/// What both transports share: opening the line again after a failure, and keeping a late reply from being taken for
/// that of a later request.
/// </summary>
/// <param name="framing">The wrapping.</param>
/// <param name="open">Opens the line within a timeout.</param>
/// <param name="clock">For the waits.</param>
internal sealed class Link(IFraming framing, Func<TimeSpan, ISerialLine> open, TimeProvider clock) : IDisposable
{
    // A peer that restarted behind a pulled cable never closes the connection. One round of retries is not that yet.
    private const int TimeoutsBeforeReconnecting = 4;

    // A line that is still not quiet after this many spells has another master, or a unit that babbles.
    private const int MostQuietSpells = 4;

    private readonly Dictionary<int, OwedReplies> debts = [];
    private readonly byte[] discarded = new byte[RtuFrame.Longest];
    private ISerialLine? line;
    private int timeouts;

    /// <summary>Null while it is not open.</summary>
    public ISerialLine? Line => line;

    public int Exchange(int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout)
    {
        // Many devices close a connection that has been idle, which is no failure: an open one gets a second try.
        for (bool reused = line is SocketLine; ; reused = false)
        {
            try
            {
                line ??= open(timeout);
                return Exchange(line, unit, request, reply, timeout);
            }
            catch (IOException e) when (e is not DamagedReplyException)
            {
                Dispose();
                if (!reused)
                    throw;
            }
        }
    }

    public void Dispose()
    {
        line?.Dispose();
        line = null;
        timeouts = 0;
        framing.Reset();
    }

    private int Exchange(ISerialLine via, int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout)
    {
        if (!debts.TryGetValue(unit, out var owed))
            debts[unit] = owed = new(clock);
        if (!framing.NumbersReplies && owed.CouldPassFor(request))
        {
            // A unit answers in order, so only after it has answered something does its quiet mean that it is done.
            if (owed.IsSilent)
                Ask(via, owed, unit, request, reply, timeout);
            var (whole, left) = owed.QuietNeeded(timeout);
            if (!AwaitQuiet(via, left, whole, MostQuietSpells * whole))
                throw new TimeoutException($"unit {unit} cannot be asked, as the line is never quiet");
            owed.WriteOff();
        }
        var linger = owed.Linger(request, timeout);
        int length = Ask(via, owed, unit, request, reply, timeout);
        if (linger == TimeSpan.Zero || !HearsMore(via, linger))
            return length;
        owed.Reopen();
        throw new DamagedReplyException($"unit {unit} answered twice, so one reply was very late; raise timeout");
    }

    private int Ask(ISerialLine via, OwedReplies owed, int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout)
    {
        if (!framing.NumbersReplies)
            AwaitQuiet(via, framing.Gap, framing.Gap, timeout);
        long askedAt = clock.GetTimestamp();
        try
        {
            int length = framing.Ask(via, unit, request, reply, timeout);
            timeouts = 0;
            // A gateway's own answer says only that it has given up waiting.
            if (length == 2 && reply[1] == (int)ModbusError.GatewayTarget)
                owed.Unanswered(request, askedAt);
            else
                owed.Answered(askedAt);
            return length;
        }
        catch (Exception e) when (e is TimeoutException or (IOException and not DamagedReplyException))
        {
            // A gateway passes on the serial side's reply even over a new connection.
            owed.Unanswered(request, askedAt);
            if (via is SocketLine && ++timeouts >= TimeoutsBeforeReconnecting)
                Dispose();
            throw;
        }
    }

    private bool HearsMore(ISerialLine via, TimeSpan within)
    {
        try
        {
            return framing.HoldsBytes || via.Read(discarded, within) > 0;
        }
        catch (IOException) when (via is SocketLine)
        {
            // Some devices hang up after every reply.
            Dispose();
            return false;
        }
    }

    private bool AwaitQuiet(ISerialLine via, TimeSpan atFirst, TimeSpan afterBytes, TimeSpan longest)
    {
        framing.Reset();
        long start = clock.GetTimestamp();
        for (var quiet = atFirst > TimeSpan.Zero ? atFirst : TimeSpan.Zero; via.Read(discarded, quiet) > 0; quiet = afterBytes)
        {
            if (clock.GetElapsedTime(start) > longest)
                return false;
        }
        return true;
    }
}
