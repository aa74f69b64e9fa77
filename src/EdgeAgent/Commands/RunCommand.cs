using System.CommandLine;
using EdgeAgent.Hardware;
using EdgeAgent.Hosting;
using EdgeAgent.Runtime;
using EdgeAgent.Web;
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
            var config = ConfigFile.LoadLive(parsed.GetRequiredValue(configFile));
            using var log = new AgentLog(terminal.Output, terminal.Errors);
            using var station = new Station(config, Board.Real(config.GpioChip), TimeProvider.System, log);
            using var web = config.Web is { } serving ? new WebServer(serving, station.Agent, WebToken.For(serving, config.StorePath, log.Warn)) : null;
            await ServiceHost.RunAsync(station, _ => new SamplingLoop(station, new SystemdNotifier()), web, log);
        });
        return command;
    }

    /// <summary>systemd runs this after the service has ended, however it ended.</summary>
    public static Command CreateSafe()
    {
        var configFile = CommandLine.ConfigOption();
        var command = new Command("safe", "De-energise the relays and the LED, as after a crash.") { configFile };
        command.SetAction(parsed =>
        {
            var config = ConfigFile.Load(parsed.GetRequiredValue(configFile));
            var annunciator = new Annunciator(config.Outputs, Board.Real(config.GpioChip), TimeProvider.System, TimeSpan.Zero, () => { });
            annunciator.Dispose();
            return annunciator.Problem is { } problem ? throw new IOException($"The outputs could not be made safe: {problem}") : 0;
        });
        return command;
    }
}
