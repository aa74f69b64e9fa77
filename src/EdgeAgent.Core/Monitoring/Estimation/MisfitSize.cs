namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>The variance of a misfit: of what the conditions do to a measurement, beyond what the terms can express.</summary>
internal struct MisfitSize
{
    // No formula fits a plant better than the first, and a larger misfit than the second could not be told from any fouling.
    private const double Least = 0.002, Most = 0.3;

    private double variance, information;

    public readonly double Variance => variance;

    public void AtLeast(double deviation) => variance = Math.Max(variance, deviation * deviation);

    public void Guess(double deviation) => (variance, information) = (Bounded(deviation * deviation), 0);

    /// <summary>Fisher scoring, as only the blocks in which the conditions moved say anything of it.</summary>
    /// <param name="excess">The squared innovation over its variance, less 1.</param>
    /// <param name="share">The part of that variance that is new misfit, per unit of <see cref="Variance"/>.</param>
    /// <param name="tuning">For its memory.</param>
    public void Learn(double excess, double share, Tuning tuning)
    {
        share *= variance;
        information += share * share - information / tuning.MemoryBlocks;
        variance = Bounded(variance * (1 + excess * share / (information + tuning.GuessWorth)));
    }

    public void Describe(StateArchive archive) => archive.Field(ref variance).Field(ref information);

    private static double Bounded(double variance) => Math.Clamp(variance, Least * Least, Most * Most);
}
