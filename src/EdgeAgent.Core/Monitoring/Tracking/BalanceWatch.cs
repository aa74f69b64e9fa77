namespace EdgeAgent.Core.Monitoring;

/// <summary>What a block is compared under.</summary>
/// <param name="Fouling">The tracked fouling resistance.</param>
/// <param name="Steps">The instruments' resolution.</param>
/// <param name="IsLive">False for the blocks that the baseline was made from, which raise no event.</param>
/// <param name="Teaches">Whether the baseline may learn from it.</param>
internal readonly record struct Circumstances(double Fouling, Steps Steps, bool IsLive, bool Teaches);

/// <summary>
/// Fouling keeps the heat balance; a lying instrument breaks it. For each instrument in turn, this asks what the fouling would be
/// if that one alone were to blame. The least of the answers is the fouling that is beyond doubt.
/// </summary>
internal sealed class BalanceWatch(CleanBaseline baseline, EventSink events)
{
    private const double MemoryBlocks = 12;

    // Two meters that wander within their class of 2 % can shift the balance nearly this far, over months.
    private const double SmallestShift = 0.09;

    // Within weeks they cannot do this much.
    private const double SmallestQuickShift = 0.05;
    private const double QuickSeconds = 20 * 86400;

    // Added to both where a heat capacity moves with the feed, the air's moisture or a refrigerant's superheat.
    private const double ShiftOfFeed = 0.04;

    // The same for the thermometers, in K, and for each step in which they are recorded.
    private const double SmallestShiftK = 0.5;
    private const double ShiftPerStep = 0.7;

    // Beyond its usual wander by this many deviations, or beyond a quarter whatever its wander.
    private const double Sigmas = 5;
    private const double AlwaysAShift = 0.25;
    private const double WanderMemoryBlocks = 3000;

    // Longer than a cleaning in place, in which another fluid flows. Sparse rows need fewer.
    private const double BlocksToAlarm = 24;
    private const double SparseBlocksToAlarm = 5;
    private const double SecondsToAlarm = 86400;

    // A smaller shift moves the fouling too little to be worth six more comparisons.
    private const double NotableShift = 0.004;

    // While it stands in for a thermometer, the balance is known no better than it wanders between sound meters.
    private const double StandInDoubt = 0.01;

    private static readonly Signal[] Suspects = [Signal.HotOut, Signal.ColdOut, Signal.HotFlow, Signal.ColdFlow, Signal.HotIn, Signal.ColdIn];

    // Smoothed: how much more fouling each suspect would mean than the plain readings show.
    private readonly double[] corrections = new double[Suspects.Length];
    private Cusum<Real64> persistence;
    private Moments squaredSwings;
    private double shift, doubt, plain, beforeShift, trend, oldShift, byConditions;
    private int likeliest, nextSuspect;
    private bool active;

    public bool IsActive => active;

    /// <summary>ln(hot duty / cold duty) less its learned value.</summary>
    public double Shift => shift;

    /// <summary>
    /// What ln(hot duty / cold duty) would read now. Half of its slow shift is put down to a sensor that then fails, and
    /// half to the others.
    /// </summary>
    public double Expected => baseline.HasBalance ? baseline.StandingBalance + byConditions + trend / 2 : double.NaN;

    /// <summary>The standard deviation of <see cref="Expected"/>.</summary>
    public double ExpectedDoubt => Statistics.InQuadrature(StandInDoubt, trend / 2, doubt);

    /// <summary>How much of the apparent fouling resistance one instrument could explain.</summary>
    public double Excuse { get; private set; }

    /// <summary>
    /// The standard deviation of the fouling resistance, from not knowing which instrument has moved.
    /// </summary>
    public double Doubt { get; private set; }

    private ExchangerSpec Spec => baseline.Spec;

    /// <summary>Returns the block's fouling resistance, without the likeliest suspect while the balance is off.</summary>
    public double Update(in Block block, in Observation at, in Comparison comparison, in Circumstances under)
    {
        if (block.Mean.StandIn is { } failed)
            StandIn(failed, at, block.Duration);
        if (!baseline.HasBalance || double.IsNaN(at.Balance))
            return comparison.Fouling;
        var (model, evidence) = (baseline.Balance, baseline.BalanceOf(at, block.Duration));
        double excess = at.Balance - model.Constant - model.Explained(evidence.Terms);
        double unfamiliar = Math.Sqrt(model.Variance(evidence.Terms, model.Anchor));
        double noise = model.Noise * Math.Sqrt(evidence.Variance);
        double threshold = ThresholdAt(evidence.Terms, under.Steps);
        FollowConditions(evidence.Terms);
        // Wild blocks and unfamiliar ones move the shift less.
        double weight =
            1 / (MemoryBlocks * (1 + Statistics.Square(Math.Max(unfamiliar - doubt, noise) / SmallestShift)));
        shift += weight * Math.Clamp(excess - shift, -AlwaysAShift, AlwaysAShift);
        plain += weight * (comparison.Fouling - plain);
        doubt += (unfamiliar - doubt) / MemoryBlocks;
        if (under.Teaches && !active)
            model.Learn(evidence, at, under.Steps, block.Duration);
        else
            model.Break();
        MeasureWander(block.Duration);
        Suspect(block, comparison, under);

        double blocksNeeded = Math.Clamp(SecondsToAlarm / block.Duration, SparseBlocksToAlarm, BlocksToAlarm);
        bool lasting = persistence.Add(
            Math.Abs(shift) > threshold && Math.Abs(excess) > threshold / 2 ? 1 : -1, blocksNeeded) && under.IsLive;
        if (lasting && !active)
            events.Raise(EventKind.Imbalance, Explanation(threshold));
        active = lasting || (active && Math.Abs(shift) > SmallestQuickShift / 2);
        return active
            ? FoulingIf(likeliest, excess, block, under) ?? comparison.Fouling + corrections[likeliest]
            : comparison.Fouling;
    }

    /// <summary>How far the balance is from that learned, in units of the alarm's least shift: as it reads, and if it read otherwise.</summary>
    public (double AsRead, double Otherwise) Departures(in HeatTransfer read, in HeatTransfer otherwise)
    {
        double effect = Math.Log(otherwise.HotDuty / otherwise.ColdDuty) - Math.Log(read.HotDuty / read.ColdDuty);
        return baseline.HasBalance && Math.Abs(effect) > NotableShift
            ? (Math.Abs(shift) / SmallestQuickShift, Math.Abs(shift + effect) / SmallestQuickShift)
            : (0, 0);
    }

    public string Summary() =>
        $"the hot side's duty has moved {100 * (Math.Exp(shift) - 1):+0.0;-0.0} % against the cold side's; "
        + $"an error in {Suspects[likeliest].Name()} would explain it best"
        + (Math.Abs(baseline.StandingBalance + shift) < Math.Abs(baseline.StandingBalance) / 2
            ? ", but the duties now agree better than when it learned, so `relearn` if an instrument has been mended" : "");

    public void Describe(StateArchive archive)
    {
        archive.Field(ref shift).Field(ref doubt).Field(ref plain).Field(ref beforeShift).Field(ref likeliest).Field(ref active).Fields(corrections);
        persistence.Describe(archive);
        squaredSwings.Describe(archive.Field(ref trend).Field(ref oldShift).Field(ref nextSuspect));
        archive.Field(ref byConditions);
        Weigh();
    }

    /// <summary>The point with one instrument corrected so that the balance is back at its learned value.</summary>
    private static OperatingPoint Blame(in OperatingPoint p, Signal suspect, double excess)
    {
        double factor = Math.Exp(excess);
        return suspect switch
        {
            Signal.HotOut => p with { HotOut = p.HotIn - p.HotDrop / factor },
            Signal.HotIn => p with { HotIn = p.HotOut + p.HotDrop / factor },
            Signal.ColdOut => p with { ColdOut = p.ColdIn + p.ColdRise * factor },
            Signal.ColdIn => p with { ColdIn = p.ColdOut - p.ColdRise * factor },
            Signal.HotFlow when !double.IsNaN(p.HotFlow) => p with { HotFlow = p.HotFlow / factor },
            Signal.HotFlow => p with { MeteredDuty = p.MeteredDuty / factor },
            _ when !double.IsNaN(p.ColdFlow) => p with { ColdFlow = p.ColdFlow * factor },
            _ => p with { MeteredDuty = p.MeteredDuty * factor },
        };
    }

    private void FollowConditions(in Terms terms) =>
        byConditions = Term.OfSurface(baseline.Balance.Coefficients, terms) - Term.OfSurface(baseline.Balance.Coefficients, baseline.Balance.Anchor);

    // There is no balance to watch meanwhile. What the failed sensor was blamed for has gone with it.
    private void StandIn(Signal failed, in Observation at, double seconds)
    {
        FollowConditions(baseline.BalanceOf(at, seconds).Terms);
        baseline.Balance.Break();
        if (active && Suspects[likeliest] != failed)
            return;
        trend = active ? 0 : trend;
        (shift, active, persistence) = (0, false, default);
        Array.Clear(corrections);
        Weigh();
    }

    private double ThresholdAt(in Terms terms, Steps steps)
    {
        double perKelvin = Statistics.InQuadrature(terms[Term.DropOffset], terms[Term.RiseOffset]);
        double thermometers = (SmallestShiftK + ShiftPerStep * steps.Kelvin) * perKelvin;
        bool knownFluids = Spec.Hot.Fluid.Kind == FluidKind.Aqueous && Spec.Cold.Fluid.Kind == FluidKind.Aqueous;
        double meters = Math.Min(SmallestQuickShift + Math.Max(0, Math.Sign(shift) * oldShift), SmallestShift);
        double honest = Statistics.InQuadrature(meters + (knownFluids ? 0 : ShiftOfFeed), thermometers);
        return Math.Max(honest, Math.Min(Sigmas * Math.Sqrt(squaredSwings.Mean), AlwaysAShift)) + 2 * doubt;
    }

    // Only the shift's swings about its own trend count as wander, or a steady drift would raise its own threshold.
    private void MeasureWander(double seconds)
    {
        const double trendMemoryBlocks = 100;
        trend += (shift - trend) / trendMemoryBlocks;
        if (active)
            return;
        oldShift += (shift - oldShift) * Math.Min(1, seconds / QuickSeconds);
        double swing = Math.Min(Math.Abs(shift - trend), SmallestQuickShift / 2 + 2 * Math.Sqrt(squaredSwings.Mean));
        squaredSwings.Add(swing * swing, WanderMemoryBlocks);
    }

    // Each block tries two of the suspects, in turn.
    private void Suspect(in Block block, in Comparison comparison, in Circumstances under)
    {
        const double gain = 0.5;
        bool notable = active || Math.Abs(shift) > NotableShift;
        if (!notable)
            beforeShift = plain;
        for (int turn = 0; turn < 2; turn++)
        {
            nextSuspect = (nextSuspect + 1) % Suspects.Length;
            if (!notable)
                corrections[nextSuspect] *= 1 - gain;
            else if (FoulingIf(nextSuspect, shift, block, under) is { } fouling)
                corrections[nextSuspect] += gain * (fouling - comparison.Fouling - corrections[nextSuspect]);
        }
        Weigh();
    }

    private double? FoulingIf(int suspect, double excess, in Block block, in Circumstances under) =>
        baseline.TryObserve(Blame(block.Mean, Suspects[suspect], excess), block.Change, out var blamed)
            ? baseline.Compare(blamed, under.Fouling, under.Steps, block.Duration).Fouling
            : null;

    // The likeliest suspect is the one under which the surface itself has changed least.
    private void Weigh()
    {
        double least = 0, squares = 0;
        for (int i = 0; i < Suspects.Length; i++)
        {
            least = Math.Min(least, corrections[i]);
            if (CanBlame(Suspects[i]) && (!CanBlame(Suspects[likeliest])
                || Math.Abs(plain + corrections[i] - beforeShift) < Math.Abs(plain + corrections[likeliest] - beforeShift)))
                likeliest = i;
        }
        double used = active ? corrections[likeliest] : 0;
        foreach (double correction in corrections)
            squares += Statistics.Square(correction - used);
        (Excuse, Doubt) = (used - least, Math.Sqrt(squares / Suspects.Length));
    }

    private bool CanBlame(Signal signal) => Spec.Signals.Has(signal)
        && (signal.Kind() == SignalKind.Flow || Spec.Arrangement != (signal.IsHot() ? Arrangement.Condensing : Arrangement.Boiling));

    private string Explanation(double threshold) =>
        $"The heat balance is off: {Summary()} (sound instruments keep it within {100 * threshold:0.0} %). "
        + "Fouling cannot do that. Check the thermometers and flowmeters, and look for lost fluid.";
}
