using System.Numerics;
using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Numerics;

internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>target += scale · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; i <= target.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(target[i..]) + scale * new Vector<double>(source[i..])).CopyTo(target[i..]);
        for (; i < target.Length; i++)
            target[i] += scale * source[i];
    }

    /// <summary>matrix += scale · v vᵀ.</summary>
    public static void AddOuter(Span<double> matrix, double scale, ReadOnlySpan<double> v)
    {
        for (int i = 0; i < v.Length; i++)
        {
            if (v[i] != 0)
                AddScaled(matrix.Slice(i * v.Length, v.Length), scale * v[i], v);
        }
    }
}
