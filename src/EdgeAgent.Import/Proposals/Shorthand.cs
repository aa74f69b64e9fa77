using System.Text.RegularExpressions;

namespace EdgeAgent.Import.Proposals;

/// <summary>
/// Opens up a formula's shorthand, in which the quantity's letter runs into whose it is: Thx_p_in beside qhx_p, or Tw_out beside Pv.
/// One title could be any word, so the others must bear it out.
/// </summary>
internal static partial class Shorthand
{
    private const string QuantityLetters = "tqmfvpiju";
    private const int LongestStem = 5;

    /// <param name="titles">Each as its words, in small letters.</param>
    public static List<string[]> Expanded(List<string[]> titles)
    {
        // Chiller rigs name by initials, as in TWCO: temperature, water, condenser, out. Only an evaporator's ends show that C is no cold side.
        if (Array.TrueForAll(["tei", "teo"], end => titles.Exists(words => words is [var first, ..] && first.Replace("w", "", StringComparison.Ordinal) == end)))
            titles = titles.ConvertAll(words => words is [var first, .. var rest] && ChillerInitials().IsMatch(first) ? [.. Spelled(first), .. rest] : words);
        var firsts = titles.Where(words => words.Length > 0 && MayBeShorthand(words)).ToLookup(words => words[0]);
        bool HasBothEnds(string first) => firsts[first].Aggregate(Hint.None, (all, words) => words.Skip(1).Aggregate(all, (own, word) => own | Vocabulary.Of(word))) is var hints
            && (hints.HasFlag(Hint.In | Hint.Out) || hints.HasFlag(Hint.Supply | Hint.Return));
        bool SharesStem(string first) => firsts.Any(other => other.Key[0] != first[0] && other.Key[1..] == first[1..] && (first[0] == 't' || other.Key[0] == 't'));
        var borneOut = firsts.Select(alike => alike.Key).Where(first => (first[0] == 't' && HasBothEnds(first)) || SharesStem(first)).ToHashSet();
        // Once a file writes that way, two letters are a quantity and a stream too, as is any word that begins with a letter for no temperature.
        bool IsShorthand(string first) => borneOut.Contains(first) || (borneOut.Count > 0 && (first.Length == 2 || first[0] is 'q' or 'j'));
        return titles.ConvertAll(words => words.Length > 0 && MayBeShorthand(words) && IsShorthand(words[0]) ? [words[0][..1], words[0][1..], .. words[1..]] : words);
    }

    private static IEnumerable<string> Spelled(string initials) => initials.Select(letter => letter switch
    {
        't' => "temperature",
        'p' => "pressure",
        'f' => "flow",
        'w' => "water",
        'r' => "refrigerant",
        'c' => "condenser",
        'e' => "evaporator",
        'i' => "in",
        _ => "out",
    });

    [GeneratedRegex("^(tw?[ce][io]|[tp]r[ce]|fw[ce])$")]
    private static partial Regex ChillerInitials();

    private static bool MayBeShorthand(string[] words) => words[0] is { Length: >= 2 and <= 1 + LongestStem } first && QuantityLetters.Contains(first[0], StringComparison.Ordinal)
        && Vocabulary.Of(first) is Hint.None or Hint.Filler && first is not ("th" or "tc" or "the") && !(words.Length > 1 && char.IsAsciiDigit(words[1][0]) && first[0] != 't');
}
