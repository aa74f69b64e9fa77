using System.Text.RegularExpressions;
using EdgeAgent.Configuration;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Reporting;

namespace EdgeAgent.Tests.Web;

/// <summary>The pages take their alarms, units and types from the agent's own tables.</summary>
public sealed class PageTableTests
{
    // The unit of the API's numbers, that in which a chart shows them, and the factor between them.
    private static readonly (string Api, string Shown, double Factor)[] Charted =
        [("degC", "°C", 1), ("kg/s", "kg/s", 1), ("kPa", "kPa", 1), ("m", "m", 1), ("W", "kW", 1e-3), ("W/K", "kW/K", 1e-3)];

    [Fact]
    public void Their_tables_are_up_to_date()
    {
        static string Names(IEnumerable<string> names) => $"[{string.Join(", ", names.Select(name => $"\"{name}\""))}]";
        string units = string.Concat(Charted.Select(unit => UsUnits.ByMetric[unit.Shown] is var (name, factor, offset)
            ? $"  \"{unit.Api}\": [[\"{unit.Shown}\", {unit.Factor}], [\"{name}\", {unit.Factor * factor:G7}, {offset}]],\n" : ""));
        string figures = string.Concat(Figures.All.Where(figure => !figure.IsPartOfForecast).Select(figure => $" * @property {{number | null}} {figure.Name}\n"));
        string script = $$"""
            /* exported ALARMS, PRIORITIES, UNITS */
            // Written from the agent's own tables, by EDGE_AGENT_UPDATE_GOLDEN=1 dotnet test --filter PageTableTests.

            const ALARMS = {{Names(AlarmKind.All.Select(alarm => alarm.Kind.Name()))}};
            const PRIORITIES = {{Names(Enum.GetNames<Priority>().Select(name => name.ToLowerInvariant()))}};

            /** @typedef {[name: string, factor: number, offset?: number]} ShownUnit */

            /** How each of the API's units is shown, metric and then US. @type {Record<string, ShownUnit[]>} */
            const UNITS = {
            {{units}}  "degF": [["°F", 1]],
            };

            /**
             * @typedef {object} Figures
            {{figures}} */

            """;
        string path = Places.InCheckout("src/EdgeAgent.Reporting/Assets/tables.js");
        if (Environment.GetEnvironmentVariable("EDGE_AGENT_UPDATE_GOLDEN") != null)
            File.WriteAllText(path, script);
        Assert.Equal(script, File.ReadAllText(path));
        Assert.All(Enum.GetValues<Signal>().Select(Show.UnitOf).Where(unit => unit != Unit.None), unit => Assert.Contains(unit.Name, Charted.Select(charted => charted.Api)));
    }

    [Fact]
    public void Each_field_that_they_expect_of_an_exchanger_is_served()
    {
        using var bench = new Bench();
        string declared = File.ReadAllText(Places.InCheckout("src/EdgeAgent.Reporting/Assets/types.d.ts")).Split("interface Exchanger")[1];
        var fields = Regex.Matches(declared, @"^  (\w+):", RegexOptions.Multiline).Select(field => field.Groups[1].Value).ToList();
        Assert.Contains("facts", fields);
        Assert.Empty(fields.Except(bench.Status["exchangers"]![0]!.AsObject().Select(field => field.Key)));
    }
}
