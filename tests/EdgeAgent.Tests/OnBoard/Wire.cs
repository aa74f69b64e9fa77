using System.Net.Sockets;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>A Unix socket that QEMU connects one of its devices to.</summary>
internal sealed class Wire : IDisposable
{
    // Only ends a test that has already failed.
    private const int PatienceMilliseconds = 300_000;

    private readonly Socket listener = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified) { ReceiveTimeout = PatienceMilliseconds };
    private NetworkStream? stream;
    private StreamReader? reader;

    public Wire(string path)
    {
        File.Delete(Path = path);
        listener.Bind(new UnixDomainSocketEndPoint(path));
        listener.Listen();
    }

    public string Path { get; }

    public NetworkStream Stream => stream ??= new(listener.Accept(), ownsSocket: true) { ReadTimeout = PatienceMilliseconds };

    public void WriteLine(string line) => Stream.Write(System.Text.Encoding.UTF8.GetBytes($"{line}\n"));

    public string ReadLine() => (reader ??= new(Stream)).ReadLine() ?? throw new EndOfStreamException("The machine has gone.");

    public void Dispose()
    {
        reader?.Dispose();
        stream?.Dispose();
        listener.Dispose();
    }
}
