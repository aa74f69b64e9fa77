using System.Net;
using System.Net.Sockets;

namespace EdgeAgent.Modbus.Server;

/// <summary>A thread per client on blocking sockets: the quickest way to serve the handful of clients that a plant has.</summary>
public sealed class ModbusTcpServer : IDisposable
{
    /// <summary>Past this, a newcomer replaces the idlest client, so nobody can be locked out.</summary>
    public const int MostClients = 64;

    private const int StackBytes = 256 * 1024;

    private readonly Socket listener;
    private readonly IModbusData data;
    private readonly int unit;
    private readonly List<Client> clients = [];
    private long activity;
    private volatile bool stopping;

    /// <exception cref="SocketException">The address cannot be bound.</exception>
    public ModbusTcpServer(IPEndPoint address, IModbusData data, int unit)
    {
        (this.data, this.unit) = (data, unit);
        listener = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            listener.Bind(address);
            listener.Listen(512);
        }
        catch (SocketException)
        {
            listener.Dispose();
            throw;
        }
        Address = (IPEndPoint)listener.LocalEndPoint!;
        new Thread(Listen, StackBytes) { IsBackground = true, Name = "modbus-accept" }.Start();
    }

    public IPEndPoint Address { get; }

    public void Dispose()
    {
        stopping = true;
        listener.Dispose();
        lock (clients)
            clients.ForEach(client => client.Socket.Dispose());
    }

    private void Listen()
    {
        while (!stopping)
        {
            try
            {
                Admit(new Client(listener.Accept()) { LastActive = Interlocked.Increment(ref activity) });
            }
            catch (Exception e) when (e is SocketException or ObjectDisposedException)
            {
                Thread.Sleep(stopping ? 0 : 50); // out of descriptors, or reset before it was accepted
            }
        }
    }

    private void Admit(Client client)
    {
        lock (clients)
        {
            if (clients.Count == MostClients)
            {
                // One that has never asked anything goes before one that has.
                var idlest = clients.MinBy(c => (c.HasAsked, c.LastActive))!;
                clients.Remove(idlest);
                idlest.Socket.Dispose();
            }
            clients.Add(client);
        }
        new Thread(() => Serve(client), StackBytes) { IsBackground = true, Name = "modbus-client" }.Start();
    }

    private void Serve(Client client)
    {
        var socket = client.Socket;
        try
        {
            (socket.NoDelay, socket.SendTimeout) = (true, 10_000);
            // Keep-alive finds a peer that vanished without closing.
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, 60);
            socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveInterval, 10);
            var session = new TcpSession(data, unit, ((IPEndPoint)socket.RemoteEndPoint!).Address, reply => socket.Send(reply));
            while (!stopping && socket.Receive(session.Free) is > 0 and var count && session.Accept(count))
                (client.HasAsked, client.LastActive) = (session.Requests > 0, Interlocked.Increment(ref activity));
        }
        catch (Exception e) when (e is SocketException or ObjectDisposedException)
        {
            // The client has gone, or was replaced.
        }
        finally
        {
            lock (clients)
                clients.Remove(client);
            socket.Dispose();
        }
    }

    private sealed record Client(Socket Socket)
    {
        public long LastActive { get; set; }

        public bool HasAsked { get; set; }
    }
}
