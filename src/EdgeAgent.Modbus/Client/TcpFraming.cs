using System.Diagnostics;
using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Client;

/// <summary>Modbus TCP: a header with a transaction id, a length and the unit, then the PDU.</summary>
/// <param name="name">The device's address, for messages.</param>
/// <param name="checksId">False for a device that does not repeat the transaction id.</param>
internal sealed class TcpFraming(string name, bool checksId) : IFraming
{
    private readonly byte[] received = new byte[1024];
    private readonly HashSet<int> askedUnits = [];
    private int filled;
    private ushort transaction;

    // A gateway that puts our id on another unit's reply will put it on this unit's late reply too.
    private bool misnumbers;

    public bool NumbersReplies => checksId && !misnumbers;

    public TimeSpan Gap => TimeSpan.Zero;

    public bool HoldsBytes => filled > 0;

    public void Reset() => filled = 0;

    public int Ask(ISerialLine line, int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout)
    {
        // What is left of a reply that broke off would be joined to the next one.
        if (filled > 0 && WholeFrameLength() == 0)
            throw new IOException($"{name}: a reply broke off");
        Send(line, unit, request);
        string cameInstead = "";
        for (long start = Stopwatch.GetTimestamp(); ;)
        {
            if (WholeFrameLength() is > 0 and var total)
            {
                Span<byte> frame = received.AsSpan(0, total);
                string? objection = Objection(frame, unit);
                frame[Protocol.TcpHeader..].CopyTo(reply);
                filled -= total;
                Array.Copy(received, total, received, 0, filled);
                if (objection == null)
                    return total - Protocol.TcpHeader;
                cameInstead = objection;
                continue;
            }
            var left = timeout - Stopwatch.GetElapsedTime(start);
            int count = left > TimeSpan.Zero ? line.Read(received.AsSpan(filled), left) : 0;
            if (count == 0)
                throw new TimeoutException($"unit {unit} does not answer within {timeout.TotalMilliseconds:0} ms{cameInstead}");
            filled += count;
        }
    }

    // These two stand for "the device itself", and some devices answer with them whatever they were asked as.
    private static bool NamesNoUnit(int unit) => unit is 0 or 255;

    private void Send(ISerialLine line, int unit, ReadOnlySpan<byte> request)
    {
        askedUnits.Add(unit);
        // Never 0, which is what a careless device always answers with.
        transaction = (ushort)(transaction % ushort.MaxValue + 1);
        Span<byte> frame = stackalloc byte[Protocol.TcpHeader + request.Length];
        frame.SetWord(0, transaction);
        frame.SetWord(4, 1 + request.Length);
        frame[6] = (byte)unit;
        request.CopyTo(frame[Protocol.TcpHeader..]);
        line.Write(frame);
    }

    /// <summary>0 while more is needed.</summary>
    private int WholeFrameLength()
    {
        Span<byte> bytes = received.AsSpan(0, filled);
        if (filled < Protocol.TcpHeader)
            return 0;
        if (bytes.Word(2) != 0 || bytes.Word(4) is < 2 or > Protocol.LongestPdu + 1)
            throw new IOException($"{name}: the reply is not Modbus TCP; a gateway that passes serial frames needs framing = \"rtu\"");
        int total = 6 + bytes.Word(4);
        return filled >= total ? total : 0;
    }

    /// <summary>Why a frame is not the reply, as the end of a message; null if it is.</summary>
    private string? Objection(ReadOnlySpan<byte> frame, int unit)
    {
        int id = frame.Word(0), sender = frame[6];
        if (checksId && id != transaction)
        {
            return $"; a reply came with transaction id {id}, not {transaction}: "
                + "raise timeout if it was late, or set check_transaction_id = false if the device never repeats the id";
        }
        bool isOurs = sender == unit || ((NamesNoUnit(sender) || NamesNoUnit(unit)) && !askedUnits.Contains(sender));
        // Without a unit or an id to go by, any unit's late reply could pass for this one's.
        if (isOurs && sender != unit && !checksId && askedUnits.Count > 1)
            return $"; replies name neither unit nor transaction, so only one unit can be polled at {name}";
        misnumbers |= !isOurs;
        return isOurs ? null : $"; a reply came from unit {sender}";
    }
}
