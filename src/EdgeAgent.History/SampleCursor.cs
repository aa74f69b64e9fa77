namespace EdgeAgent.Import;

/// <summary>Walks a spool's rows as samples. A row that repeats the one before exactly is left out.</summary>
internal sealed class SampleCursor(RowSpool spool, ExchangerColumns columns, double start)
{
    // In long format, a tag that has not come for longer is taken as missing.
    private const int MostRowsHeld = 60;

    // A tag whose time is this share of the last interval after the scan's first belongs to the next scan.
    private const double NextScanShare = 0.9;

    private readonly Signal[] signals = [.. columns.Signals];
    private readonly bool isLongFormat = columns.IsLongFormat;
    private readonly int[] heldFor = new int[1 + columns.Signals.Count];
    private readonly double[] row = new double[1 + columns.Signals.Count];
    private readonly double[] previous = [double.NaN, .. new double[columns.Signals.Count]];
    private Sample sample = columns.Constants;
    private long place;

    /// <summary>Valid until <see cref="Next"/>.</summary>
    public ref readonly Sample Current => ref sample;

    public void Skip(long rows) => place += rows;

    public bool Next()
    {
        while (place < spool.Count)
        {
            var values = isLongFormat ? GatherScan() : spool[place++];
            if (values[0] == previous[0] && values.SequenceEqual(previous))
                continue;
            previous[0] = values[0];
            sample.Time = values[0] - start;
            for (int i = 1; i < values.Length; i++)
                sample[signals[i - 1]] = previous[i] = values[i];
            return true;
        }
        return false;
    }

    /// <summary>In long format, gathers rows into one until a tag comes round again.</summary>
    private ReadOnlySpan<double> GatherScan()
    {
        spool[place++].CopyTo(row);
        for (double latest = row[0]; place < spool.Count; place++)
        {
            var next = spool[place];
            int tag = 1 + next[1..].IndexOfAnyExcept(TableScan.NotInRow);
            bool cameRound = row[tag] != TableScan.NotInRow;
            bool isLate = next[0] - row[0] > NextScanShare * (row[0] - previous[0]);
            if (next[0] != latest && (cameRound || isLate))
                break;
            for (; tag < row.Length; tag++)
                row[tag] = next[tag] == TableScan.NotInRow ? row[tag] : next[tag];
            latest = next[0];
        }
        HoldAbsentTags();
        return row;
    }

    // A historian stores a value only when it changes, so a tag that did not come keeps its last value for a while.
    private void HoldAbsentTags()
    {
        for (int i = 1; i < row.Length; i++)
        {
            heldFor[i] = row[i] == TableScan.NotInRow ? heldFor[i] + 1 : 0;
            if (heldFor[i] == 0)
                continue;
            bool stillHolds = !double.IsNaN(previous[0]) && (heldFor[i] <= MostRowsHeld || Rests(signals[i - 1]));
            row[i] = stillHolds ? previous[i] : double.NaN;
        }
    }

    // A state, a valve's position and an idle counter may go unchanged for months.
    private bool Rests(Signal signal) => signal.Kind() is SignalKind.State or SignalKind.Number || columns.Spec.Totals.Has(signal);
}
