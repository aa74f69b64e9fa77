using System.Text;
using System.Text.Unicode;

namespace EdgeAgent.Configuration.Text;

/// <summary>The one place that decides a text file's encoding.</summary>
internal static class TextFile
{
    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Windows1252 => Encoding.GetEncoding(1252);

    public static Encoding? EncodingNamed(string name)
    {
        try
        {
            return int.TryParse(name.Replace("cp", "", StringComparison.OrdinalIgnoreCase), out int page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Reads a seekable stream from its start. A byte-order mark wins, then the given encoding, then what the first bytes look like.</summary>
    public static StreamReader Read(Stream stream, Encoding? given = null)
    {
        var start = new byte[64 * 1024];
        stream.Position = 0;
        int count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return new StreamReader(stream, given ?? Guess(start.AsSpan(0, count), count == start.Length), detectEncodingFromByteOrderMarks: true, 64 * 1024, leaveOpen: true);
    }

    private static Encoding Guess(ReadOnlySpan<byte> start, bool cut)
    {
        int evenZeros = 0, oddZeros = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
            (evenZeros, oddZeros) = (evenZeros + (start[i] == 0 ? 1 : 0), oddZeros + (start[i + 1] == 0 ? 1 : 0));
        if (Math.Abs(evenZeros - oddZeros) > start.Length / 8)
            return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
        while (cut && !start.IsEmpty && start[^1] >= 0x80)
            start = start[..^1];
        return Utf8.IsValid(start) ? Encoding.UTF8 : Windows1252;
    }
}
