using System.CommandLine;
using EdgeAgent.Outputs.Notify;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Alarms;

namespace EdgeAgent.Commands;

internal static class TestNotifyCommand
{
    public static Command Create(Terminal terminal)
    {
        var configFile = CommandLine.ConfigOption();
        var command = new Command("test-notify", "Send a test message to each [[notify]] target, and say what came of it. It moves no relay.") { configFile };
        command.SetAction(async (parsed, cancel) =>
        {
            var config = InstalledConfig.Load(parsed.GetRequiredValue(configFile));
            if (config.Notify.Count == 0)
                throw new InputException($"{config.File} has no [[notify]] to test.");
            var now = DateTimeOffset.UtcNow;
            var deliveries = await Task.WhenAll(config.Notify.Select(target => Courier.TryAsync(target.Route, Letter.Trial(Environment.MachineName, now), now, cancel)));
            foreach (var (target, (fate, problem)) in config.Notify.Zip(deliveries))
                (problem == null ? terminal.Output : terminal.Errors).WriteLine($"{target.Name}: {(problem == null ? "sent" : fate == Fate.Sent ? $"sent, but {problem}" : $"NOT sent: {problem}")}.");
            return Array.TrueForAll(deliveries, delivery => delivery.Problem == null) ? 0 : 1;
        });
        return command;
    }
}
