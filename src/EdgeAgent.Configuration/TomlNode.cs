using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace EdgeAgent.Configuration;

/// <summary>A TOML value with its line: a string, double, bool, list of nodes or table of nodes.</summary>
internal sealed partial record TomlNode(object Value, int Line)
{
    public Dictionary<string, TomlNode>? Table => Value as Dictionary<string, TomlNode>;

    public List<TomlNode>? List => Value as List<TomlNode>;

    /// <summary>Whether any reader has asked for it. One that none has is without effect.</summary>
    public bool WasRead { get; set; }

    public static TomlNode NewTable(int line) => new(new Dictionary<string, TomlNode>(), line);

    public static TomlNode Parse(string text, string file)
    {
        text = text.ReplaceLineEndings("\n");
        TomlLimits.Require(text, file);
        var document = SyntaxParser.Parse(text, file, true);
        if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line) ?? "";
            throw InputException.At(file, error.Span.Start.Line + 1,
                $"this is not valid TOML, at column {error.Span.Start.Column + 1}: {Cause(error.Message, line)}.{Hint(line)}");
        }
        var root = NewTable(1);
        Fill(root, document.KeyValues, file);
        foreach (var table in document.Tables)
        {
            var path = Path(table.Name!);
            var (parent, line) = (Descend(root, path.SkipLast(1), LineOf(table.Name!), file).Table!, LineOf(table.Name!));
            if (table is TableArraySyntax)
            {
                parent.TryAdd(path[^1], new(new List<TomlNode>(), line));
                (parent[path[^1]].List ?? throw InputException.At(file, line, $"{Safe.Quote(path[^1])} is already defined as something else.")).Add(NewTable(line));
            }
            Fill(Descend(root, path, line, file), table.Items, file);
        }
        return root;
    }

    /// <summary>This table over another: its own keys win, table by table.</summary>
    public TomlNode Over(TomlNode under)
    {
        var merged = new Dictionary<string, TomlNode>(under.Table!);
        foreach (var (key, node) in Table!)
            merged[key] = node.Table != null && merged.GetValueOrDefault(key) is { Table: not null } lower ? node.Over(lower) : node;
        return this with { Value = merged };
    }

    // The parser repeats what it has found, and that may be a secret, even on a line of its own.
    private static string Cause(string message, string line) =>
        message.Contains("already defined", StringComparison.Ordinal) ? "that key or table is given twice"
        : SecretKey().IsMatch(line) ? "write it as key = \"text\", or as key = 'text' if the text has a \\ or a \""
        : Echo().Replace(Safe.Line(message), "").TrimEnd('.');

    private static string Hint(string line) => line.AsSpan().ContainsAny("“”‘’") ? " Use straight quotes (\")."
        : !SecretKey().IsMatch(line) && line.Split('=') is [_, var value] && Units.Split(value) is (_, { Length: > 0 })
            ? $" A quantity goes in quotes: {Safe.Quote(value.Trim())}."
        : "";

    [GeneratedRegex("pass|token|url", RegexOptions.IgnoreCase)]
    private static partial Regex SecretKey();

    [GeneratedRegex(@"(?<!xpecting( token)?|token:) `\w.*?`")]
    private static partial Regex Echo();

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static List<string> Path(KeySyntax key) =>
        [.. key.DotKeys.Select(item => item.Key).Prepend(key.Key).Select(part => part is BareKeySyntax bare ? bare.Key!.Text! : ((StringValueSyntax)part!).Value!)];

    private static TomlNode Descend(TomlNode node, IEnumerable<string> path, int line, string file)
    {
        foreach (string key in path)
        {
            node.Table!.TryAdd(key, NewTable(line));
            node = node.Table[key].List is [.., var last] ? last : node.Table[key];
            if (node.Table == null)
                throw InputException.At(file, line, $"{Safe.Quote(key)} is already defined as a value, so it cannot hold keys.");
        }
        return node;
    }

    private static TomlNode Fill(TomlNode table, IEnumerable<KeyValueSyntax> pairs, string file)
    {
        foreach (var pair in pairs)
        {
            var (path, line) = (Path(pair.Key!), LineOf(pair.Key!));
            if (!Descend(table, path.SkipLast(1), line, file).Table!.TryAdd(path[^1], Convert(pair.Value!, line, file)))
                throw InputException.At(file, line, $"{Safe.Quote(path[^1])} is given twice. Remove one.");
        }
        return table;
    }

    private static TomlNode Convert(ValueSyntax value, int line, string file) => value switch
    {
        StringValueSyntax text => new(text.Value ?? "", line),
        IntegerValueSyntax whole => new((double)whole.Value, line),
        FloatValueSyntax number => new(number.Value, line),
        BooleanValueSyntax flag => new(flag.Value, line),
        ArraySyntax array => new(array.Items.Select(item => Convert(item.Value!, line, file)).ToList(), line),
        InlineTableSyntax inline => Fill(NewTable(line), inline.Items.Select(item => item.KeyValue!), file),
        _ => throw InputException.At(file, line, "no setting takes a date. Put the value in quotes."),
    };
}
