using EdgeAgent.Configuration;
using EdgeAgent.Simulation.Trains;

namespace EdgeAgent.Tests.Trains;

public sealed class LiveTrainTests
{
    [Fact]
    [Trait("Length", "Long")]
    public void The_agent_prices_by_the_train_and_keeps_a_finding_through_a_restart()
    {
        var scenario = new TrainScenario(5, seed: 7, days: 130, isSparse: false) { Lie = (0, 110, 0.08) };
        var train = new LiveTrain(scenario);
        using var bench = new Bench(config: train.Toml);
        train.Run(bench, toDay: 100);
        var row = scenario.Rows().Last(each => each.Time < 100 * Rig.Day);
        double gain = scenario.Plant.Duty(row.Conditions, [0, .. row.Fouling[1..]]) - scenario.Plant.Duty(row.Conditions, row.Fouling);
        Assert.InRange(bench.Health.RecoverableDuty / gain, 0.85, 1.15);
        Assert.Equal(bench.Health.RecoverableDuty * 24 / 1000 * TrainScenario.PricePerKwh, bench.Status["exchangers"]![0]!.Number("lost_money_per_day"), 0.01);
        Assert.Equal([false, false, true, false, false], bench.Agent.Snapshot.Exchangers.Select(exchanger => exchanger.Health.StandsBy));

        bench.Restart(train.Toml);
        train.Run(bench, fromDay: 100, toDay: 125);
        bench.Restart(train.Toml, cutPower: true);
        train.Run(bench, fromDay: 125);
        Assert.Contains("address 0 (cold_flow of E1", Assert.Single(bench.Agent.Store.Events(), stored => stored.Method == "train").Message);
        Assert.Single(bench.Status["trains"]![0]!["findings"]!.AsArray());
    }

    [Fact]
    public void A_borrowed_temperature_is_judged_live_and_a_stop_raises_no_alarm()
    {
        var train = new LiveTrain(new(3, seed: 3, days: 120));
        using var bench = new Bench(config: train.Toml);
        ConfigFile.RequireLive(bench.Agent.Config);
        train.Run(bench);
        Assert.Equal(1 / (1 + train.Last.Fouling[1]), bench.Agent.Snapshot.Exchangers[1].Health.Cleanliness.Value, 0.03);
        Assert.Equal("the cold_out of E1, in its train", bench.Status["exchangers"]![1]!["sources"]!.Text("cold_in"));
        Assert.DoesNotContain("sensor", bench.StoredKinds);
    }

    [Fact]
    public void A_wrong_order_is_a_problem_with_no_gain_and_a_missing_train_a_warning()
    {
        var train = new LiveTrain(new(3, seed: 3, days: 40, isSparse: false));
        using var bench = new Bench(config: train.Toml.Replace("\"E1\", \"E2\"", "\"E2\", \"E1\""));
        train.Run(bench);
        Assert.Matches(@"agent.toml:\d+: the train .crude. contradicts", Assert.Single(bench.Agent.Snapshot.Problems));
        Assert.True(double.IsNaN(bench.Health.RecoverableDuty) && double.IsFinite(bench.Health.LostDuty));

        bench.Restart(train.Toml[..train.Toml.IndexOf("[[train]]", StringComparison.Ordinal)]);
        Assert.Contains(bench.Agent.Warnings, warning => warning.Contains("the cold outlet of \"E1\" is the inlet of \"E2\""));
        Assert.Equal(1, bench.Health.LearningProgress);
    }
}
