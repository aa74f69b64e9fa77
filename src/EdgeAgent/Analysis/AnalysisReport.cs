using EdgeAgent.Reporting;

namespace EdgeAgent.Analysis;

/// <summary>The page of `analyze --report`.</summary>
internal static class AnalysisReport
{
    private const int MostEvents = 200;

    public static void Save(string path, string file, IReadOnlyList<Replay> analyses)
    {
        var page = new HtmlReport($"Heat exchanger report: {Path.GetFileName(file)}");
        foreach (var analysis in analyses.OrderByDescending(a => a.Report.Health.Verdict.Severity()))
        {
            var (report, health) = (analysis.Report, analysis.Report.Health);
            page.Heading(health.Spec.Name, level: 2)
                .Paragraph(health.Sentence(), $"verdict {health.Verdict.Name()}")
                .Table("Figures at the end of the file", [.. ReportText.Facts(health), analysis.RowsFact])
                .Chart("exchanger", json =>
                {
                    json.WriteStartObject("exchanger");
                    ReportJson.Write(json, report with { Events = [.. report.Events.TakeLast(MostEvents)] });
                    json.WriteEndObject();
                    json.WriteStartObject("chart");
                    analysis.Chart.Write(json, analysis.StartDate, analysis.Span);
                    json.WriteEndObject();
                })
                .Table(report.Events.Count > MostEvents ? $"The last {MostEvents} of {report.Events.Count} events" : "Events",
                    [.. report.Events.TakeLast(MostEvents).Select(raised => (string[])[ReportText.When(raised), ReportText.Label(raised), raised.Message])], "When", "Event", "Why")
                .Table(report.Cycles.Count > MostEvents ? $"The last {MostEvents} of {report.Cycles.Count} cycles" : "Cycles",
                    [.. ReportText.CycleRows(report).TakeLast(MostEvents)], ReportText.CycleColumns)
                .Table("Second opinions", [.. health.Opinions.Select(opinion => (string[])[opinion.Method, opinion.Says])])
                .List("What could not be told", [.. health.Notes()])
                .Table("Assumptions", [.. Assumptions(health.Spec), .. analysis.Columns.Select(c => (string[])[c.Signal.Name(), $"the column “{c.Title}”{(c.Unit == "" ? "" : $", in {c.Unit}")}"])])
                .Table("Rows left out, and why", [.. analysis.LeftOut.Select(left => (string[])[$"{left.Rows:N0}", left.Why]).DefaultIfEmpty(["0", "every row was usable"])], "Rows", "Reason")
                .List("While reading the file", analysis.ReadingNotes);
        }
        page.Save(path);
    }

    private static IEnumerable<string[]> Assumptions(ExchangerSpec spec) =>
    [
        ["Arrangement", spec.Arrangement.Name() + (spec.Shells > 1 ? $", {spec.Shells} in series" : "") + (spec.Area is { } area ? $", {area:0.###} m²" : "")],
        ["Fluids", $"hot: {(spec.HotCondenses && spec.Hot.Fluid.Kind == FluidKind.Aqueous ? "steam" : spec.Hot.Fluid.Name)}; cold: {spec.Cold.Fluid.Name}"],
        ["Clean", spec.Clean is { } clean ? $"the datasheet's UA of {Show.Scaled(clean.Ua, "W/K")}" : $"the exchanger just after the cleanings in its first {HealthText.Duration(spec.LearnFor)} of running, or failing those at its start"],
        ["Limits", $"a loss of {100 * spec.NoticeLoss:0.#} % of UA is fouling; cleaning is due at {100 * spec.CleaningLimit:0.#} %"],
    ];
}
