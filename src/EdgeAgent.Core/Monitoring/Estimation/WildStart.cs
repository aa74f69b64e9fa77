namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// Finds where a record's sound part begins, so that wiring in progress is never taken for the clean exchanger.
/// </summary>
internal static class WildStart
{
    // No plant's UA scatters by more than this from block to block, as a logarithm.
    private const double MostScatter = 0.55;

    private const int Stretch = 6;

    // A start is wild if it scatters this many times more than the end of the record, and by more than a plant would.
    private const double Wilder = 6;
    private const double LeastWildScatter = 0.08;

    // Fouling is gradual. UA that falls by this much at once, and so much faster than afterwards, was misread before.
    private const double LeastFall = 0.15;
    private const double Suddenness = 5;

    // A heat balance that was this much further out than it is at the end, as a logarithm, had a meter or a unit wrong.
    private const double GrossImbalance = 0.25;

    /// <summary>
    /// The number of blocks before the heat balance came right; 0 if it never was grossly wrong for long.
    /// </summary>
    public static int Unbalanced(double[] balances)
    {
        double atEnd = Math.Abs(Statistics.Quantile([.. balances.AsSpan(balances.Length - Stretch)], 0.5));
        int[] wrong =
            [.. Enumerable.Range(0, balances.Length).Where(i => Math.Abs(balances[i]) > atEnd + GrossImbalance)];
        bool mostlyAtStart = wrong.Length >= Stretch && 2 * wrong.Length > wrong[^1];
        return mostlyAtStart ? wrong[^1] + 1 : 0;
    }

    public static bool IsWildToItsEnd(double[] resistances) => ScatterAtEnd(Logs(resistances)) > MostScatter;

    /// <summary>The number of blocks to leave out; 0 for a sound record.</summary>
    public static int Length(double[] resistances)
    {
        double[] logs = Logs(resistances);
        double atEnd = ScatterAtEnd(logs);
        int wild = 0;
        while (wild + Stretch < logs.Length
            && Scatter(logs[wild..(wild + Stretch)]) > Math.Max(Wilder * atEnd, LeastWildScatter))
            wild += Stretch / 2;
        return wild > 0 ? Math.Min(wild + Stretch, logs.Length) : SuddenFall(logs, atEnd);
    }

    private static double[] Logs(double[] resistances) =>
        [.. resistances.Select(resistance => Math.Log(Math.Max(resistance, 1e-3)))];

    private static double ScatterAtEnd(double[] logs) => Scatter(logs[^Math.Max(2 * Stretch, logs.Length / 4)..]);

    private static int SuddenFall(double[] logs, double scatter)
    {
        const int side = Stretch / 2;
        double Median(int from) => Statistics.Quantile([.. logs.AsSpan(from, side)], 0.5);
        double first = Median(0), latest = logs[(logs.Length / 2)..].Min();
        for (int at = side; at + 2 * side <= logs.Length; at++)
        {
            double before = Median(at - side), after = Median(at), later = Median(at + side);
            bool sudden = after - before > Math.Max(LeastFall, Suddenness * Math.Max(scatter, later - after));
            if (sudden && latest - first > LeastFall)
                return at + side;
        }
        return 0;
    }

    /// <summary>The standard deviation that would give these second differences their median size.</summary>
    private static double Scatter(double[] logs)
    {
        const double medianPerDeviation = 0.6745, varianceOfSwing = 6;
        double[] swings = [.. logs[2..].Select((log, i) => Math.Abs(log - 2 * logs[i + 1] + logs[i]))];
        return Statistics.Quantile(swings, 0.5) / medianPerDeviation / Math.Sqrt(varianceOfSwing);
    }
}
