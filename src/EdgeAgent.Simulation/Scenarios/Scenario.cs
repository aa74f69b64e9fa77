namespace EdgeAgent.Simulation.Scenarios;

/// <summary>One simulated sample, with the truth that the monitor does not get to see.</summary>
public readonly record struct SimulatedRow(Sample Sample, double Cleanliness);

/// <summary>Something that was done to the plant.</summary>
public readonly record struct Injection(EventKind Kind, double Time, int Cell = 0);

/// <summary>A seeded run. Its rows come out the same each time they are walked.</summary>
public sealed record Scenario(ExchangerSpec Spec, double Interval, IEnumerable<SimulatedRow> Rows, IReadOnlyList<Injection> Injections)
{
    internal const double Day = 86400, Zero = 273.15;

    internal static SignalSet Ends { get; } = SignalSet.Of(Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut);

    internal static SignalSet EndsAndFlows { get; } = Ends.With(Signal.HotFlow).With(Signal.ColdFlow);
}
