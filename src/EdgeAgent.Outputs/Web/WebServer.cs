using System.Net;
using EdgeAgent.Runtime;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace EdgeAgent.Web;

/// <summary>Kestrel with nothing but our own routes, and limits that suit a small board. ASP.NET's own host would add a megabyte to the binary.</summary>
internal sealed class WebServer : IHostedService, IDisposable
{
    public const int MostConnections = 128, LargestBody = 4096;

    private static readonly TimeSpan LongestShutdown = TimeSpan.FromSeconds(1);

    private readonly KestrelServer server;
    private readonly RequestDelegate routes;
    private readonly IPEndPoint listen;

    /// <param name="config">Where to listen.</param>
    /// <param name="agent">What to show.</param>
    /// <param name="token">What actions need.</param>
    /// <param name="inject">Only the demo has this: it does something to the simulated skid.</param>
    public WebServer(WebConfig config, Agent agent, string token, Action<Simulation.SkidFault>? inject = null)
        : this(config.Listen, new WebRoutes(agent, new RequestGuard(config.Hosts, token), inject).AnswerAsync, LargestBody)
    {
    }

    public WebServer(IPEndPoint listen, RequestDelegate routes, int largestBody)
    {
        (this.listen, this.routes) = (listen, routes);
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
    }

    public string Address => $"{server.Features.GetRequiredFeature<IServerAddressesFeature>().Addresses.First()}/";

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            await server.StartAsync(new Application(routes), cancellationToken);
        }
        catch (Exception e) when (e is IOException or System.Net.Sockets.SocketException)
        {
            throw new IOException($"The web page cannot listen on {listen}: {e.GetBaseException().Message}. Change listen under [web], or stop what uses that port.", e);
        }
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(LongestShutdown);
        await server.StopAsync(patience.Token);
    }

    public void Dispose() => server.Dispose();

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
