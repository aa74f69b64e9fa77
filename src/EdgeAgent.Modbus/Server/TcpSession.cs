using System.Net;

namespace EdgeAgent.Modbus.Server;

/// <summary>One TCP client's byte stream: requests may arrive split, or several at once.</summary>
public sealed class TcpSession(IModbusData data, int unit, IPAddress? client, Action<ReadOnlySpan<byte>> send)
{
    private readonly byte[] received = new byte[1024], reply = new byte[Protocol.TcpHeader + Protocol.LongestPdu];
    private int filled;

    /// <summary>Where the next bytes go.</summary>
    public Span<byte> Free => received.AsSpan(filled);

    public long Requests { get; private set; }

    /// <summary>Answers every request that is now whole. False if the stream is not Modbus and must be closed.</summary>
    public bool Accept(int count)
    {
        ReadOnlySpan<byte> rest = received.AsSpan(0, filled + count);
        while (rest.Length >= Protocol.TcpHeader - 1)
        {
            int length = rest.Word(4), total = Protocol.TcpHeader - 1 + length;
            if (length is < 2 or > Protocol.LongestPdu + 1)
                return false;
            if (rest.Length < total)
                break;
            if (rest.Word(2) == 0) // another protocol's frames are dropped, as the TCP guide asks
                Answer(rest[..total]);
            rest = rest[total..];
        }
        rest.CopyTo(received);
        filled = rest.Length;
        return true;
    }

    private void Answer(ReadOnlySpan<byte> request)
    {
        request[..Protocol.TcpHeader].CopyTo(reply);
        var pdu = request[Protocol.TcpHeader..];
        // Units 0 and 255 mean "whoever is at this address".
        int length = request[6] == unit || request[6] is 0 or 255
            ? RequestHandler.Answer(data, pdu, reply.AsSpan(Protocol.TcpHeader), client)
            : RequestHandler.Refuse(pdu, reply.AsSpan(Protocol.TcpHeader), ModbusError.GatewayTarget);
        reply.AsSpan().SetWord(4, length + 1);
        Requests++;
        send(reply.AsSpan(0, Protocol.TcpHeader + length));
    }
}
