namespace EdgeAgent.Import;

/// <summary>One file of a history, with the column of each of an exchanger's signals that it has.</summary>
internal sealed record HistoryPart(ColumnPlan Plan, List<(SignalBinding Binding, Column Column)> Columns)
{
    public HistoryFile File => Plan.File;
}

/// <summary>One pass over all of a history's files into one spool, under one reading of their dates.</summary>
internal sealed class HistoryScan(ImportSettings settings, ExchangerConfig exchanger, List<Signal> signals, double interval, DateReading reading, string name) : IDisposable
{
    private readonly List<TableScan> tables = [];

    public ExchangerConfig Exchanger => exchanger;

    /// <summary>What the spool's rows hold after the time.</summary>
    public List<Signal> Signals => signals;

    /// <summary>Seconds between rows that have no time.</summary>
    public double Interval => interval;

    public DateReading Reading => reading;

    public TimeReader Times { get; } = new(settings, exchanger.Time.Epoch, reading);

    public RowSpool Spool { get; } = new(1 + signals.Count, name);

    /// <summary>The first row that went against the order of those before it.</summary>
    public Place? FirstOutOfOrder { get; private set; }

    public string? SkippedNote => tables.Find(table => table.Skipped > 0)?.FirstSkipped is var (place, text) && tables.Sum(table => table.Skipped) is var count
        ? $"{count:N0} row{(count == 1 ? " was" : "s were")} not data, such as {(tables.Count == 1 ? $"line {place.Line}" : place)}, which has {Safe.Quote(text)}"
        : null;

    public string? OrderNote => FirstOutOfOrder is { } place ? $"the rows were not in time order, first at {place}, and have been sorted"
        : Spool.IsNewestFirst ? "the rows were newest first, and have been reversed" : null;

    public List<ValueColumn> ColumnsOf(Signal signal) => [.. tables.SelectMany(table => table.Values).Where(value => value.Signal == signal)];

    public HistoryScan Run(IReadOnlyList<HistoryPart> parts, Progress progress)
    {
        foreach (var part in parts.Count == 1 ? parts : InTimeOrder(parts))
        {
            tables.Add(new(part, this));
            tables[^1].Run(progress);
            if (tables.Count > 1 && !Times.HasDates && FirstOutOfOrder is { } place)
                throw place.Error("the time goes back, and without dates there is no telling how these files join. Analyse them one by one.");
        }
        return this;
    }

    public void Add(ReadOnlySpan<double> row, Place place)
    {
        Spool.Add(row);
        if (!Spool.IsOrdered)
            FirstOutOfOrder ??= place;
    }

    public void Dispose() => Spool.Dispose();

    // A shell lists April before March. Files that are each newest first are joined that way too.
    private List<HistoryPart> InTimeOrder(IReadOnlyList<HistoryPart> parts)
    {
        var dated = parts.Select(part => (Part: part, Times: FirstTimes(part))).ToList();
        if (dated.Exists(file => file.Times.Count == 0))
            return [.. parts];
        int direction = dated.Sum(file => Math.Sign(file.Times[^1] - file.Times[0])) < 0 ? -1 : 1;
        return [.. dated.OrderBy(file => direction * file.Times[0]).Select(file => file.Part)];
    }

    private List<double> FirstTimes(HistoryPart part)
    {
        var times = new TimeReader(settings, exchanger.Time.Epoch, reading);
        times.Begin(part.File.Path, part.Plan.TimeUnit, part.File.DecimalMarkOf(part.Plan.Time));
        return part.Plan.Time == null ? []
            : [.. part.File.Header.FirstRows.Select(row => times.Read(part.Plan.TimeText(row.Cells), double.NaN, row.Line)).Where(double.IsFinite)];
    }
}
