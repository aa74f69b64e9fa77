using System.Text.Json;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Modbus;
using EdgeAgent.Outputs.Control;
using EdgeAgent.Outputs.Fieldbus;
using EdgeAgent.Runtime;

namespace EdgeAgent.Commissioning;

/// <summary>Forces each alarm in turn, says where it should be seen, and asks whether it was.</summary>
/// <param name="config">That of the running agent.</param>
/// <param name="pattern">Gives the exchanger, or null for all, and how long each alarm is forced.</param>
/// <param name="ask">Sends a request to the agent.</param>
/// <param name="input">The engineer's answers. Without any, each alarm is held for its whole time.</param>
/// <param name="output">For the questions.</param>
/// <param name="clock">For the sheet, and for waiting.</param>
internal sealed class GuidedLoopCheck(AgentConfig config, OperatorAction pattern, Func<ControlRequest, string> ask, TextReader input, TextWriter output, TimeProvider clock)
{
    // Longer than a PLC's scan, so that it sees each alarm end before the next begins.
    private const double LongestRestSeconds = 2;

    public void Run(string path)
    {
        if (pattern.Seconds == 0)
            throw new InputException("--for must be more than 0 s in a guided run.");
        var exchangers = config.Exchangers.Select(exchanger => exchanger.Name).Where(name => pattern.Exchanger == null || name == pattern.Exchanger);
        List<SheetRow> rows = [.. exchangers.SelectMany(name => AlarmPanel.Kinds.Select(kind => new SheetRow(name, kind, Expected(name, kind))))];
        var sheet = new AcceptanceSheet(config, rows, clock.GetUtcNow());
        Status();
        // Before anything is forced, and after each step, so that an interruption loses nothing.
        WholeFile.Write(path, sheet.Write);
        output.WriteLine($"This forces {rows.Count} alarms, one after the other. Answer y if all was seen, n if not, s to skip or q to quit, with any remark after it.");
        for (int i = 0; i < rows.Count; i++)
        {
            output.WriteLine($"\n{i + 1} of {rows.Count}: {rows[i].Alarm.Name()} on {rows[i].Exchanger}. Expect:{string.Concat(rows[i].Expected.Select(line => $"\n  - {Safe.Line(line)}"))}");
            if (Check(rows[i]) is not { } done)
                break;
            rows[i] = done;
            WholeFile.Write(path, sheet.Write);
            Wait(Math.Min(LongestRestSeconds, pattern.Seconds / 2));
        }
        output.WriteLine($"\n{sheet.Tally}. The sheet is in {path}.");
    }

    /// <summary>Null if the engineer quits.</summary>
    private SheetRow? Check(SheetRow row)
    {
        var before = Status();
        ask(new(pattern with { Exchanger = row.Exchanger, Alarm = row.Alarm }));
        row = row with { ForcedAt = clock.GetUtcNow(), Observed = Observed(row, before, Status()) };
        output.WriteLine($"  The agent says: {row.Observed}");
        var (answer, remark) = Answer();
        if (answer == null)
            Wait(pattern.Seconds);
        var after = Status();
        ask(new(OperatorAction.EndTest(pattern.Via)));
        var unsent = after.GetProperty("notify").EnumerateArray().Where(target => target.GetProperty("unsent").GetArrayLength() > 0).Select(target => target.GetProperty("name").GetString());
        string?[] findings =
        [
            row.Observed,
            answer != null && after.GetProperty("test").ValueKind == JsonValueKind.Null ? "The test had ended before the answer." : null,
            unsent.Any() ? $"Not yet sent to {string.Join(", ", unsent)}." : null,
        ];
        return answer == 'q' ? null : row with
        {
            Observed = string.Join(' ', findings.OfType<string>()),
            Result = answer switch { 'y' => SheetResult.Passed, 'n' => SheetResult.Failed, 's' => SheetResult.Skipped, _ => SheetResult.NotConfirmed },
            Remark = remark,
        };
    }

    private (char? Letter, string Remark) Answer()
    {
        while (true)
        {
            output.Write("  Seen? [y/n/s/q] ");
            if (input.ReadLine()?.Trim().Split(' ', 2) is not { } words)
                return (null, "");
            if (words[0].ToLowerInvariant().TrimEnd(',', ':') is "y" or "yes" or "n" or "no" or "s" or "skip" or "q" or "quit")
                return (char.ToLowerInvariant(words[0][0]), words.Length > 1 ? words[1] : "");
        }
    }

    private List<string> Expected(string exchanger, EventKind alarm)
    {
        int index = config.IndexOf(exchanger), bit = RegisterSpace.BlockOf(index) + (int)alarm;
        string?[] lines =
        [
            .. Relays(exchanger, alarm).Select(relay => $"the relay on GPIO {relay.Line.Pin} {(relay.FailSafe ? "drops" : "pulls in")}"),
            config.Outputs.Relays.Count > 0 && Relays(exchanger, alarm).Count == 0 ? "no relay moves" : null,
            config.Outputs.Led != null && config.Outputs.LedAlarms.Contains(alarm) ? "the LED flashes fast" : null,
            config.ModbusServer == null ? null : $"the PLC sees discrete input {bit} ({PlcNames.Reference(ModbusTable.Discrete, bit)}) and the test bit, {RegisterMap.TestBit}",
            config.Mqtt == null ? null : "MQTT carries the event and the state",
            .. config.Notify.Where(target => target.Alarms.Contains(alarm) && target.Exchangers?.Contains(exchanger) != false).Select(target => $"a message reaches {target.Name}"),
            config.Web == null ? "`status` shows it" : "the page shows it",
        ];
        return [.. lines.OfType<string>()];
    }

    private List<RelaySettings> Relays(string exchanger, EventKind alarm) =>
        [.. config.Outputs.Relays.Where(relay => relay.Alarms.Contains(alarm) && relay.Exchangers?.Contains(config.IndexOf(exchanger)) != false)];

    private string Observed(SheetRow row, JsonElement before, JsonElement during)
    {
        static string? StateOf(JsonElement status, int pin) =>
            status.GetProperty("relays").EnumerateArray().Where(relay => relay.GetProperty("pin").GetInt32() == pin).Select(relay => relay.GetProperty("state").GetString()).FirstOrDefault();
        var relays = Relays(row.Exchanger, row.Alarm).Select(relay => relay.Line.Pin).Select(pin => (StateOf(before, pin), StateOf(during, pin)) switch
        {
            ("normal", "tripped") => $"Relay {pin} was driven to trip.",
            ("tripped", _) => $"Relay {pin} was tripped already, so this proves nothing for it.",
            (_, var state) => $"Relay {pin} did NOT trip: it is {state?.Replace('_', ' ') ?? "not in the running configuration"}.",
        });
        return string.Join(' ', relays.Prepend(during.GetProperty("test").ValueKind == JsonValueKind.Null ? "The alarm was NOT seen forced." : "The alarm is forced."));
    }

    private JsonElement Status() => JsonElement.Parse(ask(new(null, Json: true)));

    private void Wait(double seconds) => Task.Delay(TimeSpan.FromSeconds(seconds), clock).Wait();
}
