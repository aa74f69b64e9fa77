using System.CommandLine;
using EdgeAgent.Analysis;
using EdgeAgent.Core.Fitting;
using EdgeAgent.Import;

namespace EdgeAgent.Commands;

internal static class FitCommand
{
    private const int FewestRows = 12, MostRows = 100_000;

    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("file") { Description = "A history of the clean exchanger: CSV, TSV or xlsx" };
        var configFile = new Option<string>("--config") { Description = "As for `analyze`", HelpName = "FILE" };
        var exchanger = new Option<string>("--exchanger") { Description = "Which exchanger, if there are several", HelpName = "NAME" };
        var reduced = new Option<bool>("--reduced") { Description = "Feedwater heaters: fit the two main coefficients and leave out the shell" };
        var start = new Option<string[]>("--start") { Description = "Start a parameter here, in SI units, instead of at the static balance", HelpName = "NAME=VALUE" };
        var first = new Option<string>("--first") { Description = "Use only the beginning of the file, such as \"3 d\"", HelpName = "TIME" };
        var json = new Option<bool>("--json") { Description = "Print JSON" };
        var report = new Option<string>("--report") { Description = "Also write a report with plots", HelpName = "OUT.html" };
        var command = new Command("fit", "Fit a dynamic model's coefficients to a history file.") { file, configFile, exchanger, reduced, start, first, json, report };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            CommandLine.RequireDistinct(path, parsed.GetValue(configFile), parsed.GetValue(report));
            double until = parsed.GetValue(first) is not { } length ? double.PositiveInfinity
                : Units.Seconds(length) ?? throw new InputException($"--first needs a time with its unit, such as \"3 d\", not {Safe.Quote(length)}.");
            using var source = new HistorySource([path], parsed.GetValue(configFile) is { } given ? ConfigFile.Load(given, forHistory: true) : null);
            using var progress = new Progress();
            var config = source.Config.Exchangers[source.Config.IndexOf(parsed.GetValue(exchanger))];
            var history = source.Read(config, progress);
            var rows = FitRow.From(history.Spec, history.Samples().TakeWhile(sample => sample.Time <= until)).Take(MostRows + 1).ToList();
            var model = Model(history.Spec, rows, parsed.GetValue(reduced), path);
            var result = new LeastSquares(model, Starts(parsed.GetValue(start) ?? [], model)).Solve(iteration => progress.Report("Fitting", Math.Min(0.99, iteration / 10.0)));
            var baseline = model is HeaterModel && !parsed.GetValue(reduced) ? new LeastSquares(new HeaterModel(history.Spec, rows, reduced: true)).Solve() : result;
            var fit = new FitReport(history.Spec, model, result, baseline);
            if (parsed.GetValue(report) is { } page)
                fit.Save(page, path);
            terminal.Output.Write(parsed.GetValue(json) ? Json.Text(fit.Write, indented: true) + "\n" : fit.Text());
        });
        return command;
    }

    private static IGreyBox Model(ExchangerSpec spec, List<FitRow> rows, bool reduced, string path)
    {
        bool heater = spec.Arrangement == Arrangement.FeedwaterHeater;
        if (spec.Instrumentation != Instrumentation.Complete)
            throw new InputException($"{path}: a fit matches the measured outlets, so it needs the inlet and outlet temperatures of both sides, and no ua.");
        if (reduced && !heater)
            throw new InputException("--reduced is for arrangement = \"feedwater-heater\".");
        if (!(spec.HotCondenses || spec.Signals.Has(Signal.HotFlow)) || !(spec.Arrangement == Arrangement.Boiling || spec.Signals.Has(Signal.ColdFlow)))
            throw new InputException($"{path}: a fit needs the flow of each liquid side, hot_flow and cold_flow. A steady one can be given as {{ value = \"2 kg/s\" }}.");
        int possible = rows.Count(row => HeatTransfer.Of(spec, row.Point).Ua > 0);
        return possible < FewestRows ? throw new InputException($"{path}: only {possible} rows are usable, and a fit needs {FewestRows}. `analyze` tells why rows are left out.")
            : rows.Count > MostRows ? throw new InputException($"{path}: a fit takes up to {MostRows:N0} usable rows. Choose a clean stretch, such as --first \"{Math.Floor(rows[^1].Time / 3600)} h\".")
            : heater ? new HeaterModel(spec, rows, reduced) : new ExchangerModel(spec, rows);
    }

    private static Dictionary<string, double> Starts(string[] given, IGreyBox model)
    {
        var starts = new Dictionary<string, double>();
        foreach (string item in given)
        {
            if (item.Split('=') is not [var name, var text] || !double.TryParse(text, System.Globalization.NumberStyles.Float, null, out double value))
                throw new InputException($"--start needs NAME=VALUE, such as {model.Parameters[0].Name}={model.Parameters[0].Start:0}, not {Safe.Quote(item)}.");
            var parameter = model.Parameters.FirstOrDefault(p => p.Name == name)
                ?? throw new InputException($"This model has no parameter {Safe.Quote(name)}. {Spelling.Suggest(name, model.Parameters.Select(p => p.Name))}");
            starts[name] = value >= parameter.Least && value <= parameter.Most ? value : throw new InputException($"{name} must start from {parameter.Least:G4} to {parameter.Most:G4}, in SI units.");
        }
        return starts;
    }
}
