using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Configuration;

/// <summary>What an operator is told about one kind of alarm.</summary>
/// <param name="Priority">How soon somebody must act.</param>
/// <param name="Meaning">What has happened, in plain words.</param>
/// <param name="Check">What to look at.</param>
internal sealed record AlarmAdvice(Priority Priority, string Meaning, string Check)
{
    public const int LongestAction = 500;

    public static IReadOnlyDictionary<EventKind, AlarmAdvice> Usual { get; } =
        AlarmKind.All.ToDictionary(alarm => alarm.Kind, alarm => new AlarmAdvice(alarm.Priority, alarm.Meaning, alarm.Check));

    /// <summary>The site's own instruction.</summary>
    public string? Action { get; init; }

    /// <summary>Whether it can wait. It follows the priority, so that a site's own priority never contradicts it.</summary>
    public string Urgency => Priority switch
    {
        Priority.High => "It cannot wait: act now.",
        Priority.Medium => "It can wait for the day shift, unless the process is suffering.",
        _ => "It can wait for planned work.",
    };

    public string PriorityName => Priority.ToString().ToLowerInvariant();

    /// <summary>All of it, with the site's instruction before the general one.</summary>
    public string Text => $"{Meaning} {Urgency} {(Action == null ? "" : $"Site instruction: {Action}{(Action[^1] is '.' or '!' ? "" : ".")} ")}{Check}";
}
