using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Gudmundsson;

/// <summary>
/// The second method of Gudmundsson, Lalot and Thorsen: the 30-minute mean pressure drop against a rise of 1 %.
/// Corrected for flow, it is first divided by flow^1.8, as for turbulent friction.
/// </summary>
internal sealed class PressureDropMethod(MethodContext context, bool corrected) : Method(context, WindowOf(context.Spec))
{
    private const double WindowSeconds = 1800, Rise = 0.01, FlowExponent = 1.8;

    // The flow is not averaged quite as the pressure drop is.
    private const double WindowMismatch = 1.5;

    // Once corrected: how far the true exponent may be from that, what 1 K does through the viscosity, and how far past
    // its own scatter the mean must be.
    private const double ExponentDoubt = 0.25, PerKelvin = 0.005, ScatterSigmas = 5;

    private readonly (Signal Drop, Signal Flow) signals = SignalsOf(context.Spec)!.Value;
    private readonly SlidingMean recent = new(WindowOf(context.Spec));
    private Moments reference, means, usualFlow, usualKelvin;
    private double conditionsDoubt;

    protected override string Reading => $"{signals.Drop.Name()} is {Statistic:0.000} of its clean value";

    protected override string? BrokenAssumption => (corrected ? InstrumentDoubt : SteadyStateDoubt)
        ?? (Statistic > 1 + Rise && Statistic < 1 + Rise + FlowExponent * FlowDoubt ? corrected ? Doubts.Instruments : Doubts.FlowRose : null)
        ?? (corrected && Statistic > 1 + Rise && Statistic < 1 + Rise + OwnDoubt ? "the rise is within what its scatter, the flow and the viscosity could do" : null);

    private double OwnDoubt => (means.Count > 0 ? ScatterSigmas * means.Deviation / means.Mean : 0) + conditionsDoubt;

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
        means.Describe(archive);
        usualFlow.Describe(archive);
        usualKelvin.Describe(archive);
    }

    protected override void Observe(Screen screen)
    {
        double drop = screen.Sample[signals.Drop] / (corrected ? Math.Pow(screen.Sample[signals.Flow], FlowExponent) : 1);
        if (!double.IsFinite(drop))
            return;
        recent.Add(drop, screen.Interval);
        if (corrected)
            FollowConditions(screen);
        if (IsLearning)
            reference.Add(drop);
        else if (reference.Mean > 0 && (Statistic = recent.Value / reference.Mean) > 1 + Rise)
            Latch(EventKind.Fouling);
    }

    private void FollowConditions(Screen screen)
    {
        double flow = Math.Log(screen.Sample[signals.Flow]), kelvin = signals.Drop.IsHot() ? screen.Point.HotMean : screen.Point.ColdMean;
        if (IsLearning && double.IsFinite(kelvin + recent.Value))
        {
            means.Add(recent.Value);
            usualFlow.Add(flow);
            usualKelvin.Add(kelvin);
        }
        // The mean still holds the samples of its window, so the doubt fades no faster.
        double now = usualFlow.Count == 0 ? 0 : ExponentDoubt * Math.Abs(flow - usualFlow.Mean) + PerKelvin * Math.Abs(kelvin - usualKelvin.Mean);
        conditionsDoubt = double.MaxNumber(now, conditionsDoubt * Math.Exp(-screen.Interval / (2 * WindowOf(Spec))));
    }

    private static double WindowOf(ExchangerSpec spec) => Math.Min(WindowSeconds, spec.LearnFor / 2);
}
