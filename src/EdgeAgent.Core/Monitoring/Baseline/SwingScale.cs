namespace EdgeAgent.Core.Monitoring;

/// <summary>A block, a mean of blocks or a swing between means, as a <see cref="LearnedModel"/> sees it.</summary>
internal struct Evidence
{
    /// <summary>
    /// What the terms are to explain: it is <see cref="Terms"/> times the true coefficients, plus fouling and noise.
    /// </summary>
    public double Value;

    /// <summary>The variance of its noise, beside that of an ordinary block.</summary>
    public double Variance;

    public Terms Terms;
    public Drivers Drivers;

    /// <summary>Σ weight·evidence, for noise that is independent.</summary>
    public void Add(double weight, in Evidence other)
    {
        Value += weight * other.Value;
        Variance += weight * weight * other.Variance;
        Vectors.AddScaled(Terms, weight, other.Terms);
        Vectors.AddScaled(Drivers, weight, other.Drivers);
    }

    public void Describe(StateArchive archive) =>
        archive.Field(ref Value).Field(ref Variance).Fields(Terms).Fields(Drivers);
}

/// <summary>
/// The swings of one pace: second differences of consecutive means. They are blind to a level and to a steady trend,
/// and so to fouling. Each scale passes means of twice the length to the next.
/// </summary>
internal struct SwingScale
{
    /// <summary>The variance of A − 2B + C, per unit of each.</summary>
    public const double SwingVariance = 6;

    // UA goes at most as load^0.8, so the span of the inlets goes at least as load^0.2.
    private const double LeastSpanPerLoad = 0.15;
    private const double LoadMemorySwings = 200;

    /// <summary>What the terms leave unexplained at this pace: noise, wander, and bends in the fouling.</summary>
    public RobustScale Scatter;

    private Evidence older, old;
    private int count;
    private double spanTimesLoad, loadSquared;

    /// <summary>Takes the next mean.</summary>
    /// <param name="mean">The mean of this scale's number of blocks.</param>
    /// <param name="swing">The swing that it completes, if <paramref name="hasSwing"/>.</param>
    /// <param name="hasSwing">False for the first two.</param>
    /// <returns>True for every second mean, which is then replaced by the mean of the pair.</returns>
    public bool Add(ref Evidence mean, out Evidence swing, out bool hasSwing)
    {
        swing = default;
        hasSwing = count >= 2;
        if (hasSwing)
        {
            swing = older;
            swing.Add(-2, old);
            swing.Add(1, mean);
        }
        (older, old) = (old, mean);
        count = count == 3 ? 2 : count + 1;
        if (count != 2)
            return false;
        double share = older.Variance / (older.Variance + old.Variance);
        mean = default;
        mean.Add(1 - share, older);
        mean.Add(share, old);
        return true;
    }

    /// <summary>
    /// Whether the load's swings at this pace are imposed from outside. Those move the inlets' span with them.
    /// Where the steam is fixed and UA itself moves the duty, the span stays, and they prove nothing.
    /// </summary>
    public bool IsLoadImposed(in Evidence swing)
    {
        double load = swing.Drivers[Driver.Load];
        spanTimesLoad += load * swing.Drivers[Driver.Span] - spanTimesLoad / LoadMemorySwings;
        loadSquared += load * load - loadSquared / LoadMemorySwings;
        return spanTimesLoad > LeastSpanPerLoad * loadSquared;
    }

    /// <summary>No swing will span this moment.</summary>
    public void Break() => count = 0;

    public void Describe(StateArchive archive)
    {
        archive.Field(ref count).Field(ref spanTimesLoad).Field(ref loadSquared);
        Scatter.Describe(archive.Section("scatter"));
        older.Describe(archive.Section("older"));
        old.Describe(archive.Section("old"));
    }
}
