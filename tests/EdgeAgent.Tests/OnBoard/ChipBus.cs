using System.Device.I2c;
using System.Device.Spi;
using EdgeAgent.Simulation.Chips;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>The simulated skid and its chips, at the far end of tests/board/chip_bridge.c, which describes the bytes.</summary>
internal sealed class ChipBus
{
    // Each of the agent's cycles is this many seconds in the plant, so that it fouls by 0.18 % in each, and is due within three minutes.
    // Any faster would pass Tuning.FastestLossPerBlock, beyond which the monitor may take the loss for a step.
    private const double PlantSecondsPerCycle = 1200;

    // The reference skid's four RTDs and two flowmeters.
    private const int Inputs = 6;
    private const byte RtdResult = 1, AdcResult = 0, AdcConfiguration = 1;

    private static readonly TimeSpan BetweenCycles = TimeSpan.FromMilliseconds(250);

    private readonly HashSet<(int Bus, int Chip, int Channel)> read = [];
    private int adcChannel;

    public VirtualSkid Skid { get; } = new(seed: 2);

    /// <summary>What the instruments sensed when an input was last read.</summary>
    public Sample Gauges { get; private set; }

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
                AfterPause(TimeProvider.System.GetElapsedTime(idleSince));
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

    /// <summary>
    /// The plant moves only between cycles, so that all chips show one moment. A pause alone does not prove that a cycle is over, as a
    /// busy host stalls the emulator too. Temperatures and flows from 20 minutes apart do not balance.
    /// </summary>
    private void AfterPause(TimeSpan pause)
    {
        if (pause <= BetweenCycles || read.Count < Inputs)
            return;
        Skid.Advance(PlantSecondsPerCycle);
        read.Clear();
    }

    private byte[] Transfer(char kind, int bus, int chip, int spiMode, byte[] sent)
    {
        if ((kind, sent) is ('W', [AdcConfiguration, var high, _]))
            adcChannel = high >> 4 & 3;
        if ((kind, sent) is ('S', [RtdResult, ..]) or ('W', [AdcResult]))
        {
            read.Add((bus, chip, kind == 'S' ? 0 : adcChannel));
            Gauges = Skid.Sensed;
        }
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
