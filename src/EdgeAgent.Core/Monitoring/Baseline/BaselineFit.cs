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

    // In a long cycle, upsets of several blocks must go too.
    private const int BlocksPerReach = 50;
    private const double OutlierSigmas = 4;
    private const double NearlyCleanest = 0.1;

    // Where the approach reads below this, in K, in a twentieth of the blocks, the sensors must disagree.
    private const double LeastTrueApproachK = 0.1;
    private const double LowApproachShare = 0.05;

    // A cycle's end may be found late, by up to this share of its length.
    private const double LateShare = 0.15;
    private const int FewestForStart = 3;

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
    public double OutlierRate => (double)Despiked(..).Where((value, i) => value != compared[i].Fouling).Count() / compared.Length;

    /// <inheritdoc cref="Observation.Balance"/>
    public double[] Balances => [.. seen.Select(o => o.Balance)];

    /// <summary>Each block's whole resistance at the central conditions.</summary>
    public double[] Resistances => [.. compared.Select(block => baseline.Ua.Constant + block.Fouling)];

    /// <param name="found">The cycles of the learning period, against the provisional level; the last is open.</param>
    /// <param name="stillRecovering">Whether the last cleaning had yet to do all that it would.</param>
    public void SetCleanLevel(List<Cycle> found, bool stillRecovering)
    {
        if (stillRecovering && found.Count > 2)
            found.RemoveAt(found.Count - 1);
        var starts = found.ConvertAll(StartOf);
        var (first, model) = (starts[0], baseline.Ua);
        double atStart = model.Constant + first.Fouling;
        var (clean, level) = starts.Count > 1 ? AfterCleanings(starts) : (first, new CleanLevel { Doubt = first.Doubt });
        if (starts.Count == 1 && first.IsUnsteady)
            level.DegradedWhileLearning = Math.Max(0, (smoothed[^1] - first.Fouling) / (model.Constant + smoothed[^1]));
        baseline.Level = level with { Time = blocks[^1].Time, BlocksLearned = blocks.Count };
        model.SetAnchor(clean.Terms, model.Constant + model.Explained(clean.Terms) + clean.Fouling);
        if (baseline.Spec is { Clean: { } datasheet, DutyMeasures: > 0 })
            AtDatasheet(datasheet);
        FoulingAtStart = atStart - model.Constant;
        baseline.NoteAnchor(Median(seen.Select(o => o.Pinch.Widening)));
    }

    private static (CycleStart, CleanLevel) AfterCleanings(List<CycleStart> starts)
    {
        // The record may begin anywhere in a cycle. Its start counts only if it is as clean as some cleaning left it.
        if (starts.Skip(1).All(start => start.Fouling < starts[0].Fouling))
            starts.RemoveAt(0);
        starts.Sort((a, b) => a.Fouling.CompareTo(b.Fouling));
        // Of two, the worse may be a wash that did not work.
        if (starts.Count == 2)
            starts.RemoveAt(1);
        double middle = Median(starts.Select(start => start.Fouling)), count = starts.Count;
        Terms terms = default;
        foreach (var start in starts)
            Vectors.AddScaled(terms, 1 / count, start.Terms);
        double squares = starts.Sum(start => Statistics.Square(start.Fouling - middle)) + FewCleaningsDoubt * FewCleaningsDoubt;
        return (new(middle, terms, 0, false), new CleanLevel
        {
            Doubt = Math.Sqrt(starts.Sum(start => start.Doubt * start.Doubt)) / count,
            Latitude = Math.Sqrt(squares / (count * Math.Max(1, count - 1))),
        });
    }

    private static double[] RunningMedian(Comparison[] series, int mostReach)
    {
        double[] medians = new double[series.Length];
        Span<double> window = stackalloc double[2 * mostReach + 1];
        for (int i = 0; i < series.Length; i++)
        {
            // A short window narrows towards the ends, where a steep trend would bias a lopsided one.
            int reach = mostReach > MedianReach ? mostReach : Math.Clamp(Math.Min(i, series.Length - 1 - i), 1, MedianReach);
            int first = Math.Clamp(i - reach, 0, series.Length - 1 - 2 * reach);
            for (int k = 0; k <= 2 * reach; k++)
                window[k] = series[first + k].Fouling;
            medians[i] = Statistics.Quantile(window[..(2 * reach + 1)], 0.5);
        }
        return medians;
    }

    private static double SurelyBeforeCleaning(in Cycle cycle) => cycle.End - LateShare * (cycle.End - cycle.Start);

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
        double time = blocks[block].Time;
        return cycles.Zip(cycles.Skip(1)).Any(pair => time >= SurelyBeforeCleaning(pair.First) && time <= pair.Second.Start);
    }

    private void Compare()
    {
        for (int i = 0; i < seen.Count; i++)
            compared[i] = baseline.Compare(seen[i], smoothed[i], steps, blocks[i].Duration);
        smoothed = RunningMedian(compared, medianReach);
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

    // Each value is judged among its own cycle's, so that the first after a cleaning is no spike.
    private double[] Despiked(Range range)
    {
        var part = compared[range];
        double[] usual = RunningMedian(part, Math.Clamp(part.Length / BlocksPerReach, MedianReach, CloseMedianReach));
        return [.. part.Select((block, i) =>
        {
            double trend = i == 0 && part.Length > 2 * MedianReach ? Math.Abs(usual[MedianReach + 1] - usual[1]) / MedianReach : 0;
            return Math.Abs(block.Fouling - usual[i]) > trend + OutlierSigmas * baseline.Ua.Noise * Math.Sqrt(block.Evidence.Variance) ? usual[i] : block.Fouling;
        })];
    }

    // With hindsight, as the tracker's lowest level is a lucky one.
    private CycleStart StartOf(Cycle cycle)
    {
        int first = blocks.FindIndex(block => block.Time >= cycle.Start);
        if (first > 0)
            first = Enumerable.Range(first - FewestForStart, FewestForStart + 1).Where(i => i > 0).MinBy(i => compared[i].Fouling);
        first = Math.Min(first, blocks.Count - FewestForStart);
        double until = cycle.IsOver ? SurelyBeforeCleaning(cycle) : cycle.End;
        var range = first..Math.Max(first + FewestForStart, blocks.Count(block => block.Time <= until));
        double[] values = Despiked(range);
        var start = StartLevel.Of(
            [.. blocks[range].Select(block => block.Time)], values, [.. compared[range].Select(block => block.Evidence.Variance)]);
        Terms terms = default;
        for (int i = 0; i < start.Weights.Length; i++)
            Vectors.AddScaled(terms, start.Weights[i], compared[first + i].Evidence.Terms);
        bool isUnsteady = start.IsRising || first + start.Weights.Length < range.End.Value;
        return new(Vectors.Dot(start.Weights, values), terms, start.Doubt, isUnsteady);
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

    private sealed record CycleStart(double Fouling, Terms Terms, double Doubt, bool IsUnsteady)
    {
        public readonly Terms Terms = Terms;
    }
}
