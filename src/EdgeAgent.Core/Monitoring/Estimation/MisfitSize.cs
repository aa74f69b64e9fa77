namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>The variance of a misfit: of what the conditions do to a measurement, beyond what the terms can express.</summary>
internal struct MisfitSize
{
    private static readonly Tuning Tuning = Tuning.Default;

    private double variance, information;

    public readonly double Variance => variance;

    /// <summary>1 while it is a mere guess. It falls as blocks bear it out.</summary>
    public readonly double Untested => Tuning.SwingsWorth.Guess / (Tuning.SwingsWorth.Guess + information);

    public void Guess(double deviation) => (variance, information) = (Bounded(deviation * deviation), 0);

    /// <summary>A change that came with the conditions shows how large it can be.</summary>
    public void Admit(double size)
    {
        // That a plant is too wild to judge takes more than one upset to show.
        double deviation = Tuning.AdmittedShare * Math.Min(Math.Abs(size), 2 * Tuning.WildMisfit);
        if (deviation * deviation > variance)
            Guess(deviation);
    }

    /// <summary>Fisher scoring, as only the blocks in which the conditions moved say anything of it.</summary>
    /// <param name="excess">The squared innovation over its variance, less 1.</param>
    /// <param name="share">The part of that variance that is new misfit, per unit of <see cref="Variance"/>.</param>
    public void Learn(double excess, double share)
    {
        share *= variance;
        information += share * share - information / Tuning.MemoryBlocks;
        variance = Bounded(variance * (1 + excess * share / (information + Tuning.SwingsWorth.Guess)));
    }

    public void Describe(StateArchive archive) => archive.Field(ref variance).Field(ref information);

    private static double Bounded(double variance) =>
        Math.Clamp(variance, Statistics.Square(Tuning.Least.Misfit), Statistics.Square(Tuning.MostWander));
}
