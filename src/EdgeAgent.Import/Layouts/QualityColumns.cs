namespace EdgeAgent.Import.Layouts;

/// <summary>Finds the quality that goes with each value of a table that has a column for each tag.</summary>
internal static class QualityColumns
{
    private static readonly string[] Keys = ["quality", "opcquality", "opc_quality", "qualitycode", "quality_code", "qual", "validity", "qualität", "status"];

    public static bool IsTitle(Column column) => Keys.Contains(column.Key);

    /// <summary>By the index of the value's column.</summary>
    public static Dictionary<int, QualityCodes> Find(HistoryFile file, List<Column> columns)
    {
        var header = file.Header;
        var given = LongTable.Given(file, file.Settings.QualityColumn, "quality_column");
        var values = columns.FindAll(column => column != given && !IsTitle(column) && header.HoldsValues(column));
        bool IsUnmistakable(Column column) => header.CellsOf(column).Exists(QualityCodes.IsUnmistakable);
        // "Pump status" is no quality, and nor is a steam's or a product's.
        bool IsQuality(Column column, bool isOwn) => IsUnmistakable(column)
            || (isOwn && (column.Key.EndsWith("status", StringComparison.Ordinal) ? !header.HoldsValues(column) : header.CellsOf(column).TrueForAll(cell => !cell.AsSpan().ContainsAny('.', ','))));
        Column? Of(Column value) =>
            columns.Find(other => other != value && Keys.Any(key => other.Key.Replace('.', '_') == $"{value.Key.Replace('.', '_')}_{key}") && IsQuality(other, isOwn: true))
            ?? columns.Find(other => other.Index == value.Index + 1 && IsTitle(other) && columns.Count(IsTitle) > 1 && IsQuality(other, isOwn: true))
            ?? given ?? (columns.FindAll(IsTitle) is [var only] && IsQuality(only, isOwn: values.Count == 1) ? only : null);
        if (given == null && !columns.Exists(column => Keys.Any(key => column.Key.EndsWith(key, StringComparison.Ordinal))))
            return [];
        var pairs = columns.Where(column => column != given && !IsTitle(column)).Select(value => (value.Index, Quality: Of(value)!)).Where(pair => pair.Quality != null).ToList();
        var counts = pairs.Select(pair => pair.Quality).Distinct().ToDictionary(quality => quality, _ => new Dictionary<string, long>());
        using (var rows = file.Body())
        {
            while (counts.Count > 0 && rows.Next())
            {
                foreach (var (quality, codes) in counts)
                    QualityCodes.Count(codes, rows[quality.Index]);
            }
        }
        var schemes = counts.ToDictionary(pair => pair.Key, pair => new QualityCodes(pair.Key, pair.Value, file.Settings.GoodQuality));
        return pairs.ToDictionary(pair => pair.Index, pair => schemes[pair.Quality]);
    }
}
