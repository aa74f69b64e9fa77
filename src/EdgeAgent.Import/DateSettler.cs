namespace EdgeAgent.Import;

/// <summary>Reads a history again, in another way, wherever its dates turn out to need that.</summary>
internal static class DateSettler
{
    // Swapped, the days of one month lie a month apart. Rows that then join up to within hours were logged without a break.
    private const double MonthGapSeconds = 25 * 86400, UnbrokenSeconds = 6 * 3600;

    public static HistoryScan Settle(ImportSettings settings, Func<DateReading, HistoryScan> scan)
    {
        HistoryScan Run(DateReading reading)
        {
            var first = scan(reading);
            if (!first.InferredClockWrongly)
                return first;
            first.Dispose();
            return scan(reading with { InfersClockChanges = false });
        }
        var asWritten = InRightOrder(settings, Run);
        var swap = asWritten.Times.Swap;
        bool hasPattern = swap is { HasLeftovers: true, StylesDiffer: true };
        bool isSuspect = hasPattern || (swap.HasLeftovers ? !asWritten.IsOrdered && settings.DateOrder == null : asWritten.LongestStep > MonthGapSeconds);
        if (!isSuspect || swap is not { IsPossible: true, Rows: > 0 } || settings.DateOrder == DateOrder.YMD)
            return asWritten;
        var undone = Run(asWritten.Reading with { UndoesSwap = true });
        bool isSwapped = hasPattern ? !IsMoreOrderly(asWritten, undone)
            : undone.IsOrdered && (swap.HasLeftovers || undone.LongestStep <= UnbrokenSeconds);
        (isSwapped ? asWritten : undone).Dispose();
        return isSwapped ? undone : asWritten;
    }

    // A whole year spans the same either way, and the pattern of the cells is then proof enough.
    private static bool IsMoreOrderly(HistoryScan one, HistoryScan other) => one.IsOrdered != other.IsOrdered ? one.IsOrdered : one.Span < other.Span;

    private static HistoryScan InRightOrder(ImportSettings settings, Func<DateReading, HistoryScan> run)
    {
        var dayFirst = run(new(DateOrder.DMY));
        var proven = dayFirst.Times.Proven;
        if (settings.DateOrder != null || dayFirst.Times.Ambiguous is not var (place, text) || (proven.Count == 1 && proven.ContainsKey(DateOrder.DMY)))
            return dayFirst;
        if (proven.Count == 1 || (proven.Count == 0 && dayFirst.Times.HasAnchors))
        {
            // Among dates written in other styles, only one reading may keep the rows in order.
            var monthFirst = run(new(DateOrder.MDY));
            var (right, wrong) = proven.Count == 1 || monthFirst.IsOrdered ? (monthFirst, dayFirst) : (dayFirst, monthFirst);
            wrong.Dispose();
            if (proven.Count == 1 || right.IsOrdered != wrong.IsOrdered)
                return right;
            right.Dispose();
        }
        dayFirst.Dispose();
        throw place.Error($"the date {Safe.Quote(text)} could be day first or month first, and " + (proven.Count == 2
            ? $"there are both kinds ({proven[DateOrder.DMY]} and {proven[DateOrder.MDY]}). Write all dates one way, and set date_order under [import]."
            : "nothing in the file settles it. Set date_order = \"DMY\" or \"MDY\" under [import]."));
    }
}
