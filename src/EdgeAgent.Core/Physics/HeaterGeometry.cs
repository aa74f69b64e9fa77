namespace EdgeAgent.Core.Physics;

/// <summary>A feedwater heater's construction, in SI units. The defaults are Table 1 of Barszcz and Czop (2011) where it gives a value.</summary>
public sealed record HeaterGeometry
{
    public double ShellVolume { get; init; } = 2.9;

    public double TubeVolume { get; init; } = 4;

    public double Height { get; init; } = 10;

    public double MetalMass { get; init; } = 35_500;

    public double MetalHeatCapacity { get; init; } = 500;

    /// <summary>The shell's inner surface. Not in the paper.</summary>
    public double ShellArea { get; init; } = 50;

    /// <summary>The level set point. Not in the paper. The submerged share of the tubes is level over height.</summary>
    public double Level { get; init; } = 1;

    /// <summary>Whether it has a desuperheating zone. Null leaves that to its TTD.</summary>
    public bool? Desuperheats { get; init; }

    /// <summary>The share of the steam's superheat which that zone recovers, if it is known.</summary>
    public double? Recovery { get; init; }
}
