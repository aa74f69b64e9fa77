using System.Globalization;
using EdgeAgent.Hardware;

namespace EdgeAgent.Runtime;

/// <summary>What a signal's configuration means for its readings, however it is worded.</summary>
/// <param name="Kind">The kind of source.</param>
/// <param name="Device">A Modbus device's address; empty where there is none, or it was not stored.</param>
/// <param name="Place">The register, channel or pin.</param>
/// <param name="Curve">Settings that act on the reading otherwise than by gain and offset.</param>
/// <param name="Scale">From the source's own number to SI units.</param>
/// <param name="Calibration">From those to the calibrated SI value.</param>
internal sealed record Instrument(string Kind, string Device, string Place, string Curve, Affine Scale, Affine Calibration)
{
    public const string Constant = "constant", Total = "total";

    // IEC 60751's mean slope, per K. A small change of a reference or lead resistance moves the reading along this line.
    private const double PlatinumAlpha = 3.85e-3, ZeroCelsius = 273.15;

    public static Instrument Of(SignalBinding binding)
    {
        var toSi = new Affine(binding.Unit!.Factor, binding.Unit.Offset);
        var calibration = toSi.Inverse.Then(new(binding.Gain, binding.Offset)).Then(toSi);
        Instrument With(string kind, string place, (Affine Scale, string Curve) reading) =>
            new(kind, "", place, binding.IsTotal ? Total : reading.Curve, binding.ArrivesInKelvin ? reading.Scale : reading.Scale.Then(toSi), calibration);
        return binding.Source switch
        {
            ModbusSource(var device, var point) => With("modbus", $"{point.Table} {point.Address} {point.Type}{(point.Bit == null ? "" : $" {point.Bit}")}", (new(point.Scale, point.Offset), "")) with
            {
                Device = Safe.Line(device.Line.ToString()) is { Length: > 0 } line ? $"{line} {device.Settings.Unit}" : "",
            },
            RtdSource(var chip) => With("max31865", $"{chip.Bus}.{chip.ChipSelect}", (Platinum(chip.ReferenceOhms, chip.LeadOhms, chip.NominalOhms), "")),
            Ads1115Source(var bus, var address, var input) => With("ads1115", $"{bus}.{address}.{input.Channel}", Analog(input, voltsPerUnit: 1)),
            Mcp3208Source(var chip, var input) => With("mcp3208", $"{chip.Bus}.{chip.ChipSelect}.{input.Channel}", Analog(input, chip.ReferenceVolts)),
            PulseSource pulse => With("pulse", $"{pulse.Pin}", (new(pulse.UnitsPerPulse, 0), "")),
            PinSource contact => With("pin", $"{contact.Pin}", (Affine.Identity, "")),
            ConstantSource constant => new(Constant, "", "", $"{binding.ToSi(constant.Value):G9}", Affine.Identity, Affine.Identity),
            _ => With("pushed", "", (Affine.Identity, "")),
        };
    }

    public static Instrument Parse(string text)
    {
        string[] fields = text.Split('\t');
        double Number(int at) => double.Parse(fields[at], CultureInfo.InvariantCulture);
        return new(fields[0], fields[1], fields[2], fields[3], new(Number(4), Number(5)), new(Number(6), Number(7)));
    }

    public bool HasPlaceOf(Instrument other) => Kind == other.Kind && Place == other.Place && (Device == other.Device || Device == "" || other.Device == "");

    public override string ToString() => $"{Kind}\t{Device}\t{Place}\t{Curve}\t{Scale.Gain:R}\t{Scale.Offset:R}\t{Calibration.Gain:R}\t{Calibration.Offset:R}";

    /// <summary>To K from x, where the sensor and its leads have x times <paramref name="ohmsPerUnit"/>.</summary>
    private static Affine Platinum(double ohmsPerUnit, double leadOhms, double nominalOhms) =>
        new(ohmsPerUnit / (nominalOhms * PlatinumAlpha), ZeroCelsius - (1 + leadOhms / nominalOhms) / PlatinumAlpha);

    private static (Affine Scale, string Curve) Analog(AnalogInput input, double voltsPerUnit)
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
