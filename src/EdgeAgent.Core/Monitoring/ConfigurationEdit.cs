using EdgeAgent.Core.Monitoring.Edits;

namespace EdgeAgent.Core.Monitoring;

/// <summary>What has changed around a baseline that carries on.</summary>
public sealed record ConfigurationEdit
{
    /// <summary>For each signal with a new calibration, from what it read before to what it reads now, in SI units.</summary>
    public IReadOnlyDictionary<Signal, Affine> Recalibrated { get; init; } = new Dictionary<Signal, Affine>();

    /// <summary>Signals that come from another source, and may move otherwise than they did.</summary>
    public SignalSet Moved { get; init; }

    /// <summary>Probes and second meters that are new, gone or not comparable. UA does not depend on them.</summary>
    public SignalSet Replaced { get; init; }

    /// <summary>Signals whose past says nothing of how they will move.</summary>
    public SignalSet Unfamiliar => Moved.Union(Replaced);

    /// <summary>Whether the cells, volumes or probes of the dynamic model have changed.</summary>
    public bool ChangesCells { get; init; }
}

/// <summary>The monitor that ran until an edit of the configuration.</summary>
/// <param name="State">What it saved.</param>
/// <param name="Arrangement">As it was configured.</param>
/// <param name="Conditions">Bits, as in <see cref="Health.Conditions"/>.</param>
public sealed record Predecessor(byte[] State, Arrangement Arrangement, int Conditions)
{
    /// <summary>Those of its conditions that stay active without its baseline.</summary>
    public int Findings => Conditions & StandingFindings.CanStand;
}
