using System.Text.Json.Nodes;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Import;

/// <summary>`analyze` and `fit` on files with other instruments and units than the usual.</summary>
public sealed class InstrumentFileTests : IDisposable
{
    private const string Six = "hot_in [degC],hot_out [degC],cold_in [degC],cold_out [degC],hot_flow [kg/s],cold_flow [kg/s]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("hot.fluid = \"R134a\"", "arrangement = \"condensing\"")]
    [InlineData("arrangement = \"condensing\"\nhot.fluid = \"air\"", "cannot be air")]
    [InlineData("hot.fluid = \"R134\"", "R134a")]
    [InlineData("arrangement = \"parallel\"\nshells = 2", "Remove shells")]
    [InlineData("cold.salinity = \"35 g/kg\"", "seawater")]
    [InlineData("hot = { density = \"870 kg/m3\", heat_capacity = \"2 kJ/kgK\", viscosity = \"46 cSt\" }", "two temperatures")]
    [InlineData("hot = { density = \"870 kg/m3\", heat_capacity = \"2 kJ/kgK\", viscosity = { \"40 degC\" = \"6 cSt\", \"100 degC\" = \"46 cSt\" } }", "thinner")]
    [InlineData("hot = { density = \"870 kg/m3\", heat_capacity = \"2 kJ/kgK\", viscosity = { \"40\" = \"46 cSt\", \"100\" = \"6 cSt\" } }", "40 degC")]
    [InlineData("signals.duty = { column = \"e\", unit = \"MWh\" }", "total = true")]
    [InlineData("signals.duty = { column = \"e\", unit = \"kW\", total = true }", "kWh")]
    [InlineData("signals.hot_in = { column = \"e\", total = true }", "unknown key")]
    [InlineData("signals.hot_flow = { column = \"f\", unit = \"Nm3/h\" }", "for gases")]
    [InlineData("signals.ua = { column = \"u\", unit = \"mW/K\" }", "W/m2K")]
    public void A_setting_that_cannot_be_is_refused_with_its_place_and_cure(string keys, string cure) =>
        Analyze(Six, _ => "75,41,18,41,2,3", keys).AssertRefused("plant.toml:", cure);

    [Theory]
    [InlineData("hot_in [degC],hot_out [degC],cold_in [degC],hot_flow [kg/s]", "", "given cold_flow and the other side's flow or duty")]
    [InlineData("hot_in [degC],cold_in [degC],a,b", "arrangement = \"condensing\"\ncold.fluid = \"air\"", "add duty")]
    public void Too_few_signals_are_refused_with_what_would_do(string header, string keys, string cure) =>
        Analyze(header, _ => "75,41,18,2", keys).AssertRefused("cold_out", cure);

    [Theory]
    [InlineData("ON", "off", "")]
    [InlineData("Running", "STOPPED", "")]
    [InlineData("TRUE", "False", "")]
    [InlineData("1", "0", "")]
    [InlineData("0", "1", ", active_low = true")]
    [InlineData("42.5", "0.8", ", above = 5")]
    public void Running_is_read_from_words_and_numbers(string on, string off, string keys) => Assert.Equal(30, Analyze(
        $"{Six},Pump", row => $"75,41,18,41,2,3,{(row % 4 == 0 ? off : on)}", $"signals.running = {{ column = \"Pump\"{keys} }}").Exchanger.Number("rows_used"));

    [Theory]
    [InlineData("area = \"12 m2\"", 9600)]
    [InlineData("", 800)]
    public void A_U_needs_no_temperature(string area, double ua)
    {
        var result = Analyze("U,note", row => $"{800 + row % 2},x", $"{area}\nsignals.ua = {{ column = \"U\", unit = \"W/m2K\" }}").Exchanger;
        Assert.Equal(("clean", "given_ua"), (result.Text("verdict"), result.Text("instrumentation")));
        Assert.Equal(1, result.Number("ua_w_per_k") / ua, 0.002);
        Assert.Equal(area == "", result["notes"]!.ToJsonString().Contains("one square metre", StringComparison.Ordinal));
    }

    [Fact]
    public void A_files_own_UA_is_passed_over_where_ours_can_be_had() =>
        Assert.Equal(10_100, Analyze($"{Six},UA [W/K]", _ => "75,41,18,40.67,2,3,5", "").Exchanger.Number("ua_w_per_k"), 100.0);

    [Fact]
    public void A_column_without_values_is_done_without_if_it_follows_from_the_others() =>
        Assert.Equal("cold_out", Analyze(Six, _ => "75,41,18,Bad,2,3", "").Exchanger.Text("derived_signal"));

    [Fact]
    public void A_condensers_backpressure_in_inches_of_mercury_gives_its_steam() => Assert.Equal(33.2, Analyze(
        "Backpressure [inHg],cold_in [DEG F],cold_out [DEG F]", _ => "1.5,62,82", "arrangement = \"condensing\"\ncold.fluid = \"air\"").Exchanger.Number("saturation_degc"), 0.1);

    [Fact]
    public void A_chiller_in_American_units_gives_what_it_does_in_SI()
    {
        const string keys = "arrangement = \"boiling\"\ncold.fluid = \"R-134a\"";
        var si = Analyze("hot_in [degC],hot_out [degC],cold_pressure [kPa],duty [kW]", _ => "12,7,349.66,703.37", keys).Exchanger;
        var us = Analyze("hot_in [DEG F],hot_out [DEG F],cold_pressure [psig],duty [tons]", _ => "53.6,44.6,36.018,200", keys).Exchanger;
        Assert.Equal(2, si.Number("approach_k"), 0.03);
        Assert.Equal(1, us.Number("ua_w_per_k") / si.Number("ua_w_per_k"), 1e-3);
    }

    [Fact]
    public void Volume_counters_give_mass_flows()
    {
        var result = Analyze("hot_in [degC],hot_out [degC],cold_in [degC],cold_out [degC],V [m3]", row => $"75,41,18,41,{(9998 + 1.2 * row + row % 2 * 0.001) % 10_000:0.000}",
            "signals.hot_flow = { column = \"V\", total = true }").Exchanger;
        Assert.Equal(2 * 0.9748, result["signals"]!["hot_flow"]!.Number("value"), 0.005);
    }

    [Fact]
    public void A_heater_with_a_TTD_below_zero_is_monitored_and_fitted_without_an_area()
    {
        const string keys = "arrangement = \"feedwater-heater\"\ncold.pressure = \"120 bar\"";
        var result = Analyze("hot_in [degC],hot_out [degC],cold_in [degC],cold_out [degC],cold_flow [kg/s]",
            row => $"{200 + row % 3},{173 + row % 3},{168 + row % 3},{200.8 + row % 3},120", keys).Exchanger;
        Assert.Equal((40, "clean"), (result.Number("rows_used"), result.Text("verdict")));
        Assert.Equal(-0.8, result.Number("ttd_k"), 1e-6);

        var fit = Outcome.Of("fit", scratch["in.csv"], "--config", scratch["plant.toml"], "--json", "--reduced").Json;
        Assert.InRange(fit["outlets"]!.AsArray().Max(outlet => outlet!.Number("rms_error_k")), 0, 0.3);
        File.AppendAllText(scratch["plant.toml"], $"\n{fit.Text("settings")}");
        Assert.Equal(1, Again().Number("cleanliness"), 0.03);
    }

    [Theory]
    [InlineData(FieldKind.HeatCounter)]
    [InlineData(FieldKind.OilAndSeawater)]
    [InlineData(FieldKind.AirCooledCondenser)]
    [InlineData(FieldKind.RunningBit)]
    public void A_simulated_plants_files_give_what_its_samples_do(FieldKind kind)
    {
        _ = Outcome.Of("simulate", $"field-{kind.Name()}-fouling", "--seed", "12", "--out", scratch["in.csv"], "--write-config", scratch["plant.toml"]).Text;
        Assert.Equal(new Benchmarks.Trial(FieldScenario.Create(kind, fouls: true, seed: 12)).Final.Cleanliness.Value, Again().Number("cleanliness"), 0.01);
    }

    private JsonNode Again() => Outcome.Of("analyze", scratch["in.csv"], "--config", scratch["plant.toml"], "--json").Exchanger;

    private Outcome Analyze(string header, Func<int, string> row, string keys) => Outcome.Of("analyze",
        scratch.Write("in.csv", $"time [s],{header}\n{string.Concat(Enumerable.Range(0, 40).Select(i => $"{i * Hour / 6},{row(i)}\n"))}"),
        "--config", scratch.Write("plant.toml", $"[[exchanger]]\nname = \"x\"\n{keys}"), "--json");
}
