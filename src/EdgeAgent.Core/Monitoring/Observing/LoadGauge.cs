namespace EdgeAgent.Core.Monitoring.Observing;

/// <summary>
/// A block's load as a share of the plant's full one. Near idling, the thermometers read standing water and warm pipes.
/// </summary>
internal sealed class LoadGauge(bool hasMeter)
{
    // The full load is what this share of the learned blocks stayed under.
    private const double FullQuantile = 0.75;

    // It follows a rise within days of running, but remembers a winter through the summer.
    private const double RiseDays = 2, FallDays = 365;

    private const int Duty = 0, Flow = 1, Drop = 2, Rise = 3, Difference = 4, Sizes = 5;

    private readonly double[] full = new double[Sizes];

    public void Learn(IReadOnlyList<Observation> seen)
    {
        for (int size = 0; size < Sizes; size++)
            full[size] = Statistics.Quantile([.. seen.Select(at => SizeOf(at, size))], FullQuantile);
    }

    /// <summary>
    /// A lost duty is no low load while the flows hold. Without a meter, a flow that dwindles shows as a change of temperature
    /// that vanishes, or as an approach that closes.
    /// </summary>
    public double ShareOf(in Observation at)
    {
        double share = hasMeter
            ? double.MaxNumber(ShareOf(at, Duty), at.ChangesPhase ? 0 : ShareOf(at, Flow))
            : double.MinNumber(double.MinNumber(ShareOf(at, Drop), ShareOf(at, Rise)),
                Statistics.Square(ShareOf(at, Difference)));
        if (hasMeter && !at.ChangesPhase && at.RiseShare == 0)
            share = double.MinNumber(share, ShareOnColdSide(at));
        return double.IsFinite(share) ? share : 1;
    }

    public void Follow(in Observation at, double days)
    {
        for (int size = 0; size < Sizes; size++)
        {
            double now = SizeOf(at, size), share = Math.Min(0.01, days / (now > full[size] ? RiseDays : FallDays));
            full[size] = full[size] > 0 ? double.Lerp(full[size], Math.Min(now, 2 * full[size]), share) : now;
        }
    }

    /// <summary>What was taken for the full load was no true one.</summary>
    public void Forget() => Array.Clear(full);

    public void Describe(StateArchive archive) => archive.Fields(full);

    private static double SizeOf(in Observation at, int size) => size switch
    {
        Duty => at.Duty,
        Flow => at.ChangesPhase ? 0 : Math.Min(at.HotCapacity, at.ColdCapacity),
        Drop => at.Drop,
        Rise => at.Rise,
        _ => at.Pinch.LmtdAt(Math.Max(at.Pinch.Approach, ConditionDeadband.LeastK)),
    };

    /// <summary>
    /// A meter on the hot side may serve other users too, such as tap water. Only the cold side's rise shows what comes here.
    /// Fouling shrinks the drop with the rise, and a cold valve that opens keeps the duty, so neither passes for a low load.
    /// </summary>
    private double ShareOnColdSide(in Observation at) =>
        Math.Max(ShareOf(at, Rise) / Math.Min(1, ShareOf(at, Drop)), Statistics.Square(ShareOf(at, Duty)));

    private double ShareOf(in Observation at, int size) => SizeOf(at, size) / full[size];
}
