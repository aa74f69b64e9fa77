namespace EdgeAgent.Core.Numerics;

public static class Statistics
{
    /// <summary>Half-width of a two-sided 90 % normal interval, in standard deviations.</summary>
    public const double Z90 = 1.6449;

    public static double Square(double x) => x * x;

    /// <summary>The standard deviation of a sum of independent errors, from theirs.</summary>
    public static double InQuadrature(double a, double b, double c = 0, double d = 0) =>
        Math.Sqrt(a * a + b * b + c * c + d * d);

    /// <summary>Standard normal distribution function; Abramowitz and Stegun 26.2.17, error below 1e-7.</summary>
    public static double NormalCdf(double z)
    {
        double t = 1 / (1 + 0.2316419 * Math.Abs(z));
        double tail = 0.3989422804 * Math.Exp(-z * z / 2) * t
            * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
        return z > 0 ? 1 - tail : tail;
    }

    /// <summary>Student's t at the probability of normal quantile z; Abramowitz and Stegun 26.7.5, within 1 % from 3 degrees.</summary>
    public static double StudentQuantile(double z, double degrees)
    {
        double z2 = z * z;
        return z * (1 + (z2 + 1) / (4 * degrees)
            + ((5 * z2 + 16) * z2 + 3) / (96 * degrees * degrees)
            + (((3 * z2 + 19) * z2 + 17) * z2 - 15) / (384 * degrees * degrees * degrees));
    }

    /// <summary>Linearly interpolated quantile. Sorts the values in place.</summary>
    public static double Quantile(Span<double> values, double probability)
    {
        values.Sort();
        double position = probability * (values.Length - 1);
        int below = (int)position;
        return values[below] + (position - below) * (values[Math.Min(below + 1, values.Length - 1)] - values[below]);
    }

    public static double Median(IEnumerable<double> values) => Quantile([.. values], 0.5);

    /// <summary>Mean of the middle three quarters. Sorts the values in place.</summary>
    public static double TrimmedMean(Span<double> values)
    {
        values.Sort();
        return Mean(values[(values.Length / 8)..^(values.Length / 8)]);
    }

    public static double Mean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum / values.Length;
    }

    public static double Correlation(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double meanA = Mean(a), meanB = Mean(b), ab = 0, aa = 0, bb = 0;
        for (int i = 0; i < a.Length; i++)
        {
            ab += (a[i] - meanA) * (b[i] - meanB);
            aa += Square(a[i] - meanA);
            bb += Square(b[i] - meanB);
        }
        return aa * bb > 0 ? ab / Math.Sqrt(aa * bb) : 0;
    }
}
