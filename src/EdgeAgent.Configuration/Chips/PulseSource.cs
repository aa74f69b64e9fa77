namespace EdgeAgent.Configuration.Chips;

/// <summary>The flow is the pulse rate times <paramref name="UnitsPerPulse"/>, in kg or m³.</summary>
internal sealed record PulseSource(int Pin, double UnitsPerPulse, TimeSpan? Debounce = null) : ChipSource
{
    public static IReadOnlyList<string> Keys { get; } = ["pin", "per_pulse", "debounce"];

    public override string ChipName => $"pulse meter on GPIO {Pin}";

    public override (string Kind, string Place) Identity => ("pulse", $"{Pin}");

    public override (Affine Scale, string Curve) Scale => (new(UnitsPerPulse, 0), "");

    public static PulseSource Read(Section entry, Signal signal, WiringLedger wiring, ref Unit? unit)
    {
        if (signal.Kind() != SignalKind.Flow)
            throw entry.Error("chip", $"a pulse meter measures flow, so it cannot give {signal.Name()}.");
        int pin = entry.Whole("pin", 0, 511) ?? throw entry.Missing("pin", "17");
        var (amount, amountUnit) = entry.QuantityWithUnit("per_pulse", Dimension.Volume, Dimension.Mass) ?? throw entry.Missing("per_pulse", "\"0.1 L\"");
        var si = Units.Find(amountUnit.Dimension == Dimension.Mass ? "kg/s" : "m3/s")!;
        if (amount <= 0 || (unit ??= si).Dimension != si.Dimension)
            throw entry.Error("per_pulse", "per_pulse must be above zero, and a volume for a volume flow or a mass for a mass flow.");
        var debounce = entry.Duration("debounce", "0 ms", "1 s");
        wiring.ClaimPin(pin, $"pulses with a debounce of {debounce}", signal.Name(), entry);
        return new(pin, unit.FromSi(amountUnit.ToSi(amount)), debounce);
    }
}
