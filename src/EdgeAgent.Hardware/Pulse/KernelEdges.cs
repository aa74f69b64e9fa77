using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EdgeAgent.Hardware.Pulse;

/// <summary>
/// Edges from the kernel's GPIO character device, by version 2 of its interface (linux/gpio.h, from Linux 5.10).
/// The kernel times and numbers them. System.Device.Gpio passes on neither, and its event thread can end unnoticed.
/// </summary>
internal sealed partial class KernelEdges : IEdgeSource
{
    // struct gpio_v2_line_request, and the places of its fields.
    private const uint GetLine = 0xC250B407;
    private const int RequestBytes = 592, Consumer = 256, Flags = 288, LineCount = 560, QueueLength = 564, Descriptor = 588;
    private const ulong Input = 1 << 2, Rising = 1 << 4, Falling = 1 << 5, PullUp = 1 << 8;

    // struct gpio_v2_line_event.
    private const int EventBytes = 48, Kind = 8, LineSequence = 20, FallingKind = 2;

    // The most that the kernel allows; its default is 16.
    private const int QueuedEdges = 1024;

    private const int SetFlags = 4, NonBlocking = 0x800, Interrupted = 4, TryAgain = 11, Busy = 16, Invalid = 22, NotATerminal = 25;

    private readonly SafeFileHandle line;
    private readonly byte[] events = new byte[64 * EventBytes];
    private uint sequence;

    private KernelEdges(SafeFileHandle line) => this.line = line;

    /// <summary>Null on a kernel that lacks this interface.</summary>
    public static KernelEdges? TryOpen(SafeFileHandle chip, int pin)
    {
        Span<byte> request = stackalloc byte[RequestBytes];
        BinaryPrimitives.WriteInt32LittleEndian(request, pin);
        "edge-agent"u8.CopyTo(request[Consumer..]);
        BinaryPrimitives.WriteUInt64LittleEndian(request[Flags..], Input | Rising | Falling | PullUp);
        BinaryPrimitives.WriteInt32LittleEndian(request[LineCount..], 1);
        BinaryPrimitives.WriteInt32LittleEndian(request[QueueLength..], QueuedEdges);
        if (DeviceNode.Control(chip, GetLine, request) < 0)
        {
            int error = Marshal.GetLastPInvokeError();
            return error is Invalid or NotATerminal ? null : throw new IOException(error == Busy
                ? $"GPIO {pin} is in use by another program or a driver; gpioinfo shows which"
                : $"GPIO {pin} cannot report edges: {Marshal.GetPInvokeErrorMessage(error)}");
        }
        var line = new SafeFileHandle(BinaryPrimitives.ReadInt32LittleEndian(request[Descriptor..]), ownsHandle: true);
        _ = ChangeFlags(line, SetFlags, NonBlocking); // cannot fail on a descriptor that was just made
        return new(line);
    }

    public void Drain(Action<Edge> take)
    {
        for (int count; (count = ReadSome()) > 0;)
        {
            for (int at = 0; at < count; at += EventBytes)
            {
                var raised = events.AsSpan(at, EventBytes);
                uint number = BinaryPrimitives.ReadUInt32LittleEndian(raised[LineSequence..]);
                // Nanoseconds on the monotonic clock, which is what .NET's timestamps are on Linux.
                take(new(BinaryPrimitives.ReadInt64LittleEndian(raised), raised[Kind] == FallingKind, FollowsLoss: number != sequence + 1));
                sequence = number;
            }
        }
    }

    public void Dispose() => line.Dispose();

    private int ReadSome()
    {
        while (true)
        {
            int count = (int)Read(line, events, events.Length), error = Marshal.GetLastPInvokeError();
            if (count >= 0 || error == TryAgain)
                return Math.Max(count, 0);
            if (error != Interrupted)
                throw new IOException($"its edges cannot be read: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(SafeFileHandle file, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int ChangeFlags(SafeFileHandle file, int command, int flags);
}
