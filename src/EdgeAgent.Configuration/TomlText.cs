namespace EdgeAgent.Configuration;

/// <summary>Writes TOML values.</summary>
internal static class TomlText
{
    public static string Pair(string key, TomlNode node) => $"{Key(key)} = {Value(node)}";

    /// <summary>A line for each pair.</summary>
    public static string Lines(IEnumerable<KeyValuePair<string, TomlNode>> pairs) => string.Concat(pairs.Select(pair => Pair(pair.Key, pair.Value) + "\n"));

    /// <summary>A configuration, laid out as the manual has it.</summary>
    public static string Document(TomlNode root)
    {
        static string Block(string? header, IEnumerable<KeyValuePair<string, TomlNode>> pairs) => header == null ? Lines(pairs) : $"{header}\n{Lines(pairs)}";
        static IEnumerable<string> Blocks(string? header, string prefix, TomlNode table, string[] apart)
        {
            var parts = table.Table!.ToLookup(pair => apart.Contains(pair.Key) && (pair.Value.Table != null || pair.Value.List?.TrueForAll(item => item.Table != null) == true));
            return parts[true].OrderBy(pair => Array.IndexOf(apart, pair.Key)).SelectMany(pair => pair.Value.List is { } list
                ? list.SelectMany(item => Blocks($"[[{prefix}{pair.Key}]]", $"{prefix}{pair.Key}.", item, ["datasheet", "signals"]))
                : [Block($"[{prefix}{pair.Key}]", pair.Value.Table!)]).Prepend(Block(header, parts[false]));
        }
        return string.Join('\n', Blocks(null, "", root, ["import", "modbus_server", "device", "exchanger", "train"]).Where(block => block != ""));
    }

    private static string Key(string key) => key.Length > 0 && key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') ? key : Safe.TomlString(key);

    private static string Value(TomlNode node) => node.Value switch
    {
        string text => Safe.TomlString(text),
        bool flag => flag ? "true" : "false",
        double number => number.ToString("R"),
        List<TomlNode> list => $"[{string.Join(", ", list.Select(Value))}]",
        _ => $"{{ {string.Join(", ", node.Table!.Select(pair => Pair(pair.Key, pair.Value)))} }}",
    };
}
