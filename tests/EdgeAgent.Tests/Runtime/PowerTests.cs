using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Runtime;

/// <summary>What a board keeps when its power or its room is short.</summary>
public class PowerTests
{
    [Theory]
    [InlineData(25)]
    [InlineData(8)]
    public void A_board_that_keeps_losing_power_still_learns_within_its_budget_of_writes(int minutesOn)
    {
        const double days = 2;
        string config = Bench.Config.Replace("cleaning_limit", "learn_for = \"1 d\"\ncleaning_limit");
        using var bench = new Bench(config: config);
        long written = 0;
        for (int run = 0; run < days * 1440 / minutesOn; run++)
        {
            bench.Run((minutesOn - 0.5) / 1440);
            written += ((MemoryDisk)bench.Disk).BytesWritten;
            bench.Restart(config, cutPower: true);
        }
        Assert.Equal(Verdict.Clean, bench.Health.Verdict);
        Assert.InRange(written / days, 1e5, 50e6);
        Assert.InRange(new StoreReader(bench.Disk).Trend(Resolution.Hour).Count(), days * 24 - 2, days * 24 + 1);
    }

    [Fact]
    public void The_hour_of_a_power_cut_has_the_mean_of_all_its_minutes()
    {
        using var bench = new Bench();
        bench.Run(39.5 / 1440, sample => sample.With(Signal.HotIn, sample[Signal.HotIn] + 6));
        bench.Restart(cutPower: true);
        bench.Run(0.05);
        var store = new StoreReader(bench.Disk);
        double mean = store.Trend(Resolution.Minute).Where(row => row.Elapsed < 3600).Average(row => row.Values[0]);
        Assert.Equal(mean, Assert.Single(store.Trend(Resolution.Hour), row => row.Elapsed < 3600).Values[0], 0.02);
    }

    [Fact]
    public async Task An_alarm_keeps_its_event_behind_any_number_of_restarts_and_actions()
    {
        using var bench = new Bench();
        bench.Run(21);
        for (int i = 0; i < EventBook.KeptPerExchanger + 10; i++)
        {
            await bench.Agent.Act(new(ActionKind.Shelve, null, "test", EventKind.Leak, 60));
            bench.Restart();
        }
        await bench.Agent.Recalled;
        Assert.Equal(["fouling", "cleaning_due"], bench.Status["exchangers"]![0]!.EventKinds());
    }

    [Fact]
    public void A_cap_below_the_state_is_said_and_costs_no_event()
    {
        string exchanger = Bench.Config[Bench.Config.IndexOf("\n[[exchanger]]", StringComparison.Ordinal)..].Replace("cleaning_limit", "learn_for = \"1 h\"\ncleaning_limit");
        string config = $"store.max_size = \"1 MB\"\n{Bench.Config}{string.Concat(Enumerable.Range(0, 30).Select(n => exchanger.Replace("E-101", $"E{n}")))}";
        using var bench = new Bench(config: config);
        Assert.Contains("max_size = \"1 MB\" is too small for 31 exchangers", Assert.Single(bench.Agent.Warnings));
        for (int round = 0; round < 4; round++)
        {
            bench.Run(0.1);
            bench.Agent.Act(new(ActionKind.Shelve, "E1", "test", EventKind.Leak, 60));
            bench.Restart(config);
        }
        bench.Run(0.01);
        Assert.Contains("raise max_size", Assert.Single(bench.Agent.Snapshot.Problems));
        Assert.Equal(4, bench.StoredKinds.Count(kind => kind == EventBook.ActionKind));
    }
}
