using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Runtime;

internal enum ActionKind { Ack, Cleaned, Relearn, Shelve }

/// <summary>Something that a person or the PLC asks for.</summary>
/// <param name="Kind">What.</param>
/// <param name="Exchanger">Null for all.</param>
/// <param name="Via">Where it came from, for the record.</param>
/// <param name="Alarm">The alarm to shelve.</param>
/// <param name="Seconds">For how long; 0 ends the shelving.</param>
internal sealed record OperatorAction(ActionKind Kind, string? Exchanger, string Via, EventKind Alarm = default, double Seconds = 0)
{
    /// <summary>Shelving is for a shift or a repair, and must run out by itself.</summary>
    public const double LongestShelving = 30 * 86400;

    public static OperatorAction Shelve(string? exchanger, string via, string? alarm, string? duration)
    {
        var names = AlarmPanel.Kinds.Select(EventKinds.Name).ToList();
        int index = names.IndexOf(alarm ?? "");
        return index < 0 ? throw new InputException($"There is no alarm called {Safe.Quote(alarm)}. {Spelling.Suggest(alarm ?? "", names)}")
            : Units.Seconds(duration ?? "") is >= 0 and <= LongestShelving and var seconds
            ? new(ActionKind.Shelve, exchanger, via, AlarmPanel.Kinds[index], seconds)
            : throw new InputException($"{Safe.Quote(duration)} is not a time to shelve for. Give up to 30 days with a unit, such as \"8 h\"; \"0 s\" ends the shelving.");
    }

    public string Done => Kind switch
    {
        ActionKind.Ack => "Alarms acknowledged",
        ActionKind.Cleaned => "Marked as cleaned",
        ActionKind.Relearn => "Baseline discarded, to be learned again",
        _ => Seconds > 0 ? $"The {Alarm.Name()} alarm shelved for {HealthText.Duration(Seconds)}" : $"The {Alarm.Name()} alarm unshelved",
    };

    /// <summary>The places in the configuration that it applies to. What cannot be undone is never applied to several by default.</summary>
    public IEnumerable<int> Targets(AgentConfig config) =>
        Kind == ActionKind.Ack && Exchanger == null ? Enumerable.Range(0, config.Exchangers.Count) : [config.IndexOf(Exchanger)];
}
