using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods;

/// <summary>How the flows, inlets and heat balance now compare with those of the learning period, for a method that assumes something of them.</summary>
/// <param name="windowSeconds">What the method itself averages over.</param>
/// <param name="learnSeconds">It keeps its own clock, as it may be younger than the method's state.</param>
internal sealed class Conditions(double windowSeconds, double learnSeconds)
{
    private const int HotFlow = 0, ColdFlow = 1, HotIn = 2, ColdIn = 3, Balance = 4, Ua = 5, Count = 6;

    // Flows are steady if they scattered by less than the first share while learning, and are now within the second of their mean.
    private const double SteadySpread = 0.03, SteadyDeparture = 0.05;

    // A value has moved if it is this many of its learned deviations away, and by more than the share that follows.
    private const double Sigmas = 4, LeastBalanceShift = 0.01, LeastUaShift = 0.02;

    // Water's film coefficient changes by about this share per K, through its viscosity.
    private const double FilmSharePerK = 0.007;

    private readonly Moments[] learned = new Moments[Count];
    private readonly double[] recent = new double[Count];
    private double seconds;

    public bool FlowsAreSteady => FlowDeparture < SteadyDeparture && FlowSpread < SteadySpread;

    public bool BalanceHasMoved => HasMoved(Balance, LeastBalanceShift);

    public bool UaHasMoved => HasMoved(Ua, LeastUaShift);

    public double BalanceDeparture => Math.Abs(Departure(Balance));

    private double FlowSpread => Math.Max(Spread(HotFlow), Spread(ColdFlow));

    private double FlowDeparture => Math.Max(Math.Abs(Departure(HotFlow)), Math.Abs(Departure(ColdFlow)));

    /// <summary>One flow over its learned mean, less 1.</summary>
    public double RiseOf(Signal flow) => Departure(flow == Signal.HotFlow ? HotFlow : ColdFlow);

    /// <summary>The share of a quantity that the change in conditions could account for.</summary>
    /// <param name="flowExponent">How strongly the quantity follows a flow.</param>
    public double CouldExplain(double flowExponent) => flowExponent * FlowDeparture + BalanceDeparture
        + FilmSharePerK * (Math.Abs(Departure(HotIn)) * learned[HotIn].Mean + Math.Abs(Departure(ColdIn)) * learned[ColdIn].Mean) / 2;

    /// <summary>The same for a sudden step, which only the flows can make, and maybe from the other side of their mean.</summary>
    public double StepCouldExplain(double flowExponent) => flowExponent * (FlowDeparture + 2 * FlowSpread);

    public void Add(Screen screen)
    {
        ref readonly var point = ref screen.Point;
        ref readonly var transfer = ref screen.Transfer;
        // With no flowmeter, only the ratio of the flows shows.
        double hotFlow = double.IsNaN(point.HotFlow) && point.HotDrop > 0 ? point.ColdRise / point.HotDrop : point.HotFlow;
        ReadOnlySpan<double> values = [hotFlow, point.ColdFlow, point.HotIn, point.ColdIn, transfer.HotDuty / transfer.ColdDuty, transfer.Ua];
        seconds += screen.Interval;
        double weight = screen.Interval / Math.Max(screen.Interval, Math.Min(seconds, windowSeconds / 2));
        for (int i = 0; i < Count; i++)
        {
            if (!(values[i] > 0 && double.IsFinite(values[i] * weight)))
                continue;
            recent[i] += (recent[i] > 0 ? weight : 1) * (values[i] - recent[i]);
            if (seconds < learnSeconds)
                learned[i].Add(recent[i]);
        }
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref seconds).Fields(recent);
        foreach (ref var moments in learned.AsSpan())
            moments.Describe(archive);
    }

    private double Departure(int value) => learned[value].Count > 0 ? recent[value] / learned[value].Mean - 1 : 0;

    private double Spread(int value) => learned[value].Count > 0 ? learned[value].Deviation / learned[value].Mean : 0;

    private bool HasMoved(int value, double least) => Math.Abs(Departure(value)) > Math.Max(least, Sigmas * Spread(value));
}
