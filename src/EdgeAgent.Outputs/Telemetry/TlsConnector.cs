using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace EdgeAgent.Telemetry;

/// <summary>Connects to the broker over TLS. MQTTnet's own TLS cannot send the intermediates of a client certificate.</summary>
internal sealed class TlsConnector : IMqttClientStreamProvider
{
    private readonly SslClientAuthenticationOptions options;

    public TlsConnector(MqttConfig config)
    {
        // A plant network cannot reach revocation lists.
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck };
        options = new() { TargetHost = config.Broker.Host, CertificateChainPolicy = policy };
        if (config.AuthorityFile is { } authority)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(Load(authority, () => AllIn(authority)));
        }
        if (config.CertificateFile is { } chain)
        {
            options.ClientCertificateContext = Load(chain, () =>
                SslStreamCertificateContext.Create(X509Certificate2.CreateFromPemFile(chain, config.KeyFile), AllIn(chain), offline: true));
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

    private static X509Certificate2Collection AllIn(string path)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(path);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("it holds no certificate");
    }

    private static T Load<T>(string path, Func<T> load)
    {
        try
        {
            return InputException.Guard(path, "read", load);
        }
        catch (CryptographicException e)
        {
            throw new InputException($"{path}: this is not a usable PEM certificate: {e.Message}");
        }
    }
}
