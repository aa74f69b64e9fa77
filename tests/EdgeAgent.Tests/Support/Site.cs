using EdgeAgent.Outputs.Web;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Support;

/// <summary>A bench with its page on loopback.</summary>
internal sealed class Site : IDisposable
{
    public const string Token = "a-token-for-the-tests";

    private readonly WebServer server;

    public Site(string config = Bench.Config, IDisk? disk = null, Action<Bench>? beforehand = null)
    {
        Bench = new(disk, config);
        beforehand?.Invoke(Bench);
        var routes = new WebRoutes(Bench.Agent, new RequestGuard(["skid-7.plant"], Token), demo: null);
        server = new(new(System.Net.IPAddress.Loopback, 0), context =>
        {
            Requests.Enqueue($"{context.Request.Path}{context.Request.QueryString}");
            return Refuses(context.Request.Path) is { } status ? Answers.Refuse(context, status, "The card does not answer.") : routes.AnswerAsync(context);
        });
        Http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(server.Address) };
    }

    public System.Collections.Concurrent.ConcurrentQueue<string> Requests { get; } = [];

    /// <summary>From a path, the status with which it is to fail.</summary>
    public Func<string, int?> Refuses { get; set; } = _ => null;

    public Bench Bench { get; }

    public HttpClient Http { get; }

    public Task StopAsync() => Task.Run(server.Dispose);

    public void Dispose()
    {
        Http.Dispose();
        server.Dispose();
        Bench.Dispose();
    }
}
