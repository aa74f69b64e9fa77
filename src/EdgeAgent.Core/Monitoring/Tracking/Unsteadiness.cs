namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Measures how far the tracked level moves for other reasons than fouling. Fouling does not go back,
/// so the level's falls from its highest are the measure. All are shares of the resistance.
/// </summary>
internal struct Unsteadiness
{
    private const double MemoryBlocks = 4000;

    // A wandering level lies about two of its deviations below its highest.
    private const double FallPerDeviation = 2;

    // Falls count only once they are too old to be the start of a cleaning.
    private const int BlocksOnTrial = 48;

    // The highest level is forgotten over this many blocks, so that one excursion does not count for ever.
    private const double PeakMemoryBlocks = 1000;

    // A larger fall is an event, and no habit of the plant.
    private const double LargestHabitualFall = 0.1;

    private Moments squaredFalls;
    private double peak, onTrial, tried;
    private int blocksOnTrial;
    private bool hasPeak, hasTried;

    /// <summary>The standard deviation of the level about the true fouling.</summary>
    public readonly double Deviation => Math.Sqrt(squaredFalls.Mean) / FallPerDeviation;

    /// <param name="logResistance">The logarithm of the whole resistance at the usual conditions.</param>
    public void Add(double logResistance)
    {
        peak = hasPeak && peak > logResistance ? peak + (logResistance - peak) / PeakMemoryBlocks : logResistance;
        hasPeak = true;
        onTrial += Statistics.Square(Math.Min(peak - logResistance, LargestHabitualFall));
        if (++blocksOnTrial < BlocksOnTrial)
            return;
        if (hasTried)
            squaredFalls.Add(tried, MemoryBlocks / BlocksOnTrial);
        (tried, hasTried) = (onTrial / BlocksOnTrial, true);
        (onTrial, blocksOnTrial) = (0, 0);
    }

    /// <summary>The latest fall was real: deposit came off.</summary>
    public void Excuse()
    {
        hasPeak = hasTried = false;
        (onTrial, blocksOnTrial) = (0, 0);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref peak).Field(ref onTrial).Field(ref tried).Field(ref blocksOnTrial).Field(ref hasPeak).Field(ref hasTried);
        squaredFalls.Describe(archive);
    }
}
