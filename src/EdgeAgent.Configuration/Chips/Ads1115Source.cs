using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Chips;

namespace EdgeAgent.Configuration.Chips;

internal sealed record Ads1115Source(int Bus, int Address, AnalogInput Input) : ChipSource
{
    public static IReadOnlyList<string> Keys { get; } = [.. AnalogReader.Keys, "address"];

    public override string ChipName => $"ADS1115 on I2C {Bus} at 0x{Address:X2}";

    public override string Place => $"channel {Input.Channel} of the {ChipName}";

    public override (string Kind, string Place) Identity => ("ads1115", $"{Bus}.{Address}.{Input.Channel}");

    public override (Affine Scale, string Curve) Scale => ChipScales.Analog(Input, voltsPerUnit: 1);

    public override bool GivesKelvin => Input is RtdDivider;

    public static Ads1115Source Read(Section entry, Signal signal, WiringLedger wiring)
    {
        var source = new Ads1115Source(entry.Whole("bus", 0, 31) ?? 1, entry.Whole("address", 0x48, 0x4B) ?? 0x48, AnalogReader.Input(entry, signal, 4));
        // Above its supply an input clips, and disturbs the other three.
        if (AnalogReader.Overdrive(entry, signal, source.Input, AnalogReader.Supply(entry), "its supply", entry.Has("supply") ? "" : ", or give supply if the chip has more") is { } overdrive)
            wiring.NewObjections.Add(source.Input.HighestVolts <= Ads1115Chip.HighestVolts ? overdrive : throw overdrive);
        wiring.Claim($"input {source.Input.Channel} of the ADS1115 at I2C {source.Bus}, 0x{source.Address:X2}", source.Input, signal.Name(), entry);
        wiring.Reserve(_ => HeaderPins.OfI2c(source.Bus));
        return source;
    }
}
