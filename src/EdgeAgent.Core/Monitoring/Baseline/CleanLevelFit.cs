namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Sets the clean level: just after the learning period's cleanings or, failing those, at its start; or from a
/// datasheet.
/// </summary>
internal sealed class CleanLevelFit(CleanBaseline baseline, BaselineFit fit)
{
    /// <summary>A datasheet is compared with absolute readings, so the meters' own errors no longer cancel.</summary>
    public const double DatasheetDoubt = 0.02;

    /// <summary>For the heat capacity of a flow whose temperature is not known.</summary>
    public const double UsualKelvin = 320;

    // A cycle's start is taken from at least so many blocks, and may have been found as many late.
    private const int FewestForStart = 3;

    // With one or two cleanings, their own scatter cannot show how much cleanings differ.
    private const double FewCleaningsDoubt = 0.015;

    private readonly List<Block> blocks = [.. fit.Blocks];
    private readonly Comparison[] compared = fit.Compared;

    /// <param name="found">The cycles of the learning period, against the provisional level; the last is open.</param>
    /// <param name="stillRecovering">Whether the last cleaning had yet to do all that it would.</param>
    public void Set(List<Cycle> found, bool stillRecovering)
    {
        if (stillRecovering && found.Count > 2)
            found.RemoveAt(found.Count - 1);
        var starts = found.ConvertAll(StartOf);
        var (first, model) = (starts[0], baseline.Ua);
        double atStart = model.Constant + first.Fouling;
        var (clean, level) = starts.Count > 1 ? AfterCleanings(starts) : (first, new CleanLevel
        {
            Doubt = first.Doubt,
        });
        if (found.Count == 1 && first.IsUnsteady)
            level.DegradedWhileLearning =
                Math.Max(0, (fit.FoulingAtEnd - first.Fouling) / (model.Constant + fit.FoulingAtEnd));
        baseline.Level = level with { Time = blocks[^1].Time, BlocksLearned = blocks.Count };
        model.SetAnchor(clean.Terms, model.Constant + model.Explained(clean.Terms) + clean.Fouling);
        if (baseline.Spec is { Clean: { } datasheet, DutyMeasures: > 0 })
            AtDatasheet(datasheet);
        fit.FoulingAtStart = atStart - model.Constant;
        baseline.NoteAnchor(fit.UsualWidening);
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
        double middle = Statistics.Median(starts.Select(start => start.Fouling)), count = starts.Count;
        Terms terms = default;
        foreach (var start in starts)
            Vectors.AddScaled(terms, 1 / count, start.Terms);
        double squares =
            starts.Sum(start => Statistics.Square(start.Fouling - middle)) + FewCleaningsDoubt * FewCleaningsDoubt;
        return (new(middle, terms, 0, false), new CleanLevel
        {
            Doubt = Math.Sqrt(starts.Sum(start => start.Doubt * start.Doubt)) / count,
            // Student's t for their middle, with few to go by: its variance is Σ squares / (n·(n − 3)).
            Latitude = Math.Sqrt(squares / (count * Math.Max(1, count - 3))),
        });
    }

    // With hindsight, as the tracker's lowest level is a lucky one.
    private CycleStart StartOf(Cycle cycle)
    {
        int first = blocks.FindIndex(block => block.Time >= cycle.Start);
        if (first > 0)
            first = Enumerable.Range(first - FewestForStart, FewestForStart + 1).Where(i => i > 0)
                .MinBy(i => compared[i].Fouling);
        first = Math.Min(first, blocks.Count - FewestForStart);
        double until = cycle.IsOver ? cycle.SurelyBeforeCleaning : cycle.End;
        var range = first..Math.Max(first + FewestForStart, blocks.Count(block => block.Time <= until));
        double[] values = FoulingSeries.Despiked(compared[range], baseline.Ua.Noise);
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
        var (spec, model) = (baseline.Spec, baseline.Ua);
        var terms = model.Anchor;
        bool IsBesideGivenUa(Signal flow) => spec.Signals.Has(Signal.Ua) && spec.Signals.Has(flow) && !spec.ChangesPhase(flow);
        if (datasheet.HotFlow is { } hot && (double.IsFinite(baseline.Typical.HotCapacity) || IsBesideGivenUa(Signal.HotFlow)))
            baseline.Centre.SetFilm(
                ref terms, Term.HotFlow, Term.HotFlowBend, Math.Log(hot * spec.Hot.Fluid.At(UsualKelvin).HeatCapacity));
        if (datasheet.ColdFlow is { } cold && (double.IsFinite(baseline.Typical.ColdCapacity) || IsBesideGivenUa(Signal.ColdFlow)))
            baseline.Centre.SetFilm(ref terms, Term.ColdFlow, Term.ColdFlowBend,
                Math.Log(cold * spec.Cold.Fluid.At(UsualKelvin).HeatCapacity));
        double errors = Term.OfErrors(model.Coefficients, terms);
        double clean =
            baseline.ReferenceUa / (baseline.Zone == Zone.Subcooling ? datasheet.SubcoolingUa : datasheet.Ua) + errors;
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
