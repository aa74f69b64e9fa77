using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Client;

/// <summary>Modbus RTU as the master. After a timeout, no read that the late reply could pass for is sent until the line has cleared.</summary>
public sealed class RtuTransport(SerialSettings settings, TimeProvider clock, Func<SerialSettings, ISerialLine> open) : IModbusTransport
{
    private readonly Link link = new(new RtuFraming(settings, clock), _ => open(settings), clock);

    public RtuTransport(SerialSettings settings) : this(settings, TimeProvider.System, s => new SerialLine(s)) { }

    /// <inheritdoc cref="SerialLine.Shortfall"/>
    public string? Shortfall => (link.Line as SerialLine)?.Shortfall;

    public int Exchange(int unit, ReadOnlySpan<byte> request, Span<byte> reply, TimeSpan timeout) => link.Exchange(unit, request, reply, timeout);

    public void Dispose() => link.Dispose();
}
