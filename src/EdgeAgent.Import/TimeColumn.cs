namespace EdgeAgent.Import;

/// <summary>Finds the column that holds the time.</summary>
internal static class TimeColumn
{
    public static readonly string[] Keys =
        ["time", "timestamp", "time_stamp", "datetime", "date_time", "date/time", "date", "time_utc", "utc", "elapsed", "elapsed_s", "time_s", "zeit", "zeitstempel", "datum", "tempo", "fecha", "ts",
            "timestring", "last_changed", "dateandtime", "t_stamp"];

    private static readonly string[] Words = ["time", "date", "stamp", "zeit", "datum", "tijd", "tid", "heure", "horodat", "fecha", "hora", "tiempo", "data", "ora", "czas", "aika", "logged"];

    /// <summary>A column that only looks like times is taken too, so that it is refused by name rather than passed over.</summary>
    public static Column? Find(Header header) =>
        (Header.Matching(header.Columns, "time").FirstOrDefault() ?? header.Keyed(Keys))
        ?? header.Columns.FirstOrDefault(column => Written(header, column) is { HasDate: true })
        ?? header.Columns.FirstOrDefault(column => LooksLikeDates(header, column))
        ?? header.Columns.FirstOrDefault(column => Written(header, column) != null)
        ?? header.Columns.FirstOrDefault(column => column.Unit?.Dimension == Dimension.Time && (column.Index == 0 || column.Key.Contains("time", StringComparison.Ordinal)))
        ?? header.Columns.FirstOrDefault(column => UnitOf(column) != null && column.Index <= 1 && Rises(header, column));

    /// <summary>The unit of a time in plain numbers: in brackets, or as in t_s and time_min.</summary>
    public static Unit? UnitOf(Column? time) => time?.Unit is { Dimension: Dimension.Time } stated ? stated
        : time?.Key.Split('_') is ["t" or "time" or "elapsed" or "zeit", var suffix] && Units.Find(suffix) is { Dimension: Dimension.Time } unit ? unit : null;

    /// <summary>Whether it holds dates or times of day in words.</summary>
    public static bool IsAnotherTime(Header header, Column column) => Written(header, column) != null;

    /// <summary>The pair that a column belongs to, if a date and a time of day stand side by side.</summary>
    public static (Column Date, Column Clock)? DateAndClock(Header header, Column time) =>
        Written(header, time) is { } written && header.Columns.FirstOrDefault(other => Math.Abs(other.Index - time.Index) == 1
            && Written(header, other) is { } beside && beside.HasDate != written.HasDate && (beside.HasDate ? beside : written).Clock == 0) is { } partner
            ? written.HasDate ? (time, partner) : (partner, time)
            : null;

    /// <summary>A column of plain numbers that only rise, under a name that speaks of time.</summary>
    public static Column? Counting(Header header) => header.Columns.FirstOrDefault(column => IsNamedAsTime(column) && Rises(header, column));

    // A workbook gives a bare date a time of midnight.
    public static string Joined(ReadOnlySpan<char> date, ReadOnlySpan<char> clock) => $"{(date.EndsWith(" 00:00:00.000") ? date[..10] : date)} {clock}";

    public static bool IsNamedAsTime(Column column) =>
        column.Key.Split('_', '/', '.').Any(part => Words.Any(word => word.Length > 3 && word != "data" ? part.Contains(word, StringComparison.Ordinal) : part == word));

    private static bool Rises(Header header, Column column) => Cells(header, column).Select(cell => new NumberReader('.').Read(cell)).ToList() is { Count: > 2 } numbers
        && numbers.Zip(numbers.Skip(1)).All(pair => pair.First <= pair.Second) && numbers[0] < numbers[^1];

    // Texts that change from row to row, with several groups of digits: four and a colon under any name, or two under one that speaks of time.
    private static bool LooksLikeDates(Header header, Column column)
    {
        static int Groups(string cell) => cell.Where((c, i) => char.IsAsciiDigit(c) && (i == 0 || !char.IsAsciiDigit(cell[i - 1]))).Count();
        var cells = Cells(header, column).ToList();
        bool named = IsNamedAsTime(column) && Written(header, column) == null;
        return cells.Distinct().Count() > 1 && cells.Count(cell => !NumberReader.LooksLikeNumber(cell)
            && (named ? Groups(cell) >= 2 : Groups(cell) >= 4 && cell.Contains(':', StringComparison.Ordinal))) > cells.Count / 2;
    }

    private static IEnumerable<string> Cells(Header header, Column column) =>
        header.FirstRows.Where(row => row.Numbers > 0).Select(row => row.Cells.ElementAtOrDefault(column.Index) ?? "").Where(cell => cell.Length > 0);

    /// <summary>The column's first cell, if that is a date or time in words rather than a number.</summary>
    private static DateText? Written(Header header, Column column) =>
        Cells(header, column).FirstOrDefault() is { } first && !NumberReader.LooksLikeNumber(first) && DateText.TryParse(first, out var date) ? date : null;
}
