using System.Text.Json.Nodes;
using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Tests.Published;

/// <summary>The published binary on other people's files, against figures that were worked out without it.</summary>
[Trait("Needs", "Tools")]
public sealed class MeasuredFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Five_years_of_a_substation_give_its_UA_and_no_cleaning()
    {
        var (result, rows) = Analyze("substation-l17.csv");
        Assert.Equal(1, Median(rows.Where(row => row.Duty > 50e3)) / 20_950, 0.04);
        // Its first winter has no heat meter readings.
        Assert.Equal(["sensor", "blind"], result.EventKinds().Distinct());
        Assert.Equal("clean", result.Text("verdict"));
    }

    [Fact]
    public void A_substation_that_loses_a_fifth_fouls_in_its_first_winter_and_falls_due_once()
    {
        var result = Analyze("substation-l12.csv").Result;
        var events = result["events"]!.AsArray();
        Assert.InRange(DateTime.Parse(events.First(raised => raised!.Text("kind") == "fouling")!.Text("time")), new(2021, 10, 1), new(2022, 4, 30));
        Assert.Single(result.EventKinds(), kind => kind == "cleaning_due");
        // By hand, at equal primary flow: its last 1,500 loaded rows against its first 100.
        Assert.Equal(0.76, result.Number("cleanliness"), 0.04);
    }

    [Fact]
    public void A_substation_with_crossed_sensors_has_their_offset_named_and_no_confident_figure()
    {
        var result = Analyze("substation-l8.csv").Result;
        Assert.DoesNotContain(result.EventKinds(), kind => kind is "cleaning_due" or "cleaning");
        Assert.Matches(@"hot_out reads about (0\.[89]|1\.[01]) K too low against cold_in", result["notes"]!.ToJsonString());
        Assert.InRange(result.Number("cleanliness_high") - result.Number("cleanliness_low"), 0.1, 0.4);
    }

    [Fact]
    public void A_power_units_condenser_at_part_load_never_falls_due()
    {
        var result = Analyze("coal-unit.csv").Result;
        Assert.DoesNotContain("cleaning_due", result.EventKinds());
        Assert.Equal("clean", result.Text("verdict"));
    }

    [Fact]
    public void Its_heater_whose_TTD_is_below_zero_is_watched_quietly_and_fitted()
    {
        string[] input = [Places.Measured("coal-unit.csv"), "--config", Places.Measured("coal-unit.toml"), "--json"];
        var heater = Child.Run([.. Child.Published(), "analyze", .. input]).Json["exchangers"]![1]!;
        Assert.InRange(heater.Number("rows_used") / heater.Number("rows"), 0.95, 1);
        Assert.Equal(-0.8, heater.Number("ttd_k"), 0.3);
        Assert.Empty(heater.EventKinds());
        var fit = Child.Run([.. Child.Published(), "fit", .. input, "--exchanger", "heater-5"]).Json;
        Assert.InRange(fit["outlets"]!.AsArray().Max(outlet => outlet!.Number("rms_error_k")), 0, 0.5);
    }

    [Fact]
    public void A_substations_energy_counter_gives_the_duty_and_the_fouling()
    {
        string plain = File.ReadAllText(Places.Measured("substation-l12.toml"));
        var (result, counted) = Analyze("substation-l12.csv",
            scratch.Write("a.toml", plain.Replace("\"pe\", unit = \"kW\"", "\"e\", unit = \"MWh\", total = true")));
        static double Duty(List<(double Ua, double Duty)> rows) => Statistics.Median(rows.Select(row => row.Duty).Where(watts => watts > 50e3));
        Assert.Equal(1, Duty(counted) / Duty(Analyze("substation-l12.csv").Rows), 0.03);
        // Its logger writes zeros for days on end.
        Assert.Equal(["sensor", "fouling"], result.EventKinds().Distinct().Take(2));
    }

    [Theory]
    [InlineData("substation-l12.csv")]
    [InlineData("substation-l8.csv")]
    [InlineData("coal-unit.csv")]
    [InlineData("steam-shell-tube.csv")]
    [InlineData("gunt-double-pipe.csv")]
    [InlineData("compact-rig.txt")]
    public void The_proposal_has_the_columns_and_units_that_the_plant_gives(string name)
    {
        static IEnumerable<string> Roles(string toml) => EdgeAgent.Configuration.ConfigFile.Parse(toml, "proposal").Exchangers
            .Select(exchanger => $"{exchanger.Spec.Arrangement} {string.Join(' ', exchanger.Bindings.Select(binding => $"{binding.Signal} {binding.Column} {binding.Unit!.Name}"))}");
        string file = Places.Measured(name);
        Assert.Equal(Roles(File.ReadAllText(Path.ChangeExtension(file, "toml"))), Roles(Child.Run([.. Child.Published(), "analyze", file]).Output));
    }

    [Fact]
    public void A_power_units_proposal_uses_every_row_and_finds_no_cleaning_due()
    {
        string file = Places.Measured("coal-unit.csv"), config = scratch.Write("a.toml", Child.Run([.. Child.Published(), "analyze", file]).Output);
        var found = Child.Run([.. Child.Published(), "analyze", file, "--config", config, "--json"]).Json["exchangers"]!.AsArray();
        Assert.All(found, exchanger => Assert.InRange(exchanger!.Number("rows_used") / exchanger!.Number("rows"), 0.95, 1));
        Assert.DoesNotContain("cleaning_due", found[0]!.EventKinds());
        Assert.Empty(found[1]!.EventKinds());
    }

    [Theory]
    [InlineData("steam-shell-tube.csv", 1430, 0.04)]
    [InlineData("compact-rig.txt", 72, 0.08)] // 72 is from the cold side's duty, and ours from the mean of both
    public void A_rigs_UA_is_matched(string file, double ua, double tolerance) => Assert.Equal(1, Median(Analyze(file).Rows) / ua, tolerance);

    [Fact]
    public void Steady_points_without_times_are_matched_and_their_changes_of_flow_are_not_fouling()
    {
        var (result, rows) = Analyze("gunt-double-pipe.csv");
        Assert.Equal(1, rows[0].Ua / 605, 0.04);
        Assert.Empty(result.EventKinds());
    }

    [Fact]
    public void The_thesis_authors_runs_are_told_apart()
    {
        string settings = File.ReadAllText(Places.Measured("reference/crossflow-fouling.toml")).Replace("\"1 %\"", "\"2 %\"");
        string config = scratch.Write("a.toml", settings);
        Assert.Empty(Analyze("crossflow-author-clean.csv", config).Result.EventKinds());
        var unbalanced = Analyze("crossflow-author-unbalanced.csv", config).Result;
        Assert.Equal("instrument_fault", unbalanced.Text("verdict"));
        Assert.DoesNotContain("cleaning_due", unbalanced.EventKinds());
    }

    [Theory]
    [InlineData("crossflow-fouling", "fouling", 1)]
    [InlineData("refinery-washes", "breakaway", 2)]
    [InlineData("skid-cleaned", "cleaning", 1)]
    [InlineData("cascade-slow-both-all", "breakaway", 9)]
    [InlineData("cascade-slow-both-all", "leak", 1)]
    public void Another_simulators_faults_are_found(string run, string kind, int count) => Assert.Equal(count, Analyze($"reference/{run}.csv").Result.EventKinds().Count(found => found == kind));

    private static double Median(IEnumerable<(double Ua, double Duty)> rows) => Statistics.Quantile([.. rows.Select(row => row.Ua)], 0.5);

    private (JsonNode Result, List<(double Ua, double Duty)> Rows) Analyze(string name, string? config = null)
    {
        string file = Places.Measured(name);
        var result = Child.Run([.. Child.Published(), "analyze", file, "--config", config ?? Path.ChangeExtension(file, "toml"), "--json", "--trend", scratch["trend.csv"]]).Exchanger;
        var lines = File.ReadLines(scratch["trend.csv"]).Select(line => line.Split(',')).ToList();
        var (ua, duty) = (Array.IndexOf(lines[0], "ua_w_per_k"), Array.IndexOf(lines[0], "duty_w"));
        return (result, [.. lines.Skip(1).Where(cells => cells[ua] != "").Select(cells => (double.Parse(cells[ua]), double.Parse(cells[duty])))]);
    }
}
