using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace EdgeAgent.Outputs.Telemetry;

/// <summary>Connects to the broker over TLS. MQTTnet's own TLS cannot send the intermediates of a client certificate.</summary>
internal sealed class TlsConnector : IMqttClientStreamProvider
{
    private readonly Func<SslClientAuthenticationOptions> options;

    public TlsConnector(MqttConfig config, Func<DateTimeOffset> date)
    {
        var own = config.CertificateFile is not { } chain ? null : Certificates.Load(chain, () =>
            SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(chain, config.KeyFile),
                Certificates.AllIn(chain), offline: true));
        options = () =>
        {
            var dated = Certificates.OptionsFor(config.Broker.Host, config.AuthorityFile, date());
            dated.ClientCertificateContext = own;
            return dated;
        };
        // A wrong ca_file must show at the start.
        options();
    }

    public async Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(brokerEndPoint, cancellationToken);
            var stream = new SslStream(new NetworkStream(socket, ownsSocket: true));
            await stream.AuthenticateAsClientAsync(options(), cancellationToken);
            return stream;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
