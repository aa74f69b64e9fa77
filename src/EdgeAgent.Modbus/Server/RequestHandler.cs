using System.Net;
using System.Text;

namespace EdgeAgent.Modbus.Server;

/// <summary>Answers one PDU, checking in the order of the Modbus Application Protocol: function, values, addresses.</summary>
public static class RequestHandler
{
    private const int MostWrittenBits = 1968, MostWrittenRegisters = 123, Encapsulated = 43, DeviceIdentification = 14;
    private const int Diagnostics = 8, ReturnQueryData = 0, ReadWriteRegisters = 23, MostWrittenWithRead = 121;

    /// <summary>Writes the reply, of up to 253 bytes, and returns its length.</summary>
    public static int Answer(IModbusData data, ReadOnlySpan<byte> request, Span<byte> reply, IPAddress? client)
    {
        int length = 0;
        var error = request[0] switch
        {
            >= 1 and <= 4 => Read(data, request, reply, out length),
            5 or 6 => WriteOne(data, request, client),
            15 or 16 => WriteMany(data, request, client),
            Diagnostics => Echo(request, reply, out length),
            ReadWriteRegisters => WriteThenRead(data, request, reply, client, out length),
            Encapsulated => Identify(data.Identity, request, reply, out length),
            _ => ModbusError.IllegalFunction,
        };
        if (error != ModbusError.None)
            return Refuse(request, reply, error);
        if (length == 0)
            request[..(length = 5)].CopyTo(reply);
        reply[0] = request[0];
        return length;
    }

    internal static int Refuse(ReadOnlySpan<byte> request, Span<byte> reply, ModbusError error)
    {
        (reply[0], reply[1]) = ((byte)(request[0] | Protocol.ExceptionFlag), (byte)error);
        return 2;
    }

    private static ModbusError Read(IModbusData data, ReadOnlySpan<byte> request, Span<byte> reply, out int length)
    {
        length = 0;
        bool bits = request[0] <= 2;
        int count = request.Length == 5 ? request.Word(3) : 0;
        if (count < 1 || count > (bits ? Protocol.MostBits : Protocol.MostRegisters))
            return ModbusError.IllegalValue;
        Span<ushort> values = stackalloc ushort[count];
        var error = request.Word(1) + count > 0x10000 ? ModbusError.IllegalAddress : data.Read((ModbusTable)request[0], request.Word(1), values);
        reply[1] = (byte)Protocol.DataBytes(bits, count);
        length = 2 + reply[1];
        reply[2..length].Clear();
        for (int i = 0; i < count; i++)
        {
            if (bits)
                reply[2 + i / 8] |= (byte)((values[i] & 1) << i % 8);
            else
                reply.SetWord(2 + 2 * i, values[i]);
        }
        return error;
    }

    private static ModbusError WriteOne(IModbusData data, ReadOnlySpan<byte> request, IPAddress? client) =>
        request.Length != 5 ? ModbusError.IllegalValue
        : request[0] == 6 ? data.Write(ModbusTable.Holding, request.Word(1), [request.Word(3)], client)
        : request.Word(3) is 0 or 0xFF00 ? data.Write(ModbusTable.Coil, request.Word(1), [(ushort)(request[3] & 1)], client)
        : ModbusError.IllegalValue;

    private static ModbusError WriteMany(IModbusData data, ReadOnlySpan<byte> request, IPAddress? client)
    {
        bool bits = request[0] == 15;
        int count = request.Length > 6 ? request.Word(3) : 0, bytes = Protocol.DataBytes(bits, count);
        if (count < 1 || count > (bits ? MostWrittenBits : MostWrittenRegisters) || request[5] != bytes || request.Length != 6 + bytes)
            return ModbusError.IllegalValue;
        Span<ushort> values = stackalloc ushort[count];
        for (int i = 0; i < count; i++)
            values[i] = bits ? (ushort)(request[6 + i / 8] >> i % 8 & 1) : request.Word(6 + 2 * i);
        return request.Word(1) + count > 0x10000 ? ModbusError.IllegalAddress : data.Write(bits ? ModbusTable.Coil : ModbusTable.Holding, request.Word(1), values, client);
    }

    /// <summary>Section 6.8, sub-function 0, with which masters look for a device.</summary>
    private static ModbusError Echo(ReadOnlySpan<byte> request, Span<byte> reply, out int length)
    {
        length = request.Length;
        if (request.Length < 3)
            return ModbusError.IllegalValue;
        if (request.Word(1) != ReturnQueryData)
            return ModbusError.IllegalFunction;
        request.CopyTo(reply);
        return ModbusError.None;
    }

    /// <summary>Section 6.17: a read of holding registers and a write of them, in the fields of functions 3 and 16.</summary>
    private static ModbusError WriteThenRead(IModbusData data, ReadOnlySpan<byte> request, Span<byte> reply, IPAddress? client, out int length)
    {
        const int writeFields = 5, values = 10;
        length = 0;
        int written = request.Length > values ? request.Word(writeFields + 2) : 0;
        if (written is < 1 or > MostWrittenWithRead || request[values - 1] != 2 * written || request.Length != values + 2 * written)
            return ModbusError.IllegalValue;
        byte[] read = [(byte)ModbusTable.Holding, .. request[1..writeFields]], write = [16, .. request[writeFields..]];
        // The read is tried first as well, so that a request which is refused has done nothing.
        var error = Read(data, read, reply, out length);
        if (error == ModbusError.None)
            error = WriteMany(data, write, client);
        return error == ModbusError.None ? Read(data, read, reply, out length) : error;
    }

    /// <summary>Section 6.21, at conformity level 0x81: the basic objects, as a stream or one by one.</summary>
    private static ModbusError Identify(DeviceIdentity identity, ReadOnlySpan<byte> request, Span<byte> reply, out int length)
    {
        length = 7;
        if (request.Length < 2 || request[1] != DeviceIdentification)
            return ModbusError.IllegalFunction;
        if (request.Length != 4 || request[2] is < 1 or > 4)
            return ModbusError.IllegalValue;
        ReadOnlySpan<string> objects = [identity.Vendor, identity.Product, identity.Revision];
        bool single = request[2] == 4, known = request[3] < objects.Length;
        if (single && !known)
            return ModbusError.IllegalAddress;
        int first = known ? request[3] : 0, count = single ? 1 : objects.Length - first;
        ((ReadOnlySpan<byte>)[Encapsulated, DeviceIdentification, request[2], 0x81, 0, 0, (byte)count]).CopyTo(reply);
        for (int id = first; id < first + count; id++)
        {
            int written = Encoding.ASCII.GetBytes(objects[id].AsSpan(0, Math.Min(objects[id].Length, 64)), reply[(length + 2)..]);
            (reply[length], reply[length + 1], length) = ((byte)id, (byte)written, length + 2 + written);
        }
        return ModbusError.None;
    }
}
