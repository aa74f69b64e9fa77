using System.Numerics;

namespace EdgeAgent.Core.Methods.Erm;

/// <summary>Daubechies' extremal-phase wavelets, by spectral factorisation.</summary>
public static class Daubechies
{
    /// <summary>The synthesis low-pass filter of an even length from 2 to 20. It sums to √2.</summary>
    public static double[] LowPass(int length)
    {
        if (length is < 2 or > 20 || length % 2 != 0)
            throw new ArgumentOutOfRangeException(nameof(length), length, "must be even and from 2 to 20");
        int moments = length / 2;
        // P(y) = Σ C(moments − 1 + k, k)·y^k with y = (2 − z − 1/z)/4.
        var p = new double[moments];
        for (int k = 0; k < moments; k++)
            p[k] = k == 0 ? 1 : p[k - 1] * (moments - 1 + k) / k;
        Complex[] filter = [1];
        for (int k = 0; k < moments; k++)
            filter = TimesFactor(filter, -1);
        foreach (var y in Roots(p))
        {
            Complex middle = 1 - 2 * y, z = middle + Complex.Sqrt(middle * middle - 1);
            filter = TimesFactor(filter, z.Magnitude < 1 ? z : 1 / z);
        }
        double sum = filter.Sum(c => c.Real);
        return Array.ConvertAll(filter, c => c.Real * Math.Sqrt(2) / sum);
    }

    /// <summary>The one filter that does the work of a bank of <paramref name="scale"/> low-pass stages and halvings.</summary>
    public static double[] ScalingFilter(int length, int scale)
    {
        double[] lowPass = LowPass(length), filter = [1];
        for (int level = 0; level < scale; level++)
        {
            var finer = new double[2 * (filter.Length - 1) + length];
            for (int i = 0; i < filter.Length; i++)
                Vectors.AddScaled(finer.AsSpan(2 * i, length), filter[i], lowPass);
            filter = finer;
        }
        return filter;
    }

    private static Complex[] TimesFactor(Complex[] polynomial, Complex root)
    {
        Complex[] product = [.. polynomial, 0];
        for (int i = 0; i < polynomial.Length; i++)
            product[i + 1] -= root * polynomial[i];
        return product;
    }

    /// <summary>Durand-Kerner iteration.</summary>
    private static Complex[] Roots(double[] ascending)
    {
        var roots = new Complex[ascending.Length - 1];
        for (int i = 0; i < roots.Length; i++)
            roots[i] = Complex.Pow(new Complex(0.4, 0.9), i);
        for (int sweep = 0; sweep < 200; sweep++)
        {
            for (int i = 0; i < roots.Length; i++)
            {
                Complex value = 0, others = ascending[^1];
                for (int k = ascending.Length - 1; k >= 0; k--)
                    value = value * roots[i] + ascending[k];
                for (int j = 0; j < roots.Length; j++)
                    others *= j == i ? 1 : roots[i] - roots[j];
                roots[i] -= value / others;
            }
        }
        return roots;
    }
}
