namespace EdgeAgent.Import.Layouts;

/// <summary>
/// Joins one series for each signal into rows. Where all were logged together, a row is that scan. Otherwise rows come at the
/// pace of the typical tag, on the times of real values: any closer, and they would only repeat one another.
/// </summary>
internal sealed class SeriesJoin
{
    // Values within this share of a step belong to one scan.
    private const double Slack = 0.1;

    // With so many values that share a time and differ, a name stands for more than one thing.
    private const double MostConflictShare = 0.2;

    private readonly ExchangerColumns columns;
    private readonly List<SeriesCursor> cursors, pacing;
    private readonly double step;
    private long count;

    public SeriesJoin(ExchangerColumns columns, List<RowSpool> series, Between? between)
    {
        this.columns = columns;
        cursors = [.. columns.Signals.Zip(series, (signal, own) => new SeriesCursor(own, signal, columns.Spec.Totals.Has(signal), between))];
        var moving = cursors.FindAll(cursor => cursor.Moves && cursor.Signal.Use() == SignalUse.Transfer) is { Count: > 0 } needed ? needed : cursors.FindAll(cursor => cursor.Moves);
        step = moving.Count == 0 ? 0 : moving.Select(cursor => cursor.Spacing.Usual).Order().ElementAt((moving.Count - 1) / 2);
        pacing = moving.Count == 0 ? cursors : moving.FindAll(cursor => cursor.Spacing.Usual is var usual && usual > step / 1.5 && usual < step * 1.5);
    }

    public IEnumerable<string> Notes
    {
        get
        {
            string TitleOf(SeriesCursor cursor) => Safe.Quote(columns.Read[cursors.IndexOf(cursor)].Title);
            string Listed(Func<SeriesCursor, long> rows) => string.Join(", ", cursors.Where(cursor => rows(cursor) > 0).Select(cursor => $"{cursor.Signal.Name()} in {rows(cursor):N0}"));
            var (interpolated, held) = (Listed(cursor => cursor.Between == Between.Interpolate ? cursor.Filled : 0), Listed(cursor => cursor.Between == Between.Hold ? cursor.Filled : 0));
            string?[] notes =
            [
                $"each tag was read as its own series, and they were joined by time into {count:N0} rows{(step > 0 ? $", usually {HealthText.Duration(step)} apart" : "")}",
                interpolated == "" ? null : $"values were interpolated between their neighbours: {interpolated} rows",
                held == "" ? null : $"values that seem to be logged on change were held: {held} rows; between = \"interpolate\" under [import] would join them by lines",
                Listed(cursor => cursor.Silent) is { Length: > 0 } silent ? $"tags were silent for too long to have a value: {silent} rows" : null,
                cursors.Find(cursor => cursor.Spacing.ConflictShare > MostConflictShare) is { } mixed
                    ? $"{TitleOf(mixed)} often has different values at one time, and the last is used; if it stands for several instruments, "
                        + "list the columns that tell them apart as tag_column under [import]" : null,
            ];
            return notes.OfType<string>();
        }
    }

    /// <summary>After its values, each has the bits of those signals that are only held.</summary>
    public RowSpool Rows()
    {
        var rows = new RowSpool(2 + cursors.Count, columns.Parts[0].File.Path);
        double[] row = new double[rows.Width];
        for (double last = double.NegativeInfinity; NextRow(last) is var (time, slack) && double.IsFinite(time); last = time)
        {
            var held = default(SignalSet);
            for (int i = 0; i < cursors.Count; i++)
            {
                row[1 + i] = cursors[i].At(time, last, slack, step, out bool isHeld);
                held = isHeld ? held.With(cursors[i].Signal) : held;
            }
            (row[0], row[^1]) = (time, held.Bits);
            rows.Add(row);
        }
        count = rows.Count;
        return rows;
    }

    private (double Time, double Slack) NextRow(double last)
    {
        var (first, latest) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var cursor in pacing)
            (first, latest) = (Math.Min(first, cursor.NextTime), Math.Max(latest, cursor.NextTime));
        double slack = Slack * Math.Min(step, first - last);
        if (latest - first <= slack)
            return (first, slack);
        // The others take over only when those that set the pace are silent.
        double time = double.PositiveInfinity;
        foreach (var cursor in pacing)
            time = Math.Min(time, FirstFrom(cursor, last + (1 - Slack) * step));
        foreach (var cursor in time - last > (2 - Slack) * step ? cursors : [])
            time = cursor.Moves ? Math.Min(time, FirstFrom(cursor, last + (1 - Slack) * step)) : time;
        return (time, Slack * step);
    }

    private static double FirstFrom(SeriesCursor cursor, double time)
    {
        cursor.MoveTo(Math.BitDecrement(time));
        return cursor.NextTime;
    }
}
