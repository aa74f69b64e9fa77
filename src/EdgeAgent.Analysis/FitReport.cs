using System.Text.Json;
using EdgeAgent.Core.Fitting;
using EdgeAgent.Reporting;

namespace EdgeAgent.Analysis;

/// <summary>The result of `fit` as text, JSON and a page.</summary>
/// <remarks>The settings to paste come from <paramref name="baseline"/>.</remarks>
internal sealed class FitReport(ExchangerSpec spec, IGreyBox model, FitResult result, FitResult baseline)
{
    private const int MostPlotted = 3000;
    private static readonly string[] EstimateColumns = ["Parameter", "Estimate", "95 % interval", "Unit", "Start"], OutletColumns = ["Outlet", "Correlation", "RMS error"];

    private string Verdict => (result.Converged ? $"The fit converged in {result.Iterations} iterations" : $"The fit did not converge in {result.Iterations} iterations, so treat it with care")
        + $", and matches the outlets of {model.Rows.Count:N0} rows within {result.RmsErrors[^1]:0.00} K.";

    // A side that changes phase has no outlet temperature to match.
    private IEnumerable<OutletFit> Outlets => result.Outlets.Where(outlet => spec.Arrangement != (outlet.Signal == Signal.HotOut ? Arrangement.Condensing : Arrangement.Boiling));

    private List<string[]> EstimateRows => [.. result.Parameters.Select(p => (string[])
        [p.Parameter.Name, Show.Number(p.Value), $"{Show.Number(p.Low)} to {Show.Number(p.High)}", UnitOf(p), Show.Number(p.Parameter.Start)])];

    private List<string[]> OutletRows => [.. Outlets.Select(outlet => (string[])[outlet.Signal.Name(), $"{outlet.Correlation:0.0000}", $"{outlet.RmsError:0.000} K"])];

    private double Recovery => (model as HeaterModel)?.Recovery ?? 0;

    private List<string> Warnings => [.. Recovery > 0 ? [AssumedZone] : (string[])[], .. result.Parameters.Where(p => !p.IsIdentified).Select(p => $"{p.Parameter.Name} cannot be identified from this data, so do not use its value: " + p.Parameter.Name switch
    {
        ExchangerModel.HotExponent or ExchangerModel.ColdExponent => "that flow does not vary enough.",
        ExchangerModel.HotVolume or ExchangerModel.ColdVolume => "the inlets do not move fast enough, or the rows are too far apart.",
        HeaterModel.SteamToShell or HeaterModel.CondensateToShell => "the shell hardly moves the outlets. --reduced leaves it out.",
        _ => "the outlets hardly depend on it, or the model does not fit.",
    })];

    private string AssumedZone => $"a desuperheating zone is assumed to recover {100 * Recovery:0} % of the superheat. "
        + "The outlets cannot tell that from the condensing zone's coefficient, whose interval leaves this doubt out.";

    private string Settings
    {
        get
        {
            double? Known(string name) => baseline.Parameters.FirstOrDefault(p => p.Parameter.Name == name && p.IsIdentified)?.Value;
            string Flow(string name, double flow) => double.IsNaN(flow) ? "" : $", {name} = \"{Show.Number(flow)} kg/s\"";
            string?[] lines = model is ExchangerModel exchanger
                ?
                [
                    Known(ExchangerModel.Ua) is { } ua ? $"clean = {{ ua = \"{Show.Number(ua)} W/K\"{Flow("hot_flow", exchanger.HotFlow)}{Flow("cold_flow", exchanger.ColdFlow)} }}" : null,
                    Known(ExchangerModel.HotVolume) is { } hot ? $"hot.volume = \"{Show.Number(hot)} m3\"" : null,
                    Known(ExchangerModel.ColdVolume) is { } cold ? $"cold.volume = \"{Show.Number(cold)} m3\"" : null,
                ]
                :
                [
                    (Known(HeaterModel.Condensing), Known(HeaterModel.Subcooling)) is ({ } condensing, { } subcooling)
                        ? $"clean = {{ k_condensing = \"{Show.Number(condensing)} W/m2K\", k_subcooling = \"{Show.Number(subcooling)} W/m2K\" }}" : null,
                    (Known(HeaterModel.CondensingUa), Known(HeaterModel.SubcoolingUa)) is ({ } upper, { } lower)
                        ? $"clean = {{ ua_condensing = \"{Show.Number(upper)} W/K\", ua_subcooling = \"{Show.Number(lower)} W/K\" }}" : null,
                    Recovery > 0 ? $"heater.desuperheating = \"{100 * Recovery:0.#} %\"" : null,
                    ReferenceEquals(baseline, result) ? null : "# From the reduced fit, as the monitor leaves out the shell too.",
                ];
            return string.Join('\n', lines.OfType<string>().DefaultIfEmpty("# Nothing was identified well enough."));
        }
    }

    public string Text() => $"""
        {spec.Name}: {Verdict}

        {Show.Table([EstimateColumns, .. EstimateRows])}
        {Show.Table([OutletColumns, .. OutletRows])}
        RMS error by iteration, K: {string.Join(", ", result.RmsErrors.Select(Show.Number))}
        {string.Concat(Warnings.Select(warning => $"\nWarning: {warning}"))}{(Warnings.Count > 0 ? "\n" : "")}
        If the exchanger was clean, paste this under [[exchanger]] as its baseline. A volume goes with the side's other keys.

        {Settings}

        """;

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("name", spec.Name);
        json.WriteNumber("rows_used", model.Rows.Count);
        json.WriteBoolean("converged", result.Converged);
        json.WriteNumber("iterations", result.Iterations);
        json.Objects("parameters", result.Parameters, p =>
        {
            json.WriteString("name", p.Parameter.Name);
            json.Number("estimate", p.Value);
            json.Number("low", p.Low);
            json.Number("high", p.High);
            json.WriteString("unit", UnitOf(p));
            json.WriteBoolean("identified", p.IsIdentified);
        });
        json.Objects("outlets", Outlets, outlet =>
        {
            json.WriteString("name", outlet.Signal.Name());
            json.Number("correlation", outlet.Correlation);
            json.Number("rms_error_k", outlet.RmsError);
        });
        json.Numbers("rms_k", result.RmsErrors);
        json.Strings("warnings", Warnings);
        json.WriteString("settings", Settings);
    }

    public void Save(string path, string file) => new HtmlReport($"Model fit: {Path.GetFileName(file)}")
        .Heading(spec.Name, level: 2).Paragraph(Verdict, result.Converged ? "verdict" : "verdict cannot_tell")
        .Table("Estimates", EstimateRows, EstimateColumns).List("Warnings", Warnings).Table("Fit of the outlets", OutletRows, OutletColumns)
        .Chart("fit", json =>
        {
            IEnumerable<double> Thinned(IEnumerable<double> values) => values.Where((_, i) => i % (1 + model.Rows.Count / MostPlotted) == 0);
            json.Numbers("elapsed_s", Thinned(model.Rows.Select(row => row.Time)));
            json.Objects("outlets", Outlets, outlet =>
            {
                json.WriteString("name", outlet.Signal.Name());
                json.Numbers("measured", Thinned(outlet.Measured).Select(Show.UnitOf(outlet.Signal).FromSi));
                json.Numbers("model", Thinned(outlet.Model).Select(Show.UnitOf(outlet.Signal).FromSi));
            });
            json.Numbers("rms_k", result.RmsErrors);
        })
        .Heading("Settings to paste, if the exchanger was clean").Paragraph(Settings, "settings").Save(path);

    private static string UnitOf(FittedParameter fitted) => fitted.Parameter.Name switch
    {
        ExchangerModel.Ua or HeaterModel.CondensingUa or HeaterModel.SubcoolingUa => "W/K",
        ExchangerModel.HotVolume or ExchangerModel.ColdVolume => "m3",
        ExchangerModel.HotExponent or ExchangerModel.ColdExponent or ExchangerModel.Balance => "1",
        _ => "W/m2K",
    };
}
