using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Gudmundsson;

/// <summary>
/// The third method of Gudmundsson, Lalot and Thorsen: a 20-section model, tuned on the first half of the reference period,
/// predicts both outlets from the inlets and flows, and each side's 25-minute RMSE is held against a wide threshold.
/// The plates' heat capacity is left to the configured volumes; without those the model has no lag.
/// </summary>
internal sealed class SectionModelMethod(MethodContext context) : Method(context, WindowOf(context.Spec))
{
    private const int Sections = 20;
    private const double WindowSeconds = 1500, FilmExponent = 0.7, Margin = 2;

    // The real films' exponent may be off by this much.
    private const double ExponentDoubt = 0.15;

    private readonly CellChain chain = new(Sections, context.Spec.Arrangement == Arrangement.Parallel);
    private readonly SlidingMean hotSquares = new(WindowOf(context.Spec)), coldSquares = new(WindowOf(context.Spec));
    private readonly SlidingMean dutyShare = new(WindowOf(context.Spec));
    private Moments tunedUa;
    private double hotWorst, coldWorst;
    private bool started;

    protected override string Reading => $"the outlets' RMSE is {Math.Sqrt(hotSquares.Value):0.00} K hot and {Math.Sqrt(coldSquares.Value):0.00} K cold, {Statistic:0.0} times the clean worst";

    // The duty falls by about half the share that UA does.
    protected override string? BrokenAssumption => InstrumentDoubt
        ?? (Statistic > Margin && !(1 - dutyShare.Value > Conditions.CouldExplain(ExponentDoubt) / 2) ? Doubts.Explained : null);

    public override void Cleaned()
    {
        base.Cleaned();
        hotSquares.Clear();
        coldSquares.Clear();
    }

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        tunedUa.Describe(archive.Field(ref hotWorst).Field(ref coldWorst));
    }

    protected override void Observe(Screen screen)
    {
        ref readonly var point = ref screen.Point;
        FluidProperties hotFluid = Spec.Hot.Fluid.At(point.HotMean), coldFluid = Spec.Cold.Fluid.At(point.ColdMean);
        double hotRate = point.HotFlow * hotFluid.HeatCapacity, coldRate = point.ColdFlow * coldFluid.HeatCapacity;
        if (!(hotRate > 0 && coldRate > 0 && screen.Interval > 0))
            return;
        double films = 1 / (Math.Pow(hotRate, -FilmExponent) + Math.Pow(coldRate, -FilmExponent));
        if (Progress < 0.5)
        {
            if (chain.UaFor(screen.Transfer.Duty / (Math.Min(hotRate, coldRate) * (point.HotIn - point.ColdIn)), hotRate, coldRate) is > 0 and var ua)
                tunedUa.Add(ua / films);
            return;
        }
        double perSecond = started ? 1 / screen.Interval : 0;
        chain.Advance(point.HotIn, point.ColdIn, hotRate, coldRate, tunedUa.Mean * films,
            (Spec.Hot.Volume ?? 0) * hotFluid.Density * hotFluid.HeatCapacity * perSecond,
            (Spec.Cold.Volume ?? 0) * coldFluid.Density * coldFluid.HeatCapacity * perSecond);
        started = true;
        if (Progress < 0.6)
            return;
        dutyShare.Add((point.HotDrop + point.ColdRise) / (point.HotIn - chain.HotOut + chain.ColdOut - point.ColdIn), screen.Interval);
        hotSquares.Add(Statistics.Square(chain.HotOut - point.HotOut), screen.Interval);
        coldSquares.Add(Statistics.Square(chain.ColdOut - point.ColdOut), screen.Interval);
        if (IsLearning)
            (hotWorst, coldWorst) = (double.MaxNumber(hotWorst, hotSquares.Value), double.MaxNumber(coldWorst, coldSquares.Value));
        else if (hotWorst * coldWorst > 0 && (Statistic = Math.Sqrt(Math.Max(hotSquares.Value / hotWorst, coldSquares.Value / coldWorst))) > Margin)
            Latch(EventKind.Fouling);
    }

    private static double WindowOf(ExchangerSpec spec) => Math.Min(WindowSeconds, spec.LearnFor / 5);
}
