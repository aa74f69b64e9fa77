using System.Net;
using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeAgent.Analysis;
using EdgeAgent.Outputs.Web;
using Microsoft.AspNetCore.Http;
using static EdgeAgent.Outputs.Web.Answers;

namespace EdgeAgent.Hosting;

/// <summary>The page of `analyze --web`. It is on loopback, and other users of the machine lack the token in its link.</summary>
internal sealed class WorkbenchHost(Workbench workbench, string token)
{
    public const int LargestBody = 1_000_000;

    // Each tab keeps its own report. Past this many, the oldest has to be drawn again.
    private const int MostReports = 16;

    private readonly RequestGuard guard = new([], token);
    private readonly Lock gate = new();

    // A frame cannot send the token, so each report has an address that cannot be guessed.
    private System.Collections.Immutable.ImmutableList<(string Address, string Html)> reports = [];

    // For a script that posts TOML, and has no tab to keep it in.
    private string? lastTicket;

    public static async Task RunAsync(Workbench workbench, TextWriter output, Action<string>? open, CancellationToken cancellation)
    {
        string token = WebToken.Generate();
        using var server = Serve(workbench, token);
        var stopped = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Stop(PosixSignalContext signal) => signal.Cancel = stopped.TrySetResult();
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop), terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        await output.WriteLineAsync($"Open {server.Address}#token={token} in a browser. Ctrl+C ends it.");
        await output.FlushAsync(cancellation);
        open?.Invoke($"{server.Address}#token={token}");
        await stopped.Task.WaitAsync(cancellation);
    }

    public static WebServer Serve(Workbench workbench, string token) => new(new(IPAddress.Loopback, 0), new WorkbenchHost(workbench, token).AnswerAsync, LargestBody);

    private async Task AnswerAsync(HttpContext context)
    {
        var (request, path) = (context.Request, context.Request.Path.Value ?? "");
        context.SetUsualHeaders();
        try
        {
            await (!guard.KnowsHost(request) ? Refuse(context, StatusCodes.Status403Forbidden, "Use the link that was printed.")
                : !path.StartsWith("/api/", StringComparison.Ordinal) ? Look(context, path)
                : guard.RefuseAction(request) is var (status, _) ? Refuse(context, status, "Use the whole link that was printed, with its token.")
                : request.ContentLength > LargestBody ? Refuse(context, StatusCodes.Status413PayloadTooLarge, $"A configuration may have up to {LargestBody:N0} bytes here.")
                : ActAsync(context, path));
        }
        catch (InputException e)
        {
            await Refuse(context, StatusCodes.Status400BadRequest, e.Message);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException && !context.Response.HasStarted)
        {
            await Refuse(context, StatusCodes.Status500InternalServerError, e.Message);
        }
    }

    private Task Look(HttpContext context, string path)
    {
        if (reports.Find(report => path == $"/{report.Address}").Html is not { } html)
            return SendFileAsync(context, path == "/" ? "workbench.html" : path.TrimStart('/'));
        context.Response.Headers.ContentSecurityPolicy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'";
        return Stream(context, "text/html; charset=utf-8", output => output.Write(html));
    }

    private async Task ActAsync(HttpContext context, string path)
    {
        using var reader = new StreamReader(context.Request.Body);
        string body = await reader.ReadToEndAsync();
        // The page sends its fields as JSON. Any other body is a configuration in TOML.
        var page = context.Request.HasJsonContentType() ? new PageSettings(body) : null;
        AgentConfig Config() => page?.Read() ?? ConfigFile.Parse(body, PageSettings.Name);
        try
        {
            await ((context.Request.Method, path) switch
            {
                ("GET", "/api/file") => Send(context, workbench.Write),
                ("POST", "/api/traces") when page != null => Send(context, json => workbench.WriteTraces(json, page.ReadImport())),
                ("POST", "/api/check") when page != null => Send(context, json => Check(json, page)),
                ("POST", "/api/report") => Send(context, json => json.WriteString("report", Draw(Config()))),
                ("POST", "/api/plan") when page != null => Send(context, json => Plan(json, page)),
                ("POST", "/api/save") => Send(context, json => Save(json, Config(), page, body)),
                _ => Refuse(context, StatusCodes.Status404NotFound, "There is no such action."),
            });
        }
        catch (InputException e) when (page != null)
        {
            context.Response.StatusCode = StatusCodes.Status400BadRequest;
            await Send(context, json => Explain(json, "error", page, e));
        }
    }

    private static void Check(Utf8JsonWriter json, PageSettings page)
    {
        json.WriteString("toml", page.Toml);
        json.WriteStartObject("readings");
        foreach (var (field, meant) in page.Readings)
            json.WriteString(field, meant);
        json.WriteEndObject();
        try
        {
            page.Read();
        }
        catch (InputException e)
        {
            Explain(json, "problem", page, e);
        }
    }

    private static void Explain(Utf8JsonWriter json, string name, PageSettings page, InputException refusal)
    {
        var (field, problem) = page.Explain(refusal);
        json.WriteString(name, problem);
        json.WriteString("field", field);
    }

    private string Draw(AgentConfig config)
    {
        lock (gate)
        {
            reports = [.. reports.TakeLast(MostReports - 1), ($"report-{WebToken.Generate()}.html", workbench.Report(config).ToString())];
            return reports[^1].Address;
        }
    }

    private void Plan(Utf8JsonWriter json, PageSettings page)
    {
        lock (gate)
            workbench.Plan(page.Read(), page.Toml, page.Stop).Write(json, page.Ticked);
    }

    private void Save(Utf8JsonWriter json, AgentConfig config, PageSettings? page, string body)
    {
        lock (gate)
        {
            var (done, ticket) = workbench.Save(config, page?.Toml ?? body, page == null ? lastTicket : page.Ticket);
            lastTicket = page == null ? ticket : lastTicket;
            json.WriteString("done", done);
            json.WriteString("ticket", ticket);
        }
    }
}
