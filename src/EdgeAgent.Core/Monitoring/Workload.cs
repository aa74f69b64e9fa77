using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring;

/// <summary>What an exchanger is given to work with, and its resistance then.</summary>
/// <param name="HotIn">In K.</param>
/// <param name="ColdIn">In K.</param>
/// <param name="Span">The difference that drives it, in K. It is that of the inlets, but for a heater's condensing zone.</param>
/// <param name="DropPerWatt">One over the hot side's capacity rate; 0 where it keeps its temperature.</param>
/// <param name="RisePerWatt">The same for the cold side.</param>
/// <param name="Resistance">1/UA in K/W, without the fouling that the monitor has a figure for.</param>
public readonly record struct Workload(
    double HotIn, double ColdIn, double Span, double DropPerWatt, double RisePerWatt, double Resistance)
{
    public bool IsKnown => Resistance > 0;

    internal Workload Towards(in Workload other, double share) => new(
        double.Lerp(HotIn, other.HotIn, share), double.Lerp(ColdIn, other.ColdIn, share), double.Lerp(Span, other.Span, share),
        double.Lerp(DropPerWatt, other.DropPerWatt, share), double.Lerp(RisePerWatt, other.RisePerWatt, share),
        double.Lerp(Resistance, other.Resistance, share));

    internal Workload Exchange(StateArchive a) => new(
        a.Exchange(HotIn), a.Exchange(ColdIn), a.Exchange(Span), a.Exchange(DropPerWatt), a.Exchange(RisePerWatt), a.Exchange(Resistance));
}

/// <summary>Keeps the latest workload, and the usual one of late.</summary>
internal struct WorkloadLog
{
    // Long enough to take in a plant's week and its changes of feed, and short against its fouling.
    private const double UsualSeconds = 21 * 86400;

    private double seconds;

    public Workload Latest { get; private set; }

    public Workload Usual { get; private set; }

    public void Add(in Block block, in Observation at, double resistance)
    {
        if (!(resistance > 0 && double.IsFinite(resistance + at.Span + block.Mean.HotIn + block.Mean.ColdIn)))
            return;
        Latest = new(block.Mean.HotIn, block.Mean.ColdIn, at.Span, 1 / at.HotCapacity, 1 / at.ColdCapacity, resistance);
        seconds = Math.Min(seconds + block.Duration, UsualSeconds);
        Usual = Usual.Towards(Latest, block.Duration < seconds ? block.Duration / seconds : 1);
    }

    public void Describe(StateArchive archive) =>
        (seconds, Latest, Usual) = (archive.Exchange(seconds), Latest.Exchange(archive), Usual.Exchange(archive));
}
