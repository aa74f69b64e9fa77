using EdgeAgent.Core.Alarms;
using EdgeAgent.Runtime.Alarms;

namespace EdgeAgent.Runtime;

/// <summary>NAMUR NE 107. The numbers are served over Modbus, so they never change.</summary>
internal enum NamurStatus { Good, MaintenanceRequired, OutOfSpecification, FunctionCheck, Failure }

internal readonly record struct ExchangerSnapshot(Health Health, AlarmSummary Alarms, long Rows, long RowsUsed)
{
    /// <summary>Whether a baseline that `relearn` replaced is kept.</summary>
    public bool CanUndoRelearn { get; init; }

    /// <summary>The alarm that a loop check forces. <see cref="Alarms"/> includes it, and <see cref="RealAlarms"/> does not.</summary>
    public EventKind? Tested { get; init; }

    public AlarmSummary RealAlarms { get; init; }

    /// <summary>The bit of an alarm that is active only because it is forced, or 0.</summary>
    public int OnlyTested => Alarms.Active & ~RealAlarms.Active;

    /// <summary>Whether the results can be believed, and whether the equipment needs work.</summary>
    public NamurStatus Namur => Health.Has(EventKind.Sensor) ? NamurStatus.Failure
        : Tested != null ? NamurStatus.FunctionCheck
        : Health.Has(EventKind.Blind) ? NamurStatus.OutOfSpecification
        : Health.LearningProgress < 1 ? NamurStatus.FunctionCheck
        : Health.Has(EventKind.Imbalance) || (!StandsBy && (Health.IsUnfamiliar || Health.Pause != Pause.None))
            ? NamurStatus.OutOfSpecification
        : Health.Conditions != 0 ? NamurStatus.MaintenanceRequired : NamurStatus.Good;

    // Standing by is what such a shell is for.
    private bool StandsBy => Health.Spec.IsSelected && Health.Sample[Signal.Running] == 0;
}

/// <summary>The whole agent at the end of one cycle. It never changes, so any thread may read it without holding up the next.</summary>
internal sealed record AgentSnapshot(IReadOnlyList<ExchangerSnapshot> Exchangers, double Elapsed, long Utc)
{
    /// <summary>Seconds since the start.</summary>
    public double Uptime { get; init; }

    public Time.ClockStatus Clock { get; init; }

    public ForcedAlarm? Test { get; init; }

    public IReadOnlyList<Core.Trains.TrainGains> Trains { get; init; } = [];

    public long Cycles { get; init; }

    public long MissedCycles { get; init; }

    /// <summary>What the alarms ask of each relay.</summary>
    public IReadOnlyList<bool> RelaysTripped { get; init; } = [];

    /// <summary>Whether the pins cannot be driven, so that no relay follows that.</summary>
    public bool OutputsFailed { get; init; }

    public string? StoreProblem { get; init; }

    public IReadOnlyList<string> Problems { get; init; } = [];

    public NamurStatus Namur => Exchangers.Select(exchanger => exchanger.Namur).Append(Problems.Count > 0 ? NamurStatus.MaintenanceRequired : NamurStatus.Good).Max();
}
