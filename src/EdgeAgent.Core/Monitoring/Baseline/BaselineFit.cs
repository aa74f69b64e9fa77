namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Makes a baseline from the learning period. The conditions come from its quick swings, whatever the fouling did
/// meanwhile. The clean level is only a first guess, until a <see cref="CleanLevelFit"/> sets it.
/// </summary>
internal sealed class BaselineFit
{
    public const int FewestBlocks = 12;

    // The weights settle in three passes. The reference moves to the clean level after the second.
    private const int Passes = 5, PassesBeforeRescaling = 2;

    // A running median stands for the fouling until there is a tracker. At an approach closer than this, in K,
    // each block's weight hangs on that median, so it must be too long to share the block's noise.
    private const double CloseApproachK = 1;

    // The quantile of the fouling that is the first guess at clean.
    private const double NearlyCleanest = 0.1;

    // In median departures: about three standard deviations.
    private const double OutlyingBalance = 4;

    // Where the approach reads below this, in K, in a twentieth of the blocks, the sensors must disagree.
    private const double LeastTrueApproachK = 0.1;
    private const double LowApproachShare = 0.05;

    // The last of a wash, and the return to the usual flows, may come this many blocks after a cycle seems to start.
    private const int BlocksAfterCleaning = 3;

    private readonly CleanBaseline baseline;
    private readonly Steps steps;
    private readonly IReadOnlyList<Cycle> cycles;
    private readonly List<Block> blocks = [];
    private readonly List<Observation> seen = [];
    private readonly Comparison[] compared;
    private double[] smoothed;
    private int medianReach = FoulingSeries.ShortReach;

    /// <summary>Learns the conditions, unless <see cref="HasEnough"/> is false.</summary>
    /// <param name="baseline">A new one.</param>
    /// <param name="log">The learning period.</param>
    /// <param name="steps">The instruments' resolution.</param>
    /// <param name="cycles">Those that an earlier fit showed. The cleanings between them teach nothing of the conditions.</param>
    public BaselineFit(CleanBaseline baseline, ReadOnlySpan<Block> log, Steps steps, IReadOnlyList<Cycle> cycles)
    {
        (this.baseline, this.steps, this.cycles) = (baseline, steps, cycles);
        if (baseline.Zone != Zone.Whole)
            baseline.Recovery = Desuperheater.RecoveryFor(baseline.Spec, Array.ConvertAll(log.ToArray(), block => block.Mean));
        Observe(log);
        compared = new Comparison[seen.Count];
        smoothed = new double[seen.Count];
        if (HasEnough)
            LearnConditions();
    }

    public bool HasEnough => seen.Count >= FewestBlocks;

    /// <summary>Those that have a UA.</summary>
    public IReadOnlyList<Block> Blocks => blocks;

    /// <summary>The fouling resistance when the record began.</summary>
    public double FoulingAtStart { get; set; }

    /// <summary>The same when it ended.</summary>
    public double FoulingAtEnd => smoothed[^1];

    /// <summary>One for each of <see cref="Blocks"/>.</summary>
    public Comparison[] Compared => compared;

    /// <inheritdoc cref="Pinch.Widening"/>
    public double UsualWidening => Statistics.Median(seen.Select(o => o.Pinch.Widening));

    /// <summary>The share of the blocks that stand apart from their neighbours.</summary>
    public double OutlierRate => (double)FoulingSeries.Despiked(compared, baseline.Ua.Noise)
        .Where((value, i) => value != compared[i].Fouling).Count() / compared.Length;

    /// <inheritdoc cref="Observation.Balance"/>
    public double[] Balances => [.. seen.Select(o => o.Balance)];

    /// <summary>Each block's whole resistance at the central conditions.</summary>
    public double[] Resistances => [.. compared.Select(block => baseline.Ua.Constant + block.Fouling)];

    private void Observe(ReadOnlySpan<Block> log)
    {
        foreach (var block in log)
        {
            if (!baseline.TryObserve(block.Mean, block.Change, out var observation))
                continue;
            blocks.Add(block);
            seen.Add(observation);
        }
        baseline.HasBalance = seen.Count(o => double.IsFinite(o.Balance)) >= Math.Max(FewestBlocks, seen.Count / 2);
        for (int i = seen.Count - 1; baseline.HasBalance && i >= 0; i--)
        {
            if (double.IsFinite(seen[i].Balance))
                continue;
            seen.RemoveAt(i);
            blocks.RemoveAt(i);
        }
    }

    private void LearnConditions()
    {
        baseline.Level.BlocksLearned = seen.Count;
        baseline.Centre = Centre.Of(seen);
        baseline.SuitPriors();
        baseline.PinchedAtHotOutlet = 2 * seen.Count(o => o.Pinch.IsAtHotOutlet) > seen.Count;
        baseline.Typical = TypicalDuty.Of(seen.OrderBy(o => o.Duty).ElementAt(seen.Count / 2));
        double closest = Statistics.Quantile([.. seen.Select(o => o.Pinch.Approach)], LowApproachShare);
        double least = Math.Max(LeastTrueApproachK, steps.Kelvin / 2);
        if (closest < CloseApproachK)
            medianReach = Math.Clamp(seen.Count / 8, FoulingSeries.ShortReach, FoulingSeries.LongReach);
        if (closest < least)
            baseline.Ua.Expect(
                Term.ApproachOffset, new(closest - least, 2 * Prior.SensorOffsetK, Prior.OffsetFormErrorK));
        baseline.ReferenceUa = Statistics.Median(seen.Select(o =>
            o.Duty / o.Correction / o.Pinch.LmtdAt(Math.Max(o.Pinch.Approach - baseline.ApproachOffset, least))));
        baseline.Ua.SetAnchor(default, 1);

        Compare();
        for (int pass = 1; pass <= Passes; pass++)
        {
            Pass(baseline.Ua, i => compared[i].Evidence);
            Compare();
            if (pass == PassesBeforeRescaling)
                Rescale();
        }
        double nearlyClean = Statistics.Quantile([.. smoothed], NearlyCleanest);
        var mean = MeanTerms();
        baseline.Ua.SetAnchor(mean, baseline.Ua.Constant + baseline.Ua.Explained(mean) + nearlyClean);
        smoothed = [.. smoothed.Select(fouling => fouling - nearlyClean)];
        Compare();
        FoulingAtStart = smoothed[0];
        if (baseline.HasBalance)
            LearnBalance();
    }

    private Terms MeanTerms()
    {
        double total = compared.Sum(block => 1 / block.Evidence.Variance);
        var mean = new Evidence();
        foreach (ref readonly var block in compared.AsSpan())
            mean.Add(1 / block.Evidence.Variance / total, block.Evidence);
        return mean.Terms;
    }

    private void Pass(LearnedModel model, Func<int, Evidence> evidence)
    {
        model.BeginPass();
        for (int i = 0; i < seen.Count; i++)
        {
            if (IsInCleaning(i))
                model.Break();
            else
                model.Learn(evidence(i), seen[i], steps, blocks[i].Duration);
        }
        model.EndPass();
    }

    private bool IsInCleaning(int block)
    {
        double time = blocks[block].Time, justBefore = blocks[Math.Max(0, block - BlocksAfterCleaning)].Time;
        return IsCleaningExpected(time) || cycles.Zip(cycles.Skip(1))
            .Any(pair => time >= pair.First.SurelyBeforeCleaning && justBefore <= pair.Second.Start);
    }

    // The record may end in a cleaning that has yet to be recognised. The last whole cycle says when that would be.
    private bool IsCleaningExpected(double time)
    {
        if (cycles is not [_, .., var last, var present])
            return false;
        double timeInLast = time - present.Start + last.Start;
        return timeInLast >= last.SurelyBeforeCleaning && timeInLast <= present.Start;
    }

    private void Compare()
    {
        for (int i = 0; i < seen.Count; i++)
            compared[i] = baseline.Compare(seen[i], smoothed[i], steps, blocks[i].Duration);
        smoothed = FoulingSeries.RunningMedian(compared, medianReach);
    }

    // The priors are for a clean surface, so the unit of resistance must be about that surface's.
    private void Rescale()
    {
        double cleanest = 1 + Statistics.Quantile([.. smoothed], NearlyCleanest);
        if (!(cleanest > 0))
            return;
        baseline.ReferenceUa /= cleanest;
        smoothed = [.. smoothed.Select(fouling => (1 + fouling) / cleanest - 1)];
        Compare();
    }

    private void LearnBalance()
    {
        Evidence[] balances = [.. seen.Select((o, i) => baseline.BalanceOf(o, blocks[i].Duration))];
        var model = baseline.Balance;
        for (int pass = 0; pass < Passes - PassesBeforeRescaling; pass++)
            Pass(model, i => balances[i]);
        double[] residuals = [.. balances.Select(balance => balance.Value - model.Explained(balance.Terms))];
        double middle = Statistics.Median(residuals);
        double reach = OutlyingBalance * Statistics.Median(residuals.Select(r => Math.Abs(r - middle)));
        Evidence[] usual = [.. balances.Where((_, i) => Math.Abs(residuals[i] - middle) <= reach)];
        double total = usual.Sum(balance => 1 / balance.Variance);
        var mean = new Evidence();
        foreach (var balance in usual)
            mean.Add(1 / balance.Variance / total, balance);
        model.SetAnchor(mean.Terms, mean.Value);
    }
}
