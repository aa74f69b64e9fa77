using System.CommandLine;
using EdgeAgent.Hardware;
using EdgeAgent.Hosting;
using EdgeAgent.Outputs.Web;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Time;
using Microsoft.Extensions.Hosting.Systemd;

namespace EdgeAgent.Commands;

internal static class RunCommand
{
    public static Command Create(Terminal terminal)
    {
        var configFile = CommandLine.ConfigOption();
        var command = new Command("run", "Run the service: read the sensors, drive the relay, answer the PLC.") { configFile };
        command.SetAction(async (parsed, _) =>
        {
            var config = InstalledConfig.LoadLive(parsed.GetRequiredValue(configFile));
            using var log = new AgentLog(terminal.Output, terminal.Errors);
            using var station = new Station(config, Board.Real(config.GpioChip), new SystemClock(), log);
            // Only now that the store is ours: a second agent that is refused must not replace the first one's note.
            foreach (string warning in station.Agent.Warnings.Append(DrivenOutputs.Of(config).NoteFor(config.File)).OfType<string>())
                log.Warn(warning);
            var web = config.Web is { } serving ? station.ServePage(serving, WebToken.For(serving, config.StorePath, log.Warn)) : null;
            await ServiceHost.RunAsync(station, _ => new SamplingLoop(station, new SystemdNotifier()), web, log);
        });
        return command;
    }
}
