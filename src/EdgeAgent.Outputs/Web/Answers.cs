using System.Text.Json;
using EdgeAgent.Reporting;
using Microsoft.AspNetCore.Http;

namespace EdgeAgent.Outputs.Web;

/// <summary>What both servers do with a request: the live agent's, and that of `analyze --web`.</summary>
internal static class Answers
{
    public static void SetUsualHeaders(this HttpContext context)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'; form-action 'self'";
        (headers.XContentTypeOptions, headers.CacheControl) = ("nosniff", "no-store");
    }

    public static string? Query(HttpContext context, string name) => context.Request.Query[name].FirstOrDefault();

    public static bool WantsUsUnits(HttpContext context) => Query(context, "units") == "us";

    public static T Named<T>(string? name, string parameter) where T : struct, Enum
    {
        var names = Enum.GetNames<T>().Select(JsonNamingPolicy.SnakeCaseLower.ConvertName).ToList();
        return names.IndexOf(name ?? "") is >= 0 and var index ? Enum.GetValues<T>()[index] : throw new InputException($"{parameter} cannot be {Safe.Quote(name)}. {Spelling.Suggest(name ?? "", names)}");
    }

    public static Task Send(HttpContext context, Action<Utf8JsonWriter> write)
    {
        var body = WantsUsUnits(context) ? UsUnits.SentencesIn(Json.Bytes(write)) : Json.Bytes(write);
        (context.Response.ContentType, context.Response.ContentLength) = ("application/json", body.Length);
        return context.Response.Body.WriteAsync(body).AsTask();
    }

    public static Task Refuse(HttpContext context, int status, string why)
    {
        context.Response.StatusCode = status;
        return Send(context, json => json.WriteString("error", why));
    }

    public static Task Stream(HttpContext context, string type, Action<TextWriter> write)
    {
        context.Response.ContentType = type;
        using var writer = new StreamWriter(context.Response.Body, bufferSize: 8192, leaveOpen: true);
        write(writer);
        return Task.CompletedTask;
    }

    public static async Task SendFileAsync(HttpContext context, string name)
    {
        using var file = name.Length == 0 ? null : Assets.Open(name);
        context.Response.ContentType = Assets.ContentType(name);
        await (file?.CopyToAsync(context.Response.Body) ?? Refuse(context, StatusCodes.Status404NotFound, "There is no such page."));
    }
}
