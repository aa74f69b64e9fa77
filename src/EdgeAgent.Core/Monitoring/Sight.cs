using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// What keeps running time from being judged, besides a <see cref="Pause"/>. The numbers follow those, and are stored.
/// </summary>
internal enum Hindrance { ShortRuns = 16, TooWild, TooMuchDoubt, BeyondBelief, BehindValve }

/// <summary>
/// Keeps account of how much of the running time could be judged, and raises `blind` when too little could for too
/// long.
/// </summary>
internal sealed class Sight(ExchangerSpec spec, EventSink events, Func<string> explainDoubt)
{
    /// <summary>With less coverage nothing is called clean, and `blind` does not clear.</summary>
    public const double EnoughCoverage = 0.5;

    // From full coverage this is reached after about two memories with none.
    private const double BlindBelow = 0.15;

    // Recent means a day of running, or half of `learn_for` if that is shorter, but always a dozen rows.
    private const double LongestMemorySeconds = 86400;
    private const double FewestRows = 12;

    // An approach that closes at low load opens again with the load, and runs too short for a counter grow longer
    // with it, so those are given more time.
    private const double ApproachPatience = 4;

    private const int Causes = (int)Hindrance.BehindValve + 1;

    // The share of recent running time that went to each cause. That of Pause.None was judged.
    private readonly double[] shares = new double[Causes];
    private PinchRecord pinch;
    private double secondsSeen, secondsUnseeing;
    private int cause;
    private bool blind;

    public bool IsBlind => blind;

    /// <summary>Samples that were sound count, even where the doubt about them is too large for a verdict.</summary>
    public double Coverage =>
        secondsSeen > 0 ? Math.Min(1, shares[(int)Pause.None] + shares[(int)Hindrance.TooMuchDoubt]) : double.NaN;

    /// <summary>
    /// Whether what was made of the few samples left cannot be believed. A failed signal leaves none to mislead.
    /// </summary>
    public bool Misleads => blind && cause is not ((int)Pause.BadSignal or (int)Hindrance.TooMuchDoubt);

    /// <summary>The cause and the cure, while blind.</summary>
    public string? Summary(Screen screen) =>
        !blind ? null
            : cause == (int)Hindrance.TooMuchDoubt ? explainDoubt()
            : BlindText.Of(spec, cause, screen, pinch);

    /// <summary>Takes a sample of a running exchanger.</summary>
    /// <param name="why">A <see cref="Pause"/> or a <see cref="Hindrance"/>.</param>
    /// <param name="screen">Holds the sample.</param>
    public void Add(int why, Screen screen)
    {
        double seconds = screen.Interval;
        if (seconds <= 0)
            return;
        double memory = double.MaxNative(double.MinNative(spec.LearnFor / 2, LongestMemorySeconds), FewestRows * seconds);
        secondsSeen = double.MinNative(secondsSeen + seconds, memory);
        double weight = seconds / secondsSeen;
        foreach (ref double share in shares.AsSpan())
        {
            if (share != 0)
                share = FadingMean.Flushed(share - weight * share);
        }
        shares[why] += weight;
        if (why is (int)Pause.CloseApproach or (int)Pause.TemperatureCross)
            pinch.Add(spec, screen);

        double judged = shares[(int)Pause.None];
        blind &= judged < EnoughCoverage;
        secondsUnseeing = judged < BlindBelow ? secondsUnseeing + seconds : 0;
        if (judged >= BlindBelow)
            return;
        for (int other = 1; other < Causes; other++)
            cause = cause == 0 || shares[other] > shares[cause] ? other : cause;
        bool longEnough = secondsSeen >= memory
            && (cause is not ((int)Pause.CloseApproach or (int)Pause.Counting) || secondsUnseeing >= ApproachPatience * memory);
        // A signal that has come back, perhaps during a stop, leaves nothing to look for.
        if (!longEnough || blind || (cause == (int)Pause.BadSignal && why != cause))
            return;
        blind = true;
        events.Raise(EventKind.Blind, $"It runs, but nothing can be judged: {Summary(screen)}.");
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref secondsSeen).Field(ref secondsUnseeing).Field(ref cause).Field(ref blind).Fields(shares);
        pinch.Describe(archive.Section("pinch"));
    }
}

/// <summary>What the closer end has lately read while the two sides met or crossed there.</summary>
internal struct PinchRecord
{
    private const double MemorySamples = 200;

    private Moments approach, atHotOutlet, leastUa;

    /// <summary>In K.</summary>
    public readonly double Approach => approach.Mean;

    public readonly bool IsAtHotOutlet => atHotOutlet.Mean >= 0.5;

    /// <summary>
    /// The UA in W/K if the approach were as wide as the sensors allow; NaN without a measure of duty.
    /// </summary>
    public readonly double LeastUa => leastUa.Count > 0 ? leastUa.Mean : double.NaN;

    public void Add(ExchangerSpec spec, Screen screen)
    {
        var pinch = Pinch.Of(spec.Pattern(), screen.Point);
        approach.Add(pinch.Approach, MemorySamples);
        atHotOutlet.Add(pinch.IsAtHotOutlet ? 1 : 0, MemorySamples);
        if (screen.Transfer.Duty > 0)
            leastUa.Add(
                screen.Transfer.Duty / pinch.LmtdAt(Math.Max(pinch.Approach, 0) + Pinch.LargestOffsetK), MemorySamples);
    }

    public void Describe(StateArchive archive)
    {
        approach.Describe(archive);
        atHotOutlet.Describe(archive);
        leastUa.Describe(archive);
    }
}
