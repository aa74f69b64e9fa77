using System.Device.I2c;

namespace EdgeAgent.Hardware.Chips;

/// <summary>
/// The ADS1115 binding polls the chip's ready bit flat out. This sleeps between its polls, and gives up on a bus that is stuck low.
/// A poll is recognised as a read whose first bit is clear while the register pointer is on the configuration.
/// </summary>
internal sealed class PatientI2cDevice(I2cDevice inner) : I2cDevice
{
    private const int ConfigurationRegister = 1, MostPolls = 25, PollMilliseconds = 4;
    private int pointer, polls;

    public override I2cConnectionSettings ConnectionSettings => inner.ConnectionSettings;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        inner.Write(buffer);
        pointer = buffer[0];
    }

    public override void Read(Span<byte> buffer)
    {
        inner.Read(buffer);
        Rest(buffer);
    }

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        inner.WriteRead(writeBuffer, readBuffer);
        pointer = writeBuffer[0];
        Rest(readBuffer);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            inner.Dispose();
        base.Dispose(disposing);
    }

    private void Rest(ReadOnlySpan<byte> read)
    {
        polls = pointer == ConfigurationRegister && (read[0] & 0x80) == 0 ? polls + 1 : 0;
        if (polls > MostPolls)
            throw new IOException("the ADS1115 never finishes a conversion: the I2C bus may be stuck");
        if (polls > 0)
            Thread.Sleep(PollMilliseconds);
    }
}
