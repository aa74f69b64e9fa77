using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Client;

/// <summary>How a device on TCP departs from the standard.</summary>
/// <param name="RtuFraming">It passes serial frames, with their CRC and no Modbus TCP header.</param>
/// <param name="ConnectDelay">Rest between connecting and the first request.</param>
/// <param name="ChecksTransactionId">False if its replies do not repeat the request's id.</param>
public sealed record TcpSettings(bool RtuFraming = false, TimeSpan ConnectDelay = default, bool ChecksTransactionId = true);

/// <summary>Modbus over a TCP connection. Neither a late reply nor another unit's is taken for the one that is awaited.</summary>
public sealed class TcpTransport(string host, int port, TcpSettings settings) : IModbusTransport
{
    private readonly Link link = new(
        settings.RtuFraming
            ? new RtuFraming(new SerialSettings($"{host}:{port}"), TimeProvider.System)
            : new TcpFraming($"{host}:{port}", settings.ChecksTransactionId),
        timeout => new SocketLine(host, port, timeout, settings.ConnectDelay),
        TimeProvider.System);

    public TcpTransport(string host, int port) : this(host, port, new()) { }

    public int Exchange(int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout) => link.Exchange(unit, request, reply, timeout);

    public void Dispose() => link.Dispose();
}
