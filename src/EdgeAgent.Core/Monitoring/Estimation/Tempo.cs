using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// How many blocks each wait takes. Time is physical: short blocks need more of them, and sparse rows fewer. Only a short
/// `learn_for` that someone chose, or short cycles that have been seen, make the monitor quicker.
/// </summary>
/// <param name="Spec">For its pace and tuning.</param>
/// <param name="BlockSeconds">The blocks' usual length.</param>
/// <param name="CycleBlocks">That of a cycle, once cleanings have been seen; otherwise infinite.</param>
internal readonly record struct Tempo(ExchangerSpec Spec, double BlockSeconds, double CycleBlocks = double.PositiveInfinity)
{
    private const double Day = 86400;

    /// <summary>A block in the plant's own days, which a short `learn_for` shortens.</summary>
    public double BlockDays => BlockSeconds * Spec.Pace / Day;

    /// <summary>A block as a share of the default one, and no more than 1.</summary>
    public double BlockShare => Math.Min(1, BlockRatio);

    /// <summary>What is left of an upheaval after a block: half, after one of the default length.</summary>
    public double LeftUnsettled => double.Exp2(-Math.Sqrt(BlockRatio));

    /// <summary>How many blocks a finding must hold for.</summary>
    public int ToHold => Blocks(Tuning.HoldBlocks, Tuning.LastingDays / 2, Tuning.HoldShareOfCycle);

    /// <summary>The same for a change to count as lasting.</summary>
    public int ToLast => Math.Max(ToHold, Blocks(Tuning.LastingBlocks, Tuning.LastingDays, Tuning.LastingShareOfCycle));

    /// <summary>The same where the plant's own swings could be the cause.</summary>
    public int ToOutlastDoubt => Math.Max(ToLast, (int)(Tuning.LastingDays / BlockDays));

    public double QuickWanderBlocks => Tuning.QuickWanderBlocks / Math.Sqrt(BlockShare);

    public double SlowWanderBlocks => Tuning.SlowWanderBlocks / Math.Sqrt(BlockShare);

    private double BlockRatio => BlockDays * Day / BlockAverager.DefaultSeconds;

    private Tuning Tuning => Spec.Tuning;

    private int Blocks(double ofDefault, double mostDays, double shareOfCycle) =>
        (int)Math.Max(1, Math.Min(ofDefault / BlockShare, Math.Min(mostDays / BlockDays, shareOfCycle * CycleBlocks)));
}
