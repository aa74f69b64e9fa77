namespace EdgeAgent.Reporting;

/// <summary>The page's files, which are built into the binary.</summary>
internal static class Assets
{
    public static Stream? Open(string name) => typeof(Assets).Assembly.GetManifestResourceStream(name);

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name)!);
        return reader.ReadToEnd();
    }

    public static string ContentType(string name) => Path.GetExtension(name) switch
    {
        ".html" => "text/html; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".js" => "text/javascript; charset=utf-8",
        _ => "text/plain; charset=utf-8",
    };
}
