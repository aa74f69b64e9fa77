using System.Device.I2c;
using Iot.Device.Ads1115;

namespace EdgeAgent.Hardware.Chips;

/// <summary>
/// An ADS1115's single-ended inputs. It runs in power-down mode, where switching channel costs one conversion,
/// and each input gets the narrowest range that its signal cannot clip.
/// </summary>
public sealed class Ads1115Chip(int bus, int address, IReadOnlyList<AnalogInput> wired, Board board) : Chip
{
    public const double HighestVolts = 6.144;
    private const byte ConfigurationRegister = 1;
    private const int MultiplexerAndRange = 0x7E;

    private static readonly (MeasuringRange Range, double Volts)[] Ranges =
    [
        (MeasuringRange.FS0256, 0.256), (MeasuringRange.FS0512, 0.512), (MeasuringRange.FS1024, 1.024),
        (MeasuringRange.FS2048, 2.048), (MeasuringRange.FS4096, 4.096), (MeasuringRange.FS6144, HighestVolts),
    ];

    private PatientI2cDevice? i2c;
    private Ads1115? binding;

    protected override void ReadInputs(Span<Measurement> inputs)
    {
        i2c ??= new PatientI2cDevice(board.OpenI2c(new I2cConnectionSettings(bus, address)));
        binding ??= new Ads1115(i2c, InputMultiplexer.AIN0, MeasuringRange.FS6144, DataRate.SPS128, DeviceMode.PowerDown); // talks to the chip, so it can fail
        Span<byte> word = stackalloc byte[2];
        for (int i = 0; i < wired.Count; i++)
        {
            var (range, volts) = RangeFor(wired[i]);
            var channel = InputMultiplexer.AIN0 + wired[i].Channel;
            short raw = binding.ReadRaw(channel, range, DataRate.SPS128);
            // A bus stuck high reads as a finished conversion of −1, and a reset chip converts the wrong input.
            i2c.WriteRead([ConfigurationRegister], word);
            if ((word[0] & MultiplexerAndRange) != ((int)channel << 4 | (int)range << 1))
                throw new IOException($"the ADS1115 at 0x{address:X2} does not hold its settings: check its supply and the bus");
            var measurement = wired[i].Convert(raw * volts / 32768);
            inputs[i] = raw == short.MaxValue ? measurement with { Reading = Reading.Bad(wired[i].AtFullScale) } : measurement;
        }
    }

    protected override void Close()
    {
        // The binding is only dropped: its Dispose talks to the chip, which may be the reason for closing.
        i2c?.Dispose();
        (binding, i2c) = (null, null);
    }

    private static (MeasuringRange, double) RangeFor(AnalogInput input)
    {
        foreach (var range in Ranges)
        {
            if (range.Volts > 1.03 * input.HighestVolts)
                return range;
        }
        return Ranges[^1];
    }
}
