using System.Net;
using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Server;

namespace EdgeAgent.Tests.Support;

/// <summary>A plain Modbus device: 300 registers, which also stand for the bits.</summary>
internal sealed class Bank : IModbusData
{
    public ushort[] Registers { get; } = [.. Enumerable.Range(0, 300).Select(i => (ushort)i)];

    public DeviceIdentity Identity { get; } = new("Maker", "Thing", "1.2");

    public Func<int, int, ModbusError> OnRead { get; set; } = (_, _) => ModbusError.None;

    public ModbusError Read(ModbusTable table, int address, Span<ushort> values) =>
        address + values.Length > Registers.Length ? ModbusError.IllegalAddress
        : Registers.AsSpan(address, values.Length).TryCopyTo(values) ? OnRead(address, values.Length) : ModbusError.DeviceFailure;

    public ModbusError Write(ModbusTable table, int address, ReadOnlySpan<ushort> values, IPAddress? client) =>
        address < Registers.Length && values.TryCopyTo(Registers.AsSpan(address)) ? ModbusError.None : ModbusError.IllegalAddress;
}
