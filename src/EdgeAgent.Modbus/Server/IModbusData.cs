using System.Net;

namespace EdgeAgent.Modbus.Server;

/// <summary>The basic objects of Read Device Identification, in ASCII.</summary>
public sealed record DeviceIdentity(string Vendor, string Product, string Revision);

/// <summary>What a server serves. It is called from several threads at once. Bits are passed as 0 and 1.</summary>
public interface IModbusData
{
    DeviceIdentity Identity { get; }

    /// <summary>Fills the values from one consistent state, without waiting.</summary>
    ModbusError Read(ModbusTable table, int address, Span<ushort> values);

    /// <summary>Takes all the values or none. <paramref name="client"/> is null on a serial line.</summary>
    ModbusError Write(ModbusTable table, int address, ReadOnlySpan<ushort> values, IPAddress? client);
}
