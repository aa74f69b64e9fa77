namespace EdgeAgent.Modbus.Serial;

public enum Parity { None, Even, Odd }

/// <summary>What turns an RS-485 transceiver to sending: the adapter itself, or the kernel by the port's RTS.</summary>
public enum Direction { Automatic, Rts, InvertedRts }

/// <param name="Path">The device, such as /dev/ttyUSB0.</param>
/// <param name="Baud">One of <see cref="SerialLine.Bauds"/>.</param>
/// <param name="Parity">There are always eight data bits.</param>
/// <param name="StopBits">1 or 2.</param>
/// <param name="Echoes">Whether the adapter hears what it sends itself, as some two-wire ones do.</param>
public sealed record SerialSettings(string Path, int Baud = 19200, Parity Parity = Parity.Even, int StopBits = 1, bool Echoes = false)
{
    public Direction Direction { get; init; }

    public TimeSpan TimeFor(int bytes) => TimeSpan.FromSeconds(11.0 * bytes / Baud);

    /// <summary>The 3.5 characters that must pass between frames, and at least 1.75 ms.</summary>
    public TimeSpan FrameGap => TimeSpan.FromSeconds(Math.Max(3.5 * 11 / Baud, 1.75e-3));
}

/// <summary>An open serial port. Its methods throw <see cref="IOException"/> once the device is gone.</summary>
public interface ISerialLine : IDisposable
{
    /// <summary>Returns what has arrived, waiting up to the timeout for the first byte; 0 on a timeout.</summary>
    int Read(Span<byte> buffer, TimeSpan timeout);

    void Write(ReadOnlySpan<byte> bytes);
}
