namespace EdgeAgent.Import;

/// <summary>One exchanger's rows from all of a history's files, in one spool, under one reading of their dates.</summary>
internal sealed class HistoryScan(ExchangerColumns columns, double interval, DateReading reading) : IDisposable
{
    private readonly List<TableScan> tables = [];

    public ExchangerColumns Columns => columns;

    /// <summary>Seconds between rows that have no time.</summary>
    public double Interval => interval;

    public DateReading Reading => reading;

    public TimeReader Times { get; } = new(columns.Parts[0].File.Settings, columns.Exchanger.Time.Epoch, reading);

    public RowSpool Spool { get; } = new(1 + columns.Signals.Count, columns.Parts[0].File.Path);

    /// <summary>What stopped it. Another reading of the dates may be all that this exchanger is asked for, so it is not thrown at once.</summary>
    public InputException? Failure { get; private set; }

    /// <summary>The first row that went against the order of those before it.</summary>
    public Place? FirstOutOfOrder { get; private set; }

    public string? SkippedNote => tables.Find(table => table.Skipped > 0)?.FirstSkipped is var (place, text) && tables.Sum(table => table.Skipped) is var count
        ? $"{count:N0} row{(count == 1 ? " was" : "s were")} not data, such as {(tables.Count == 1 ? $"line {place.Line}" : place)}, which has {Safe.Quote(text)}"
        : null;

    public string? OrderNote => FirstOutOfOrder is { } place ? $"the rows were not in time order, first at {place}, and have been sorted"
        : Spool.IsNewestFirst ? "the rows were newest first, and have been reversed" : null;

    /// <inheritdoc cref="TableScan.DecimalMarks"/>
    public IEnumerable<(int Index, char? Mark)> DecimalMarks => tables[^1].DecimalMarks;

    public List<ValueColumn> ColumnsOf(Signal signal) => [.. tables.SelectMany(table => table.Values).Where(value => value.Signal == signal)];

    /// <param name="file">Its place among the history's files.</param>
    public void BeginFile(int file) => tables.Add(new(columns.Parts[file], this));

    /// <summary>Takes the rows that are left in a reader.</summary>
    public void Take(IRows rows)
    {
        try
        {
            while (Failure == null && rows.Next())
                tables[^1].Take(rows);
        }
        catch (InputException e)
        {
            Failure = e;
        }
    }

    public void EndFile()
    {
        Failure ??= tables[^1].LackOfTimes;
        if (tables.Count > 1 && !Times.HasDates)
            Failure ??= FirstOutOfOrder?.Error("the time goes back, and without dates there is no telling how these files join. Analyse them one by one.");
    }

    public void Add(ReadOnlySpan<double> row, Place place)
    {
        Spool.Add(row);
        if (!Spool.IsOrdered)
            FirstOutOfOrder ??= place;
    }

    public void Dispose() => Spool.Dispose();
}
