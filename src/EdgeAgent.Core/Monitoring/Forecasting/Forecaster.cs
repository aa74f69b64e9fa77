namespace EdgeAgent.Core.Monitoring;

/// <summary>The fouling resistance at which cleaning is due, at the usual conditions.</summary>
/// <param name="Resistance">As a multiple of the clean surface's at the learned centre.</param>
/// <param name="Doubt">Its standard deviation, with that of the baseline.</param>
/// <param name="Swing">Its standard deviation from hour to hour, as the conditions swing.</param>
internal readonly record struct CleaningLimit(double Resistance, double Doubt, double Swing);

/// <summary>
/// Forecasts when the cleaning limit is reached. Where there are past cycles, they are the prior. Otherwise it averages
/// over growth laws and onset times, so the interval covers doubt about the law as well as the noise.
/// </summary>
internal sealed class Forecaster(CleanBaseline baseline)
{
    private const int FewestEpochs = 12, BlocksPerFit = 4;
    private const double Day = 86400;
    private const double HorizonSeconds = 3650 * Day;
    private const double TrendSigmas = 4;
    private const double WashLogOdds = 5;

    // Past cycles say nothing of a time further ahead than this many of their lengths.
    private const double HorizonCycles = 2;

    // From this share of the usual cycle on, a cleaning is no surprise.
    private const double CleaningExpectedFrom = 0.6;

    private readonly FoulingHistory history = new();
    private readonly PastCycles past = new();
    private double outlook, dueAt, earliestAt, latestAt, cheapestAt, blocksSinceFit;

    public Forecast At(double time) => (Outlook)outlook switch
    {
        Outlook.Approaching => new(Outlook.Approaching, new(DaysTo(dueAt, time), DaysTo(earliestAt, time), DaysTo(latestAt, time)), DaysTo(cheapestAt, time)),
        Outlook.LevelsOff => new(Outlook.LevelsOff, Estimate.Unknown, DaysTo(cheapestAt, time)),
        var other => new(other),
    };

    /// <param name="age">The present cycle's, in seconds.</param>
    public bool ExpectsCleaning(double age) =>
        past.Count > 0 && age > CleaningExpectedFrom * past.UsualLength && !past.HasOutlasted(age);

    /// <summary>Adds a block and tells whether enough is new for <see cref="Refit"/>.</summary>
    public bool Add(double time, double fouling)
    {
        history.Add(time, fouling);
        var epochs = history.Epochs;
        if (past.CanForecast(time - epochs[0].Start))
            return ++blocksSinceFit >= history.BlocksPerEpoch || epochs.Length == 1;
        // The growth laws cost much more, so they wait for some news, unless the rows are sparse.
        bool rowsAreSparse = epochs.Length > 1 && epochs[^1].Blocks == 1 && time - epochs[^2].End > Day / 4;
        double fewestBlocks = rowsAreSparse ? 1 : BlocksPerFit;
        return ++blocksSinceFit >= Math.Max(fewestBlocks, history.BlocksPerEpoch / 2) && epochs.Length >= FewestEpochs;
    }

    public void Step(double time)
    {
        history.Step(time);
        blocksSinceFit = history.BlocksPerEpoch;
    }

    /// <summary>Keeps the shape of the cycle that has just ended.</summary>
    public void Remember(in Cycle ended) => past.Add(history.Epochs, ended);

    public void Clear()
    {
        history.Clear();
        outlook = (int)Outlook.TooEarly;
    }

    /// <param name="now">The sample time.</param>
    /// <param name="limit">Where cleaning is due.</param>
    /// <param name="smallestRise">A smaller rise over the whole history is no trend.</param>
    /// <param name="economics">When given, the cheapest date is found too.</param>
    public void Refit(double now, CleaningLimit limit, double smallestRise, CycleEconomics? economics)
    {
        blocksSinceFit = 0;
        outlook = (int)Outlook.NoTrend;
        var epochs = history.Epochs;
        bool likePastCycles = epochs[0].Segment == epochs[^1].Segment && past.CanForecast(now - epochs[0].Start);
        if (likePastCycles && past.TryFit(epochs, out var curve))
            FromPastCycles(curve, now, limit, economics);
        else if (epochs.Length < FewestEpochs)
            outlook = (int)Outlook.TooEarly;
        else if (GrowthLaws.RiseWithinSegments(epochs) >= smallestRise)
            FromGrowthLaws(now, limit, smallestRise, economics);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref outlook).Field(ref dueAt).Field(ref earliestAt).Field(ref latestAt).Field(ref cheapestAt).Field(ref blocksSinceFit);
        history.Describe(archive.Section("history"));
        past.Describe(archive.Section("past"));
    }

    private static double DaysTo(double then, double now) => Math.Max(0, (then - now) / Day);

    private void FromPastCycles(in CycleCurve curve, double now, CleaningLimit limit, CycleEconomics? economics)
    {
        // Within a short cycle the swings of flow matter: the first of them to pass the limit raises the alarm.
        double reached = Math.Max(limit.Resistance - limit.Swing, LossJudge.DueAtUsual * limit.Resistance);
        double doubt = Math.Sqrt(limit.Doubt * limit.Doubt + limit.Swing * limit.Swing + past.Scatter * past.Scatter);
        double horizon = HorizonCycles * past.UsualLength;
        dueAt = curve.TimeOf(reached, doubt, 0, now, horizon);
        earliestAt = curve.TimeOf(reached, doubt, Statistics.Z90, now, horizon);
        latestAt = curve.TimeOf(reached, doubt, -Statistics.Z90, now, horizon);
        outlook = (int)(double.IsNaN(dueAt) ? Outlook.LevelsOff : Outlook.Approaching);
        FindCheapest(new FromCycle(curve, now), now, horizon, economics);
    }

    private void FromGrowthLaws(double now, CleaningLimit limit, double smallestRise, CycleEconomics? economics)
    {
        var epochs = history.Epochs;
        double span = now - epochs[0].Start;
        Span<double> times = stackalloc double[epochs.Length];
        for (int i = 0; i < times.Length; i++)
            times[i] = (epochs[i].Time - now) / span;

        Span<GrowthCurve> curves = stackalloc GrowthCurve[GrowthLaws.Count];
        GrowthLaws.FitAll(epochs, times, curves);
        var (blockVariance, degrees) = GrowthLaws.Weigh(epochs, times, curves);
        double leastError = double.PositiveInfinity, straightError = curves[0].SquaredError;
        foreach (ref readonly var curve in curves)
            leastError = Math.Min(leastError, curve.SquaredError);
        double errorToBeat = leastError * Math.Exp(-2 * WashLogOdds / degrees) / GrowthLaws.LossToResistance(epochs);
        if (straightError > 1.15 * leastError && GrowthLaws.MissedWash(epochs, times, errorToBeat) is { } washed)
        {
            history.Step(washed);
            Refit(now, limit, smallestRise, economics);
            return;
        }
        curves = curves[..GrowthLaws.KeepLikely(curves)];
        ref readonly var best = ref curves[0];
        if (best.Rate < TrendSigmas * Math.Sqrt(blockVariance * best.RateVariance) || best.ResistanceAt(0) - best.ResistanceAt(best.Onset) < smallestRise / 2)
            return;

        // The history shows the slow noise better than the short learning period did.
        var odds = new CrossingOdds(curves, limit.Resistance, blockVariance,
            Math.Max(limit.Doubt, 1.25 * Math.Sqrt(blockVariance / baseline.Level.BlocksLearned)));
        double horizon = HorizonSeconds / span;
        dueAt = now + span * odds.TimeFor(0.5, horizon);
        earliestAt = now + span * odds.TimeFor(0.05, horizon);
        latestAt = now + span * odds.TimeFor(0.95, horizon);
        outlook = (int)(!double.IsNaN(dueAt) ? Outlook.Approaching : best.Curvature > 0 ? Outlook.LevelsOff : Outlook.NoTrend);
        FindCheapest(new FromLaw(best, span), now, HorizonSeconds, economics);
    }

    private void FindCheapest<TGrowth>(
        in TGrowth growth, double now, double horizon, CycleEconomics? economics) where TGrowth : struct, IGrowth
    {
        cheapestAt = economics is { } cycle
            ? now + cycle.CheapestWait(growth, baseline, double.IsNaN(dueAt) ? horizon : dueAt - now)
            : double.NaN;
        if (double.IsNaN(cheapestAt) && economics != null)
            cheapestAt = dueAt;
    }

    private readonly record struct FromLaw(GrowthCurve Curve, double Span) : IGrowth
    {
        public double ResistanceIn(double seconds) => Curve.ResistanceAt(seconds / Span);
    }

    private readonly record struct FromCycle(CycleCurve Curve, double Now) : IGrowth
    {
        public double ResistanceIn(double seconds) => Curve.At(Now + seconds, out _);
    }
}
