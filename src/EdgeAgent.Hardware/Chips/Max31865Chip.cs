using System.Device.Spi;
using Iot.Device.Max31865;
using UnitsNet;

namespace EdgeAgent.Hardware.Chips;

/// <summary>An RTD on a MAX31865. Resistances are in Ω; <paramref name="LeadOhms"/> is both leads of a two-wire sensor together.</summary>
public sealed record Max31865Settings(int Bus, int ChipSelect, int NominalOhms = 100, int Wires = 4, double ReferenceOhms = 430, int MainsHertz = 50, double LeadOhms = 0);

/// <summary>
/// The binding runs each conversion. Around it, this does what the binding leaves out: it sets the fault thresholds,
/// notices an absent or browned-out chip, runs the lead check, and reads the fault bit with the result.
/// </summary>
public sealed class Max31865Chip(Max31865Settings settings, Board board) : Chip
{
    private const byte WriteFlag = 0x80, Bias = 0x80, ThreeWire = 0x10, AutomaticFaultCycle = 0x04, Filter50Hz = 0x01;
    private const int FullScale = 32768, LowThresholdFault = 0x40, HighThresholdFault = 0x80, VoltageFault = 0x04, OpenLeadFaults = 0x38;

    private SpiDevice? spi;
    private Max31865? binding;

    private enum Register : byte { Configuration = 0, Resistance = 1, HighThreshold = 3, FaultStatus = 7 }

    private byte Mode => (byte)((settings.Wires == 3 ? ThreeWire : 0) | (settings.MainsHertz == 50 ? Filter50Hz : 0));

    // The thresholds never equal their power-on values, so reading them back also proves that the chip is there and has not been reset.
    private uint Thresholds => (uint)(Code(PlatinumRtd.HighestRatio) << 17 | Code(PlatinumRtd.LowestRatio) << 1);

    protected override void ReadInputs(Span<Measurement> inputs)
    {
        spi ??= board.OpenSpi(new SpiConnectionSettings(settings.Bus, settings.ChipSelect) { Mode = Max31865.SpiMode1, ClockFrequency = 1_000_000 });
        if (binding == null || !IsConfigured(spi))
            binding = Configure(spi);
        Convert(binding);
        uint result = Read(spi, Register.Resistance, 2);
        spi.Write([WriteFlag, (byte)(Mode | Bias | AutomaticFaultCycle)]);
        Thread.Sleep(1); // the cycle takes 0.6 ms
        uint faults = Read(spi, Register.FaultStatus, 1);
        spi.Write([WriteFlag, Mode]);
        if (!IsConfigured(spi))
            throw new IOException("the MAX31865 lost its settings during a conversion: check its supply");

        double ohms = (result >> 1) * settings.ReferenceOhms / FullScale - settings.LeadOhms;
        var reading = (faults & (HighThresholdFault | OpenLeadFaults)) != 0 ? Reading.Bad(Quality.Open)
            : (faults & LowThresholdFault) != 0 ? Reading.Bad(Quality.Shorted)
            : (faults & VoltageFault) != 0 || (result & 1) != 0 ? Reading.Bad(Quality.Failed)
            : PlatinumRtd.Temperature(ohms / settings.NominalOhms);
        inputs.Fill(new(reading, ohms, "ohm"));
    }

    protected override void Close()
    {
        binding?.Dispose();
        spi?.Dispose();
        (binding, spi) = (null, null);
    }

    private static void Convert(Max31865 chip)
    {
        try
        {
            _ = chip.Temperature;
        }
        catch (ArgumentException)
        {
            // Its own formula gives NaN for an open element; the registers still hold the result.
        }
    }

    private static uint Read(SpiDevice from, Register first, int count)
    {
        Span<byte> sent = stackalloc byte[count + 1], received = stackalloc byte[count + 1];
        sent[0] = (byte)first;
        from.TransferFullDuplex(sent, received);
        uint value = 0;
        foreach (byte part in received[1..])
            value = value << 8 | part;
        return value;
    }

    private int Code(double ratio) => (int)Math.Clamp(ratio * settings.NominalOhms / settings.ReferenceOhms * FullScale, 1, FullScale - 64);

    private bool IsConfigured(SpiDevice on) =>
        Read(on, Register.HighThreshold, 4) == Thresholds && (Read(on, Register.Configuration, 1) & (ThreeWire | Filter50Hz)) == Mode;

    private Max31865 Configure(SpiDevice on)
    {
        binding?.Dispose();
        var fresh = new Max31865(
            on, settings.NominalOhms == 100 ? PlatinumResistanceThermometerType.Pt100 : PlatinumResistanceThermometerType.Pt1000,
            settings.Wires switch { 2 => ResistanceTemperatureDetectorWires.TwoWire, 3 => ResistanceTemperatureDetectorWires.ThreeWire, _ => ResistanceTemperatureDetectorWires.FourWire },
            ElectricResistance.FromOhms(settings.ReferenceOhms), settings.MainsHertz == 50 ? ConversionFilterMode.Filter50Hz : ConversionFilterMode.Filter60Hz, shouldDispose: false);
        uint limits = Thresholds;
        on.Write([WriteFlag | (byte)Register.HighThreshold, (byte)(limits >> 24), (byte)(limits >> 16), (byte)(limits >> 8), (byte)limits]);
        return IsConfigured(on) ? fresh : throw new IOException($"no MAX31865 answers on SPI {settings.Bus}.{settings.ChipSelect}");
    }
}
