using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>A Gaussian estimate.</summary>
internal readonly record struct Uncertain(double Value, double Variance)
{
    public double Deviation => Math.Sqrt(Variance);

    /// <summary>What it is above, with the chance that goes with so many deviations.</summary>
    public double AtLeast(double sigmas) => Value - sigmas * Deviation;
}

// What can be read from the state, and how that is stored.
internal sealed partial class SurfaceModel
{
    /// <summary>The fouling resistance, over all the jumps that may have happened.</summary>
    public Uncertain Fouling => new(fouling, foulingVariance);

    /// <summary>The part of it that came as a <see cref="SuddenLoss"/>, and is not taken for deposit.</summary>
    public double Apart { get; set; }

    public Uncertain Deposit => new(fouling - Apart, foulingVariance);

    /// <summary>
    /// What of the deposit a shift of the heat balance could account for, where it is more than an upset and no instrument has it.
    /// </summary>
    public double Unbalanced => Whole * Math.Max(0, Math.Abs(BalanceShift.Value - InstrumentShift) - Tuning.UpsetSize);

    /// <summary>The resistance that is put down to the slow swings, beyond an everyday upset. It may yet prove to be fouling.</summary>
    public double SlowSwing { get; private set; }

    /// <summary>What the last block is worth beside a usual one, up to 1. It is little at remote conditions, or while it settles.</summary>
    public double BlockWorth => double.MinNumber(1, 1 / (LastResistance.Variance * usualPrecision.Mean));

    /// <summary>Whether UA moves so far beyond what the terms explain that the model is wrong for this plant.</summary>
    public bool IsTooWild => isTooWild;

    /// <summary>Per second.</summary>
    public double FoulingSlope => filter[Slope];

    /// <summary>The last block's own fouling resistance.</summary>
    public double OwnFouling { get; private set; } = double.NaN;

    /// <summary>The last block's balance as it was read, less the standing one; NaN without one.</summary>
    public double OwnBalance { get; private set; } = double.NaN;

    /// <summary>
    /// What was taken off that for a slow change of the conditions, on little evidence. A forecast does better without it.
    /// </summary>
    public double Guesswork { get; private set; }

    /// <summary>The last block, less its instruments' errors.</summary>
    public Observation Latest { get; private set; }

    public Residual LastResistance { get; private set; } = Residual.None;

    public Residual LastBalance { get; private set; } = Residual.None;

    /// <summary>ln(likelihood of all blocks since it began, with the jumps that it has decided on). It is not stored.</summary>
    public double Evidence { get; private set; }

    /// <summary>What the last block decided, if anything.</summary>
    public Decision? Decided { get; private set; }

    /// <summary>Whether the latest blocks are far from the figure, and it is too early to say if they will stay there.</summary>
    public bool AwaitsStep => jumps.AwaitsStep;

    /// <summary>The clean resistance at the latest conditions.</summary>
    public double Clean => clean;

    /// <summary>The same at the usual conditions of late.</summary>
    public Moments UsualClean => usualClean;

    /// <summary>The blocks' usual length.</summary>
    public double UsualSeconds => usualSeconds.Mean;

    /// <summary>The whole resistance at the usual conditions.</summary>
    public double Whole => Math.Max(usualClean.Mean + fouling, usualClean.Mean / Tuning.MostCleanliness);

    /// <summary>Whether the approach has lately been wide enough, beside the sensors' offset, for UA to have an upper bound.</summary>
    public bool IsResolved => resolved.Mean > 0.5;

    /// <summary>Whether the conditions are so new that a loss worth noticing could hide in what is not known of their effect.</summary>
    public bool IsUnfamiliar => unfamiliar > Math.Max(baseline.Spec.NoticeLoss * Whole, 2 * Hiding);

    /// <summary>How well the clean resistance is known at the latest conditions.</summary>
    public double CleanDeviation => cleanDoubt;

    public bool HasStandIn => hasStandIn;

    /// <summary>In K.</summary>
    public double OffsetDeviation =>
        resistance.StateOf(Term.ApproachOffset) is >= 0 and var state ? Math.Sqrt(filter.VarianceOf(state)) : 0;

    /// <summary>The standard deviation of the swings in which a loss could hide for days.</summary>
    public double Hiding => resistance.Hiding;

    /// <summary>ln(hot duty / cold duty) at the latest conditions, as sound instruments read it when it learned.</summary>
    public double StandingBalance => standing;

    /// <summary>How far ln(hot duty / cold duty) has moved from that, for more than a few hours.</summary>
    public Uncertain BalanceShift { get; private set; }

    /// <summary>The part of <see cref="BalanceShift"/> that is put down to faults of the instruments.</summary>
    public double InstrumentShift
    {
        get
        {
            double shift = 0;
            for (int i = 0; i < instruments.Count; i++)
                shift += instruments.ShiftBy(filter, i);
            return shift;
        }
    }

    /// <summary>The instrument that has most of that; null if none has any.</summary>
    public Signal? Suspect
    {
        get
        {
            var (suspect, most, sign) = ((Signal?)null, 0.0, InstrumentShift < 0 ? -1 : 1);
            for (int i = 0; i < instruments.Count; i++)
            {
                if (sign * instruments.ShiftBy(filter, i) > most)
                    (suspect, most) = (instruments[i], sign * instruments.ShiftBy(filter, i));
            }
            return suspect;
        }
    }

    /// <summary>Whether a block's approach is wide enough, beside the sensors' offset, for its UA to have an upper bound.</summary>
    public bool Resolves(in Comparison compared) =>
        compared.Approach > Tuning.ResolvedSigmas * Statistics.InQuadrature(OffsetDeviation, Tuning.PlayK.Least / 4) + compared.Rounding;

    /// <summary>The variance of the clean resistance at other conditions, less that at the centre.</summary>
    public double VarianceAt(in Terms terms)
    {
        Array.Clear(weights);
        resistance.WeighTerms(weights, terms, 1);
        return filter.VarianceOf(weights);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref time).Field(ref clean).Field(ref standing).Field(ref sinceTurn).Field(ref sinceDrift).Field(ref unfamiliar);
        archive.Field(ref cleanDoubt).Field(ref stoodSeconds).Field(ref movedLately).Field(ref blocks);
        archive.Field(ref hasStandIn).Field(ref isTooWild).Fields(play);
        (CycleBlocks, Apart) = (archive.Exchange(CycleBlocks), archive.Exchange(Apart));
        SlowSwing = archive.Exchange(SlowSwing);
        resistance.Describe(archive.Section("resistance"));
        balance.Describe(archive.Section("balance"));
        usualClean.Describe(archive);
        usualSeconds.Describe(archive);
        usualMove.Describe(archive);
        usualPrecision.Describe(archive);
        resolved.Describe(archive);
        archive.Field(ref fouling).Field(ref foulingVariance);
        filter.Describe(archive.Section("filter"));
        lastBefore.Describe(archive.Section("before"));
        jumps.Describe(archive.Section("jumps"));
        backlash.Describe(archive.Section("backlash"));
        instruments.Describe(archive.Section("instruments"));
        ReadBalance();
    }

    private void Read()
    {
        Array.Clear(weights);
        weights[Level] = 1;
        resistance.WeighTerms(weights, play, -1);
        double variance = filter.Project(weights);
        var mixture = jumps.Mixture();
        (fouling, foulingVariance) = (filter[Level] + mixture.Mean, variance + mixture.Variance);
        double slow = resistance.WeighSlowPart(filter, weights), everyday = Tuning.UpsetSize * Whole;
        SlowSwing = slow - Math.Clamp(slow, -everyday, everyday);
        ReadBalance();
    }

    private Uncertain ReadBalance()
    {
        if (!baseline.HasBalance)
            return default;
        Array.Clear(weights);
        double slow = balance.WeighSlowPart(filter, weights);
        instruments.WeighInBalance(filter, weights);
        return BalanceShift = new(slow + InstrumentShift, filter.VarianceOf(weights));
    }
}
