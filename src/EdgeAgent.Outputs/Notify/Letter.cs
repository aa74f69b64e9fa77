using System.Text.Json;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime.Alarms;

namespace EdgeAgent.Outputs.Notify;

/// <summary>A notification in words, whichever way it goes.</summary>
/// <param name="notification">What it tells of.</param>
/// <param name="advice">For each kind of alarm.</param>
/// <param name="host">The board's name, as twenty skids may each have an E-101.</param>
internal sealed class Letter(Notification notification, IReadOnlyDictionary<EventKind, AlarmAdvice> advice, string host)
{
    // Slack cuts a text at 4,000 characters, and ntfy at 4,096 bytes.
    private const int LongestText = 3000, MostNamed = 3;

    /// <summary>The most urgent, and of those the latest.</summary>
    public AlarmChange Lead { get; } = notification.Changes.Reverse().MaxBy(change => change.HasCleared ? -1 : (int)advice[change.Alarm].Priority)!;

    public Priority Priority => Lead.HasCleared ? Priority.Low : advice[Lead.Alarm].Priority;

    public string Title => Safe.Line($"{(Lead.IsTest ? "TEST: " : "")}{Label(Lead)}"
        + (notification.Changes.Count > 1 ? $", and {notification.Changes.Count - 1} more in this message" : "") + $" [{host}]");

    public string Text
    {
        get
        {
            var others = notification.Changes.Where(change => !ReferenceEquals(change, Lead)).Reverse().Select(change => $"{When(change)} {Label(change)}. {change.Message}");
            string?[] paragraphs =
            [
                Lead.IsTest ? $"{Lead.Message}\nA real alarm would say: {advice[Lead.Alarm].Text}" : Lead.HasCleared ? Lead.Message : $"{advice[Lead.Alarm].Text}\nFound: {Lead.Message}",
                $"{string.Join(", ", Lead.Exchangers)} on {host}, at {When(Lead)}.",
                notification.Dropped > 0 ? $"{notification.Dropped} earlier ones could not be kept; the agent's events have them." : null,
                notification.Changes.Count > 1 ? $"These were held back by the limit on messages, newest first:\n{string.Join('\n', others)}" : null,
            ];
            return Safe.Shortened(string.Join("\n\n", paragraphs.OfType<string>()), LongestText);
        }
    }

    public static Letter Trial(string host, DateTimeOffset now) => new(
        new([new(now.ToUnixTimeMilliseconds(), ["an example"], EventKind.Sensor, "TEST, and no real alarm: `test-notify` is trying this way of reaching you.") { IsTest = true }]),
        AlarmAdvice.Usual, host);

    public void Write(Utf8JsonWriter json)
    {
        void WriteChange(AlarmChange change)
        {
            json.WriteString("time", Show.Utc(change.Utc));
            json.WriteString("exchanger", change.Exchangers[0]);
            json.Strings("exchangers", change.Exchangers);
            json.WriteString("alarm", change.Alarm.Name());
            json.WriteBoolean("test", change.IsTest);
            json.WriteBoolean("cleared", change.HasCleared);
            json.WriteString("message", change.Message);
            ShownAlarm.Write(json, advice[change.Alarm]);
        }
        json.WriteString("title", Title);
        json.WriteString("host", host);
        WriteChange(Lead);
        json.WriteNumber("dropped", notification.Dropped);
        json.Objects("others", notification.Changes.Where(change => !ReferenceEquals(change, Lead)), WriteChange);
    }

    private static string When(AlarmChange change) => $"{DateTimeOffset.FromUnixTimeMilliseconds(change.Utc):yyyy-MM-dd HH:mm:ss} UTC";

    private string Label(AlarmChange change) =>
        string.Join(", ", change.Exchangers.Take(MostNamed)) + (change.Exchangers.Count > MostNamed ? $" and {change.Exchangers.Count - MostNamed} more" : "")
        + $": {change.Alarm.Name()} alarm" + (change.HasCleared ? " cleared" : $", {advice[change.Alarm].PriorityName} priority");
}
