namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Makes a baseline from the learning period. The conditions come from its quick swings, whatever the fouling did meanwhile.
/// The clean level is then that just after its cleanings or, failing those, at its start.
/// </summary>
internal sealed class BaselineFit
{
    public const int FewestBlocks = 12;

    /// <summary>A datasheet is compared with absolute readings, so the meters' own errors no longer cancel.</summary>
    public const double DatasheetDoubt = 0.02;

    // The weights settle in three passes. The reference moves to the clean level after the second.
    private const int Passes = 5, PassesBeforeRescaling = 2;

    // Blocks on either side of a running median, which stands for the fouling until there is a tracker.
    // At a close approach each block's weight hangs on that median, so it must be too long to share the block's noise.
    private const int MedianReach = 2, CloseMedianReach = 32;
    private const double CloseApproachK = 1;
    private const double OutlierSigmas = 4;
    private const double NearlyCleanest = 0.1;

    // Where the approach reads below this, in K, in a twentieth of the blocks, the sensors must disagree.
    private const double LeastTrueApproachK = 0.1;
    private const double LowApproachShare = 0.05;

    // With one or two cleanings, their own scatter cannot show how much cleanings differ.
    private const double FewCleaningsDoubt = 0.015;

    private readonly CleanBaseline baseline;
    private readonly Steps steps;
    private readonly IReadOnlyList<Cycle> cycles;
    private readonly List<Block> blocks = [];
    private readonly List<Observation> seen = [];
    private readonly Comparison[] compared;
    private double[] smoothed;
    private int medianReach = MedianReach;

    /// <summary>Learns the conditions, unless <see cref="HasEnough"/> is false.</summary>
    /// <param name="baseline">A new one.</param>
    /// <param name="log">The learning period.</param>
    /// <param name="steps">The instruments' resolution.</param>
    /// <param name="cycles">Those that an earlier fit showed. The cleanings between them teach nothing of the conditions.</param>
    public BaselineFit(CleanBaseline baseline, ReadOnlySpan<Block> log, Steps steps, IReadOnlyList<Cycle> cycles)
    {
        (this.baseline, this.steps, this.cycles) = (baseline, steps, cycles);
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
    public double FoulingAtStart { get; private set; }

    /// <summary>The share of the blocks that stand apart from their neighbours.</summary>
    public double OutlierRate => (double)Despiked().Where((value, i) => value != compared[i].Fouling).Count() / compared.Length;

    /// <summary>Each block's whole resistance at the central conditions.</summary>
    public double[] Resistances => [.. compared.Select(block => baseline.Ua.Constant + block.Fouling)];

    /// <param name="found">The cycles of the learning period, against the provisional level; the last is open.</param>
    /// <param name="stillRecovering">Whether the last cleaning had yet to do all that it would.</param>
    public void SetCleanLevel(List<Cycle> found, bool stillRecovering)
    {
        if (stillRecovering && found.Count > 2)
            found.RemoveAt(found.Count - 1);
        var start = FindStart(found[0].End);
        var terms = new Evidence();
        for (int i = 0; i < start.Weights.Length; i++)
            terms.Add(start.Weights[i], compared[i].Evidence);
        double fouling = Vectors.Dot(start.Weights, Despiked());
        double atStart = baseline.Ua.Constant + fouling;
        ref var level = ref baseline.Level;
        level = new() { Time = blocks[^1].Time, Doubt = start.Doubt, BlocksLearned = blocks.Count };
        if (found.Count > 1)
            AfterCleanings(found, ref terms, ref fouling);
        else if (start.IsRising || start.Weights.Length < blocks.Count)
            level.DegradedWhileLearning = Math.Max(0, (smoothed[^1] - fouling) / (baseline.Ua.Constant + smoothed[^1]));
        baseline.Ua.SetAnchor(terms.Terms, baseline.Ua.Constant + baseline.Ua.Explained(terms.Terms) + fouling);
        if (baseline.Spec is { Clean: { } datasheet, DutyMeasures: > 0 })
            AtDatasheet(datasheet);
        FoulingAtStart = atStart - baseline.Ua.Constant;
        baseline.NoteAnchor(Median(seen.Select(o => o.Pinch.Widening)));
    }

    private static double Median(IEnumerable<double> values) => Statistics.Quantile([.. values], 0.5);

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
        baseline.PinchedAtHotOutlet = 2 * seen.Count(o => o.Pinch.IsAtHotOutlet) > seen.Count;
        baseline.Typical = TypicalDuty.Of(seen.OrderBy(o => o.Duty).ElementAt(seen.Count / 2));
        double closest = Statistics.Quantile([.. seen.Select(o => o.Pinch.Approach)], LowApproachShare);
        double least = Math.Max(LeastTrueApproachK, steps.Kelvin / 2);
        if (closest < CloseApproachK)
            medianReach = Math.Clamp(seen.Count / 8, MedianReach, CloseMedianReach);
        if (closest < least)
            baseline.Ua.Expect(Term.ApproachOffset, new(closest - least, 2 * Prior.SensorOffsetK, Prior.OffsetFormErrorK));
        baseline.ReferenceUa = Median(seen.Select(o =>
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
        // A cycle's end may be found late, by up to this share of its length.
        const double lateShare = 0.15;
        double time = blocks[block].Time;
        return cycles.Zip(cycles.Skip(1)).Any(pair =>
            time >= pair.First.End - lateShare * (pair.First.End - pair.First.Start) && time <= pair.Second.Start);
    }

    private void Compare()
    {
        for (int i = 0; i < seen.Count; i++)
            compared[i] = baseline.Compare(seen[i], smoothed[i], steps, blocks[i].Duration);
        Span<double> window = stackalloc double[2 * medianReach + 1];
        for (int i = 0; i < seen.Count; i++)
        {
            // A short window narrows towards the ends, where a steep trend would bias a lopsided one.
            int reach = medianReach > MedianReach ? medianReach : Math.Clamp(Math.Min(i, seen.Count - 1 - i), 1, MedianReach);
            int first = Math.Clamp(i - reach, 0, seen.Count - 1 - 2 * reach);
            for (int k = 0; k <= 2 * reach; k++)
                window[k] = compared[first + k].Fouling;
            smoothed[i] = Statistics.Quantile(window[..(2 * reach + 1)], 0.5);
        }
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
        double middle = Median(residuals), reach = OutlierSigmas * Median(residuals.Select(r => Math.Abs(r - middle)));
        Evidence[] usual = [.. balances.Where((_, i) => Math.Abs(residuals[i] - middle) <= reach)];
        double total = usual.Sum(balance => 1 / balance.Variance);
        var mean = new Evidence();
        foreach (var balance in usual)
            mean.Add(1 / balance.Variance / total, balance);
        model.SetAnchor(mean.Terms, mean.Value);
    }

    private double[] Despiked() => [.. compared.Select((block, i) =>
        Math.Abs(block.Fouling - smoothed[i]) > OutlierSigmas * baseline.Ua.Noise * Math.Sqrt(block.Evidence.Variance) ? smoothed[i] : block.Fouling)];

    private StartLevel FindStart(double until)
    {
        int count = Math.Max(2 * MedianReach + 1, blocks.Count(block => !(block.Time > until)));
        return StartLevel.Of([.. blocks.Take(count).Select(block => block.Time)], Despiked()[..count],
            [.. compared.Take(count).Select(block => block.Evidence.Variance)]);
    }

    private void AfterCleanings(List<Cycle> found, ref Evidence terms, ref double fouling)
    {
        var starts = found.Skip(1).Select(cycle => (Fouling: cycle.StartFouling, compared[blocks.FindIndex(b => b.Time >= cycle.Start)].Evidence)).ToList();
        double startOfRecord = fouling;
        // The record may begin anywhere in a cycle. Its start counts only if it is as clean as some cleaning left it.
        if (starts.Exists(start => start.Fouling >= startOfRecord))
            starts.Add((fouling, terms));
        starts.Sort((a, b) => a.Fouling.CompareTo(b.Fouling));
        // Of two, the worse may be a wash that did not work.
        if (starts.Count == 2)
            starts.RemoveAt(1);
        double middle = fouling = Median(starts.Select(start => start.Fouling));
        terms = default;
        foreach (var start in starts)
            terms.Add(1.0 / starts.Count, start.Evidence);
        double squares = starts.Sum(start => Statistics.Square(start.Fouling - middle));
        baseline.Level.Doubt = baseline.Ua.Noise * Math.Sqrt(terms.Variance);
        baseline.Level.Latitude = Math.Sqrt((squares + FewCleaningsDoubt * FewCleaningsDoubt) / (starts.Count * Math.Max(1, starts.Count - 1)));
    }

    private void AtDatasheet(CleanPoint datasheet)
    {
        const double usualKelvin = 320;
        var (spec, model) = (baseline.Spec, baseline.Ua);
        var terms = model.Anchor;
        if (datasheet.HotFlow is { } hot && double.IsFinite(baseline.Typical.HotCapacity))
            baseline.Centre.SetFilm(ref terms, Term.HotFlow, Term.HotFlowBend, Math.Log(hot * spec.Hot.Fluid.At(usualKelvin).HeatCapacity));
        if (datasheet.ColdFlow is { } cold && double.IsFinite(baseline.Typical.ColdCapacity))
            baseline.Centre.SetFilm(ref terms, Term.ColdFlow, Term.ColdFlowBend, Math.Log(cold * spec.Cold.Fluid.At(usualKelvin).HeatCapacity));
        double errors = Vectors.Dot(model.Coefficients[Term.FirstError..], terms[Term.FirstError..]);
        double clean = baseline.ReferenceUa / (baseline.Zone == Zone.Subcooling ? datasheet.SubcoolingUa : datasheet.Ua) + errors;
        double dirt = model.Constant + model.Explained(terms) - clean;
        model.SetAnchor(terms, clean);
        baseline.Level.Latitude = DatasheetDoubt;
        baseline.Level.UnprovenDirt = Math.Min(dirt, 2 * DatasheetDoubt);
    }
}
