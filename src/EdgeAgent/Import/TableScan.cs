namespace EdgeAgent.Import;

/// <summary>One pass over a file's rows into a spool, under one assumption about the order of day and month.</summary>
internal sealed class TableScan : IDisposable
{
    /// <summary>In long format, marks a signal that the row says nothing about, as against one that it says is bad.</summary>
    public const double NotInRow = double.NegativeInfinity;

    private readonly HistoryFile file;
    private readonly ColumnPlan plan;
    private readonly string[] names;
    private readonly double interval;
    private readonly double[] row;
    private long skipped, untimedInARow;
    private (long Line, string Text)? firstSkipped;

    public TableScan(HistoryFile file, ColumnPlan plan, ExchangerConfig exchanger, List<(SignalBinding Binding, Column Column)> signals, double interval, DateOrder order, LocalClock local)
    {
        (this.file, this.plan, this.interval) = (file, plan, interval);
        // Cells are read without the spaces around them, and an export defuses what a spreadsheet would run.
        names = [.. exchanger.FormerNames.Prepend(exchanger.Name).SelectMany(name => (string[])[name.Trim(), Safe.Defused(name).Trim()]).Distinct()];
        char? usual = file.Settings.DecimalMark ?? MarkOf(signals.Select(s => (plan.Long?.Value ?? s.Column, plan.Long == null && s.Binding.Signal.Kind() == SignalKind.Temperature)))
            ?? MarkOf(file.Header.Columns.Select(column => (column, false))) ?? (file.Separator == ',' ? '.' : null);
        char? MarkFor(Column? column, bool small) => file.Settings.DecimalMark ?? (column == null ? null : MarkOf([(column, small)])) ?? usual;
        Values = signals.ConvertAll(s => new ValueColumn(file, s.Binding, s.Column, MarkFor(plan.Long?.Value ?? s.Column, s.Binding.Signal.Kind() == SignalKind.Temperature)));
        Times = new TimeReader(file, plan.TimeUnit, exchanger.Time.Epoch, order, new NumberReader(MarkFor(plan.Time, false)), local);
        row = new double[1 + signals.Count];
        Spool = new RowSpool(row.Length, file.Path);
    }

    public List<ValueColumn> Values { get; }

    public TimeReader Times { get; }

    public RowSpool Spool { get; }

    public string? SkippedNote => firstSkipped is var (line, text) ? $"{skipped:N0} row{(skipped == 1 ? " was" : "s were")} not data, such as line {line}, which has {Safe.Quote(text)}" : null;

    public void Run(Progress progress)
    {
        using var rows = file.Body();
        while (rows.Next())
        {
            if (rows.Line % 8192 == 0)
                progress.Report($"Reading {file.Path}", rows.Share);
            if (plan.Exchanger is { } naming && !IsOurs(rows[naming.Index]))
                continue;
            if (TryTime(rows) && (plan.Long is { } columns ? TryTag(rows, columns) : TryColumns(rows)))
                Spool.Add(row);
        }
    }

    public void Dispose() => Spool.Dispose();

    private bool IsOurs(ReadOnlySpan<char> cell)
    {
        foreach (string name in names)
        {
            if (cell.SequenceEqual(name))
                return true;
        }
        return false;
    }

    /// <summary>The decimal mark that most of the first rows' cells prove. A temperature never reaches a thousand, so its mark is always decimal.</summary>
    private char? MarkOf(IEnumerable<(Column Column, bool BelowThousand)> columns)
    {
        int lead = 0;
        foreach (var (column, small) in columns)
            lead += file.Header.FirstRows.Sum(first => NumberReader.MarkProvedBy(first.Cells.ElementAtOrDefault(column.Index), small) switch { '.' => 1, ',' => -1, _ => 0 });
        return lead > 0 ? '.' : lead < 0 ? ',' : null;
    }

    private bool TryTime(IRows rows)
    {
        if (plan.Time is not { } time)
        {
            row[0] = Spool.Count * interval;
            return true;
        }
        row[0] = plan.TimeOfDay is { } clock
            ? Times.Read($"{DatePart(rows[time.Index])} {rows[clock.Index]}", double.NaN, rows.Line)
            : Times.Read(rows[time.Index], rows.Number(time.Index), rows.Line);
        if (!double.IsNaN(row[0]))
        {
            untimedInARow = 0;
            return true;
        }
        // Titles and totals are few. Many rows of digits without a time mean that we cannot read this style.
        if (rows[time.Index].ContainsAnyInRange('0', '9') && ++untimedInARow > 20)
            throw InputException.At(file.Path, rows.Line, $"{Safe.Quote(rows[time.Index])} in the column {Safe.Quote(time.Title)} is not a time that we can read. Write times like 2025-03-04 13:30:00.");
        return Skip(rows, time.Index);
    }

    // A workbook gives a bare date a time of midnight.
    private static ReadOnlySpan<char> DatePart(ReadOnlySpan<char> date) => date.EndsWith(" 00:00:00.000") ? date[..10] : date;

    private bool TryColumns(IRows rows)
    {
        int width = file.Header.Columns.Count;
        for (int extra = width; extra < rows.Count && file.Separator is ',' or ' '; extra++)
        {
            if (NumberReader.LooksLikeNumber(rows[extra]))
                throw InputException.At(file.Path, rows.Line, $"the row has {rows.Count} cells and the header {width}, so its values may be in the wrong columns. Decimal commas need quotes, or another separator such as \";\".");
        }
        if (file.Separator == ' ' && rows.Count < width)
            return Skip(rows, 0); // there is no telling which cell is missing
        if (plan.Time == null && !Values.Exists(value => NumberReader.LooksLikeNumber(rows[value.Column.Index])) || IsSummary(rows))
            return Skip(rows, 0);
        for (int i = 0; i < Values.Count; i++)
            row[1 + i] = Values[i].Read(rows, Values[i].Column.Index);
        return true;
    }

    // With a time column, a footer already fails for want of a time.
    private bool IsSummary(IRows rows) => plan.Time == null && rows[0] is [>= 'A', ..] first
        && Column.KeyOf(first.ToString().TrimEnd(':')) is "total" or "totals" or "sum" or "average" or "avg" or "mean" or "min" or "max" or "minimum" or "maximum" or "count";

    private bool TryTag(IRows rows, LongColumns columns)
    {
        bool any = false, bad = columns.Quality is { } quality && rows[quality.Index].StartsWith("bad", StringComparison.OrdinalIgnoreCase);
        for (int i = 0; i < Values.Count; i++)
        {
            bool mine = rows[columns.Tag.Index].SequenceEqual(Values[i].Column.Title);
            row[1 + i] = !mine ? NotInRow : bad ? double.NaN : Values[i].Read(rows, columns.Value.Index);
            any |= mine;
        }
        return any;
    }

    private bool Skip(IRows rows, int telling)
    {
        if (rows.Cells().FirstOrDefault(cell => cell.Length > 0) is { } first && skipped++ == 0)
            firstSkipped = (rows.Line, rows[telling].IsEmpty ? first : rows[telling].ToString());
        return false;
    }
}
