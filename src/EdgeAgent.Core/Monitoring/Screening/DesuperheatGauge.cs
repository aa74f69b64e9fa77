namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// Lets a heater's samples through while it is not yet known whether it has a <see cref="Desuperheater"/>. The baseline
/// settles that, from its whole learning period.
/// </summary>
internal struct DesuperheatGauge
{
    private const double MemorySamples = 2000;
    private const double LeastCloseShare = 0.01;

    // In K. With a smaller rise the heater is out of service, and its TTD means nothing.
    private const double LeastRiseK = 2;

    private Moments close;
    private double needed;

    /// <summary>Takes a sample, and returns the recovery to assume for it.</summary>
    public double RecoveryWith(HeaterGeometry heater, in OperatingPoint point)
    {
        if (point.ColdRise > LeastRiseK && Desuperheater.RecoveryNeeded(point) is <= Desuperheater.MostRecovery and var need)
        {
            close.Add(point.HotIn - point.ColdOut < Desuperheater.ClosestPlainTtd ? 1 : 0, MemorySamples);
            needed = Math.Max(need, needed * (1 - 1 / MemorySamples));
        }
        return Desuperheater.Recovery(heater, close.Mean > LeastCloseShare, needed);
    }
}
