using System.CommandLine;
using EdgeAgent.Modbus;
using EdgeAgent.Outputs.Fieldbus;
using EdgeAgent.Runtime;

namespace EdgeAgent.Commands;

internal static class RegistersCommand
{
    public static Command Create(Terminal terminal)
    {
        var configFile = new Option<string>("--config") { Description = "The configuration; without it, the map of the demo's exchanger", HelpName = "FILE" };
        var format = new Option<string>("--format") { Description = "The map as CSV, or IEC 61131-3 structured text that unpacks the compact block", DefaultValueFactory = _ => "csv" };
        var command = new Command("registers", "Print the Modbus map as CSV. Addresses count from 0.") { configFile, format.AcceptOnlyFromAmong("csv", "st") };
        command.SetAction(parsed =>
        {
            var config = parsed.GetValue(configFile) is { } path ? InstalledConfig.Load(path) : ConfigFile.Parse(Demo.DemoLoop.Configuration("127.0.0.1:0", "127.0.0.1:0"), "demo.toml");
            var compact = CompactBlock.Of(config);
            if (parsed.GetValue(format) == "csv")
                terminal.WriteTo(null, output => WriteCsv(output, config, compact));
            else if (compact != null)
                StructuredText.Write(terminal.Output, compact, config.Exchangers, config.ModbusServer?.Order ?? WordOrder.ABCD);
            else
                throw new InputException($"{config.File}: with this many exchangers there is no compact block unless [modbus_server.compact] chooses its values.");
        });
        return command;
    }

    private static void WriteCsv(TextWriter output, AgentConfig config, CompactBlock? compact)
    {
        var (csv, names) = (new CsvWriter(output), new PlcNames(config.Exchangers));
        csv.Row(["name", "table", "address", "type", "unit", "description", "reference", "holding_reference", "plc_name"]);
        foreach (var register in RegisterMap.Describe(config.Exchangers).Concat(compact?.Values.Select(value => value with { Name = $"{value.Name}_compact" }) ?? []))
        {
            bool isCovered = register.Table == ModbusTable.Input && compact is { Table: ModbusTable.Holding }
                && (compact.Holds(ModbusTable.Holding, register.Address) || compact.Holds(ModbusTable.Holding, register.Address + (register.Type == RegisterValue.Float ? 1 : 0)));
            csv.Row([
                register.Name, register.Table.ToString().ToLowerInvariant(), $"{register.Address}", register.Type, register.Unit, register.Description,
                PlcNames.Reference(register.Table, register.Address),
                register.Table is ModbusTable.Input or ModbusTable.Holding && !isCovered ? PlcNames.Reference(ModbusTable.Holding, register.Address) : "",
                names.Next(register)]);
        }
    }
}
