using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Client;

/// <summary>Modbus over Serial Line: unit, PDU and CRC.</summary>
internal sealed class RtuFraming(SerialSettings settings, TimeProvider clock) : IFraming
{
    // Unit, function, byte count and CRC. An exception reply has as many bytes in all.
    private const int Wrapping = 5;

    // Longer than a USB adapter or a gateway holds back the rest of a frame.
    private static readonly TimeSpan LongestGapInFrame = TimeSpan.FromMilliseconds(50);

    private readonly byte[] received = new byte[2 * RtuFrame.Longest];
    private int filled, replyEnd;

    public bool NumbersReplies => false;

    public TimeSpan Gap => settings.FrameGap;

    // A driver that lets go of the line can add a stray byte or two.
    public bool HoldsBytes => filled - replyEnd > 2;

    public void Reset() => filled = 0;

    public int Ask(ISerialLine line, int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout)
    {
        Span<byte> frame = stackalloc byte[request.Length + 3];
        frame[0] = (byte)unit;
        request.CopyTo(frame[1..]);
        line.Write(RtuFrame.Seal(frame, 1 + request.Length));
        int dataBytes = Protocol.ReplyBytes(request[0], request.Word(3));
        ReadOnlySpan<byte> header = [(byte)unit, request[0], (byte)dataBytes];
        var allowed = timeout + settings.TimeFor(frame.Length + Wrapping + dataBytes);
        filled = 0;
        for (long start = clock.GetTimestamp(); clock.GetElapsedTime(start) is var used && used < allowed;)
        {
            if (filled > RtuFrame.Longest)
                Array.Copy(received, filled - RtuFrame.Longest, received, 0, filled = RtuFrame.Longest);
            bool looksWhole = LooksLikeTheReply(header);
            int count = line.Read(received.AsSpan(filled), looksWhole ? LongestGapInFrame + settings.FrameGap : allowed - used);
            if (count == 0 && looksWhole)
                throw new DamagedReplyException($"unit {unit} sent a reply whose CRC is wrong; check the wiring, termination and parity");
            filled += count;
            if (FindReply(header) is { IsEmpty: false } pdu)
            {
                pdu.CopyTo(reply);
                return pdu.Length;
            }
        }
        throw new TimeoutException($"unit {unit} does not answer within {timeout.TotalMilliseconds:0} ms{WhatCameInstead(unit)}");
    }

    // Noise, an echo or another unit's late reply may come first.
    private ReadOnlySpan<byte> FindReply(ReadOnlySpan<byte> header)
    {
        for (int at = 0; at + Wrapping <= filled; at++)
        {
            ReadOnlySpan<byte> rest = received.AsSpan(at..filled);
            bool refusal = rest[0] == header[0] && rest[1] == (header[1] | Protocol.ExceptionFlag);
            int length = refusal ? Wrapping : rest.StartsWith(header) ? Wrapping + header[2] : 0;
            if (length > 0 && length <= rest.Length && RtuFrame.IsIntact(rest[..length]))
            {
                replyEnd = at + length;
                return received.AsSpan(at + 1, length - 3);
            }
        }
        return [];
    }

    /// <summary>Whether the bytes are the reply but for their CRC. With a wrong header they may be another unit's.</summary>
    private bool LooksLikeTheReply(ReadOnlySpan<byte> header) => filled == Wrapping + header[2] && received.AsSpan().StartsWith(header);

    private string WhatCameInstead(int unit) =>
        filled == 0 ? ""
        : RtuFrame.IsIntact(received.AsSpan(0, filled)) && received[0] != unit ? $"; a reply came from unit {received[0]}"
        : "; what came is not its reply, so check baud, parity and framing";
}
