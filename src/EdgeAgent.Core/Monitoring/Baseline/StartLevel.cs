namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// The level at which a series begins: its mean if it is steady, or else where its early trend starts.
/// </summary>
/// <param name="Weights">The level is the sum of these times the first values.</param>
/// <param name="Doubt">Its standard deviation.</param>
/// <param name="Slope">Per second.</param>
/// <param name="SlopeDoubt">The slope's standard deviation.</param>
/// <param name="IsRising">Whether the slope is beyond chance.</param>
internal sealed record StartLevel(double[] Weights, double Doubt, double Slope, double SlopeDoubt, bool IsRising)
{
    // The line is fitted to means of batches, whose scatter shows the wander as well as the noise.
    private const int Batches = 12;

    // Wander looks like a trend far more often than noise does, hence so many.
    private const double TrendSigmas = 6;
    private const double SmallestRise = 0.005;
    private const double SameSlopeSigmas = 2.5;

    // Over a rise this large the bend outweighs the noise, even of a few rows.
    private const double SteepRise = 0.3;
    private const int FewestInHalf = 6;

    // Neighbouring batches wander together.
    private const double WanderInflation = 1.5;

    /// <param name="times">In seconds.</param>
    /// <param name="values">Without outliers.</param>
    /// <param name="variances">Only their ratios matter.</param>
    public static StartLevel Of(double[] times, double[] values, double[] variances)
    {
        var whole = Line(times, values, variances, surelyRises: false);
        int half = values.Length / 2;
        if (whole.IsRising && half is >= FewestInHalf and < Batches && whole.Slope * (times[^1] - times[0]) > SteepRise)
            return Line(times[..half], values[..half], variances[..half], surelyRises: true);
        if (!whole.IsRising || half < Batches)
            return whole;
        // Fouling bends, and may have begun late, so the first half has the last word where it can speak.
        var early = Of(times[..half], values[..half], variances[..half]);
        return early.IsRising || Math.Abs(early.Slope - whole.Slope) > SameSlopeSigmas * early.SlopeDoubt
            ? early
            : whole;
    }

    private static StartLevel Line(double[] times, double[] values, double[] variances, bool surelyRises)
    {
        int count = values.Length, batches = Math.Min(Batches, count);
        double total = variances.Sum(variance => 1 / variance);
        double[] weights = [.. variances.Select(variance => 1 / variance / total)];
        double meanTime = Vectors.Dot(weights, times), mean = Vectors.Dot(weights, values);
        double[] levers = [.. times.Select((time, i) => weights[i] * (time - meanTime))];
        double spread = levers.Select((lever, i) => lever * (times[i] - meanTime)).Sum();
        double slope = Vectors.Dot(levers, values) / spread;

        double squares = 0;
        for (int batch = 0; batch < batches; batch++)
        {
            double sum = 0, weight = 0;
            for (int i = batch * count / batches; i < (batch + 1) * count / batches; i++)
            {
                sum += weights[i] * (values[i] - mean - slope * (times[i] - meanTime));
                weight += weights[i];
            }
            squares += sum * sum / weight;
        }
        double doubt = Math.Sqrt(squares / Math.Max(1, batches - 2)), slopeDoubt = doubt / Math.Sqrt(spread);
        if (!surelyRises && (slope < TrendSigmas * slopeDoubt || slope * (times[^1] - times[0]) < SmallestRise))
        {
            double doubtOfMean = Math.Sqrt((squares + slope * slope * spread) / Math.Max(1, batches - 1));
            return new(weights, WanderInflation * doubtOfMean, slope, slopeDoubt, IsRising: false);
        }
        double back = times[0] - meanTime;
        Vectors.AddScaled(weights, back / spread, levers);
        return new(
            weights, WanderInflation * Statistics.InQuadrature(doubt, back * slopeDoubt), slope, slopeDoubt, true);
    }
}
