using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Import;

/// <summary>Which part of a history the monitor learns from.</summary>
internal static class LearningTime
{
    private const double UsualShare = 0.15;
    private const int FewestRows = 20;

    // To screen all of a long history, only to learn how much of it is usable, would take nearly as long as the analysis.
    // These many stretches, spread evenly, stand for it.
    private const int Stretches = 200, RowsInStretch = 250;

    // With fewer usable rows than this among them, too few stretches have met the exchanger running.
    private const int FewestRowsSampled = Stretches * RowsInStretch / 4;

    public static ExchangerSpec Settle(History history, ExchangerConfig exchanger) =>
        exchanger.CleanPeriod is var (from, to) ? InPeriod(history, exchanger, from, to)
        : exchanger.LearnForIsGiven ? history.Spec
        : history.Spec with { LearnFor = Usual(history) };

    /// <summary>The running time of the first 15 % of the usable rows.</summary>
    private static double Usual(History history)
    {
        long skipped = history.CanSkip && history.Length > 2 * Stretches * RowsInStretch ? history.Length / Stretches - RowsInStretch : 0;
        long usable = Usable(history, skipped).LongCount();
        if (skipped > 0 && usable < FewestRowsSampled)
        {
            skipped = 0;
            usable = Usable(history).LongCount();
        }
        int wanted = Math.Max(FewestRows, (int)Math.Ceiling(UsualShare * usable));
        var (rows, seconds) = Total(Usable(history, skipped).Take(wanted));
        double rowsForEach = (double)(RowsInStretch + skipped) / RowsInStretch;
        return seconds > 0 ? seconds * rowsForEach * Math.Max(1, (double)FewestRows / rows) : history.Spec.LearnFor;
    }

    private static ExchangerSpec InPeriod(History history, ExchangerConfig exchanger, Moment from, Moment to)
    {
        double Elapsed(Moment moment) => !moment.IsDate ? moment.Seconds : history.ElapsedAt(moment.Seconds)
            ?? throw exchanger.Source.Error("clean_period", "the file has no dates, so give times from its first row, such as [\"2 h\", \"10 h\"].");
        var (start, end) = (Elapsed(from), Elapsed(to));
        var (rows, seconds) = Total(Usable(history).SkipWhile(row => row.Time < start).TakeWhile(row => row.Time <= end));
        return rows >= FewestRows && seconds > 0 ? history.Spec with { LearnFrom = start, LearnFor = seconds }
            : throw exchanger.Source.Error("clean_period", $"clean_period has {rows} usable rows, and learning needs {FewestRows}. The file runs "
                + (history.StartDate == null ? $"for {HealthText.Duration(history.Span)}." : $"from {history.DateAt(0)} to {history.DateAt(history.Span)}."));
    }

    // Each stretch is moved on by this share of the gap, or they could all fall on one time of day. Multiples of the golden ratio spread best.
    private static double Shift(long stretch) => stretch * 1.618033988749895 % 1;

    private static (long Rows, double Seconds) Total(IEnumerable<(double Time, double Interval)> rows) =>
        rows.Aggregate((Rows: 0L, Seconds: 0.0), (total, row) => (total.Rows + 1, total.Seconds + row.Interval));

    /// <param name="history">The samples.</param>
    /// <param name="skipped">How many to pass over after a stretch, on average.</param>
    private static IEnumerable<(double Time, double Interval)> Usable(History history, long skipped = 0)
    {
        var (screen, cursor) = (new Screen(history.Spec), history.Walk());
        for (long rows = 1; cursor.Next(); rows++)
        {
            screen.Apply(cursor.Current);
            if (screen.Pause is Pause.None or Pause.CloseApproach)
                yield return (cursor.Current.Time, screen.Interval);
            if (rows % RowsInStretch == 0)
                cursor.Skip((long)(skipped * (1 + Shift(rows / RowsInStretch) - Shift(rows / RowsInStretch - 1))));
        }
    }
}
