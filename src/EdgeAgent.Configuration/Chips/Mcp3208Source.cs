using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Chips;

namespace EdgeAgent.Configuration.Chips;

internal sealed record Mcp3208Source(Mcp3208Settings Chip, AnalogInput Input) : ChipSource
{
    public static IReadOnlyList<string> Keys { get; } = [.. AnalogReader.Keys, "cs", "reference", "live_channel"];

    public override string ChipName => $"MCP3208 on SPI {Chip.Bus}.{Chip.ChipSelect}";

    public override string Place => $"channel {Input.Channel} of the {ChipName}";

    public override (string Kind, string Place) Identity => ("mcp3208", $"{Chip.Bus}.{Chip.ChipSelect}.{Input.Channel}");

    public override (Affine Scale, string Curve) Scale => ChipScales.Analog(Input, Chip.ReferenceVolts);

    public override bool GivesKelvin => Input is RtdDivider;

    public static Mcp3208Source Read(Section entry, Signal signal, WiringLedger wiring)
    {
        var chip = new Mcp3208Settings(entry.Whole("bus", 0, 9) ?? 0, entry.Whole("cs", 0, 15) ?? throw entry.Missing("cs", "0"),
            entry.Quantity("reference", Dimension.Voltage, "0.25 V", "5.5 V") ?? 3.3, entry.Whole("live_channel", 0, 7));
        var input = AnalogReader.Input(entry, signal, 8);
        if (AnalogReader.Overdrive(entry, signal, input, chip.ReferenceVolts, "its reference") is { } overdrive)
            throw overdrive;
        wiring.Claim($"SPI {chip.Bus}.{chip.ChipSelect}", chip, "an MCP3208", entry);
        wiring.Claim($"input {input.Channel} of the MCP3208 on SPI {chip.Bus}.{chip.ChipSelect}", input, signal.Name(), entry);
        wiring.Reserve(model => HeaderPins.OfSpi(chip.Bus, chip.ChipSelect, model));
        return new(chip, input);
    }
}
