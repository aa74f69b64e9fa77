using EdgeAgent.Modbus.Serial;
using EdgeAgent.Modbus.Server;

namespace EdgeAgent.Tests.Support;

/// <summary>What happens to one reply. The delay is in seconds.</summary>
internal sealed record Mishap(double Delay = 0.01, bool IsLost = false, bool IsDamaged = false);

/// <summary>RS-485 on a fake clock. Each device answers its requests in turn, after a delay, in bursts of three bytes.</summary>
internal sealed class SimulatedBus(BoardClock clock) : ISerialLine
{
    private readonly PriorityQueue<byte[], double> arriving = new();
    private readonly Dictionary<int, double> busyUntil = [];

    public Dictionary<int, Bank> Devices { get; } = new() { [1] = new(), [2] = new() };

    public List<(int Unit, double At)> Requests { get; } = [];

    public Queue<Mishap> Mishaps { get; } = [];

    public Predicate<int> Ignores { get; set; } = _ => false;

    public byte[] Noise { get; set; } = [];

    public bool IsUnplugged { get; set; }

    private double Now => clock.GetElapsedTime(0).TotalSeconds;

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        if (IsUnplugged)
            throw new IOException("the device has gone");
        bool inTime = arriving.TryPeek(out _, out double at) && at <= Now + timeout.TotalSeconds;
        clock.Advance(inTime ? Math.Max(0, at - Now) : timeout.TotalSeconds + 1e-6);
        byte[] burst = inTime ? arriving.Dequeue() : [];
        burst.CopyTo(buffer);
        return burst.Length;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        Requests.Add((bytes[0], Now));
        var mishap = Mishaps.TryDequeue(out var next) ? next : new();
        if (!Devices.TryGetValue(bytes[0], out var device) || mishap.IsLost || Ignores(bytes[2] << 8 | bytes[3]))
            return;
        var reply = new byte[RtuFrame.Longest];
        reply[0] = bytes[0];
        byte[] all = [.. Noise, .. RtuFrame.Seal(reply, 1 + RequestHandler.Answer(device, bytes[1..^2], reply.AsSpan(1), null))];
        all[^3] ^= (byte)(mishap.IsDamaged ? 0x10 : 0);
        double at = Math.Max(Now + mishap.Delay, busyUntil.GetValueOrDefault(bytes[0]) + 0.01);
        foreach (byte[] burst in all.Chunk(3))
            arriving.Enqueue(burst, at += 1e-4);
        busyUntil[bytes[0]] = at;
    }

    public void Dispose() => arriving.Clear();
}
