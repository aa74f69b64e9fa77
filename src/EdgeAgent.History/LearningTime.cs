namespace EdgeAgent.Import;

/// <summary>Which part of a history the monitor learns from.</summary>
internal static class LearningTime
{
    private const double UsualShare = 0.15;
    private const int FewestRows = 20;

    public static ExchangerSpec Settle(History history, ExchangerConfig exchanger) =>
        exchanger.CleanPeriod is var (from, to) ? InPeriod(history, exchanger, from, to)
        : exchanger.LearnForIsGiven ? history.Spec
        : history.Spec with { LearnFor = Usual(history) };

    /// <summary>The running time of the first 15 % of the usable rows.</summary>
    private static double Usual(History history)
    {
        int wanted = Math.Max(FewestRows, (int)Math.Ceiling(UsualShare * Usable(history).LongCount()));
        var (rows, seconds) = Total(Usable(history).Take(wanted));
        return seconds > 0 ? seconds * Math.Max(1, (double)FewestRows / rows) : history.Spec.LearnFor;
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

    private static (long Rows, double Seconds) Total(IEnumerable<(double Time, double Interval)> rows) =>
        rows.Aggregate((Rows: 0L, Seconds: 0.0), (total, row) => (total.Rows + 1, total.Seconds + row.Interval));

    private static IEnumerable<(double Time, double Interval)> Usable(History history)
    {
        var screen = new Screen(history.Spec);
        foreach (var sample in history.Samples())
        {
            screen.Apply(sample);
            if (screen.Pause is Pause.None or Pause.CloseApproach)
                yield return (sample.Time, screen.Interval);
        }
    }
}
