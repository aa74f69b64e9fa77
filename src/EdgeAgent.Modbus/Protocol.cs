using System.Buffers.Binary;

namespace EdgeAgent.Modbus;

/// <summary>Each table's number is the function code that reads it.</summary>
public enum ModbusTable { Coil = 1, Discrete = 2, Holding = 3, Input = 4 }

/// <summary>The exception codes of the Modbus Application Protocol, Section 7.</summary>
public enum ModbusError { None, IllegalFunction, IllegalAddress, IllegalValue, DeviceFailure, Acknowledge, Busy, GatewayPath = 10, GatewayTarget = 11 }

internal static class Protocol
{
    public const int LongestPdu = 253, MostRegisters = 125, MostBits = 2000, ExceptionFlag = 0x80, TcpHeader = 7;

    /// <summary>The data bytes that carry so many bits or registers.</summary>
    public static int DataBytes(bool bits, int count) => bits ? (count + 7) / 8 : 2 * count;

    /// <summary>Those in the reply to a read.</summary>
    public static int ReplyBytes(int function, int count) => DataBytes(function <= (int)ModbusTable.Discrete, count);

    public static ushort Word(this ReadOnlySpan<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);

    public static ushort Word(this Span<byte> bytes, int at) => BinaryPrimitives.ReadUInt16BigEndian(bytes[at..]);

    public static void SetWord(this Span<byte> bytes, int at, int value) => BinaryPrimitives.WriteUInt16BigEndian(bytes[at..], (ushort)value);
}
