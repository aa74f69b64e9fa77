using System.Net;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace EdgeAgent.Outputs.Web;

/// <summary>Kestrel with nothing but our own routes, and limits that suit a small board. ASP.NET's own host would add a megabyte to the binary.</summary>
internal sealed class WebServer : IDisposable
{
    public const int MostConnections = 128, LargestBody = 4096;

    private static readonly TimeSpan LongestShutdown = TimeSpan.FromSeconds(1);

    private readonly KestrelServer server;

    /// <exception cref="IOException">The address cannot be bound; it may also be a SocketException.</exception>
    public WebServer(IPEndPoint listen, RequestDelegate routes, int largestBody = LargestBody)
    {
        var kestrel = new KestrelServerOptions
        {
            AddServerHeader = false,
            AllowSynchronousIO = true, // exports stream straight from the store
            Limits =
            {
                MaxConcurrentConnections = MostConnections,
                MaxRequestBodySize = largestBody,
                KeepAliveTimeout = TimeSpan.FromSeconds(20),
                RequestHeadersTimeout = TimeSpan.FromSeconds(10),
            },
        };
        kestrel.Listen(listen);
        var sockets = new SocketTransportFactory(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance);
        server = new KestrelServer(Options.Create(kestrel), sockets, NullLoggerFactory.Instance);
        try
        {
            server.StartAsync(new Application(routes), CancellationToken.None).GetAwaiter().GetResult();
        }
        catch
        {
            server.Dispose();
            throw;
        }
    }

    public string Address => $"{server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First()}/";

    public void Dispose()
    {
        using var patience = new CancellationTokenSource(LongestShutdown);
        server.StopAsync(patience.Token).GetAwaiter().GetResult();
        server.Dispose();
    }

    private sealed class Application(RequestDelegate routes) : IHttpApplication<HttpContext>
    {
        public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

        public Task ProcessRequestAsync(HttpContext context) => routes(context);

        public void DisposeContext(HttpContext context, Exception? exception)
        {
            // It holds nothing but Kestrel's own features.
        }
    }
}
