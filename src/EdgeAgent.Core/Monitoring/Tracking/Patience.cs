namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// How many blocks in a row make a finding more than a passing upset. A surface that fouls slowly can afford to wait,
/// and one whose readings are often wild has to.
/// </summary>
internal struct Patience()
{
    // Rows this far apart, in seconds, are few and costly to wait for; an upset seldom spans two.
    private const double SparseRows = 6 * 3600;
    private const double HourlyRows = 2700;
    private const int FewestIfSparse = 2, FewestIfHourly = 4, FewestIfDense = 6;

    // The longest wait: a share of the cycle, the time in which it usually loses a share of its UA, and two days of
    // running.
    private const double ShareOfCycle = 0.04;
    private const double LossMeanwhile = 0.04;
    private const double MostBlocks = 200;
    private const double MostSeconds = 2 * 86400;

    // It waits that long where this share of its blocks are outliers, and not at all where there are none.
    private const double WildOutlierRate = 0.04;

    // The median slope, as a share of the resistance per block, moves by this factor towards each new one.
    private const double SlopeStep = 1.05;
    private const double LeastSlope = 1e-4;

    private double usualSlope = 1e-3;
    private int blocks = FewestIfDense, fewest = FewestIfDense;

    public readonly int Blocks => blocks;

    /// <summary>What even a quiet plant needs.</summary>
    public readonly int Fewest => fewest;

    /// <param name="slope">The tracked one, as a share of the resistance per block.</param>
    /// <param name="outlierRate">Beyond that of a quiet plant.</param>
    /// <param name="cycleBlocks">The length of a cycle, as far as it is known.</param>
    /// <param name="blockSeconds">The usual length of a block.</param>
    public void Update(double slope, double outlierRate, int cycleBlocks, double blockSeconds)
    {
        usualSlope = Math.Max(LeastSlope, slope > usualSlope ? usualSlope * SlopeStep : usualSlope / SlopeStep);
        double longest = Math.Min(Math.Min(ShareOfCycle * cycleBlocks, LossMeanwhile / usualSlope),
            Math.Min(MostBlocks, MostSeconds / blockSeconds));
        fewest = blockSeconds >= SparseRows ? FewestIfSparse : blockSeconds >= HourlyRows ? FewestIfHourly : FewestIfDense;
        blocks = Math.Max(fewest, (int)(longest * Math.Min(1, outlierRate / WildOutlierRate)));
    }

    public void Describe(StateArchive archive) => archive.Field(ref usualSlope).Field(ref blocks).Field(ref fewest);
}
