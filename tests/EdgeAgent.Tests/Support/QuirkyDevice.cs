using System.Net;
using System.Net.Sockets;
using EdgeAgent.Modbus.Serial;
using EdgeAgent.Modbus.Server;

namespace EdgeAgent.Tests.Support;

/// <summary>A device on loopback whose replies a test may change or drop. Like many, it takes one client at a time.</summary>
internal sealed class QuirkyDevice : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly bool rtu;

    public QuirkyDevice(bool rtu = false, params ushort[] registers)
    {
        this.rtu = rtu;
        Bank.Registers.AsSpan().Clear();
        registers.CopyTo(Bank.Registers, 0);
        listener.Start();
        new Thread(Serve) { IsBackground = true }.Start();
    }

    public Bank Bank { get; } = new();

    /// <summary>Given each whole reply, returns the bytes to send instead; null hangs up.</summary>
    public Func<byte[], byte[]?> Quirk { get; set; } = reply => reply;

    public bool HangsUpAfterReply { get; init; }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public void Dispose() => listener.Dispose();

    private void Serve()
    {
        while (Accept() is { } client)
        {
            using (client)
                Talk(client.GetStream());
        }
    }

    private TcpClient? Accept()
    {
        try
        {
            return listener.AcceptTcpClient();
        }
        catch (Exception e) when (e is SocketException or InvalidOperationException)
        {
            return null;
        }
    }

    private void Talk(NetworkStream stream)
    {
        int header = rtu ? 1 : 7;
        byte[] request = new byte[rtu ? 8 : 12], reply = new byte[300];
        try
        {
            while (true)
            {
                stream.ReadExactly(request);
                request.AsSpan(0, header).CopyTo(reply);
                int length = header + RequestHandler.Answer(Bank, request.AsSpan(header, 5), reply.AsSpan(header), null);
                if (!rtu)
                    reply[5] = (byte)(length - 6);
                if (Quirk(rtu ? RtuFrame.Seal(reply, length).ToArray() : reply[..length]) is not { } bytes)
                    return;
                stream.Write(bytes);
                if (HangsUpAfterReply && bytes.Length > 0)
                    return;
            }
        }
        catch (IOException)
        {
            // The client has gone.
        }
    }
}
