using EdgeAgent.Import;

namespace EdgeAgent.Analysis;

/// <summary>The plant's own record of its cleanings: a date in each row of a text file or a workbook, and perhaps the exchanger's name.</summary>
internal sealed class CleaningLog
{
    public const int MostRows = 20_000;

    private readonly List<Entry> entries = [];
    private readonly ImportSettings settings;

    /// <param name="path">The file.</param>
    /// <param name="config">Its exchangers' names, and how it reads dates.</param>
    public CleaningLog(string path, AgentConfig config)
    {
        settings = config.Import;
        int? nameColumn = null;
        foreach (var (line, cells) in RowsOf(path))
        {
            var place = new Place(path, line);
            if (line > MostRows)
                throw place.Error($"a log of cleanings may have up to {MostRows:N0} rows. Is this the right file?");
            if ((cells.Select(DateIn).FirstOrDefault(date => date != null) ?? ExcelDate(cells)) is { } date)
                entries.Add(new(place, date, nameColumn is { } column && cells.ElementAtOrDefault(column) is { Length: > 0 } name ? name : NameIn(cells, config)));
            else if (entries.Count == 0 && !cells.Any(cell => cell is [>= '0' and <= '9', ..]))
                nameColumn = Array.FindIndex(cells, cell => Column.KeyOf(cell) == "exchanger") is >= 0 and var found ? found : nameColumn;
            else if (cells.Any(cell => cell.Any(char.IsAsciiDigit)) && Column.KeyOf(cells[0].TrimEnd(':')) is not ("total" or "totals" or "sum"))
                throw place.Error($"{Safe.Quote(string.Join(' ', cells))} holds no date that we can read. Write it like 2025-03-04.");
        }
        if (entries.Count == 0)
            throw new InputException($"{path}: there are no dates in this log of cleanings. Write one a line, like 2025-03-04.");
        var names = config.Exchangers.SelectMany(exchanger => exchanger.FormerNames.Prepend(exchanger.Name)).ToList();
        if (entries.TrueForAll(entry => entry.Exchanger != null && !names.Contains(entry.Exchanger, StringComparer.OrdinalIgnoreCase)))
            throw entries[0].Place.Error($"no row is for an exchanger of this history, and the first is for {Safe.Quote(entries[0].Exchanger)}. {Spelling.Suggest(entries[0].Exchanger!, names)}");
        entries = entries.ConvertAll(entry => entry with
        {
            Exchanger = config.Exchangers.FirstOrDefault(exchanger => exchanger.FormerNames.Contains(entry.Exchanger, StringComparer.OrdinalIgnoreCase))?.Name ?? entry.Exchanger,
        });
    }

    /// <summary>This history's cleanings, in seconds from its first row. A bare date is its whole day.</summary>
    public List<(double From, double To)> In(History history)
    {
        var proven = entries.Select(entry => DateText.TryParse(entry.Date, out var date) && date.NeedsOrder ? date.ProvenOrder : null).OfType<DateOrder>().Distinct().ToList();
        var order = proven is [var only] ? only : settings.DateOrder ?? history.ProvenOrder;
        return [.. entries.Where(entry => entry.Exchanger?.Equals(history.Spec.Name, StringComparison.OrdinalIgnoreCase) ?? true).Select(entry => Period(entry, history, order)).Distinct().Order()];
    }

    private static IEnumerable<(long Line, string[] Cells)> RowsOf(string path)
    {
        using var stream = HistoryFile.OpenSeekable(path);
        Span<byte> start = stackalloc byte[4];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        bool isWorkbook = WorkbookRows.IsWorkbook(start);
        using IRows rows = isWorkbook ? new WorkbookRows(stream, path, 0) : new DelimitedRows(TextFile.Read(stream), ';', path, () => 0);
        while (rows.Next())
        {
            // A comma is a separator too, but for the one in "March 4, 2025".
            string[] cells = isWorkbook ? rows.Cells() : [.. rows.Cells().SelectMany(cell => cell.Split('\t'))
                .SelectMany(cell => DateText.TryParse(cell, out _) && cell.Contains(", ", StringComparison.Ordinal) ? [cell] : cell.Split(',')).Select(cell => cell.Trim().Trim('"'))];
            if (cells is not [['#', ..], ..])
                yield return (rows.Line, cells);
        }
    }

    // A remark may follow the date without a separator.
    private static string? DateIn(string cell)
    {
        string[] words = cell.Split(' ', 7);
        return Enumerable.Range(0, words.Length).Select(dropped => string.Join(' ', words[..^dropped]))
            .FirstOrDefault(text => (DateText.TryParse(text, out var date) && date.HasDate) || (text == cell && Units.Seconds(text) != null));
    }

    // Only in the first cell, and only from 1995 to 2050: elsewhere such a number may be a cost.
    private static string? ExcelDate(string[] cells) =>
        cells is [var first, ..] && new NumberReader('.').Read(first) is > 34_700 and < 54_800 and var days ? DateTime.FromOADate(days).ToString("s") : null;

    private static string? NameIn(string[] cells, AgentConfig config) =>
        config.Exchangers.SelectMany(exchanger => exchanger.FormerNames.Prepend(exchanger.Name)).FirstOrDefault(name => cells.Contains(name, StringComparer.OrdinalIgnoreCase));

    private (double From, double To) Period(Entry entry, History history, DateOrder? order)
    {
        if (!DateText.TryParse(entry.Date, out var date) || !date.HasDate)
            return (Units.Seconds(entry.Date)!.Value, Units.Seconds(entry.Date)!.Value);
        if (date is { NeedsOrder: true, IsAmbiguous: true, IsDotted: false } && order == null)
            throw entry.Place.Error($"the date {Safe.Quote(entry.Date)} could be day first or month first. Write it like 2025-03-04, or set date_order under [import].");
        double seconds = date.Seconds(date.ProvenOrder is { } own && date.NeedsOrder ? own : date.IsDotted ? DateOrder.DMY : order ?? DateOrder.DMY);
        if (double.IsNaN(seconds))
            throw entry.Place.Error($"{Safe.Quote(entry.Date)} is not a date.");
        double steady = date.ZoneOffset is { } offset ? seconds - offset : new LocalClock(settings.TimeZone, mayInfer: false).ToSteady(seconds);
        double from = history.ElapsedAt(steady) ?? throw entry.Place.Error("the history has no dates, so give each cleaning as a time from its first row, such as \"12 d\".");
        return (from, from + (date.Clock == 0 ? 86400 : 0));
    }

    private sealed record Entry(Place Place, string Date, string? Exchanger);
}
