using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EdgeAgent.Modbus.Serial;

/// <summary>
/// A Linux serial port on poll(2). System.IO.Ports would need a native library beside the binary, burns CPU on a silent bus,
/// and does not notice an unplugged adapter. The constants are the same on x64 and arm64.
/// </summary>
public sealed partial class SerialLine : ISerialLine
{
    private const int ReadWrite = 2, NoControllingTerminal = 0x100, NonBlocking = 0x800, CloseOnExec = 0x80000, Interrupted = 4, TryAgain = 11, AccessDenied = 13;
    private const uint GetAttributes = 0x5401, SetAttributes = 0x5402, SpeedBits = 0x100F, EightBits = 0x30, TwoStopBits = 0x40, Receive = 0x80, ParityOn = 0x100, ParityOdd = 0x200, IgnoreModem = 0x800, IgnoreBreak = 1;
    private const short CanRead = 1, CanWrite = 4;

    private static readonly Dictionary<int, uint> SpeedCodes = new()
    {
        [300] = 7,
        [600] = 8,
        [1200] = 9,
        [2400] = 11,
        [4800] = 12,
        [9600] = 13,
        [19200] = 14,
        [38400] = 15,
        [57600] = 0x1001,
        [115200] = 0x1002,
        [230400] = 0x1003,
        [460800] = 0x1004,
        [921600] = 0x1007,
    };

    private readonly SafeFileHandle handle;
    private readonly SerialSettings settings;

    public SerialLine(SerialSettings settings)
    {
        this.settings = settings;
        int descriptor = Open(settings.Path, ReadWrite | NoControllingTerminal | NonBlocking | CloseOnExec);
        if (descriptor < 0)
            throw Failure();
        handle = new SafeFileHandle(descriptor, ownsHandle: true);
        // The kernel's termios: four flag words, the line discipline, and control characters of which VMIN is 1.
        Span<uint> termios = stackalloc uint[9];
        termios[0] = IgnoreBreak;
        termios[2] = SpeedCodes[settings.Baud] | EightBits | Receive | IgnoreModem | (settings.StopBits == 2 ? TwoStopBits : 0)
            | settings.Parity switch { Parity.Even => ParityOn, Parity.Odd => ParityOn | ParityOdd, _ => 0 };
        MemoryMarshal.AsBytes(termios)[17 + 6] = 1;
        uint wanted = termios[2];
        if (Control(handle, SetAttributes, termios) < 0 || Control(handle, GetAttributes, termios) < 0)
        {
            var failure = Failure();
            handle.Dispose();
            throw failure;
        }
        Shortfall = SetDirection() ?? ShortfallOf(wanted, termios[2]);
    }

    public static IReadOnlyCollection<int> Bauds => SpeedCodes.Keys;

    /// <summary>The settings that the port has dropped without an error, and the cure; null if it took them all.</summary>
    public string? Shortfall { get; }

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        if (!Wait(CanRead, timeout))
            return 0;
        nint count = Read(handle, buffer, buffer.Length);
        return count > 0 ? (int)count : count == 0 ? throw Gone() : IsPassing() ? 0 : throw Failure();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        for (var rest = bytes; !rest.IsEmpty;)
        {
            if (!Wait(CanWrite, TimeSpan.FromSeconds(2)))
                throw new IOException($"{settings.Path}: the port takes no more data");
            nint count = Write(handle, rest, rest.Length);
            rest = count >= 0 ? rest[(int)count..] : IsPassing() ? rest : throw Failure();
        }
        Span<byte> echo = stackalloc byte[settings.Echoes ? bytes.Length : 0];
        while (!echo.IsEmpty && Read(echo, settings.TimeFor(echo.Length) + TimeSpan.FromMilliseconds(50)) is > 0 and var heard)
            echo = echo[heard..];
    }

    public void Dispose() => handle.Dispose();

    private static bool IsPassing() => Marshal.GetLastPInvokeError() is Interrupted or TryAgain;

    /// <summary>Null if the port has taken it. Only the kernel can drop RTS soon enough after the last bit.</summary>
    private string? SetDirection()
    {
        // struct serial_rs485 of linux/serial.h: flags, two delays and padding.
        const uint getRs485 = 0x542E, setRs485 = 0x542F, enabled = 1, rtsOnSend = 2, rtsAfterSend = 4, hearsItself = 16, level = enabled | rtsOnSend | rtsAfterSend;
        if (settings.Direction == Direction.Automatic)
            return null;
        Span<uint> rs485 = stackalloc uint[8];
        // Delays and termination from the device tree are kept.
        _ = Control(handle, getRs485, rs485);
        uint wanted = enabled | (settings.Direction == Direction.Rts ? rtsOnSend : rtsAfterSend);
        rs485[0] = rs485[0] & ~(level | hearsItself) | wanted | (settings.Echoes ? hearsItself : 0);
        return Control(handle, setRs485, rs485) >= 0 && (rs485[0] & level) == wanted ? null
            : $"{settings.Path} cannot switch RS-485 direction by RTS in that way, so nothing may be sent; use a UART that can, or an adapter that switches by itself and no direction";
    }

    private string? ShortfallOf(uint wanted, uint taken)
    {
        (uint Bits, string Setting)[] parts =
        [
            (SpeedBits, $"baud = {settings.Baud}"),
            (settings.Parity == Parity.None ? ParityOn : ParityOn | ParityOdd, $"parity = \"{settings.Parity.ToString().ToLowerInvariant()}\""),
            (TwoStopBits, $"stop_bits = {settings.StopBits}"),
        ];
        string dropped = string.Join(" and ", parts.Where(part => ((wanted ^ taken) & part.Bits) != 0).Select(part => part.Setting));
        return dropped == "" ? null
            : $"{settings.Path} did not take {dropped}, so the other end may not understand it; change that at both ends, or use another port (a Pi's mini UART has no parity)";
    }

    private bool Wait(short wanted, TimeSpan timeout)
    {
        var request = new PollRequest { Descriptor = (int)handle.DangerousGetHandle(), Wanted = wanted };
        int ready;
        while ((ready = Poll(ref request, 1, (int)Math.Ceiling(Math.Max(0, timeout.TotalMilliseconds)))) < 0)
        {
            if (!IsPassing())
                throw Failure();
        }
        return ready > 0 && ((request.Happened & wanted) != 0 ? true : throw Gone());
    }

    private IOException Failure() => new($"{settings.Path}: {Marshal.GetLastPInvokeErrorMessage()}"
        + (Marshal.GetLastPInvokeError() == AccessDenied ? "; this user must be in the group dialout, and no serial console may hold the port" : ""));

    private IOException Gone() => new($"{settings.Path}: the device has gone");

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(SafeFileHandle file, nuint request, Span<uint> argument);

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint Read(SafeFileHandle file, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(SafeFileHandle file, ReadOnlySpan<byte> buffer, nint count);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Happened;
    }
}
