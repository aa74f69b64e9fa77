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
        ref double to = ref MemoryMarshal.GetReference(target);
        ref double from = ref MemoryMarshal.GetReference(source[..target.Length]);
        var scales = new Vector<double>(scale);
        nuint i = 0, width = (nuint)Vector<double>.Count;
        for (; i + 2 * width <= (nuint)target.Length; i += 2 * width)
        {
            (Vector.LoadUnsafe(ref to, i) + scales * Vector.LoadUnsafe(ref from, i)).StoreUnsafe(ref to, i);
            (Vector.LoadUnsafe(ref to, i + width) + scales * Vector.LoadUnsafe(ref from, i + width)).StoreUnsafe(ref to, i + width);
        }
        for (int rest = (int)i; rest < target.Length; rest++)
            target[rest] += scale * source[rest];
    }

    /// <summary>The same for four sources at once, which stores a quarter as often.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddFour(
        Span<double> target, (double A, double B, double C, double D) scales,
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, ReadOnlySpan<double> d)
    {
        var packed = MemoryMarshal.Cast<double, Vector<double>>(target);
        var first = MemoryMarshal.Cast<double, Vector<double>>(a)[..packed.Length];
        var second = MemoryMarshal.Cast<double, Vector<double>>(b)[..packed.Length];
        var third = MemoryMarshal.Cast<double, Vector<double>>(c)[..packed.Length];
        var fourth = MemoryMarshal.Cast<double, Vector<double>>(d)[..packed.Length];
        var (ofA, ofB, ofC, ofD) = (Vector.Create(scales.A), Vector.Create(scales.B), Vector.Create(scales.C), Vector.Create(scales.D));
        for (int i = 0; i < packed.Length; i++)
            packed[i] += ofA * first[i] + ofB * second[i] + (ofC * third[i] + ofD * fourth[i]);
        for (int i = packed.Length * Vector<double>.Count; i < target.Length; i++)
            target[i] += scales.A * a[i] + scales.B * b[i] + (scales.C * c[i] + scales.D * d[i]);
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
