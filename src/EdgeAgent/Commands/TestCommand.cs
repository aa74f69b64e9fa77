using System.CommandLine;
using EdgeAgent.Commissioning;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Outputs.Control;
using EdgeAgent.Runtime;

namespace EdgeAgent.Commands;

internal static class TestCommand
{
    private const string All = "all", Stop = "stop";

    public static Command Create(Terminal terminal)
    {
        var alarm = new Argument<string>("alarm")
        {
            Description = $"{string.Join(", ", AlarmPanel.Kinds.Select(EventKinds.Name))}; {All} for a guided run through them; {Stop} to end a test early",
        };
        var duration = new Option<string>("--for") { Description = "How long, up to 1 h; in a guided run, for each alarm", HelpName = "TIME", DefaultValueFactory = _ => OperatorAction.UsualTest };
        var exchanger = new Option<string>("--exchanger") { Description = "Which exchanger, if there are several", HelpName = "NAME" };
        var sheet = new Option<string>("--sheet") { Description = "Where a guided run writes its sheet; loop-check-DATE.html by default", HelpName = "FILE" };
        var configFile = CommandLine.ConfigOption();
        var command = new Command("test", "Force an alarm for a loop check. Tell the control room first.") { alarm, duration, exchanger, sheet, configFile };
        command.SetAction(parsed =>
        {
            var (config, name) = (InstalledConfig.LoadLive(parsed.GetRequiredValue(configFile)), parsed.GetRequiredValue(alarm));
            if (name != All && parsed.GetValue(sheet) != null)
                throw new InputException($"--sheet is for the guided run: edge-agent test {All}.");
            var action = name == Stop ? OperatorAction.EndTest(OperatorCommands.Via)
                : OperatorAction.Test(parsed.GetValue(exchanger), OperatorCommands.Via, name == All ? AlarmPanel.Kinds[0].Name() : name, parsed.GetValue(duration));
            config.RequireExchanger(action.Exchanger);
            if (name != All)
            {
                terminal.Output.Write(Ask(config, new(action)));
                return;
            }
            string path = parsed.GetValue(sheet) ?? $"loop-check-{DateTime.UtcNow:yyyy-MM-dd-HHmmss}.html";
            CommandLine.RequireDistinct(path, config.File);
            new GuidedLoopCheck(config, action, request => Ask(config, request), terminal.Input, terminal.Output, TimeProvider.System).Run(path);
        });
        return command;
    }

    // Unlike other actions it cannot go to the store instead: it would trip the relay at the next start, with nobody expecting it.
    private static string Ask(AgentConfig config, ControlRequest request) => ControlChannel.Ask(config.StorePath, request) switch
    {
        null => throw new IOException("The agent is not running, so there is nothing to force an alarm through. Start it first."),
        (0, var text) => text,
        (2, var text) => throw new InputException(text.TrimEnd()),
        var (_, text) => throw new IOException(text.TrimEnd()),
    };
}
