using System.Device.Spi;
using Iot.Device.Adc;

namespace EdgeAgent.Hardware.Chips;

/// <param name="Bus">The SPI bus.</param>
/// <param name="ChipSelect">Its line on that bus.</param>
/// <param name="ReferenceVolts">The voltage on VREF.</param>
/// <param name="LiveChannel">A spare input held between the rails by a divider, if there is one.</param>
public sealed record Mcp3208Settings(int Bus, int ChipSelect, double ReferenceVolts = 3.3, int? LiveChannel = null);

/// <summary>
/// An MCP3208's single-ended inputs. The chip has no register to read back, and a dead one reads exactly 0 or 4095.
/// So an exact zero is believed only while some other input shows that the chip is alive.
/// </summary>
public sealed class Mcp3208Chip(Mcp3208Settings settings, IReadOnlyList<AnalogInput> wired, Board board) : Chip
{
    private const int FullScale = 4095, Averaged = 8;
    private Mcp3208? binding;

    protected override void ReadInputs(Span<Measurement> inputs)
    {
        binding ??= new Mcp3208(board.OpenSpi(new SpiConnectionSettings(settings.Bus, settings.ChipSelect) { Mode = SpiMode.Mode0, ClockFrequency = 500_000 }));
        bool alive = settings.LiveChannel is { } live && Sample(binding, live) is > 0 and < FullScale;
        for (int i = 0; i < wired.Count; i++)
        {
            double code = Sample(binding, wired[i].Channel);
            alive |= code is > 0 and < FullScale;
            var measurement = wired[i].Convert(code * settings.ReferenceVolts / (FullScale + 1));
            inputs[i] = code == FullScale ? measurement with { Reading = Reading.Bad(wired[i].AtFullScale) } : measurement;
        }
        if (!alive)
            throw new IOException($"every input of the MCP3208 on SPI {settings.Bus}.{settings.ChipSelect} is at a rail: the chip is absent, or all its sensors are off");
    }

    protected override void Close()
    {
        binding?.Dispose();
        binding = null;
    }

    private static double Sample(Mcp3208 chip, int channel)
    {
        int sum = 0;
        for (int i = 0; i < Averaged; i++)
            sum += chip.Read(channel);
        return (double)sum / Averaged;
    }
}
