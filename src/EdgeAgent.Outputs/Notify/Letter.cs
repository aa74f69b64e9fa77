using System.IO.Hashing;
using System.Text;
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
    private const int MostChatBytes = 3500, MostNamed = 3;

    /// <summary>The most urgent, and of those the latest.</summary>
    public AlarmChange Lead { get; } = notification.Changes.Reverse().MaxBy(change => change.HasCleared ? -1 : (int)advice[change.Alarm].Priority)!;

    public Priority Priority => Lead.HasCleared ? Priority.Low : advice[Lead.Alarm].Priority;

    public string Title => Safe.Line($"{(Lead.IsTest ? "TEST: " : "")}{Label(Lead)}"
        + (notification.Changes.Count > 1 ? $", and {notification.Changes.Count - 1} more in this message" : "") + $" [{host}]");

    /// <summary>In full.</summary>
    public string Text => TextWith(Explanation, change => $"{Line(change)} {change.Message}");

    /// <summary>Explanations give way until it fits a chat's message. Names never do.</summary>
    public string ChatText
    {
        get
        {
            const int shortest = 40;
            string text = Text;
            for (int longest = Explanation.Length; Encoding.UTF8.GetByteCount(text) > MostChatBytes && longest > shortest; longest = longest * 3 / 4)
                text = TextWith(Safe.Shortened(Explanation, longest), Line);
            return text;
        }
    }

    /// <inheritdoc cref="Notification.Recipients"/>
    public IReadOnlyList<string> Recipients => notification.Recipients;

    /// <summary>The same in every try, so that a receiver can tell a repeat.</summary>
    public string Id => Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(
        string.Join('\n', notification.Changes.Select(change => $"{host} {change.Utc} {Line(change)} {change.Message}")))));

    private string Explanation => Lead.IsTest ? $"{Lead.Message}\nA real alarm would say: {advice[Lead.Alarm].Text}"
        : Lead.HasCleared ? Lead.Message
        : $"{advice[Lead.Alarm].Text}\nFound: {Lead.Message}";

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
        json.WriteString("id", Id);
        json.WriteString("title", Title);
        json.WriteString("host", host);
        WriteChange(Lead);
        json.WriteNumber("dropped", notification.Dropped);
        json.Objects("others", notification.Changes.Where(change => !ReferenceEquals(change, Lead)), WriteChange);
    }

    private static string When(AlarmChange change) => $"{DateTimeOffset.FromUnixTimeMilliseconds(change.Utc):yyyy-MM-dd HH:mm:ss} UTC";

    private string TextWith(string explanation, Func<AlarmChange, string> describe)
    {
        var others = notification.Changes.Where(change => !ReferenceEquals(change, Lead)).Reverse().Select(describe);
        string?[] paragraphs =
        [
            explanation,
            $"{string.Join(", ", Lead.Exchangers)} on {host}, at {When(Lead)}.",
            notification.Dropped > 0
                ? $"{notification.Dropped} earlier ones could not be kept; the agent's events have them."
                : null,
            notification.Changes.Count > 1 ? $"These were held back, newest first:\n{string.Join('\n', others)}" : null,
        ];
        return string.Join("\n\n", paragraphs.OfType<string>());
    }

    private string Line(AlarmChange change) => $"{When(change)} {Label(change, int.MaxValue)}.";

    private string Label(AlarmChange change, int mostNamed = MostNamed) =>
        string.Join(", ", change.Exchangers.Take(mostNamed))
        + (change.Exchangers.Count > mostNamed ? $" and {change.Exchangers.Count - mostNamed} more" : "")
        + $": {change.Alarm.Name()} alarm" + (change.HasCleared ? " cleared" : $", {advice[change.Alarm].PriorityName} priority");
}
