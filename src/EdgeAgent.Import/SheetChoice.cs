using EdgeAgent.Import.Proposals;

namespace EdgeAgent.Import;

/// <summary>The sheet of a workbook that holds the history.</summary>
/// <param name="Index">From 0.</param>
/// <param name="Header">Its table's.</param>
/// <param name="Name">Null if it is the only sheet.</param>
/// <param name="Note">Says that it was chosen, if other sheets hold tables too.</param>
internal sealed record SheetChoice(int Index, Header Header, string? Name, string? Note)
{
    // A shorter table is a summary.
    private const int FewestRows = 12;

    /// <summary>Null if none holds a table.</summary>
    public static SheetChoice? Among(List<(string Name, Header? Header)> sheets, string path, string? wanted)
    {
        var tables = sheets.Index().Where(sheet => sheet.Item.Header != null && (wanted == null || sheet.Item.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase)))
            .Select(sheet => new SheetChoice(sheet.Index, sheet.Item.Header!, sheets.Count > 1 ? sheet.Item.Name : null, null)).ToList();
        if (tables.Count == 0)
        {
            return wanted == null ? null
                : throw new InputException($"{path}: there is no table on a sheet called {Safe.Quote(wanted)}. {Spelling.Suggest(wanted, sheets.Select(sheet => sheet.Name))}");
        }
        var merit = tables.Max(table => Merit(table.Header));
        return tables.FindAll(table => Merit(table.Header) == merit) switch
        {
            [var best] => tables.Count == 1 ? best : best with { Note = $"of {tables.Count} sheets with tables, {Safe.Quote(best.Name)} is read; sheet under [import] chooses another" },
            var equals => throw new InputException($"{path}: the sheets {string.Join(" and ", equals.Select(table => Safe.Quote(table.Name)))} "
                + $"{(equals.Count == 2 ? "both" : "all")} hold such a table. Choose one with sheet = {Safe.Quote(equals.MaxBy(table => table.Header.FirstRows.Count)!.Name)} under [import]."),
        };
    }

    /// <summary>In order of weight. One known name may be no more than "date".</summary>
    private static (int Known, bool HasTemperatures, bool IsLong, bool HasTime) Merit(Header header) => (
        header.Recognised > 2 ? header.Recognised : 0,
        header.Columns.Count(column => column.Unit?.Dimension == Dimension.Temperature || ColumnName.Of(column).SuggestsTemperature) >= 2,
        header.FirstRows.Count >= FewestRows,
        TimeColumn.Find(header) != null);
}
