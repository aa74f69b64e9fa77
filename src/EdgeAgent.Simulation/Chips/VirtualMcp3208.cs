namespace EdgeAgent.Simulation.Chips;

/// <summary>An MCP3208, bit by bit: start, mode, three address bits, the sampling clock, a null bit and twelve data bits.</summary>
public sealed class VirtualMcp3208(double referenceVolts = 3.3) : VirtualSpiChip
{
    /// <summary>The voltage on each input.</summary>
    public double[] Volts { get; } = new double[8];

    public override void Transfer(int spiMode, ReadOnlySpan<byte> sent, Span<byte> received)
    {
        int sinceStart = -1, command = 0;
        for (int clock = 0; clock < 8 * sent.Length && spiMode is 0 or 3; clock++)
        {
            int bit = sent[clock / 8] >> (7 - clock % 8) & 1;
            if (sinceStart >= 0 || bit == 1)
                sinceStart++;
            if (sinceStart is >= 1 and <= 4)
                command = command << 1 | bit;
            int code = (int)Math.Clamp(Math.Round(Volts[command & 7] / referenceVolts * 4096), 0, 4095);
            if (sinceStart is >= 7 and <= 18)
                received[clock / 8] |= (byte)((code >> (18 - sinceStart) & 1) << (7 - clock % 8));
        }
    }
}
