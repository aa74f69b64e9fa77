using EdgeAgent.Core.Alarms;
using EdgeAgent.Hardware.Gpio;

namespace EdgeAgent.Configuration;

/// <summary>Reads the tables for alarms and the pins that they drive.</summary>
internal static class OutputReader
{
    public static IEnumerable<(string, EventKind)> AlarmNames => AlarmPanel.Kinds.Select(kind => (kind.Name(), kind));

    /// <summary>Settings directly under [alarms] apply to all, and [alarms.NAME] overrides them.</summary>
    public static Dictionary<EventKind, AlarmSettings> Alarms(Section? alarms)
    {
        string[] keys = ["on_delay", "off_delay", "latching", "deadband", "action", "priority"];
        static AlarmSettings Read(Section? table, AlarmSettings usual) => new(
            table?.Quantity("on_delay", Dimension.Time, "0 s", "30 d") ?? usual.OnDelay, table?.Quantity("off_delay", Dimension.Time, "0 s", "30 d") ?? usual.OffDelay,
            table?.Flag("latching") ?? usual.Latching, table?.Quantity("deadband", Dimension.Share, "0 %", "50 %") ?? usual.Deadband);
        var common = Read(alarms?.Allow([.. keys, .. AlarmPanel.Kinds.Select(EventKinds.Name)]), new());
        return AlarmPanel.Kinds.ToDictionary(kind => kind, kind => Read(alarms?.Table(kind.Name())?.Allow(keys), common));
    }

    public static Dictionary<EventKind, AlarmAdvice> Advice(Section? alarms)
    {
        static AlarmAdvice Read(Section? table, AlarmAdvice usual) => usual with
        {
            Action = table?.Line("action", AlarmAdvice.LongestAction) ?? usual.Action,
            Priority = table?.Choice<Priority>("priority") ?? usual.Priority,
        };
        return AlarmPanel.Kinds.ToDictionary(kind => kind, kind => Read(alarms?.Table(kind.Name()), Read(alarms, AlarmAdvice.Usual[kind])));
    }

    public static List<Section> RelayTables(Section top) => top.Node.Table!.GetValueOrDefault("relay")?.Table != null ? [top.Table("relay")!] : top.Tables("relay");

    public static OutputSettings Outputs(Section top, List<string> exchangers, WiringLedger wiring)
    {
        Line? Pin(Section? table, string user, bool usuallyLow, params string[] otherKeys)
        {
            if (table?.Allow(["pin", "active_low", .. otherKeys]) == null)
                return null;
            var line = new Line(table.Whole("pin", 0, 511) ?? throw table.Missing("pin", "23 (the GPIO number)"), table.Flag("active_low") ?? usuallyLow);
            wiring.ClaimPin(line.Pin, new object(), user, table);
            return line;
        }

        return new()
        {
            Relays = RelayTables(top).ConvertAll(relay => new RelaySettings(Pin(relay, "a relay", false, "alarms", "exchangers", "fail_safe", "reset_on_ack", "reflash")!.Value)
            {
                Alarms = relay.Choices("alarms", AlarmNames) ?? RelaySettings.UsualAlarms,
                Exchangers = relay.Choices("exchangers", exchangers.Select((name, index) => (name, index))),
                FailSafe = relay.Flag("fail_safe") ?? true,
                ResetOnAcknowledge = relay.Flag("reset_on_ack") ?? false,
                Reflash = Reflash(relay),
            }),
            Led = Pin(top.Table("led"), "the LED", false, "alarms"),
            LedAlarms = top.Table("led")?.Choices("alarms", AlarmNames) ?? AlarmPanel.Kinds,
            Heartbeat = Pin(top.Table("heartbeat"), "the heartbeat", false),
            Button = Pin(top.Table("button"), "the button", usuallyLow: true),
        };
    }

    private static TimeSpan Reflash(Section relay) => relay.Node.Table!.GetValueOrDefault("reflash")?.Value is bool
        ? relay.Flag("reflash") == true ? RelaySettings.UsualReflash : TimeSpan.Zero
        : relay.Duration("reflash", "250 ms", "30 s") ?? TimeSpan.Zero;
}
