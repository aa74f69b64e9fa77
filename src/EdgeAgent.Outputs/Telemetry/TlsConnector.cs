using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace EdgeAgent.Outputs.Telemetry;

/// <summary>Connects to the broker over TLS. MQTTnet's own TLS cannot send the intermediates of a client certificate.</summary>
internal sealed class TlsConnector : IMqttClientStreamProvider
{
    private readonly SslClientAuthenticationOptions options;

    public TlsConnector(MqttConfig config)
    {
        options = new() { TargetHost = config.Broker.Host, CertificateChainPolicy = Certificates.Trusting(config.AuthorityFile) };
        if (config.CertificateFile is { } chain)
        {
            options.ClientCertificateContext = Certificates.Load(chain, () =>
                SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(chain, config.KeyFile), Certificates.AllIn(chain), offline: true));
        }
    }

    public async Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(brokerEndPoint, cancellationToken);
            var stream = new SslStream(new NetworkStream(socket, ownsSocket: true));
            await stream.AuthenticateAsClientAsync(options, cancellationToken);
            return stream;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
