using EdgeAgent.Configuration.Chips;
using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Chips;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Hardware.Pulse;

namespace EdgeAgent.Runtime.Inputs;

/// <summary>The driver for each kind of chip that a configuration can describe.</summary>
internal static class ChipDrivers
{
    /// <param name="inputs">All that share one chip, in the order in which the driver is to give them.</param>
    /// <param name="board">Its bus.</param>
    /// <param name="clock">For drivers that count.</param>
    public static Chip Open(IReadOnlyList<ChipSource> inputs, Board board, TimeProvider clock) => inputs[0] switch
    {
        RtdSource rtd => new Max31865Chip(rtd.Chip, board),
        Ads1115Source adc => new Ads1115Chip(adc.Bus, adc.Address, [.. inputs.Cast<Ads1115Source>().Select(source => source.Input)], board),
        Mcp3208Source adc => new Mcp3208Chip(adc.Chip, [.. inputs.Cast<Mcp3208Source>().Select(source => source.Input)], board),
        PulseSource pulses => new PulseMeter(pulses.Pin, board, clock) { Debounce = pulses.Debounce },
        PinSource contact => new DigitalInput(contact.Pin, board),
        var other => throw new NotSupportedException($"There is no driver for the {other.ChipName}."),
    };
}
