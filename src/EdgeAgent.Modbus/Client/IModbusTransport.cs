namespace EdgeAgent.Modbus.Client;

/// <summary>A way to reach devices. It connects when needed, and again after a failure. One thread at a time may use it.</summary>
public interface IModbusTransport : IDisposable
{
    /// <summary>Sends a read request's PDU, writes the PDU that answers that very request, and returns its length.</summary>
    /// <exception cref="TimeoutException">The device did not answer.</exception>
    /// <exception cref="IOException">The line or connection is down.</exception>
    int Exchange(int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout);
}
