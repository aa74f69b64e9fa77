namespace EdgeAgent.Configuration.Text;

internal static class Spelling
{
    // Comparing takes the product of two lengths for each choice.
    private const int LongestWord = 200, MostCompared = 1000;

    /// <summary>The likely fix for a word that is not among the known ones, as the end of a message.</summary>
    public static string Suggest(string wrong, IEnumerable<string> known)
    {
        var choices = known.Distinct().ToList();
        string? nearest = wrong.Length > LongestWord ? null
            : choices.Where(choice => choice.Length <= LongestWord).Take(MostCompared).MinBy(choice => Distance(wrong.ToLowerInvariant(), choice.ToLowerInvariant()));
        if (nearest != null && (Distance(wrong.ToLowerInvariant(), nearest.ToLowerInvariant()) <= Math.Max(1, wrong.Length / 3)
            || (wrong.Length > 3 && nearest.StartsWith(wrong, StringComparison.OrdinalIgnoreCase))))
            return $"Did you mean {Safe.Quote(nearest)}?";
        return choices.Count == 0 ? "There is none to choose from."
            : $"Choose from: {string.Join(", ", choices.Take(24).Select(Safe.Line))}{(choices.Count > 24 ? ", ..." : ".")}";
    }

    /// <summary>Edits between two words, a swap of neighbours counting as one.</summary>
    private static int Distance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0 ? i + j : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]) + 1, d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }
        return d[a.Length, b.Length];
    }
}
