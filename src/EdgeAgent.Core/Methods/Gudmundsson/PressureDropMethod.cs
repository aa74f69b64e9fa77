namespace EdgeAgent.Core.Methods;

/// <summary>
/// The second method of Gudmundsson, Lalot and Thorsen: the 30-minute mean pressure drop against a rise of 1 %.
/// Corrected for flow, it is first divided by flow^1.8, as for turbulent friction.
/// </summary>
internal sealed class PressureDropMethod(MethodContext context, bool corrected) : Method(context, WindowOf(context.Spec))
{
    private const double WindowSeconds = 1800, Rise = 0.01, FlowExponent = 1.8;

    // The flow is not averaged quite as the pressure drop is.
    private const double WindowMismatch = 1.5;

    private readonly (Signal Drop, Signal Flow) signals = SignalsOf(context.Spec)!.Value;
    private readonly SlidingMean recent = new(WindowOf(context.Spec));
    private Moments reference;

    protected override string Reading => $"{signals.Drop.Name()} is {Statistic:0.000} of its clean value";

    protected override string? BrokenAssumption => (corrected ? InstrumentDoubt : SteadyStateDoubt)
        ?? (Statistic > 1 + Rise && Statistic < 1 + Rise + FlowExponent * FlowDoubt ? corrected ? Doubts.Instruments : Doubts.FlowRose : null);

    // A falling flow can only hide a rise. Once corrected, the flowmeter may be off by as much as the heat balance has moved.
    private double FlowDoubt => corrected ? Conditions.BalanceDeparture : WindowMismatch * Conditions.RiseOf(signals.Flow);

    public static (Signal Drop, Signal Flow)? SignalsOf(ExchangerSpec spec) =>
        spec.Signals.Has(Signal.ColdPressureDrop) ? (Signal.ColdPressureDrop, Signal.ColdFlow)
        : spec.Signals.Has(Signal.HotPressureDrop) ? (Signal.HotPressureDrop, Signal.HotFlow) : null;

    public override void Cleaned()
    {
        base.Cleaned();
        recent.Clear();
    }

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        reference.Describe(archive);
    }

    protected override void Observe(Screen screen)
    {
        double drop = screen.Sample[signals.Drop] / (corrected ? Math.Pow(screen.Sample[signals.Flow], FlowExponent) : 1);
        if (!double.IsFinite(drop))
            return;
        recent.Add(drop, screen.Interval);
        if (IsLearning)
            reference.Add(drop);
        else if (reference.Mean > 0 && (Statistic = recent.Value / reference.Mean) > 1 + Rise)
            Latch(EventKind.Fouling);
    }

    private static double WindowOf(ExchangerSpec spec) => Math.Min(WindowSeconds, spec.LearnFor / 2);
}
