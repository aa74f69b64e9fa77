using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// A Kalman filter for a level, its slope per block, and a wander that always comes back to zero.
/// What is measured is the level plus the wander.
/// </summary>
internal struct PaceFilter
{
    public double Level, Slope, Wander;

    // The covariance matrix: l, s and w stand for the three above.
    private double ll, ls, lw, ss, sw, ww;

    public readonly double LevelVariance => ll;

    public readonly double SlopeVariance => ss;

    public readonly double Expected => Level + Wander;

    public readonly double ExpectedVariance => ll + 2 * lw + ww;

    /// <summary>Takes a new measurement for the truth, and forgets what tied the level to the past.</summary>
    public void Restart(double value, double variance, double wanderVariance)
    {
        (Level, Wander) = (value, 0);
        (ll, lw, ww) = (variance + wanderVariance, -wanderVariance, wanderVariance);
        ls = sw = 0;
    }

    public void Loosen(double levelVariance) => ll += levelVariance;

    public void SetSlope(double slope, double variance) => (Slope, ss, ls, sw) = (slope, variance, 0, 0);

    /// <param name="blocks">The time that has passed.</param>
    /// <param name="slopeVariance">Added to the slope, per block.</param>
    /// <param name="kept">The share of the wander that is left after that time.</param>
    /// <param name="wanderVariance">That of the wander in the long run.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Predict(double blocks, double slopeVariance, double kept, double wanderVariance)
    {
        ss += slopeVariance * blocks;
        Level += blocks * Slope;
        ll += blocks * (2 * ls + blocks * ss);
        ls += blocks * ss;
        lw = kept * (lw + blocks * sw);
        Wander *= kept;
        sw *= kept;
        ww = kept * kept * ww + (1 - kept * kept) * wanderVariance;
    }

    /// <param name="innovation">The measurement less <see cref="Expected"/>.</param>
    /// <param name="variance">The innovation's.</param>
    /// <param name="belief">The probability that the measurement is no outlier.</param>
    /// <returns>The share of the innovation that went into the level.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Correct(double innovation, double variance, double belief)
    {
        double l = ll + lw, s = ls + sw, w = lw + ww, gain = belief / variance;
        Level += gain * l * innovation;
        Slope += gain * s * innovation;
        Wander += gain * w * innovation;
        // Bar-Shalom's probabilistic data association: doubt about the measurement leaves doubt in the state.
        AddOuter(gain * ((1 - belief) * innovation * innovation / variance - 1), l, s, w);
        return gain * l;
    }

    /// <summary>Becomes the mixture of itself and another filter, which has the given share of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Blend(in PaceFilter other, double share)
    {
        double l = other.Level - Level, s = other.Slope - Slope, w = other.Wander - Wander;
        Level += share * l;
        Slope += share * s;
        Wander += share * w;
        ll += share * (other.ll - ll);
        ls += share * (other.ls - ls);
        lw += share * (other.lw - lw);
        ss += share * (other.ss - ss);
        sw += share * (other.sw - sw);
        ww += share * (other.ww - ww);
        AddOuter(share * (1 - share), l, s, w);
    }

    public void Describe(StateArchive archive) => archive.Field(ref Level).Field(ref Slope).Field(ref Wander)
        .Field(ref ll).Field(ref ls).Field(ref lw).Field(ref ss).Field(ref sw).Field(ref ww);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOuter(double scale, double l, double s, double w)
    {
        ll += scale * l * l;
        ls += scale * l * s;
        lw += scale * l * w;
        ss += scale * s * s;
        sw += scale * s * w;
        ww += scale * w * w;
    }
}
