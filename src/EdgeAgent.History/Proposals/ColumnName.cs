using System.Text.RegularExpressions;

namespace EdgeAgent.Import.Proposals;

/// <summary>What a column's title says.</summary>
/// <param name="Hints">The meanings of its known words.</param>
/// <param name="Labels">Its other words, and each number with the word before it: "north", "hx 2". They may name a piece of equipment.</param>
/// <param name="Unit">In brackets, or at its end.</param>
internal sealed partial record ColumnName(Hint Hints, IReadOnlyList<string> Labels, Unit? Unit)
{
    private const string Accented = "àáâãäåąæçčćďèéêëěęìíîïłñńňòóôõöøřšśťùúûüůýžźż", Plain = "aaaaaaaacccdeeeeeeiiiilnnnoooooorsstuuuuuyzzz";
    private const int LongestTitle = 200;

    private static readonly Dimension[] Measured =
        [Dimension.Temperature, Dimension.MassFlow, Dimension.VolumeFlow, Dimension.NormalFlow, Dimension.Power, Dimension.Energy, Dimension.Pressure, Dimension.Conductance, Dimension.Coefficient];

    /// <summary>Whether it may well be one, whatever its values are.</summary>
    public bool SuggestsTemperature => Says(Hint.Temperature) || (!Says(Hint.Quantities) && Says(Hint.Ends | Hint.Saturation));

    public static ColumnName Of(Column column)
    {
        // What stands in brackets and is no unit is part of the name.
        var (text, unit) = column.Unit != null ? (column.Name, column.Unit) : WithoutUnit(column.Title.Length > LongestTitle ? column.Title[..LongestTitle] : column.Title);
        string[] words = [.. Words().Matches(text).Select(word => Fold(word.Value))];
        var (hints, labels) = (Hint.None, new List<string>());
        for (int i = 0; i < words.Length; i++)
        {
            if (char.IsAsciiDigit(words[i][0]))
            {
                // The number in "inlet 2" is the equipment's, and not the inlet's.
                string stem = i == 0 || (Vocabulary.Of(words[i - 1]) & (Hint.Ends | Hint.Circuits)) != 0 || (i > 1 && words[i - 1].Length > 3 && Vocabulary.Of(words[i - 1]) != Hint.None) ? "" : words[i - 1];
                labels.Add($"{stem} {words[i].TrimStart('0').PadLeft(1, '0')}".TrimStart());
                hints |= i > 0 && words[i - 1] == "r" && IsRefrigerant(words[i]) ? Hint.Refrigerant : Hint.None;
                continue;
            }
            bool numbered = i + 1 < words.Length && char.IsAsciiDigit(words[i + 1][0]);
            var meaning = words[i].Length == 1 ? OfLetter(words, i, numbered, hints) : OfWord(words, i);
            if (meaning == Hint.None && !numbered)
                labels.Add(words[i]);
            hints |= meaning;
        }
        return new(Settled(hints | (text.Contains('%', StringComparison.Ordinal) ? Hint.OtherQuantity : Hint.None) | (text.AsSpan().ContainsAny('Δ', '∆') ? Hint.Derived : Hint.None), unit), labels, unit);
    }

    public bool Says(Hint any) => (Hints & any) != 0;

    private static bool IsRefrigerant(string number) => number is "134" or "410" or "32" or "1234" or "290" or "717";

    private static string Fold(string word) => string.Concat(word.ToLowerInvariant().Replace("ß", "ss", StringComparison.Ordinal)
        .Select(c => Accented.IndexOf(c, StringComparison.Ordinal) is >= 0 and var place ? Plain[place] : c));

    // As in "Flow m3/h" and "t_in_degF". A lone letter there is more often a side than a unit.
    private static (string Text, Unit? Unit) WithoutUnit(string title)
    {
        for (int i = 1; i < title.Length - 2; i++)
        {
            if (title[i] is ' ' or '_' or ',' or '/' or '.' && title[(i + 1)..].Trim() is { Length: > 1 } rest
                && (Units.Find(rest) ?? Units.Find(rest.Replace('_', '/')) ?? Units.Find(rest.Insert(rest.Length - 1, "/"))) is { } unit && Measured.Contains(unit.Dimension)
                && !(rest.Length == 2 && rest.ToLowerInvariant() is "th" or "rt" or "tr" or "ls" or "lh" or "pa"))
                return (title[..i], unit);
        }
        return (title, null);
    }

    private static Hint OfWord(string[] words, int i) => words[i] switch
    {
        "feed" when words.ElementAtOrDefault(i + 1) == "water" => Hint.Feedwater,
        "heat" when words.ElementAtOrDefault(i + 1) is "exchanger" or "pump" => Hint.Filler,
        "pump" when i > 0 && words[i - 1] == "heat" => Hint.Filler,
        "suction" when words.Any(word => Vocabulary.Of(word).HasFlag(Hint.Saturation)) => Hint.Evaporator,
        "discharge" when words.Any(word => Vocabulary.Of(word).HasFlag(Hint.Saturation)) => Hint.Condenser,
        "th" when i == 0 => Hint.Temperature | Hint.Hot,
        "tc" when i == 0 => Hint.Temperature | (words.Length > 1 && !char.IsAsciiDigit(words[1][0]) ? Hint.Cold : Hint.None),
        var word => Vocabulary.Of(word),
    };

    // Letters mean something only in a formula's style, as in T_h_in: first the quantity, and then whose it is. After that, q and f
    // are quente and frio, and e and s entrada and saída.
    private static Hint OfLetter(string[] words, int i, bool numbered, Hint before) => (words[i][0], HasQuantity: (before & Hint.Quantities) != 0) switch
    {
        ('t', _) => Hint.Temperature,
        ('p', false) when !numbered || i == 0 => Hint.Pressure | Hint.Power,
        ('q', false) when !numbered || i == 0 => Hint.Flow | Hint.Power,
        ('f', false) when i < words.Length - 1 && (!numbered || i == 0) => Hint.Flow,
        ('m' or 'v', false) when i < words.Length - 1 && !numbered => Hint.Flow,
        _ when numbered || words.Length == 1 || (i > 0 && char.IsAsciiDigit(words[i - 1][0])) => Hint.None,
        ('h' or 'q', _) => Hint.Hot,
        ('c' or 'f', _) when !(i == words.Length - 1 && (before & (Hint.Circuits | Hint.Ambient)) != 0) => Hint.Cold,
        ('i' or 'e', true) when words.Contains("t") => Hint.In,
        ('o' or 's', true) when words.Contains("t") => Hint.Out,
        _ => Hint.None,
    };

    /// <summary>Leaves one quantity where it can, and one end.</summary>
    private static Hint Settled(Hint hints, Unit? unit)
    {
        var quantity = unit?.Dimension switch
        {
            Dimension.Temperature => Hint.Temperature,
            Dimension.MassFlow or Dimension.VolumeFlow or Dimension.NormalFlow => Hint.Flow,
            Dimension.Pressure => Hint.Pressure,
            Dimension.Power => Hint.Power,
            Dimension.Energy => Hint.Energy,
            null => hints.HasFlag(Hint.Temperature) ? Hint.Temperature : hints.HasFlag(Hint.OtherQuantity) ? Hint.OtherQuantity : hints & Hint.Quantities,
            _ => Hint.OtherQuantity,
        };
        // In Britain, the flow temperature is the supply's.
        if (quantity == Hint.Temperature && hints.HasFlag(Hint.Flow) && (hints & Hint.Ends) == 0)
            hints |= Hint.Supply;
        if ((hints & (Hint.In | Hint.Out)) != 0)
            hints &= ~(Hint.Supply | Hint.Return);
        return (hints & ~Hint.Quantities) | quantity;
    }

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{L}\p{Ll}*|[0-9]+")]
    private static partial Regex Words();
}
