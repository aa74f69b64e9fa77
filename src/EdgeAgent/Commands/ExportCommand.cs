using System.CommandLine;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Commands;

internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        var configFile = CommandLine.ConfigOption();
        var exchanger = new Option<string>("--exchanger") { Description = "Only this exchanger", HelpName = "NAME" };
        var resolution = new Option<Resolution>("--resolution") { Description = "Minute means, hour means, or the raw samples around events", DefaultValueFactory = _ => Resolution.Minute };
        var events = new Option<bool>("--events") { Description = "Events and operator actions instead of the trend" };
        var output = new Option<string>("--out") { Description = "Write here instead of to standard output", HelpName = "FILE" };
        var command = new Command("export", "Write the stored history as CSV that `analyze` reads back.") { configFile, exchanger, resolution, events, output };
        command.SetAction(parsed =>
        {
            var config = InstalledConfig.Load(parsed.GetRequiredValue(configFile));
            CommandLine.RequireDistinct(parsed.GetValue(output), config.File);
            string? name = parsed.GetValue(exchanger);
            config.RequireExchanger(name);
            using var disk = new FolderDisk(config.StorePath);
            var store = new StoreReader(disk, damaged => terminal.Errors.WriteLine($"The store's {damaged} is damaged; what can be read of it is exported."))
            {
                Renamed = config.Renamed,
                MendDate = Runtime.Time.Calendar.Of(new StoreReader(disk).State()).Mend,
            };
            if (disk.List().Count == 0)
                terminal.Errors.WriteLine($"Nothing is stored in {config.StorePath} yet.");
            terminal.WriteTo(parsed.GetValue(output), csv =>
            {
                if (parsed.GetValue(events))
                    HistoryExport.Events(csv, store, new(name));
                else
                    HistoryExport.Trend(csv, store, parsed.GetValue(resolution), new(name));
            });
        });
        return command;
    }
}
