using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Numerics;

/// <summary>The mean of <see cref="Moments"/> alone, for what is done at every sample.</summary>
internal struct FadingMean
{
    private const double Negligible = 1e-200;

    private double count, mean;

    public readonly double Count => count;

    public readonly double Mean => mean;

    /// <summary>What fades towards zero would stick just above it, as a subnormal number, on which processors can be very slow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Flushed(double fading) => Math.Abs(fading) < Negligible ? 0 : fading;

    /// <inheritdoc cref="Moments.Add"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, double memory)
    {
        double seen = double.MinNative(count + 1, memory), was = Flushed(mean);
        (count, mean) = (seen, was + (value - was) * (1 / seen));
    }

    /// <summary>It is stored as <see cref="Moments"/> are, with an empty place for the variance.</summary>
    public void Describe(StateArchive archive) => archive.Field(ref count).Field(ref mean).Exchange(0);
}
