using System.Text;
using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Outputs.Notify;

/// <summary>A letter as an Internet message (RFC 5322), all in short ASCII lines, so that no text can begin a header or end the message.</summary>
internal static class MailText
{
    private const int LongestLine = 76, LongestPlainSubject = 900;

    // In base 64 that makes an encoded word which fits its line (RFC 2047, section 2).
    private const int BytesInWord = 39;

    public static string Of(Mailbox box, Letter letter, DateTimeOffset now) => string.Join("\r\n", (string[])
    [
        $"From: EdgeAgent <{box.From}>",
        $"To: {string.Join(",\r\n ", box.To)}",
        $"Subject: {Subject(letter.Title)}",
        $"Date: {now.ToUniversalTime():ddd, dd MMM yyyy HH:mm:ss} +0000",
        $"Message-ID: <{Guid.NewGuid():N}@{box.From.Split('@')[1]}>",
        $"Importance: {letter.Priority switch { Priority.High => "high", Priority.Medium => "normal", _ => "low" }}",
        "Auto-Submitted: auto-generated",
        "MIME-Version: 1.0",
        "Content-Type: text/plain; charset=utf-8",
        "Content-Transfer-Encoding: quoted-printable",
        "",
        .. letter.Text.Split('\n').SelectMany(QuotedPrintable),
    ]);

    public static string Subject(string text)
    {
        if (text.Length <= LongestPlainSubject && text.All(c => c is >= ' ' and <= '~') && !text.Contains("=?", StringComparison.Ordinal))
            return text;
        List<List<byte>> words = [[]];
        foreach (var rune in text.EnumerateRunes())
        {
            if (words[^1].Count + rune.Utf8SequenceLength > BytesInWord)
                words.Add([]);
            words[^1].AddRange(Encoding.UTF8.GetBytes(rune.ToString()));
        }
        return string.Join("\r\n ", words.Select(word => $"=?utf-8?B?{Convert.ToBase64String([.. word])}?="));
    }

    /// <summary>RFC 2045, section 6.7. A dot at the start of a line is encoded too, as SMTP would take it for the end.</summary>
    public static List<string> QuotedPrintable(string text)
    {
        var (lines, line, bytes) = (new List<string>(), new StringBuilder(), Encoding.UTF8.GetBytes(text));
        foreach (var (index, octet) in bytes.Index())
        {
            if (line.Length + "=XX=".Length > LongestLine)
            {
                lines.Add($"{line}=");
                line.Clear();
            }
            bool isPlain = (char)octet switch
            {
                ' ' => index < bytes.Length - 1,
                '.' => line.Length > 0,
                var other => other is > ' ' and <= '~' and not '=',
            };
            line.Append(isPlain ? $"{(char)octet}" : $"={octet:X2}");
        }
        return [.. lines, line.ToString()];
    }
}
