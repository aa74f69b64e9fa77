using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Client;

/// <summary>A TCP connection as a line of bytes.</summary>
internal sealed class SocketLine : ISerialLine
{
    private readonly string name;
    private readonly Socket socket;
    private bool hasHeard;

    /// <param name="host">A name or an address.</param>
    /// <param name="port">The device's port.</param>
    /// <param name="timeout">For connecting, and for each send.</param>
    /// <param name="delay">Rest after connecting, for devices that hang up on an early request.</param>
    public SocketLine(string host, int port, TimeSpan timeout, TimeSpan delay)
    {
        name = $"{host}:{port}";
        try
        {
            socket = Connect(host, port, timeout);
        }
        catch (SocketException e)
        {
            throw Failure(e);
        }
        if (delay > TimeSpan.Zero)
            Thread.Sleep(delay);
    }

    public int Read(Span<byte> buffer, TimeSpan timeout)
    {
        try
        {
            if (!socket.Poll(timeout > TimeSpan.Zero ? timeout : TimeSpan.Zero, SelectMode.SelectRead))
                return 0;
            int count = socket.Receive(buffer);
            if (count == 0)
                throw Closed();
            hasHeard = true;
            return count;
        }
        catch (SocketException e)
        {
            throw Failure(e);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            socket.Send(bytes);
        }
        catch (SocketException e)
        {
            throw Failure(e);
        }
    }

    public void Dispose() => socket.Dispose();

    // Linux applies the send timeout to connect(2). An asynchronous connect would leave the socket on .NET's slower
    // event path for good.
    private static Socket Connect(string host, int port, TimeSpan timeout)
    {
        const int socketLevel = 1, sendTimeout = 21;
        ReadOnlySpan<long> timeValue = [(long)timeout.TotalSeconds, (long)timeout.TotalMicroseconds % 1_000_000];
        var addresses = IPAddress.TryParse(host, out var literal) ? [literal] : Dns.GetHostAddresses(host);
        for (int i = 0; i < addresses.Length; i++)
        {
            var fresh = new Socket(addresses[i].AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            try
            {
                fresh.SetRawSocketOption(socketLevel, sendTimeout, MemoryMarshal.AsBytes(timeValue));
                fresh.Connect(addresses[i], port);
                return fresh;
            }
            catch (SocketException)
            {
                fresh.Dispose();
                if (i == addresses.Length - 1)
                    throw;
            }
        }
        throw new IOException($"{host}: the name has no address");
    }

    private IOException Failure(SocketException cause) =>
        cause.SocketErrorCode == SocketError.ConnectionReset ? Closed() : new($"{name}: {cause.Message}", cause);

    private IOException Closed() => new($"{name}: the device closed the connection"
        + (hasHeard ? "" : " without a reply; it may need a connect_delay or another framing, or have too many clients"));
}
