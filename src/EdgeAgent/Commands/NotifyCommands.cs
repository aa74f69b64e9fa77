using System.CommandLine;
using EdgeAgent.Outputs.Notify;
using EdgeAgent.Runtime;

namespace EdgeAgent.Commands;

internal static class NotifyCommands
{
    public static IEnumerable<Command> Create(Terminal terminal) => [TestNotify(terminal), Deliver(terminal)];

    private static Command Deliver(Terminal terminal)
    {
        var command = new Command(Courier.Command) { Hidden = true };
        command.SetAction((_, _) => Courier.ServeAsync(Console.OpenStandardInput(), terminal.Output));
        return command;
    }

    private static Command TestNotify(Terminal terminal)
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
            foreach (var (target, (isSent, problem)) in config.Notify.Zip(deliveries))
                (problem == null ? terminal.Output : terminal.Errors).WriteLine($"{target.Name}: {(problem == null ? "sent" : isSent ? $"sent, but {problem}" : $"NOT sent: {problem}")}.");
            return Array.TrueForAll(deliveries, delivery => delivery.Problem == null) ? 0 : 1;
        });
        return command;
    }
}
