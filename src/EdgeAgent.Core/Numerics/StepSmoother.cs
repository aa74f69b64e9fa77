namespace EdgeAgent.Core.Numerics;

/// <summary>
/// Smooths a series without rounding its steps off. Each point gets three straight lines, fitted to the left, to the right
/// and to both sides, and those that fit best count most. A line that crosses a step fits badly.
/// </summary>
public static class StepSmoother
{
    private const double OutlierSigmas = 4;

    // A line with twice the error variance of another has a 256th of its weight. At equal error, the two-sided one has most.
    private const double Sharpness = 8, TwoSidedWeight = 30;

    /// <summary>The standard deviation of the noise, from the median difference between neighbours.</summary>
    public static double Scatter(ReadOnlySpan<double> values)
    {
        const double medianPerDeviation = 0.954;
        double[] steps = new double[Math.Max(0, values.Length - 1)];
        for (int i = 0; i < steps.Length; i++)
            steps[i] = Math.Abs(values[i + 1] - values[i]);
        return steps.Length == 0 ? 0 : Statistics.Quantile(steps, 0.5) / medianPerDeviation;
    }

    /// <param name="values">Finite, and evenly spaced.</param>
    /// <param name="weights">Above zero, in inverse proportion to each value's variance.</param>
    /// <param name="neighbours">How many values each side's line takes in.</param>
    public static double[] Smooth(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, int neighbours)
    {
        double scatter = Scatter(values), floor = scatter * scatter / 2 + 1e-24;
        double[] tame = Despiked(values, Math.Clamp(neighbours / 4, 2, 12), OutlierSigmas * scatter), smooth = new double[values.Length];
        for (int i = 0; i < tame.Length; i++)
        {
            Line left = default, right = default, both = default;
            for (int k = Math.Max(0, i - neighbours); k <= Math.Min(tame.Length - 1, i + neighbours); k++)
            {
                var (x, y) = (k - i, tame[k] - tame[i]);
                both.Add(x, y, weights[k]);
                if (k <= i)
                    left.Add(x, y, weights[k]);
                if (k >= i)
                    right.Add(x, y, weights[k]);
            }
            var (middle, middleError) = both.Fit();
            double sum = TwoSidedWeight * middle, total = TwoSidedWeight;
            // Near an end, one side has too few points to be believed.
            foreach (var (side, isWhole) in (ReadOnlySpan<(Line, bool)>)[(left, i >= neighbours), (right, i + neighbours < tame.Length)])
            {
                var (value, error) = side.Fit();
                double weight = isWhole ? Math.Pow(Math.Min((middleError + floor) / (error + floor), 1e6), Sharpness) : 0;
                (sum, total) = (sum + weight * value, total + weight);
            }
            smooth[i] = tame[i] + sum / total;
        }
        return smooth;
    }

    private static double[] Despiked(ReadOnlySpan<double> values, int reach, double furthest)
    {
        double[] tame = values.ToArray();
        Span<double> window = stackalloc double[2 * reach + 1];
        for (int i = 0; i < values.Length && values.Length >= window.Length; i++)
        {
            values.Slice(Math.Clamp(i - reach, 0, values.Length - window.Length), window.Length).CopyTo(window);
            double median = Statistics.Quantile(window, 0.5);
            // On a steep slope, a value is far from the median for a good reason, and its neighbour is nearly as far.
            double nearest = Math.Min(i > 0 ? Math.Abs(values[i] - values[i - 1]) : double.MaxValue, i + 1 < values.Length ? Math.Abs(values[i] - values[i + 1]) : double.MaxValue);
            bool isSpike = Math.Abs(values[i] - median) > furthest && (reach > 2 || nearest > furthest);
            tame[i] = isSpike ? median : values[i];
        }
        return tame;
    }

    private struct Line
    {
        private double w, x, y, xx, xy, yy;

        public void Add(double at, double value, double weight)
        {
            w += weight;
            x += weight * at;
            y += weight * value;
            xx += weight * at * at;
            xy += weight * at * value;
            yy += weight * value * value;
        }

        /// <summary>Its value at zero, and the mean square of what it leaves.</summary>
        public readonly (double Value, double Error) Fit()
        {
            double spread = xx - x * x / w, joint = xy - x * y / w, slope = spread > 1e-9 * w ? joint / spread : 0;
            return ((y - slope * x) / w, Math.Max(0, yy - y * y / w - slope * joint) / w);
        }
    }
}
