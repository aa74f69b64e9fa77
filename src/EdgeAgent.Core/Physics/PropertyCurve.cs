namespace EdgeAgent.Core.Physics;

/// <summary>A fluid's property by temperature: straight between the points that are given, and straight on beyond them.</summary>
/// <param name="points">In K and SI units, coldest first. With one, the property is constant.</param>
public sealed class PropertyCurve(IReadOnlyList<(double Kelvin, double Value)> points)
{
    /// <summary>In K: -200 and 1000 °C.</summary>
    public const double Coldest = 73.15, Hottest = 1273.15;

    // No line is followed further than this factor from the point that it leaves.
    private const double FurthestFactor = 2;

    public bool IsConstant => points.Count == 1;

    public double At(double kelvin)
    {
        if (IsConstant)
            return points[0].Value;
        int above = 1;
        while (above < points.Count - 1 && points[above].Kelvin < kelvin)
            above++;
        var (a, b) = (points[above - 1], points[above]);
        double share = (kelvin - a.Kelvin) / (b.Kelvin - a.Kelvin), value = double.Lerp(a.Value, b.Value, share);
        double end = share < 0 ? a.Value : b.Value;
        return share is >= 0 and <= 1 ? value : Math.Clamp(value, end / FurthestFactor, end * FurthestFactor);
    }

    /// <summary>In full. Stored baselines hold this text.</summary>
    public override string ToString() => string.Join(" ", points.Select(point => IsConstant ? $"{point.Value:G6}" : $"{point.Value:G6} at {point.Kelvin:G6} K"));

    /// <summary>For people: its two ends.</summary>
    internal string Describe(double factor, string unit) => IsConstant ? $"{factor * points[0].Value:G4} {unit}"
        : $"{factor * points[0].Value:G4} to {factor * points[^1].Value:G4} {unit} from {points[0].Kelvin - 273.15:0.#} to {points[^1].Kelvin - 273.15:0.#} °C";
}
