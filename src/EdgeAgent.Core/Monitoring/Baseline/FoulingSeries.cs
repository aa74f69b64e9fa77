namespace EdgeAgent.Core.Monitoring;

/// <summary>Robust smoothing of a learning period's blocks, with hindsight.</summary>
internal static class FoulingSeries
{
    /// <summary>Blocks on either side of a running median.</summary>
    public const int ShortReach = 2, LongReach = 32;

    // In a long cycle, upsets of several blocks must go too.
    private const int BlocksPerReach = 50;
    private const double OutlierSigmas = 4;

    public static double[] RunningMedian(Comparison[] series, int mostReach)
    {
        double[] medians = new double[series.Length];
        Span<double> window = stackalloc double[2 * mostReach + 1];
        for (int i = 0; i < series.Length; i++)
        {
            // A short window narrows towards the ends, where a steep trend would bias a lopsided one.
            int reach = mostReach > ShortReach
                ? mostReach
                : Math.Clamp(Math.Min(i, series.Length - 1 - i), 1, ShortReach);
            int first = Math.Clamp(i - reach, 0, series.Length - 1 - 2 * reach);
            for (int k = 0; k <= 2 * reach; k++)
                window[k] = series[first + k].Fouling;
            medians[i] = Statistics.Quantile(window[..(2 * reach + 1)], 0.5);
        }
        return medians;
    }

    /// <summary>Each block's fouling, or its neighbours' median where it stands apart from them.</summary>
    /// <param name="series">Of one cycle, or the first block after a cleaning would pass for a spike.</param>
    /// <param name="noise">The standard deviation of an ordinary block.</param>
    public static double[] Despiked(Comparison[] series, double noise)
    {
        double[] usual = RunningMedian(series, Math.Clamp(series.Length / BlocksPerReach, ShortReach, LongReach));
        // The first block's median is the second's, so it stands apart by one block of the trend.
        double trend = series.Length > 2 * ShortReach ? Math.Abs(usual[ShortReach + 1] - usual[1]) / ShortReach : 0;
        return [.. series.Select((block, i) =>
        {
            double reach = (i == 0 ? trend : 0) + OutlierSigmas * noise * Math.Sqrt(block.Evidence.Variance);
            return Math.Abs(block.Fouling - usual[i]) > reach ? usual[i] : block.Fouling;
        })];
    }
}
