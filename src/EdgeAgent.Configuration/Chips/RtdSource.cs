using EdgeAgent.Hardware.Chips;

namespace EdgeAgent.Configuration.Chips;

internal sealed record RtdSource(Max31865Settings Chip) : ChipSource
{
    public static IReadOnlyList<string> Keys { get; } = ["bus", "cs", "sensor", "wires", "reference", "mains", "lead_resistance"];

    public override string ChipName => $"MAX31865 on SPI {Chip.Bus}.{Chip.ChipSelect}";

    public override (string Kind, string Place) Identity => ("max31865", $"{Chip.Bus}.{Chip.ChipSelect}");

    public override (Affine Scale, string Curve) Scale => (ChipScales.Platinum(Chip.ReferenceOhms, Chip.LeadOhms, Chip.NominalOhms), "");

    public override bool GivesKelvin => true;

    public static RtdSource Read(Section entry, Signal signal, WiringLedger wiring)
    {
        int nominal = AnalogReader.NominalOhms(entry, signal);
        var chip = new Max31865Settings(
            entry.Whole("bus", 0, 9) ?? 0, entry.Whole("cs", 0, 15) ?? throw entry.Missing("cs", "0"), nominal, entry.OneOf("wires", 2, 3, 4) ?? 4,
            entry.Quantity("reference", Dimension.Resistance, $"{1.5 * nominal} ohm", $"{10 * nominal} ohm") ?? 4.3 * nominal,
            entry.OneOf("mains", 50, 60) ?? 50, entry.Quantity("lead_resistance", Dimension.Resistance, "0 ohm", "100 ohm") ?? 0);
        wiring.Claim($"SPI {chip.Bus}.{chip.ChipSelect}", chip, signal.Name(), entry);
        wiring.Reserve(model => HeaderPins.OfSpi(chip.Bus, chip.ChipSelect, model));
        return new(chip);
    }
}
