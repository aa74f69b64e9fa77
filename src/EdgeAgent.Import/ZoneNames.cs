namespace EdgeAgent.Import;

/// <summary>The abbreviations that exports put after a time.</summary>
internal static class ZoneNames
{
    // Hours east of UTC. A name that several zones share has its commonest meaning here.
    private static readonly (string Names, double Hours)[] Known =
    [
        ("Z UTC UT GMT WET WEZ", 0), ("CET MEZ MET WEST WAT BST", 1), ("CEST MESZ MEST EET OEZ SAST CAT", 2),
        ("EEST OESZ MSK TRT EAT IDT", 3), ("GST", 4), ("PKT", 5), ("IST", 5.5), ("ICT WIB", 7),
        ("SGT HKT MYT PHT AWST WITA", 8), ("JST KST", 9), ("ACST", 9.5), ("AEST", 10), ("ACDT", 10.5), ("AEDT", 11),
        ("NZST", 12), ("NZDT", 13), ("NDT", -2.5), ("ADT BRT ART", -3), ("NST", -3.5), ("AST EDT", -4),
        ("EST CDT COT", -5), ("CST MDT", -6), ("MST PDT", -7), ("PST AKDT", -8), ("AKST", -9), ("HST", -10),
    ];

    private static readonly Dictionary<string, Zone>.AlternateLookup<ReadOnlySpan<char>> ByName = Known
        .SelectMany(row => row.Names.Split(' ').Select(name => new Zone(name, 3600 * row.Hours, PlaceOf(name))))
        .ToDictionary(zone => zone.Name, StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>Null if the word is no zone's name. One that only looks like it, as ET does, has no offset.</summary>
    public static Zone? Find(ReadOnlySpan<char> word) => ByName.TryGetValue(word, out var zone) ? zone
        : word is [_, .., 'T'] && word.Length <= 5 && !word.ContainsAnyExceptInRange('A', 'Z') ? new(word.ToString(), null, null)
        : null;

    private static string? PlaceOf(string name) => name switch
    {
        "IST" => "India",
        "CST" or "CDT" or "PST" or "AST" => "North America",
        "BST" => "Britain",
        "GST" => "the Gulf",
        _ => null,
    };

    /// <param name="Name">In capitals.</param>
    /// <param name="Offset">Seconds east of UTC.</param>
    /// <param name="AssumedPlace">Whose zone it is taken for, if others have the same name.</param>
    internal sealed record Zone(string Name, double? Offset, string? AssumedPlace);
}
