namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>
/// One candidate law of fouling, fitted to the history: y = a + b·(1 − e^(−k·t))/k after an onset, with its own a for each segment.
/// k &gt; 0 is Kern and Seaton's asymptotic law, k = 0 linear growth and k &lt; 0 accelerating growth.
/// Time is counted in lengths of the history, and is 0 now.
/// </summary>
internal struct GrowthCurve
{
    public double Curvature, Onset, Prior;

    /// <summary>Whether y is the lost share of UA rather than the resistance.</summary>
    public bool InLoss;

    /// <summary>Whether the history before the onset has a slope of its own instead of none.</summary>
    public bool Broken;

    public double Rate, SquaredError, Weight;

    private double levelMean, shapeMean, levelBlocks, shapeSquares, earlyRate;

    /// <summary>The variance of the rate, per unit of variance of one block.</summary>
    public readonly double RateVariance => 1 / shapeSquares;

    public static double Shape(double curvature, double time) =>
        curvature == 0 ? time : (1 - Math.Exp(Math.Min(-curvature * time, 50))) / curvature;

    public readonly double Transform(double resistance) => InLoss ? resistance / (1 + resistance) : resistance;

    public readonly double ResistanceAt(double time)
    {
        double y = ValueAt(time, out _);
        return InLoss ? y / Math.Max(1 - y, 0.01) : y;
    }

    /// <summary>The fitted value at a time after the onset, and its variance per unit of variance of one block.</summary>
    public readonly double ValueAt(double time, out double variance)
    {
        double lever = Shape(Curvature, time) - shapeMean;
        variance = 1 / levelBlocks + lever * lever / shapeSquares;
        return levelMean + Rate * lever;
    }

    /// <summary>Weighted least squares. <paramref name="shapes"/> holds <see cref="Shape"/> at each epoch's time.</summary>
    public void Fit(ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times, ReadOnlySpan<double> shapes, ReadOnlySpan<double> values)
    {
        double floor = Shape(Curvature, Onset), gg = 0, ge = 0, ee = 0, gy = 0, ey = 0, yy = 0;
        for (int i = 0; i < epochs.Length;)
        {
            double w = 0, g = 0, e = 0, y = 0;
            for (double segment = epochs[i].Segment; i < epochs.Length && epochs[i].Segment == segment; i++)
            {
                double weight = epochs[i].Blocks, value = values[i];
                var (shape, early) = times[i] > Onset ? (shapes[i], 0) : (floor, times[i] - Onset);
                w += weight;
                g += weight * shape;
                e += weight * early;
                y += weight * value;
                gg += weight * shape * shape;
                ge += weight * shape * early;
                ee += weight * early * early;
                gy += weight * shape * value;
                ey += weight * early * value;
                yy += weight * value * value;
            }
            (gg, ge, ee, gy, ey, yy) = (gg - g * g / w, ge - g * e / w, ee - e * e / w, gy - g * y / w, ey - e * y / w, yy - y * y / w);
            (levelBlocks, shapeMean, levelMean, earlyRate) = (w, g / w, y / w, e / w);
        }
        double earlyMean = earlyRate;
        bool hasEarlySlope = Broken && ee > 1e-9;
        shapeSquares = Math.Max(hasEarlySlope ? gg - ge * ge / ee : gg, 1e-12);
        Rate = (hasEarlySlope ? gy - ge * ey / ee : gy) / shapeSquares;
        earlyRate = hasEarlySlope ? (ey - ge * Rate) / ee : 0;
        levelMean -= earlyRate * earlyMean;
        SquaredError = Math.Max(yy - Rate * gy - earlyRate * ey, 1e-14);
    }

    /// <summary>The lag-one correlation of the residuals.</summary>
    public readonly double ResidualCorrelation(ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times)
    {
        Span<double> residuals = stackalloc double[epochs.Length];
        for (int first = 0, end; first < epochs.Length; first = end)
        {
            double sum = 0, blocks = 0;
            for (end = first; end < epochs.Length && epochs[end].Segment == epochs[first].Segment; end++)
            {
                residuals[end] = Transform(epochs[end].Fouling) - Rate * Shape(Curvature, Math.Max(times[end], Onset)) - earlyRate * Math.Min(times[end] - Onset, 0);
                (sum, blocks) = (sum + epochs[end].Blocks * residuals[end], blocks + epochs[end].Blocks);
            }
            for (int i = first; i < end; i++)
                residuals[i] = (residuals[i] - sum / blocks) * Math.Sqrt(epochs[i].Blocks);
        }
        return Statistics.Correlation(residuals[1..], residuals[..^1]);
    }
}
