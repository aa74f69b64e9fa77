using System.CommandLine;
using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Runtime;

namespace EdgeAgent.Commands;

/// <summary>systemd runs this after the service has ended, however it ended.</summary>
internal static class SafeCommand
{
    public static Command Create(Terminal terminal)
    {
        var configFile = CommandLine.ConfigOption();
        var command = new Command("safe", "De-energise the relays and the LED that the last run drove, as after a crash.") { configFile };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(configFile), Board.Real, terminal.Errors));
        return command;
    }

    public static void Run(string configFile, Func<string?, Board> boardWith, TextWriter errors)
    {
        var outputs = LastRunOf(configFile, errors) ?? DrivenOutputs.Of(InstalledConfig.Load(configFile));
        var failures = new List<string>();
        // Each by itself, so that one that cannot be claimed does not leave the others on.
        foreach (var line in outputs.Lines)
        {
            var annunciator = new Annunciator(new() { Relays = [new(line)] }, boardWith(outputs.GpioChip), TimeProvider.System, TimeSpan.Zero, () => { });
            annunciator.Dispose();
            if (annunciator.Problem is { } problem)
                failures.Add($"GPIO {line.Pin}: {problem}");
        }
        if (failures.Count > 0)
            throw new IOException($"The outputs could not be made safe: {string.Join("; ", failures)}");
    }

    private static DrivenOutputs? LastRunOf(string configFile, TextWriter errors)
    {
        try
        {
            return DrivenOutputs.LastRunOf(configFile) is { Lines.Count: > 0 } noted ? noted : null;
        }
        catch (InputException damaged)
        {
            errors.WriteLine($"{Safe.Line(damaged.Message)} The configuration is used instead.");
            return null;
        }
    }
}
