using System.CommandLine;
using EdgeAgent.Analysis;
using EdgeAgent.Hosting;
using EdgeAgent.Import;

namespace EdgeAgent.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = CommandLine.HistoryFiles();
        var configFile = new Option<string>("--config") { Description = "Without it, one is proposed, unless the header uses the signal names, as in \"hot_in [degC]\"", HelpName = "FILE" };
        var web = new Option<bool>("--web") { Description = "Confirm the columns and see the report on a page, until Ctrl+C" };
        var json = new Option<bool>("--json") { Description = "Print JSON" };
        var trend = new Option<string>("--trend") { Description = "Also write the results for every row", HelpName = "OUT.csv" };
        var report = new Option<string>("--report") { Description = "Also write a printable report with charts", HelpName = "OUT.html" };
        var cleanings = new Option<string>("--cleanings") { Description = "Compare the plant's log of cleanings, a date in each row, with those found", HelpName = "FILE" };
        var compare = new Option<string[]>("--compare")
        {
            Description = "Compare the fouling rate in a period with that outside it: two dates, or times from the first row such as \"200 d\"",
            HelpName = "FROM TO",
            Arity = new(2, 2),
            AllowMultipleArgumentsPerToken = true,
        };
        var command = new Command("analyze", "Run the monitor over a history file.") { files, configFile, web, json, trend, report, cleanings, compare };
        command.SetAction(async (parsed, cancellation) =>
        {
            var (paths, trendPath, reportPath, logPath) = (parsed.GetRequiredValue(files), parsed.GetValue(trend), parsed.GetValue(report), parsed.GetValue(cleanings));
            CommandLine.RequireDistinct([.. paths.Distinct(), parsed.GetValue(configFile), trendPath, reportPath, logPath]);
            var config = parsed.GetValue(configFile) is { } given ? ConfigFile.Load(given, forHistory: true) : null;
            var period = parsed.GetValue(compare) is [var from, var to] ? PeriodOf(from, to) : ((Moment From, Moment To)?)null;
            if (parsed.GetValue(web))
            {
                if (parsed.GetValue(json) || (trendPath ?? reportPath) != null || period != null)
                    throw new InputException("--web shows and saves the report itself. Leave out --json, --trend, --report and --compare.");
                await WorkbenchHost.RunAsync(new Workbench([.. paths.Distinct()], config, logPath, Environment.CurrentDirectory), terminal.Output, terminal.OpenLink, cancellation);
                return;
            }
            try
            {
                using var source = new HistorySource([.. paths.Distinct()], config);
                var plant = Run(source, trendPath, reviewed: (reportPath ?? trendPath) != null || period != null, logPath);
                if (period is var (start, end))
                    plant.Compare(start, end);
                if (reportPath != null)
                    AnalysisReport.Of(source.Title, plant).Save(reportPath);
                await terminal.Output.WriteAsync(parsed.GetValue(json) ? AnalysisOutput.AsJson(plant) : AnalysisOutput.AsText(plant));
            }
            catch (ProposalException e)
            {
                await (parsed.GetValue(json) ? terminal.Errors : terminal.Output).WriteAsync(e.Proposal);
                throw new InputException($"{e.Message} Or add --web, and do that on a page.");
            }
        });
        return command;
    }

    private static (Moment From, Moment To) PeriodOf(string first, string last)
    {
        if (PeriodReader.Parse(first, isEnd: false) is not { } from || PeriodReader.Parse(last, isEnd: true) is not { } to || from.IsDate != to.IsDate)
            throw new InputException($"--compare needs two dates, as in --compare 2026-01-05 2026-05-05, or two times from the first row, such as \"200 d\". It has {Safe.Quote(first)} and {Safe.Quote(last)}.");
        return from.Seconds < to.Seconds ? (from, to) : throw new InputException("--compare: the period must end after it starts.");
    }

    private static PlantReplay Run(HistorySource source, string? trendPath, bool reviewed, string? logPath)
    {
        using var progress = new Progress();
        var log = logPath == null ? null : new CleaningLog(logPath, source.Config);
        var histories = source.ReadAll(progress);
        var plant = new PlantReplay(source.Config, histories, reviewed, log, progress);
        if (trendPath == null)
            return plant;
        WholeFile.Write(trendPath, output =>
        {
            var trend = new TrendWriter(output, source.Config.Exchangers);
            foreach (var (history, analysis) in histories.Zip(plant.Exchangers))
                trend.Write(history, analysis.Report.Blocks, progress);
        });
        return plant;
    }
}
