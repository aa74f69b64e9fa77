namespace EdgeAgent.Configuration.Chips;

/// <summary>One input of a chip or pin on the board. A new kind is a record like those beside it, a row in <see cref="Kinds"/>, and one in the runtime's ChipDrivers.</summary>
internal abstract record ChipSource : SignalSource
{
    /// <summary>What `chip` accepts.</summary>
    public static (string Name, ChipKind Kind)[] Kinds { get; } =
    [
        ("max31865", new(RtdSource.Keys, (entry, signal, wiring, ref _) => RtdSource.Read(entry, signal, wiring))),
        ("ads1115", new(Ads1115Source.Keys, (entry, signal, wiring, ref _) => Ads1115Source.Read(entry, signal, wiring))),
        ("mcp3208", new(Mcp3208Source.Keys, (entry, signal, wiring, ref _) => Mcp3208Source.Read(entry, signal, wiring))),
        ("pulse", new(PulseSource.Keys, PulseSource.Read)),
    ];

    /// <summary>The chip and where it is, for messages. Sources with the same are read together.</summary>
    public abstract string ChipName { get; }

    public override string Place => $"the {ChipName}";

    /// <summary>Stored with a baseline, to tell when an instrument has been replaced, so neither text may ever change.</summary>
    public abstract (string Kind, string Place) Identity { get; }

    /// <summary>From the chip's own number, and the settings that act otherwise than by gain and offset. Both are stored too.</summary>
    public abstract (Affine Scale, string Curve) Scale { get; }

    /// <summary>Whether its driver gives K, whatever unit the signal's calibration is in.</summary>
    public virtual bool GivesKelvin => false;
}

/// <summary>Reads a signal's entry, and claims its pins. It may settle the signal's unit.</summary>
internal delegate ChipSource ChipReader(Section entry, Signal signal, WiringLedger wiring, ref Unit? unit);

/// <summary>A kind of chip, with the keys that it adds to a signal's entry.</summary>
internal readonly record struct ChipKind(IReadOnlyList<string> Keys, ChipReader Read);
