using System.Text.RegularExpressions;
using EdgeAgent.Benchmarks.Trains;
using EdgeAgent.Simulation.Trains;

namespace EdgeAgent.Tests.Trains;

public sealed class TrainAnalysisTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(7)]
    public void Gains_and_the_plan_are_those_of_the_whole_train(int exchangers)
    {
        var run = new TrainRun(new(exchangers, seed: 11, days: 300));
        Assert.All(run.GainRatios(), ratio => Assert.InRange(ratio, 0.9, 1.1));
        Assert.InRange(run.Plant.Trains[0].AllCleaned / run.TrueGain(run.All), 0.9, 1.1);
        Assert.True(run.Plant.Trains[0].SumAlone > 1.2 * run.TrueGain(run.All));
        Assert.Empty(run.Plant.Trains[0].Findings);

        var question = TrainBenchmark.StopFor(exchangers);
        var choices = run.Planner(question).Best(3);
        double saving = run.TrueSaving(question, choices[0].Exchangers);
        Assert.InRange(saving / run.BestTrueSaving(question), 0.98, 1);
        Assert.InRange(choices[0].Saving.Value / saving, 0.8, 1.2);
        Assert.True(choices[0].Saving.Low < 0.95 * choices[0].Saving.Value && choices[0].Saving.High > 1.05 * choices[0].Saving.Value);
        Assert.Equal(choices.OrderByDescending(choice => choice.Saving.Value), choices);
    }

    [Fact]
    public void A_swap_is_no_cleaning_and_the_cheapest_interval_costs_no_more_than_the_usual_one()
    {
        using var train = new TrainFiles(new(5, seed: 1));
        var result = train.Run("analyze", "--json").Json;
        foreach (var shell in train.Scenario.Plant.Shells)
            Assert.Equal(shell.CleanedOn.Count, TrainFiles.Named(result, shell.Name)["cycles"]!.AsArray().Count - 1);
        Assert.Equal(0, TrainFiles.Named(result, "E3A").Number("recoverable_duty_w"));
        Assert.True(TrainFiles.Named(result, "E3A").Number("lost_duty_w") > 0);
        var summaries = result["exchangers"]!.AsArray().Select(exchanger => exchanger!["cycle_summary"]!).Where(summary => summary["cheapest_cost_per_day"] != null && summary["usual_cost_per_day"] != null).ToList();
        Assert.NotEmpty(summaries);
        Assert.All(summaries, summary => Assert.True(summary.Number("cheapest_cost_per_day") <= summary.Number("usual_cost_per_day")));
    }

    [Fact]
    public void Without_its_table_a_train_is_proposed_and_in_the_wrong_order_it_is_refused()
    {
        using var train = new TrainFiles(new(4, seed: 2, days: 60, isSparse: false));
        string toml = train.Scenario.Toml(), right = "cold = [\"E1\", \"E2\", \"E3\", \"E4\"]", without = toml[..toml.IndexOf("[[train]]", StringComparison.Ordinal)];
        string text = train.RunWith(without, "analyze").Text;
        Assert.Contains("their losses do not add up", text);
        Assert.Contains(right, text);
        Assert.DoesNotContain("do not add up", train.Run("analyze").Text);
        train.RunWith(toml.Replace("\"E2\", \"E3\"", "\"E3\", \"E2\""), "analyze").AssertRefused($"train.toml:{toml.Count(c => c == '\n')}: ", "contradicts its temperatures");
        train.RunWith(toml.Replace(right, right.Replace("cold", "hot")), "analyze").AssertRefused("contradicts its temperatures");

        var proposal = Outcome.Of("analyze", train.Csv);
        proposal.AssertRefused("4 exchangers were found");
        Assert.Contains(right, proposal.Output);
        Assert.Single(train.RunWith(proposal.Output, "analyze", "--json").Json["trains"]!.AsArray());
    }

    [Fact]
    public void A_temperature_that_nobody_measures_needs_the_train()
    {
        using var train = new TrainFiles(new(3, seed: 3, days: 200));
        string toml = train.Scenario.Toml();
        train.RunWith(toml[..toml.IndexOf("[[train]]", StringComparison.Ordinal)], "analyze").AssertRefused("hot_out, cold_in");
        var last = train.Scenario.Rows().Last();
        var second = TrainFiles.Named(train.Run("analyze", "--json").Json, "E2");
        Assert.Equal(train.Scenario.Plant.Solve(last.Conditions, last.Fouling)[1].ColdIn, second["signals"]!["cold_in"]!.Number("value"), 1.5);
        Assert.Equal(1 / (1 + last.Fouling[1]), second.Number("cleanliness"), 0.03);
        Assert.DoesNotContain("sensor", second.EventKinds());
    }

    [Fact]
    public void The_meter_that_all_share_is_named_when_it_lies()
    {
        var plant = new TrainRun(new(4, seed: 4, days: 120, isSparse: false) { Lie = (0, 80, 0.08) }).Plant;
        Assert.Equal(["Crude flow (t/h)"], Assert.Single(plant.Trains[0].Findings).Suspects);
        var raised = Assert.Single(plant.Exchangers.SelectMany(replay => replay.Report.Events), shown => shown.Method == "train");
        Assert.InRange(raised.Elapsed / Rig.Day, 80, 90);
        Assert.Matches("reads [789] % high", raised.Message);
    }

    [Fact]
    public void A_dosing_trial_is_measured_and_a_period_that_cannot_tell_says_so()
    {
        using var train = new TrainFiles(new(3, seed: 5, days: 400) { Dosing = (151, 273, 0.4) });
        var trial = train.Run("analyze", "--json", "--compare", "2025-06-01", "2025-09-30", "--trend", train.Scratch["trend.csv"]).Json;
        Assert.All(trial["exchangers"]!.AsArray().Select(exchanger => exchanger!["comparison"]!), comparison =>
        {
            Assert.InRange(0.4, comparison.Number("low"), comparison.Number("high"));
            Assert.True(comparison.Number("high") < 1);
        });
        Assert.Equal(trial.ToJsonString(), train.Run("analyze", "--json", "--compare", "151 d", "273 d").Json.ToJsonString());
        string[][] trend = [.. File.ReadLines(train.Scratch["trend.csv"]).Select(line => line.Split(','))];
        Assert.Equal(1, double.Parse(trend[^1][Array.IndexOf(trend[0], "fouling_m2k_per_w")]) / TrainFiles.Named(trial, "E3").Number("fouling_m2k_per_w"), 0.001);

        var whole = train.Run("analyze", "--json", "--compare", "2024-01-01", "2027-01-01").Exchanger["comparison"]!;
        Assert.Null(whole["rate_ratio"]);
        Assert.StartsWith("I cannot tell", whole.Text("summary"));
        train.Run("analyze", "--compare", "2027-01-01", "2027-02-01").AssertRefused("none of the history", "2025-01-01");
        train.Run("analyze", "--compare", "2025-06-01", "200 d").AssertRefused("two dates");
        train.Run("analyze", "--compare", "2025-06-01", "2025-05-01").AssertRefused("end after");
    }

    [Fact]
    public void A_plan_keeps_to_its_limits_and_refuses_what_it_cannot_read()
    {
        using var train = new TrainFiles(new(4, seed: 6, days: 200));
        int Cleaned(params string[] options) => train.Run("plan", ["--json", "--on", "2025-10-01", .. options]).Json["best"]!["clean"]!.AsArray().Count;
        Assert.Equal([1, 2, 0], [Cleaned("--clean", "1"), Cleaned("--budget", $"{2.5 * TrainScenario.CleaningCost}"), Cleaned("--next-stop", "2025-10-03")]);
        string unpriced = Regex.Replace(train.Scenario.Toml(), "(energy_price|cleaning_cost) = .*", "");
        Assert.Contains("ranked by heat", train.RunWith(unpriced, "plan", "--clean", "1").Text);
        train.RunWith(unpriced, "plan", "--budget", "9").AssertRefused("needs the cleaning_cost of E1");
        train.Run("plan", "--on", "2025-03-01").AssertRefused("--on", "2025-07-19");
        train.Run("plan", "--on", "soon").AssertRefused("must be a date");
        train.Run("plan", "--clean", "0").AssertRefused("--clean must be");
        train.Run("plan", "--on", "2025-10-01", "--next-stop", "2025-09-01").AssertRefused("--next-stop must be");
    }
}
