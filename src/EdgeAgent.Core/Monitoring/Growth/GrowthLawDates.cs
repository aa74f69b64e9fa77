namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>
/// The forecast without past cycles. It averages over growth laws and onset times, so the interval covers doubt about
/// the law as well as the noise.
/// </summary>
internal static class GrowthLawDates
{
    private const double HorizonSeconds = 3650 * 86400.0;

    // A rate must be this many of its standard errors to be a trend.
    private const double TrendSigmas = 4;

    // A wash that nobody saw is looked for where a straight line's squared error is this many times the best law's,
    // and believed at these odds.
    private const double BentError = 1.15;
    private const double WashLogOdds = 5;

    /// <param name="epochs">The present cycle.</param>
    /// <param name="question">What is asked.</param>
    /// <param name="smallestRise">A smaller rise is no trend.</param>
    /// <param name="dates">The answer, if there is a trend.</param>
    /// <param name="missedWash">The time of a step that must be marked before anything can be said; otherwise NaN.</param>
    public static bool TryFind(
        ReadOnlySpan<Epoch> epochs, in ForecastQuestion question, double smallestRise, out CleaningDates dates, out double missedWash)
    {
        dates = default;
        double span = question.Now - epochs[0].Start;
        Span<double> times = stackalloc double[epochs.Length];
        for (int i = 0; i < times.Length; i++)
            times[i] = (epochs[i].Time - question.Now) / span;

        Span<GrowthCurve> curves = stackalloc GrowthCurve[GrowthLaws.Count];
        GrowthLaws.FitAll(epochs, times, curves);
        var (blockVariance, degrees) = GrowthLaws.Weigh(epochs, times, curves);
        missedWash = MissedWash(epochs, times, curves, degrees);
        if (!double.IsNaN(missedWash))
            return false;

        curves = curves[..GrowthLaws.KeepLikely(curves)];
        ref readonly var best = ref curves[0];
        bool isWithinNoise = best.Rate < TrendSigmas * Math.Sqrt(blockVariance * best.RateVariance);
        bool isTooSmall = best.ResistanceAt(0) - best.ResistanceAt(best.Onset) < smallestRise / 2;
        if (isWithinNoise || isTooSmall)
            return false;
        dates = Crossing(curves, blockVariance, span, question);
        return true;
    }

    private static double MissedWash(ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times, ReadOnlySpan<GrowthCurve> curves, double degrees)
    {
        double leastError = double.PositiveInfinity, straightError = curves[0].SquaredError;
        foreach (ref readonly var curve in curves)
            leastError = Math.Min(leastError, curve.SquaredError);
        double errorToBeat = leastError * Math.Exp(-2 * WashLogOdds / degrees) / GrowthLaws.LossToResistance(epochs);
        return straightError > BentError * leastError ? GrowthLaws.MissedWash(epochs, times, errorToBeat) ?? double.NaN : double.NaN;
    }

    private static CleaningDates Crossing(Span<GrowthCurve> likely, double blockVariance, double span, in ForecastQuestion question)
    {
        var odds = new CrossingOdds(likely, question.Limit.Resistance, blockVariance, question.Limit.Doubt);
        double now = question.Now, horizon = HorizonSeconds / span;
        double due = now + span * odds.TimeFor(0.5, horizon);
        return new()
        {
            Outlook = !double.IsNaN(due) ? Outlook.Approaching : likely[0].Curvature > 0 ? Outlook.LevelsOff : Outlook.NoTrend,
            Due = due,
            Earliest = now + span * odds.TimeFor(0.05, horizon),
            Latest = now + span * odds.TimeFor(0.95, horizon),
            Cheapest = question.CheapestTime(new Growth(likely[0], span), due, HorizonSeconds),
        };
    }

    private readonly record struct Growth(GrowthCurve Curve, double Span) : IGrowth
    {
        public double ResistanceIn(double seconds) => Curve.ResistanceAt(seconds / Span);
    }
}
