namespace EdgeAgent.Simulation.Chips;

/// <summary>What can be wrong with a chip as a whole.</summary>
public enum BusFault { None, Absent, StuckLow, StuckHigh }

/// <summary>A chip at register level, as its datasheet describes it. It outlives the handles that are opened to it.</summary>
public abstract class VirtualChip
{
    public BusFault Fault { get; set; }
}

public abstract class VirtualSpiChip : VirtualChip
{
    /// <summary>One transfer with chip select held low.</summary>
    public abstract void Transfer(int spiMode, ReadOnlySpan<byte> sent, Span<byte> received);
}
