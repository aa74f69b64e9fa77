namespace EdgeAgent.Core.Physics;

/// <summary>The end of an exchanger where its two sides come closest.</summary>
/// <param name="Approach">The temperature difference there as it is read, in K. A sensor's error can take it below zero.</param>
/// <param name="Widening">How much larger the difference is at the other end, in K.</param>
/// <param name="IsAtHotOutlet">Whether it is the end where the hot side leaves.</param>
internal readonly record struct Pinch(double Approach, double Widening, bool IsAtHotOutlet)
{
    /// <summary>Two plant thermometers can disagree by this much, in K, and neither be broken.</summary>
    public const double LargestOffsetK = 1.5;

    /// <summary>
    /// Whether the sides cross, if at all, at this end only and by no more than the sensors could be off.
    /// </summary>
    public bool IsWithinError => Approach >= -LargestOffsetK && Approach + Widening > LargestOffsetK;

    /// <summary>In the other arrangements a vanishing approach is out of reach, or means something else.</summary>
    public static bool IsPossibleIn(Arrangement arrangement) =>
        arrangement is Arrangement.Counterflow or Arrangement.Parallel or Arrangement.Condensing or Arrangement.Boiling;

    public static Pinch Of(Arrangement arrangement, in OperatingPoint point)
    {
        bool parallel = arrangement == Arrangement.Parallel;
        double atHotInlet = point.HotIn - (parallel ? point.ColdIn : point.ColdOut);
        double atHotOutlet = point.HotOut - (parallel ? point.ColdOut : point.ColdIn);
        return new(Math.Min(atHotInlet, atHotOutlet), Math.Abs(atHotInlet - atHotOutlet), atHotOutlet < atHotInlet);
    }

    /// <summary>The logarithmic mean difference, in K, if the approach were as given.</summary>
    public double LmtdAt(double approach) => HeatExchange.LogMean(approach + Widening, approach);

    /// <summary>d ln LMTD / d approach = LMTD / (ΔT₁·ΔT₂), per K.</summary>
    public double SensitivityAt(double approach, double lmtd) => lmtd / (approach * (approach + Widening));

    /// <summary>The inverse of <see cref="LmtdAt"/>: ΔT₂ = (ΔT₁ − ΔT₂) / (exp((ΔT₁ − ΔT₂) / LMTD) − 1).</summary>
    public double ApproachFor(double lmtd) =>
        Widening < 1e-6 * lmtd ? lmtd : Widening / (Math.Exp(Widening / lmtd) - 1);

    /// <summary>The approach in K at which a clean surface would pass the same duty.</summary>
    /// <param name="cleanliness">Of the surface now.</param>
    /// <param name="surfaceShare">The share of the measured resistance that is the clean surface's.</param>
    public double WhenClean(double cleanliness, double surfaceShare) =>
        Approach > 0 ? ApproachFor(LmtdAt(Approach) / (1 + surfaceShare * (1 / cleanliness - 1))) : double.NaN;
}
