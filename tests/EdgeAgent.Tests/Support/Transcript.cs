using System.Text.RegularExpressions;

namespace EdgeAgent.Tests.Support;

/// <summary>A command from a `console` block of the manual, and the output that is printed below it.</summary>
internal sealed record Transcript(string Command, string Output)
{
    private const string Anything = "...";

    // Readings and times of day differ from run to run. Whole numbers, such as a register's bits, must not.
    private const string Reading = @"-?\d+\.\d+", Moment = @"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?";

    public bool RunsOn => Command.EndsWith('&');

    public static List<Transcript> In(string markdown) =>
    [
        .. Regex.Matches(markdown, "^```console\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
            .SelectMany(block => Regex.Split(block.Groups[1].Value, @"^\$ ", RegexOptions.Multiline).Skip(1))
            .Select(step => step.Split('\n', 2))
            .Select(parts => new Transcript(parts[0], parts[1])),
    ];

    /// <summary>The manual may break lines elsewhere than the program does.</summary>
    public bool Shows(string printed, bool isLive)
    {
        var parts = Plain(Output, isLive).Split(Anything).Select(part => Regex.Escape(part.Trim()));
        return Regex.IsMatch(Plain(printed, isLive), $"^{string.Join(".*", parts)}$", RegexOptions.NonBacktracking);
    }

    private static string Plain(string text, bool isLive) => Regex.Replace(isLive ? Regex.Replace(text, $"{Moment}|{Reading}", "#") : text, @"\s+", " ").Trim();
}
