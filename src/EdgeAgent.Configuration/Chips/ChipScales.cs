using EdgeAgent.Hardware;

namespace EdgeAgent.Configuration.Chips;

/// <summary>How a chip's own number becomes a reading. A baseline is carried through an edit that changes only the scale.</summary>
internal static class ChipScales
{
    // IEC 60751's mean slope, per K. A small change of a reference or lead resistance moves the reading along this line.
    private const double PlatinumAlpha = 3.85e-3, ZeroCelsius = 273.15;

    /// <summary>To K from x, where the sensor and its leads have x times <paramref name="ohmsPerUnit"/>.</summary>
    public static Affine Platinum(double ohmsPerUnit, double leadOhms, double nominalOhms) =>
        new(ohmsPerUnit / (nominalOhms * PlatinumAlpha), ZeroCelsius - (1 + leadOhms / nominalOhms) / PlatinumAlpha);

    public static (Affine Scale, string Curve) Analog(AnalogInput input, double voltsPerUnit)
    {
        (Affine, string) Span(double lowVolts, double highVolts, double low, double high, bool squareRoot)
        {
            var toShare = new Affine(voltsPerUnit / (highVolts - lowVolts), -lowVolts / (highVolts - lowVolts));
            var toValue = new Affine(high - low, low);
            return squareRoot ? (toValue, $"root {toShare.Gain:G9} {toShare.Offset + 1:G9}") : (toShare.Then(toValue), "");
        }
        return input switch
        {
            CurrentLoop loop => Span(0.004 * loop.ShuntOhms, 0.020 * loop.ShuntOhms, loop.Low, loop.High, loop.SquareRoot),
            VoltageInput volts => Span(volts.LowVolts, volts.HighVolts, volts.Low, volts.High, volts.SquareRoot),
            RtdDivider divider => (Platinum(divider.SeriesOhms, 0, divider.NominalOhms), $"divider {divider.SupplyVolts / voltsPerUnit:G9}"),
            _ => throw new ArgumentException($"{input.GetType().Name} has no scale.", nameof(input)),
        };
    }
}
