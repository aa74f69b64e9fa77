using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EdgeAgent.Core.Numerics;

internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var packed = MemoryMarshal.Cast<double, Vector<double>>(a);
        var others = MemoryMarshal.Cast<double, Vector<double>>(b)[..packed.Length];
        var sums = Vector<double>.Zero;
        for (int pack = 0; pack < packed.Length; pack++)
            sums += packed[pack] * others[pack];
        double sum = Vector.Sum(sums);
        for (int i = packed.Length * Vector<double>.Count; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>target += scale · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        var packed = MemoryMarshal.Cast<double, Vector<double>>(target);
        var others = MemoryMarshal.Cast<double, Vector<double>>(source)[..packed.Length];
        var scales = new Vector<double>(scale);
        for (int pack = 0; pack < packed.Length; pack++)
            packed[pack] += scales * others[pack];
        for (int i = packed.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] += scale * source[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(Span<double> target, double factor)
    {
        var packed = MemoryMarshal.Cast<double, Vector<double>>(target);
        foreach (ref var pack in packed)
            pack *= factor;
        for (int i = packed.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] *= factor;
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
