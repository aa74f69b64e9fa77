using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Server;

/// <summary>
/// Picks one unit's requests out of a shared, noisy bus. USB adapters deliver bytes in bursts, so frames are found by their
/// length and CRC, not by silence. Other units' requests and replies are skipped whole, so their data cannot pass for a request,
/// and no reply is ever awaited. Silence only settles what is still ambiguous.
/// </summary>
public sealed class RtuRequestFramer(int unit, Action<ReadOnlySpan<byte>> onRequest)
{
    private const int Unknown = 0, NeedsMore = RtuFrame.Longest + 1;

    private readonly byte[] buffer = new byte[2 * RtuFrame.Longest];
    private int filled;

    public bool HasPending => filled > 0;

    public void Receive(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            buffer[filled++] = value;
            while (filled >= RtuFrame.Shortest && TakeFromFront() is > 0 and var used)
                Array.Copy(buffer, used, buffer, 0, filled -= used);
        }
    }

    /// <summary>The line has gone quiet, so a master may be waiting on a request that noise ahead of it has hidden.</summary>
    public void Silence()
    {
        // A driver letting go of the line can add a stray byte or two.
        for (int end = filled; end >= filled - 2; end--)
        {
            for (int start = Math.Max(0, end - RtuFrame.Longest); start <= end - RtuFrame.Shortest; start++)
            {
                var frame = buffer.AsSpan(start..end);
                int length = RequestLength(frame);
                bool plausible = length == frame.Length || (frame[0] == unit && end == filled && frame[1] is > 0 and < Protocol.ExceptionFlag);
                if (IsMine(frame[0]) && plausible && RtuFrame.IsIntact(frame))
                {
                    filled = 0;
                    onRequest(frame[..^2]);
                    return;
                }
            }
        }
    }

    /// <summary>The line has been quiet for so long that nothing pending can still be completed.</summary>
    public void Reset() => filled = 0;

    private bool IsMine(byte address) => address == unit || address == 0;

    /// <summary>Returns how many bytes are dealt with: a frame, one byte of noise, or none while more are needed.</summary>
    private int TakeFromFront()
    {
        ReadOnlySpan<byte> bytes = buffer.AsSpan(0, filled);
        int request = RequestLength(bytes), reply = IsMine(bytes[0]) ? Unknown : ReplyLength(bytes);
        foreach (int length in (ReadOnlySpan<int>)[Math.Min(request, reply), Math.Max(request, reply)])
        {
            if (length == Unknown || length > filled || !RtuFrame.IsIntact(bytes[..length]))
                continue;
            if (IsMine(bytes[0]))
                onRequest(bytes[..(length - 2)]);
            return length;
        }
        // What is addressed to us is kept even if it makes no sense, as it may deserve an exception reply.
        bool waiting = Math.Max(request, reply) > filled || (bytes[0] == unit && bytes[1] is > 0 and < Protocol.ExceptionFlag);
        return waiting && filled < RtuFrame.Longest ? 0 : 1;
    }

    private static int RequestLength(ReadOnlySpan<byte> frame) => frame[1] switch
    {
        (>= 1 and <= 6) or 8 => 8,
        7 or 11 or 12 or 17 => 4,
        15 or 16 => frame.Length > 6 ? 9 + frame[6] : NeedsMore,
        22 => 10,
        23 => frame.Length > 10 ? 13 + frame[10] : NeedsMore,
        43 => 7,
        _ => Unknown,
    };

    private static int ReplyLength(ReadOnlySpan<byte> frame) => frame[1] switch
    {
        (>= 1 and <= 4) or 12 or 17 or 23 => 5 + frame[2],
        11 or 15 or 16 => 8,
        7 or > Protocol.ExceptionFlag => 5,
        _ => Unknown,
    };
}
