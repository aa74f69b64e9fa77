using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Numerics;

/// <summary>Running mean and variance (Welford), optionally with a fading memory.</summary>
public struct Moments
{
    private double count, mean, variance;

    public readonly double Count => count;

    public readonly double Mean => mean;

    public readonly double Deviation => Math.Sqrt(variance);

    /// <summary>Adds a value. Past <paramref name="memory"/> values the oldest fade exponentially.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, double memory = double.PositiveInfinity)
    {
        double seen = double.MinNative(count + 1, memory), weight = 1 / seen;
        double was = FadingMean.Flushed(mean), spread = FadingMean.Flushed(variance), difference = value - was;
        double now = was + difference * weight;
        (count, mean, variance) = (seen, now, spread + (difference * (value - now) - spread) * weight);
    }

    /// <summary>As if each value had been larger by this much.</summary>
    public readonly Moments Moved(double by) => this with { mean = mean + by };

    public void Describe(StateArchive archive) => archive.Field(ref count).Field(ref mean).Field(ref variance);
}
