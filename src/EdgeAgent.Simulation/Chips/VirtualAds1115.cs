namespace EdgeAgent.Simulation.Chips;

/// <summary>An ADS1115's pointer, configuration and conversion registers. A conversion is busy for one poll.</summary>
public sealed class VirtualAds1115 : VirtualChip
{
    private static ReadOnlySpan<double> FullScales => [6.144, 4.096, 2.048, 1.024, 0.512, 0.256, 0.256, 0.256];

    private readonly int[] registers = [0, 0x8583, 0x8000, 0x7FFF];
    private int pointer, pending;
    private bool busy;

    /// <summary>The voltage on each input.</summary>
    public double[] Volts { get; } = new double[4];

    public int Conversions { get; private set; }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        pointer = bytes[0] & 3;
        if (bytes.Length < 3 || pointer == 0)
            return;
        int value = registers[pointer] = bytes[1] << 8 | bytes[2];
        if (pointer != 1 || (value & 0x8000) == 0)
            return;
        int input = value >> 12 & 7;
        double volts = input >= 4 ? Volts[input - 4] : input == 0 ? Volts[0] - Volts[1] : Volts[input - 1] - Volts[3];
        (pending, busy) = ((int)Math.Clamp(Math.Round(volts / FullScales[value >> 9 & 7] * 32768), -32768, 32767), true);
        Conversions++;
    }

    public void Read(Span<byte> bytes)
    {
        int value = pointer != 1 ? registers[pointer] : busy ? registers[1] & 0x7FFF : registers[1] | 0x8000;
        if (pointer == 1 && busy)
            (registers[0], busy) = (pending, false);
        for (int i = 0; i < bytes.Length; i++)
            bytes[i] = (byte)(i == 0 ? value >> 8 : value);
    }
}
