using System.Text.RegularExpressions;

namespace EdgeAgent.Configuration.Text;

/// <summary>Keeps users' text from acting as anything but text.</summary>
internal static partial class Safe
{
    private const string FormulaStarts = "=+-@\t\r";

    /// <summary>For terminals and logs: no escape sequences and no forged lines.</summary>
    public static string Line(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? $"\\x{(int)c:x2}" : c.ToString())) : text;

    /// <summary>For text from elsewhere, which may repeat a secret, or have an address with a password in it.</summary>
    public static string Without(IEnumerable<string?> secrets, string text)
    {
        // A shorter one would hide ordinary words, and so give itself away.
        const int shortest = 4;
        return secrets.Where(secret => secret?.Length >= shortest)
            .Aggregate(UserInfo().Replace(text, "://****@"), (shown, secret) => shown.Replace(secret!, "****", StringComparison.Ordinal));
    }

    /// <summary>Quoted and shortened, for an error message.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"\"{Line(text.Length > 60 ? $"{text[..57]}..." : text.ToString())}\"";

    /// <summary>Cut between characters, never within one.</summary>
    public static string Shortened(string text, int longest) =>
        text.Length <= longest ? text : $"{text[..(longest - (char.IsHighSurrogate(text[longest - 4]) ? 4 : 3))]}...";

    /// <summary>A CSV cell that no spreadsheet will run as a formula.</summary>
    public static string Cell(string text)
    {
        text = Defused(text);
        return text.AsSpan().ContainsAny(",;\"\n\r") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    public static string Defused(string text) => text.Length > 0 && FormulaStarts.Contains(text[0], StringComparison.Ordinal) ? $"'{text}" : text;

    /// <summary>One level of an MQTT topic: percent-encoded, so that it holds no separator or wildcard.</summary>
    public static string TopicLevel(string text) => Uri.EscapeDataString(text);

    public static string TomlString(string text) =>
        $"\"{string.Concat(text.Select(c => c is '"' or '\\' ? $"\\{c}" : char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"";

    [GeneratedRegex(@"://[^/\s]*@")]
    private static partial Regex UserInfo();
}
