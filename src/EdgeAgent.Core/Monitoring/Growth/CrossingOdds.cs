namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>The probability that the limit has been reached by a time, over all curves.</summary>
internal readonly ref struct CrossingOdds(
    ReadOnlySpan<GrowthCurve> curves, double limit, double blockVariance, double levelDoubt)
{
    // Plants do not hold their fouling rate exactly, however well the past fits.
    private const double RateDrift = 0.027;

    private readonly ReadOnlySpan<GrowthCurve> curves = curves;

    public double TimeFor(double probability, double horizon)
    {
        if (By(0) >= probability)
            return 0;
        double low = 0, high = Math.Min(0.25, horizon);
        for (; By(high) < probability; (low, high) = (high, Math.Min(4 * high, horizon)))
        {
            if (high >= horizon)
                return double.NaN;
        }
        for (int step = 0; step < 12; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = By(middle) < probability ? (middle, high) : (low, middle);
        }
        return (low + high) / 2;
    }

    private double By(double time)
    {
        double sum = 0, total = 0;
        foreach (ref readonly var curve in curves)
        {
            double value = curve.ValueAt(time, out double variance), scale = curve.InLoss ? 1 / Statistics.Square(1 + limit) : 1;
            double drift = RateDrift * curve.Rate * GrowthCurve.Shape(curve.Curvature, time);
            double deviation = Math.Sqrt(scale * scale * (blockVariance * variance + levelDoubt * levelDoubt) + drift * drift);
            sum += curve.Weight * Statistics.NormalCdf((value - curve.Transform(limit)) / deviation);
            total += curve.Weight;
        }
        return sum / total;
    }
}
