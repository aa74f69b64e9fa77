namespace EdgeAgent.Import;

/// <summary>Reads one file's rows into its history's spool.</summary>
internal sealed class TableScan
{
    /// <summary>In long format, marks a signal that the row says nothing about, as against one that it says is bad.</summary>
    public const double NotInRow = double.NegativeInfinity;

    // Titles and totals are few. More rows of digits without a time mean that we cannot read this style.
    private const int MostUntimedInARow = 20;

    private readonly HistoryFile file;
    private readonly ColumnPlan plan;
    private readonly HistoryScan history;
    private readonly string[] names;
    private readonly double[] row;
    private readonly int[] places;
    private readonly int width;
    private (Place Place, string Text) firstUntimed;
    private long untimedInARow, timed;

    public TableScan(HistoryPart part, HistoryScan history)
    {
        (file, plan, this.history) = (part.File, part.Plan, history);
        var (exchanger, signals) = (history.Columns.Exchanger, part.Columns);
        // Cells are read without the spaces around them, and an export defuses what a spreadsheet would run.
        names = [.. exchanger.FormerNames.Prepend(exchanger.Name).SelectMany(name => (string[])[name.Trim(), Safe.Defused(name).Trim()]).Distinct()];
        char? usual = file.MarkProvedBy(signals.Select(s => (plan.Long?.Value ?? s.Column, plan.Long == null && s.Binding.Signal.Kind() == SignalKind.Temperature)));
        Values = [.. signals.Select(s => new ValueColumn(file, s.Binding, s.Column,
            file.DecimalMarkOf(plan.Long?.Value ?? s.Column, s.Binding.Signal.Kind() == SignalKind.Temperature, usual)))];
        history.Times.Begin(file.Path, plan.TimeUnit, file.DecimalMarkOf(plan.Time, belowThousand: false, usual));
        places = [.. Values.Select(value => 1 + history.Columns.Signals.IndexOf(value.Signal))];
        width = file.Header.Columns.Count;
        row = new double[1 + history.Columns.Signals.Count];
        Array.Fill(row, plan.Long == null ? double.NaN : NotInRow);
    }

    public ValueColumn[] Values { get; }

    /// <summary>The columns that values are read from, each with its decimal mark if that is known.</summary>
    public IEnumerable<(int Index, char? Mark)> DecimalMarks => Values.Select(value => ((plan.Long?.Value ?? value.Column).Index, value.DecimalMark));

    /// <summary>How many rows were not data.</summary>
    public long Skipped { get; private set; }

    public (Place Place, string Text)? FirstSkipped { get; private set; }

    /// <summary>The error for a file that has ended with digits in its time column, but no time.</summary>
    public InputException? LackOfTimes => timed == 0 && untimedInARow > 0 ? Unreadable() : null;

    public void Take(IRows rows)
    {
        if (plan.Exchanger is { } naming && !IsOurs(rows[naming.Index]))
            return;
        if (TryTime(rows) && (plan.Long is { } columns ? TryTag(rows, columns) : TryColumns(rows)))
            history.Add(row, new(file.Path, rows.Line));
    }

    private bool IsOurs(ReadOnlySpan<char> cell)
    {
        foreach (string name in names)
        {
            if (cell.SequenceEqual(name))
                return true;
        }
        return false;
    }

    private bool TryTime(IRows rows)
    {
        if (plan.Time is not { } time)
        {
            row[0] = history.Spool.Count * history.Interval;
            return true;
        }
        row[0] = history.Times.Read(plan.TimeText(rows), plan.TimeOfDay is null ? rows.Number(time.Index) : double.NaN, rows.Line);
        if (!double.IsNaN(row[0]))
        {
            untimedInARow = 0;
            timed++;
            return true;
        }
        if (rows[time.Index].ContainsAnyInRange('0', '9') && untimedInARow++ == 0)
            firstUntimed = (new(file.Path, rows.Line), plan.TimeText(rows).ToString());
        return untimedInARow > MostUntimedInARow ? throw Unreadable() : Skip(rows, time.Index);
    }

    private InputException Unreadable() => firstUntimed.Place.Error(
        $"{Safe.Quote(firstUntimed.Text)} in the column {Safe.Quote(plan.Time!.Title)} is not a time that we can read. Write times like 2025-03-04 13:30:00.");

    private bool TryColumns(IRows rows)
    {
        for (int extra = width; extra < rows.Count && file.Separator is ',' or ' '; extra++)
        {
            if (NumberReader.LooksLikeNumber(rows[extra]))
                throw InputException.At(file.Path, rows.Line, $"the row has {rows.Count} cells and the header {width}, so its values may be in the wrong columns. Decimal commas need quotes, or another separator such as \";\".");
        }
        if (file.Separator == ' ' && rows.Count < width)
            return Skip(rows, 0); // there is no telling which cell is missing
        if (plan.Time is null && (!HasNumber(rows) || IsSummary(rows)))
            return Skip(rows, 0);
        for (int i = 0; i < Values.Length; i++)
            row[places[i]] = Values[i].Read(rows, Values[i].Column.Index);
        return true;
    }

    private bool HasNumber(IRows rows)
    {
        foreach (var value in Values)
        {
            if (NumberReader.LooksLikeNumber(rows[value.Column.Index]))
                return true;
        }
        return false;
    }

    // With a time column, a footer already fails for want of a time.
    private static bool IsSummary(IRows rows) => rows[0] is [>= 'A', ..] first
        && Column.KeyOf(first.ToString().TrimEnd(':')) is "total" or "totals" or "sum" or "average" or "avg" or "mean" or "min" or "max" or "minimum" or "maximum" or "count";

    private bool TryTag(IRows rows, LongColumns columns)
    {
        bool any = false, bad = columns.Quality is { } quality && rows[quality.Index].StartsWith("bad", StringComparison.OrdinalIgnoreCase);
        for (int i = 0; i < Values.Length; i++)
        {
            bool mine = rows[columns.Tag.Index].SequenceEqual(Values[i].Column.Title);
            row[places[i]] = !mine ? NotInRow : bad ? double.NaN : Values[i].Read(rows, columns.Value.Index);
            any |= mine;
        }
        return any;
    }

    private bool Skip(IRows rows, int telling)
    {
        if (rows.Cells().FirstOrDefault(cell => cell.Length > 0) is { } first && Skipped++ == 0)
            FirstSkipped = (new(file.Path, rows.Line), rows[telling].IsEmpty ? first : rows[telling].ToString());
        return false;
    }
}
