namespace EdgeAgent.Core.Methods;

public enum Arithmetic { FloatingPoint, FixedPoint }

public enum LeakTest { Cusum, Limit }

/// <summary>The papers' tuning knobs. The default monitor has none.</summary>
public sealed record MethodSettings
{
    public Arithmetic Arithmetic { get; init; }

    /// <summary>Raise events as the papers do, also where a method's own assumptions do not hold.</summary>
    public bool IgnoreAssumptions { get; init; }

    public ErmSettings Erm { get; init; } = new();

    /// <summary>The clean U in W/(m²·K) for Szederkényi's methods; learned when not given.</summary>
    public double? NominalU { get; init; }

    /// <summary>The forgetting factor λ; each method's own from the thesis when not given.</summary>
    public double? Forgetting { get; init; }

    /// <summary>As a share of the nominal U; each method's own when not given.</summary>
    public double? JumpThreshold { get; init; }

    /// <summary>As a share of the nominal volume.</summary>
    public double LeakThreshold { get; init; } = 0.025;

    /// <summary>The limit check is the usual one, as the CUSUM fires on the brief dip that every step of an inlet gives the estimate.</summary>
    public LeakTest LeakTest { get; init; } = LeakTest.Limit;
}

/// <summary>Lengths are in points: samples, or means of samples where the learning period has more than 1,500.</summary>
public sealed record ErmSettings
{
    /// <summary>θ: points between checks.</summary>
    public int Offset { get; init; } = 204;

    /// <summary>ω: the moving average's length.</summary>
    public int Window { get; init; } = 810;

    /// <summary>κ: the Daubechies filter's length, even, from 2 to 20.</summary>
    public int WaveletLength { get; init; } = 2;

    /// <summary>ξ: the number of halvings.</summary>
    public int Scale { get; init; } = 9;

    /// <summary>ζ for the moving average, from `tune`; estimated from the learning period when not given.</summary>
    public double? AverageThreshold { get; init; }

    public double? WaveletThreshold { get; init; }
}
