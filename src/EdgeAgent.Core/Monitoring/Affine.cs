namespace EdgeAgent.Core.Monitoring;

/// <summary>y = gain · x + offset, as a scaling or a calibration does.</summary>
public readonly record struct Affine(double Gain, double Offset)
{
    // Wider than the rounding of a few conversions between units, and far below any instrument's resolution.
    private const double Rounding = 1e-9;

    public static Affine Identity { get; } = new(1, 0);

    public Affine Inverse => new(1 / Gain, -Offset / Gain);

    public bool IsIdentity => Math.Abs(Gain - 1) < Rounding && Math.Abs(Offset) < Rounding;

    public double Of(double x) => Gain * x + Offset;

    /// <summary>This, and then the other.</summary>
    public Affine Then(Affine other) => new(other.Gain * Gain, other.Of(Offset));
}
