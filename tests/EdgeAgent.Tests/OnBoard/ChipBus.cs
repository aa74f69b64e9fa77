using System.Device.I2c;
using System.Device.Spi;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>The simulated skid and its chips, at the far end of tests/board/chip_bridge.c, which describes the bytes.</summary>
internal sealed class ChipBus
{
    // Each of the agent's cycles is this many seconds in the plant, so that it fouls within a minute or two.
    private const double PlantSecondsPerCycle = 2400;

    // The drivers pause for less within a cycle. The plant moves only between cycles, so that all chips show one moment.
    private static readonly TimeSpan BetweenCycles = TimeSpan.FromMilliseconds(250);

    public VirtualSkid Skid { get; } = new(seed: 2);

    public VirtualMax31865 Rtd(int bus, int chipSelect) => (VirtualMax31865)Skid.Board.Spi[(bus, chipSelect)];

    /// <summary>Answers on a thread of its own until the machine goes.</summary>
    public void Serve(Stream bridge) => new Thread(() =>
    {
        try
        {
            var header = new byte[5];
            for (long idleSince = 0; ; idleSince = TimeProvider.System.GetTimestamp())
            {
                bridge.ReadExactly(header);
                if (TimeProvider.System.GetElapsedTime(idleSince) > BetweenCycles)
                    Skid.Advance(PlantSecondsPerCycle);
                var sent = new byte[header[4]];
                bridge.ReadExactly(sent);
                bridge.Write(Transfer((char)header[0], header[1], header[2], header[3], sent));
            }
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            // Its power was cut.
        }
    })
    { IsBackground = true }.Start();

    private byte[] Transfer(char kind, int bus, int chip, int spiMode, byte[] sent)
    {
        var received = new byte[sent.Length];
        if (kind == 'S')
        {
            using var spi = Skid.Board.OpenSpi(new SpiConnectionSettings(bus, chip) { Mode = (SpiMode)(spiMode & 3) });
            spi.TransferFullDuplex(sent, received);
            return [1, .. received];
        }
        using var i2c = Skid.Board.OpenI2c(new I2cConnectionSettings(bus, chip));
        try
        {
            if (kind == 'R')
                i2c.Read(received);
            else
                i2c.Write(sent);
            return [1, .. received];
        }
        catch (IOException)
        {
            return [0, .. received];
        }
    }
}
