using System.Net.Sockets;
using EdgeAgent.Runtime;
using Microsoft.Extensions.Hosting;

namespace EdgeAgent.Control;

/// <summary>Answers commands. Any local user may ask for the status; only root and the agent's own user may act.</summary>
internal sealed class ControlServer(Agent agent, Problems problems) : IHostedService, IDisposable
{
    private const int LongestRequest = 4096;

    private readonly Socket listener = ControlChannel.NewSocket();

    public Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            listener.Bind(ControlChannel.AddressFor(agent.Config.StorePath));
            listener.Listen(16);
            new Thread(Listen, 512 * 1024) { IsBackground = true, Name = "control" }.Start();
        }
        catch (SocketException e)
        {
            problems.Set("command socket", e.Message);
        }
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken)
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose() => listener.Dispose();

    private void Listen()
    {
        while (!listener.SafeHandle.IsClosed)
        {
            try
            {
                using var client = listener.Accept();
                Serve(client);
            }
            catch (Exception e) when (e is SocketException or IOException or ObjectDisposedException or FormatException)
            {
                Thread.Sleep(20); // a client that went away or made no sense, or our own shutdown
            }
        }
    }

    private void Serve(Socket client)
    {
        client.ReceiveTimeout = client.SendTimeout = 2000;
        using var stream = new NetworkStream(client);
        var bytes = new byte[LongestRequest];
        var request = ControlRequest.Read(new BinaryReader(new MemoryStream(bytes, 0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false))));
        // A listening socket's credentials are those of its own process.
        uint user = ControlChannel.PeerUser(client);
        var (exitCode, text) = request.Action == null || user == 0 || user == ControlChannel.PeerUser(listener)
            ? request.Answer(agent, running: true)
            : (1, "Only root and the agent's own user may do that. Try again with sudo.\n");
        using var writer = new BinaryWriter(new BufferedStream(stream));
        writer.Write((byte)exitCode);
        writer.Write(text);
    }
}
