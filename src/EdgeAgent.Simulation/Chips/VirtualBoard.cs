using System.Device.I2c;
using System.Device.Spi;

namespace EdgeAgent.Simulation.Chips;

/// <summary>Buses with virtual chips on them, which the real bindings can open.</summary>
public sealed class VirtualBoard
{
    public Dictionary<(int Bus, int ChipSelect), VirtualSpiChip> Spi { get; } = [];

    public Dictionary<(int Bus, int Address), VirtualAds1115> I2c { get; } = [];

    public VirtualGpio Gpio { get; } = new();

    public SpiDevice OpenSpi(SpiConnectionSettings settings) => new SpiHandle(settings, Spi.GetValueOrDefault((settings.BusId, settings.ChipSelectLine)));

    public I2cDevice OpenI2c(I2cConnectionSettings settings) => new I2cHandle(settings, I2c.GetValueOrDefault((settings.BusId, settings.DeviceAddress)));

    /// <summary>SPI has no acknowledge, so an absent chip simply reads as whatever MISO rests at.</summary>
    private sealed class SpiHandle(SpiConnectionSettings settings, VirtualSpiChip? chip) : SpiDevice
    {
        public override SpiConnectionSettings ConnectionSettings => settings;

        public override void Read(Span<byte> buffer) => TransferFullDuplex(stackalloc byte[buffer.Length], buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => TransferFullDuplex(buffer, stackalloc byte[buffer.Length]);

        public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            readBuffer.Fill(chip?.Fault == BusFault.StuckHigh ? byte.MaxValue : default);
            if (chip?.Fault == BusFault.None)
                chip.Transfer((int)settings.Mode, writeBuffer, readBuffer);
        }
    }

    private sealed class I2cHandle(I2cConnectionSettings settings, VirtualAds1115? chip) : I2cDevice
    {
        public override I2cConnectionSettings ConnectionSettings => settings;

        private VirtualAds1115 Acknowledging => chip is { Fault: not BusFault.Absent } ? chip : throw new IOException("Error 121 performing I2C data transfer.");

        public override void Read(Span<byte> buffer)
        {
            if (Acknowledging.Fault == BusFault.None)
                Acknowledging.Read(buffer);
            else
                buffer.Fill(Acknowledging.Fault == BusFault.StuckHigh ? byte.MaxValue : default);
        }

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            if (Acknowledging.Fault == BusFault.None)
                Acknowledging.Write(buffer);
        }

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }
}
