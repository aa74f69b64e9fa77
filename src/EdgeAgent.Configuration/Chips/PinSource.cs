namespace EdgeAgent.Configuration.Chips;

/// <summary>A contact or logic level on a GPIO pin, which reads 1 while it is high.</summary>
internal sealed record PinSource(int Pin) : ChipSource
{
    public override string ChipName => $"input on GPIO {Pin}";

    public override (string Kind, string Place) Identity => ("pin", $"{Pin}");

    public override (Affine Scale, string Curve) Scale => (Affine.Identity, "");

    public static PinSource Read(Section entry, Signal signal, WiringLedger wiring)
    {
        var source = new PinSource(entry.Whole("pin", 0, 511)!.Value);
        wiring.ClaimPin(source.Pin, source, signal.Name(), entry);
        return source;
    }
}
