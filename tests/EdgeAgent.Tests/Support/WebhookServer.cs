using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using EdgeAgent.Outputs.Web;

namespace EdgeAgent.Tests.Support;

/// <summary>Takes posts on loopback, and keeps those that it accepts.</summary>
internal sealed class WebhookServer : IDisposable
{
    private readonly WebServer server;

    public WebhookServer() => server = new(new(System.Net.IPAddress.Loopback, 0), async context =>
    {
        var (status, body) = (Status, await JsonNode.ParseAsync(context.Request.Body));
        if (status == 200)
            Posts.Enqueue((context.Request.Path, context.Request.Headers.Authorization.ToString(), body!));
        (context.Response.StatusCode, context.Response.Headers.RetryAfter) = (status, RetryAfter);
        LastUserAgent = context.Request.Headers.UserAgent;
    }, largestBody: 1_000_000);

    public int Status { get; set; } = 200;

    public string? RetryAfter { get; init; }

    public string? LastUserAgent { get; private set; }

    public string Address => server.Address;

    public ConcurrentQueue<(string Path, string Authorization, JsonNode Body)> Posts { get; } = [];

    public void Dispose() => server.Dispose();
}
