namespace EdgeAgent.Outputs.Web;

internal static class WebToken
{
    public const string FileName = "web-token";

    // A version 4 GUID comes from the system's secure generator, without loading OpenSSL.
    public static string Generate() => Guid.NewGuid().ToString("N");

    /// <summary>The configured token, or one that is made once and kept beside the store where only the agent's user can read it.</summary>
    public static string For(WebConfig web, string storePath, Action<string> tell)
    {
        if (web.Token != null)
            return web.Token.Reveal();
        string path = Path.Combine(storePath, FileName), token = Generate();
        try
        {
            if (File.Exists(path) && File.ReadAllText(path).Trim() is { Length: >= 12 } kept)
            {
                token = kept;
            }
            else
            {
                File.Delete(path);
                using var file = new StreamWriter(path, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite });
                file.WriteLine(token);
            }
            tell($"The token for actions on the page is in {path}.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            tell($"The page's actions are locked, as no token could be kept in {path}. Set token under [web].");
        }
        return token;
    }
}
