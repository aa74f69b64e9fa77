using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Erm;

/// <summary>The effectiveness ratio method of Ingimundardóttir (2010), with the learning period as its clean data.</summary>
internal sealed class ErmMethod(MethodContext context, bool wavelet) : Method(context, context.Spec.LearnFor / 3)
{
    private const int BatchPoints = 100;
    private const double Sigmas = 3;

    // The effectiveness falls by up to this power of a rising flow. A fall below the second share is within a thermometer's drift.
    private const double FlowExponent = 0.5, LeastFall = 0.005;

    private EffectivenessRatio ratio = NewRatio(context.Spec, wavelet);
    private TimeBin bin = new(context.Spec.LearnFor / ErmTuning.LearningPoints);
    private Moments batch, batches, singles;
    private double learningPoints;

    protected override string Reading => $"the effectiveness ratio is {Statistic:0.000} against a threshold of {Threshold:0.000}";

    // It takes the flows to be alike from one window to the next.
    protected override string? BrokenAssumption => double.IsNaN(Statistic) ? Doubts.TooFewPoints : InstrumentDoubt
        ?? (Statistic < Threshold && 1 - Statistic < LeastFall + Conditions.CouldExplain(FlowExponent) ? Doubts.Explained : null);

    // The learning period holds only a few smoothed values, so their spread is scaled from that of shorter batches.
    private double Threshold => (wavelet ? Spec.MethodSettings.Erm.WaveletThreshold : Spec.MethodSettings.Erm.AverageThreshold)
        ?? 1 - Sigmas * (batches.Count > 2 ? batches.Deviation * Math.Sqrt(Math.Min(1, (double)BatchPoints / ratio.Span)) : singles.Deviation) / singles.Mean;

    public override void Cleaned()
    {
        base.Cleaned();
        ratio = NewRatio(Spec, wavelet);
    }

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        batches.Describe(archive.Field(ref learningPoints));
        singles.Describe(archive);
        ratio.Describe(archive);
    }

    protected override void Observe(Screen screen)
    {
        if (!bin.TryAdd(EffectivenessRatio.Effectiveness(screen.Point), screen.Interval, out double point))
            return;
        if (IsLearning)
        {
            singles.Add(point);
            batch.Add(point);
            if (++learningPoints % BatchPoints == 0)
            {
                batches.Add(batch.Mean);
                batch = default;
            }
        }
        if (ratio.Add(point) is var value && double.IsNaN(value))
            return;
        Statistic = value;
        if (!IsLearning && value < Threshold)
            Latch(EventKind.Fouling);
        // The low point would otherwise outlast what explained it.
        if (value < Threshold && Doubt != null)
            ratio.ForgetLowest();
    }

    private static EffectivenessRatio NewRatio(ExchangerSpec spec, bool wavelet) => new(spec.MethodSettings.Erm, wavelet, ErmTuning.BurnInPoints);
}
