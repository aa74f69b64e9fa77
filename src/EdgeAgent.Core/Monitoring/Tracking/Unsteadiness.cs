namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Measures how far the tracked level moves for other reasons than fouling. Fouling does not go back,
/// so the level's falls from its highest are the measure. All are shares of the resistance.
/// </summary>
internal struct Unsteadiness
{
    private const double MemoryBlocks = 4000;

    // A wandering level lies about this many of its deviations below its highest.
    private const double FallPerDeviation = 0.8;

    // Falls count only once they are too old to be the start of a cleaning.
    private const int BlocksOnTrial = 48;

    // What passes within so many blocks is the tracker's own noise, which it knows.
    private const double SmoothingBlocks = 24;

    // The highest level is forgotten over this many blocks, so that one excursion does not count for ever.
    private const double PeakMemoryBlocks = 1000;

    // The slow trend averages over about this many blocks: a few changes of feed, or spells of weather.
    private const double TrendBlocks = 1000;
    private const double MostExcursionDeviations = 1.5;

    // A larger fall is an event, and no habit of the plant.
    private const double LargestHabitualFall = 0.1;

    private Moments falls, smoothed;
    private double trend, trendSlope, excursion, peak, corrections, onTrial, tried;
    private int blocksOnTrial;
    private bool hasTried;

    /// <summary>The standard deviation of the level about the true fouling.</summary>
    public readonly double Deviation => falls.Mean / FallPerDeviation;

    /// <summary>How far the level is above its slow trend, as far as this plant's wander can explain that.</summary>
    public readonly double Excursion => excursion;

    /// <param name="logResistance">The logarithm of the whole resistance at the usual conditions.</param>
    /// <param name="explained">So much of a fall may come from unfamiliar conditions, and is doubted already.</param>
    public void Add(double logResistance, double explained)
    {
        logResistance -= corrections;
        FollowTrend(logResistance);
        smoothed.Add(logResistance, SmoothingBlocks);
        double level = smoothed.Mean;
        peak = smoothed.Count == SmoothingBlocks && peak > level ? peak + (level - peak) / PeakMemoryBlocks : level;
        onTrial += Math.Clamp(peak - level - explained, 0, LargestHabitualFall);
        if (++blocksOnTrial < BlocksOnTrial)
            return;
        if (hasTried)
            falls.Add(tried, MemoryBlocks / BlocksOnTrial);
        (tried, hasTried) = (onTrial / BlocksOnTrial, true);
        (onTrial, blocksOnTrial) = (0, 0);
    }

    /// <summary>Follows a correction of the baseline.</summary>
    public void Shift(double share) => corrections += share;

    /// <summary>The latest fall was real: deposit came off.</summary>
    public void Excuse()
    {
        (smoothed, excursion, hasTried) = (default, 0, false);
        (onTrial, blocksOnTrial) = (0, 0);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref trend).Field(ref trendSlope).Field(ref excursion).Field(ref peak).Field(ref corrections)
            .Field(ref onTrial).Field(ref tried).Field(ref blocksOnTrial).Field(ref hasTried);
        falls.Describe(archive);
        smoothed.Describe(archive);
    }

    // An alpha-beta filter, critically damped. It is dragged along by whatever is too large to be wander.
    private void FollowTrend(double level)
    {
        if (smoothed.Count == 0)
            (trend, trendSlope) = (level, 0);
        trend += trendSlope;
        double most = MostExcursionDeviations * Deviation, off = level - trend;
        excursion = Math.Clamp(off, -most, most);
        double pull = off - excursion + excursion / TrendBlocks;
        trend += pull;
        trendSlope += pull / (4 * TrendBlocks);
    }
}
