namespace EdgeAgent.Configuration;

/// <summary>Writes TOML values.</summary>
internal static class TomlText
{
    public static string Pair(string key, TomlNode node) => $"{Key(key)} = {Value(node)}";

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
