namespace EdgeAgent.Modbus.Client;

/// <param name="Unit">The device's address.</param>
/// <param name="Timeout">How long to wait for each reply.</param>
/// <param name="Pause">Rest before each request, which some devices need.</param>
/// <param name="LargestGap">How many unwanted registers a merged read may span.</param>
public sealed record DeviceSettings(int Unit, TimeSpan Timeout, TimeSpan Pause = default, int LargestGap = 8)
{
    /// <summary>The most registers in one read.</summary>
    public int MostRegisters { get; init; } = Protocol.MostRegisters;

    /// <summary>How often a request is repeated at once when its reply is lost, damaged or a refusal.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>The longest that a read can take which succeeds only at its last try, with the wait for late replies.</summary>
    public TimeSpan LongestRead => (1 + Retries) * (Timeout + Pause) + Timeout * Math.Clamp(2 * Retries, OwedReplies.ShortestQuiet, OwedReplies.LongestQuiet);
}

/// <summary>Reads one device's points, tries again at once, and backs off while it is silent so that others keep their turn.</summary>
public sealed class DevicePoller(
    IModbusTransport transport, DeviceSettings settings, IReadOnlyList<ModbusPoint> points, TimeProvider clock, Action<TimeSpan> sleep)
{
    // Three rounds of the usual tries. One slow reply can cost a whole round, and two in a row are no outage.
    private const int FailuresToLose = 9;

    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(10), BusyPause = TimeSpan.FromMilliseconds(50);

    // A device may have refused a merged read only while it started, and split reads take longer.
    private static readonly TimeSpan RegroupEvery = TimeSpan.FromMinutes(15);

    private readonly ReadPlan plan = new(points, settings);

    // For each point: the requests that have failed since it was last answered for.
    private readonly int[] failures = new int[points.Count];
    private TimeSpan backOff;
    private long failedAt, groupedAt = clock.GetTimestamp();
    private int unanswered;

    /// <summary>What went wrong in the last poll, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>Whether that is only a few lost replies to a read that has worked before.</summary>
    public bool IsProblemPassing { get; private set; }

    /// <summary>Whether every request of the last poll was answered at the first try.</summary>
    public bool WasSmooth { get; private set; }

    private bool IsSilent => unanswered >= FailuresToLose;

    /// <summary>Whether a point has gone unanswered for longer than a few lost replies explain.</summary>
    public bool IsLost(int point) => failures[point] >= FailuresToLose;

    /// <summary>Fills one value for each point. A value that was not read just now is never reported as good.</summary>
    public void Poll(Span<PointValue> values)
    {
        values.Fill(new(PointStatus.NoAnswer, double.NaN, double.NaN));
        WasSmooth = !IsSilent;
        if (IsSilent && clock.GetElapsedTime(failedAt) < backOff)
            return;
        if (plan.IsSplit && !IsSilent && clock.GetElapsedTime(groupedAt) > RegroupEvery)
        {
            plan.Regroup();
            groupedAt = clock.GetTimestamp();
        }
        int next = 0, tries = IsSilent ? 1 : 1 + settings.Retries;
        try
        {
            string? refusal = null;
            while (next < plan.Reads.Count)
            {
                var read = plan.Reads[next];
                var error = Read(read, values);
                if (error != ModbusError.None && plan.TrySplit(next))
                    continue;
                if (error != ModbusError.None)
                    refusal = $"exception {(int)error} ({error}) for {read.Table.ToString().ToLowerInvariant()}{(read.Table <= ModbusTable.Discrete ? "" : " register")} {read.Address}";
                next++;
            }
            (Problem, IsProblemPassing) = (refusal, false);
        }
        catch (Exception e) when (e is TimeoutException or IOException)
        {
            Problem = e.Message;
            GiveUpRound(next, tries, isLineDown: e is IOException and not DamagedReplyException);
        }
    }

    private void GiveUpRound(int failedRead, int tries, bool isLineDown)
    {
        var read = plan.Reads[failedRead];
        // The reads after it were not tried, so they count as failed only when the whole device is silent.
        foreach (int point in IsSilent ? Enumerable.Range(0, points.Count) : read.Points)
            failures[point] = IsSilent ? FailuresToLose : Math.Min(failures[point] + tries, FailuresToLose);
        IsProblemPassing = read.HasWorked && Array.TrueForAll(failures, count => count < FailuresToLose);
        // Some devices refuse a read by ignoring it.
        bool wasSplit = !read.HasWorked && !isLineDown && plan.TrySplit(failedRead);
        // Asked first, it needs no wait for its own late reply. Asked last, it does not keep the others from their turn.
        if (!wasSplit)
            plan.Move(failedRead, toFront: read.HasWorked && !IsLost(read.Points[0]));
        if (!IsSilent)
            return;
        // A refused connection costs nobody any time, so it is tried again soon.
        double longest = Math.Max(isLineDown ? 4 * settings.Timeout.Ticks : LongestBackOff.Ticks, 2 * settings.Timeout.Ticks);
        backOff = TimeSpan.FromTicks((long)Math.Clamp(2 * backOff.Ticks, 2 * settings.Timeout.Ticks, longest));
        failedAt = clock.GetTimestamp();
    }

    private ModbusError Read(PlannedRead read, Span<PointValue> values)
    {
        Span<ushort> registers = stackalloc ushort[read.Count];
        var error = RequestWithRetries(read, registers);
        read.HasWorked |= error == ModbusError.None;
        foreach (int index in read.Points)
        {
            failures[index] = 0;
            values[index] = error == ModbusError.None
                ? points[index].Decode(registers[(points[index].Address - read.Address)..])
                : new(PointStatus.Refused, double.NaN, double.NaN);
        }
        return error;
    }

    private ModbusError RequestWithRetries(PlannedRead read, Span<ushort> registers)
    {
        for (int retriesLeft = IsSilent ? 0 : settings.Retries; ; retriesLeft--)
        {
            try
            {
                var error = Request(read, registers);
                (unanswered, backOff) = (0, TimeSpan.Zero);
                bool busy = error is ModbusError.Busy or ModbusError.Acknowledge;
                bool mayPass = busy || (error != ModbusError.None && read.HasWorked);
                if (!mayPass || retriesLeft == 0)
                    return error;
                if (busy)
                    sleep(BusyPause);
            }
            catch (Exception e) when (e is TimeoutException or IOException)
            {
                unanswered = Math.Min(unanswered + 1, FailuresToLose);
                WasSmooth = false;
                if (retriesLeft == 0)
                    throw;
            }
        }
    }

    private ModbusError Request(PlannedRead read, Span<ushort> registers)
    {
        if (settings.Pause > TimeSpan.Zero)
            sleep(settings.Pause);
        Span<byte> request = stackalloc byte[5], reply = stackalloc byte[Protocol.LongestPdu];
        request[0] = (byte)read.Table;
        request.SetWord(1, read.Address);
        request.SetWord(3, read.Count);
        int length = transport.Exchange(settings.Unit, request, reply, settings.Timeout);
        if (length == 2 && reply[0] == (request[0] | Protocol.ExceptionFlag) && reply[1] != 0)
        {
            return (ModbusError)reply[1] is ModbusError.GatewayPath or ModbusError.GatewayTarget
                ? throw new TimeoutException($"unit {settings.Unit} does not answer its gateway (exception {reply[1]})")
                : (ModbusError)reply[1];
        }
        if (length != 2 + Protocol.ReplyBytes(request[0], read.Count) || reply[0] != request[0] || reply[1] != length - 2)
            throw new DamagedReplyException($"unit {settings.Unit} gave a reply that does not fit the request; it may need a smaller max_registers");
        for (int i = 0; i < read.Count; i++)
            registers[i] = read.Table <= ModbusTable.Discrete ? (ushort)(reply[2 + i / 8] >> i % 8 & 1) : reply.Word(2 + 2 * i);
        return ModbusError.None;
    }
}
