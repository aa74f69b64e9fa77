using System.Text.Json;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Runtime;

namespace EdgeAgent.Reporting;

/// <summary>What `status`, the web page and MQTT say: the report of `analyze`, and what only a live agent knows.</summary>
internal static class StatusReport
{
    public static string Name(this AlarmState state) => state == AlarmState.ReturnedUnacknowledged ? "returned_unacknowledged" : state.ToString().ToLowerInvariant();

    public static string Name(this NamurStatus status) => JsonNamingPolicy.SnakeCaseLower.ConvertName(status.ToString());

    /// <param name="json">Inside an object.</param>
    /// <param name="agent">Whose status.</param>
    /// <param name="running">False when it was only read from the store.</param>
    /// <param name="detailed">Which exchangers get all their fields; null for every one.</param>
    public static void Write(Utf8JsonWriter json, Agent agent, bool running, Predicate<string>? detailed = null)
    {
        var now = agent.Snapshot;
        json.WriteBoolean("running", running);
        json.WriteString("version", Product.Version);
        json.WriteString("time", Show.Utc(now.Utc));
        json.Number("age_s", running ? agent.Elapsed - now.Elapsed : double.NaN);
        json.Number("sample_interval_s", agent.Config.SampleInterval.TotalSeconds);
        json.WriteNumber("heartbeat", now.Cycles);
        json.WriteNumber("missed_cycles", now.MissedCycles);
        json.WriteString("ne107", running ? now.Namur.Name() : NamurStatus.Failure.Name());
        json.WriteStartObject("store");
        json.WriteBoolean("ok", now.StoreProblem == null);
        json.WriteString("problem", now.StoreProblem);
        json.WriteEndObject();
        json.Strings("problems", now.Problems);
        json.Strings("notices", agent.StoreNotices);
        json.Objects("relays", agent.Config.Outputs.Relays.Zip(now.RelaysTripped), relay =>
        {
            json.WriteNumber("pin", relay.First.Line.Pin);
            json.WriteBoolean("tripped", relay.Second || (!running && relay.First.FailSafe));
        });
        json.Objects("exchangers", now.Exchangers, exchanger =>
        {
            if (detailed?.Invoke(exchanger.Health.Spec.Name) ?? true)
            {
                ReportJson.Write(json, ReportOf(agent, exchanger, running));
                json.Objects("actions", agent.Events.Of(exchanger.Health.Spec.Name).Where(stored => stored.Kind == EventBook.ActionKind), stored => ReportJson.Write(json, ShownEvent.Of(stored)));
            }
            else
            {
                ReportJson.WriteVerdict(json, exchanger.Health);
                json.Number("lost_duty_w", exchanger.Health.LostDuty);
                json.Number("lost_money_per_day", exchanger.Health.LostMoneyPerDay);
            }
            WriteAlarms(json, exchanger);
        });
    }

    public static void WriteAlarms(Utf8JsonWriter json, ExchangerSnapshot exchanger)
    {
        json.WriteString("ne107", exchanger.Namur.Name());
        json.WriteStartObject("alarms");
        foreach (var kind in AlarmPanel.Kinds)
            json.WriteString(kind.Name(), exchanger.Alarms.StateOf(kind).Name());
        json.WriteEndObject();
    }

    public static string Text(Agent agent, bool running)
    {
        var now = agent.Snapshot;
        var notes = now.Exchangers.OrderByDescending(exchanger => exchanger.Health.Verdict.Severity()).Select(exchanger =>
        {
            var abnormal = AlarmPanel.Kinds.Where(kind => exchanger.Alarms.StateOf(kind) != AlarmState.Normal).Select(kind => $"{kind.Name()} ({exchanger.Alarms.StateOf(kind).Name().Replace('_', ' ')})");
            var signals = exchanger.Health.Spec.Signals.ToArray().Where(_ => running).Select(signal => (string[])[signal.Name(), Show.Reading(exchanger.Health.Sample, signal)]);
            return ReportText.Write(ReportOf(agent, exchanger, running), [["Alarms", string.Join(", ", abnormal.DefaultIfEmpty("none"))], .. signals]);
        });
        var agentLines = agent.Config.Outputs.Relays.Zip(now.RelaysTripped, (relay, tripped) => $"The relay on GPIO {relay.Line.Pin} is {(tripped ? "tripped" : "normal")}.")
            .Prepend($"The agent is running: {now.Cycles:N0} cycles, {now.MissedCycles:N0} missed.").Concat(now.Problems.Select(problem => $"Problem with the {Safe.Line(problem)}"));
        string notices = string.Concat(agent.StoreNotices.Select(notice => $"{Safe.Line(notice)}\n"));
        return $"{string.Join('\n', notes)}\n{notices}{(running ? string.Join('\n', agentLines) : "The agent is not running. This is what it last stored.")}\n";
    }

    private static ExchangerReport ReportOf(Agent agent, ExchangerSnapshot exchanger, bool running)
    {
        string name = exchanger.Health.Spec.Name;
        string?[] notes =
        [
            running ? null : "the agent is not running, so this is the last stored state",
            exchanger.Health.LearningProgress < 1 ? agent.Notices.GetValueOrDefault(name) : null,
            agent.Snapshot.StoreProblem is { } problem ? $"the store cannot be written: {problem}" : null,
        ];
        return new(exchanger.Health, exchanger.Rows, exchanger.RowsUsed,
            [.. agent.Events.Of(name).Where(stored => stored.Kind != EventBook.ActionKind).Select(ShownEvent.Of)],
            [.. notes.OfType<string>()],
            elapsed => Show.Utc(agent.Snapshot.Utc - (long)(1000 * (agent.Snapshot.Elapsed - elapsed))));
    }
}
