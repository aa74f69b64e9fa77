using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Upgrades;

/// <summary>
/// What an earlier store format knew of a surface, besides its baseline. Today's model carries on from it without relearning.
/// </summary>
/// <param name="Fouling">As it was tracked.</param>
/// <param name="Clean">The clean resistance at the latest conditions.</param>
/// <param name="UsualClean">The same at the usual ones.</param>
/// <param name="Seconds">The blocks' usual length.</param>
/// <param name="LostDuty">In W.</param>
internal sealed record ReleasedSurface(Uncertain Fouling, double Clean, Moments UsualClean, double Seconds, double LostDuty)
{
    // Their doubts were those of simpler fits. They are widened to this share of the priors', so that learning can go on.
    private const double LeastDoubtShare = 0.2;

    // In the order in which both formats numbered them.
    private static readonly Signal[] Suspects =
        [Signal.HotOut, Signal.ColdOut, Signal.HotFlow, Signal.ColdFlow, Signal.HotIn, Signal.ColdIn];

    public FoulingPoint CycleStart { get; init; }

    public double LostEnergy { get; init; }

    /// <summary>In the present cycle.</summary>
    public int Blocks { get; init; }

    public int BlocksInLastCycle { get; init; }

    /// <summary>How well the clean level was known.</summary>
    public double CleanDeviation { get; init; }

    public bool IsResolved { get; init; } = true;

    /// <summary>Each side's latest temperature change, in K.</summary>
    public (double Drop, double Rise) Changes { get; init; }

    /// <summary>Makes a learned coefficient the prior of today's, if that term is in use.</summary>
    public static void Carry(Regression into, int term, double value, double deviation)
    {
        if (into.Priors[term].Spread is > 0 and var widest)
            into.Priors[term] = new(value, Math.Clamp(double.MinNumber(deviation, widest), LeastDoubtShare * widest, widest));
    }

    /// <param name="surface">A new monitor, of the baseline that was read with this.</param>
    /// <param name="stored">For the parts that both formats keep alike.</param>
    /// <param name="now">The time of the last sample.</param>
    public SurfaceMonitor CarryInto(SurfaceMonitor surface, StateArchive stored, double now)
    {
        var model = surface.Model;
        model.Begin(now, Seconds, Fouling, CleanDeviation * CleanDeviation);
        model.Resume(Clean, UsualClean, IsResolved);
        model.CycleBlocks = BlocksInLastCycle > 0 ? BlocksInLastCycle : double.PositiveInfinity;
        surface.LostDuty = LostDuty;
        surface.Watch.Resume(CycleStart, new(now, Fouling.Value, UsualClean.Mean), LostEnergy, Blocks, BlocksInLastCycle);
        surface.Judge.Describe(stored);
        surface.Cycles.Describe(stored.Section("cycles"));
        surface.FindBetterLevel();
        surface.Forecaster.Describe(stored.Section("forecast"));
        if (surface.Baseline.HasBalance)
            CarryBalance(surface, stored.Section("balance"));
        return surface;
    }

    private void CarryBalance(SurfaceMonitor surface, StateArchive stored)
    {
        double shift = stored.Exchange(0);
        stored.Exchange(0); // its doubt
        stored.Exchange(0); // the fouling by the plain readings
        stored.Exchange(0); // the same before the shift
        var (suspect, isActive) = (Suspects[(int)stored.Exchange(0)], stored.Exchange(false));
        surface.Balance.Resume(isActive, shift);
        if (isActive)
            surface.Model.Blame(suspect, shift, Changes.Drop, Changes.Rise);
        else
            surface.Model.ShiftBalance(shift);
    }
}
