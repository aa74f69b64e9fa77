using System.Globalization;

namespace EdgeAgent.Import.Layouts;

/// <summary>Which of a quality column's codes are bad. The makers disagree on what a number means, so the codes that occur decide whose they are.</summary>
internal sealed class QualityCodes
{
    // More different texts are remarks, and no codes.
    public const int MostCodes = 200;

    // OPC DA has 192 to 255 for good, in the low byte. WinCC and PROFIBUS PA begin at 128.
    private const int OpcGood = 192, LeastGoodByte = 128;

    // AVEVA's Wonderware has 0 for good, and this for a good value that is carried to the start of a query. OPC UA has 0 too.
    private const int WonderwareInitial = 133;

    private static readonly string[] BadWords =
    [
        "bad", "uncertain", "questionable", "doubtful", "unreliable", "invalid", "fault", "fail", "error", "down", "stale", "disabled", "null", "overridden",
        "offline", "unavailable", "no data", "not connected", "timeout", "schlecht", "ungültig",
    ];

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> bad;

    /// <param name="column">Its title may say which way its flags go.</param>
    /// <param name="counts">How often each code occurs.</param>
    /// <param name="good">The good codes, if the user has named them.</param>
    public QualityCodes(Column column, Dictionary<string, long> counts, IReadOnlyList<string>? good)
    {
        Column = column;
        var isGoodNumber = Scheme(column, counts.Where(code => Number(code.Key) != null).Select(code => (Number(code.Key)!.Value, code.Value)).ToList());
        bool IsGood(string code) => good?.Any(given => given.Equals(code, StringComparison.OrdinalIgnoreCase) || (Number(code) is { } own && Number(given) == own))
            ?? (Number(code) is { } number ? isGoodNumber(number) : !IsBadWord(code));
        bad = counts.Keys.Where(code => !IsGood(code)).ToHashSet().GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public Column Column { get; }

    /// <summary>RSView has the letters: error, stale, uninitialised and disabled.</summary>
    public static bool IsBadWord(string code) => code is "E" or "S" or "U" or "D" || BadWords.Any(word => code.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether it can only be a quality, wherever it stands.</summary>
    public static bool IsUnmistakable(string code) =>
        Number(code) == OpcGood || code.StartsWith("good", StringComparison.OrdinalIgnoreCase) || code is ['{', .., '}'];

    public static void Count(Dictionary<string, long> counts, ReadOnlySpan<char> code)
    {
        var bySpan = counts.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!code.IsEmpty && (counts.Count < MostCodes || bySpan.ContainsKey(code)))
            System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(bySpan, code, out _)++;
    }

    public bool IsBad(IRows rows) => bad.Set.Count > 0 && bad.Contains(rows[Column.Index]);

    private static long? Number(string code) =>
        bool.TryParse(code, out bool flag) ? flag ? 1 : 0
        : code.StartsWith("0x", StringComparison.OrdinalIgnoreCase) && long.TryParse(code.AsSpan(2), NumberStyles.HexNumber, null, out long hex) ? hex
        : double.TryParse(code.Replace(',', '.'), out double number) && double.IsInteger(number) ? (long)number
        : null;

    private static Func<long, bool> Scheme(Column column, List<(long Code, long Count)> numbers)
    {
        if (column.Key.Contains("valid", StringComparison.Ordinal) || column.Key.EndsWith("good", StringComparison.Ordinal))
            return code => code == 1;
        if (numbers.Exists(number => number.Code is > 0 and <= ushort.MaxValue and not WonderwareInitial && (number.Code & 0xFF) >= LeastGoodByte))
            return code => (code & 0xFF) >= LeastGoodByte;
        // A bare flag may go either way, and most values are good.
        if (numbers.Count > 0 && numbers.TrueForAll(number => number.Code is 0 or 1) && numbers.MaxBy(number => number.Count).Code is var usual)
            return code => code == usual;
        return code => code is 0 or WonderwareInitial;
    }
}
