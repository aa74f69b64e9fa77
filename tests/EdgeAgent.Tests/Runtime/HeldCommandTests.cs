using EdgeAgent.Configuration;
using EdgeAgent.Modbus;
using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Runtime;

public class HeldCommandTests
{
    private static readonly CommandPlace Coil = new("the PLC", ModbusTable.Coil, 102);

    [Theory]
    [InlineData(ActionKind.Relearn, false)]
    [InlineData(ActionKind.Relearn, true)]
    [InlineData(ActionKind.Cleaned, true)]
    internal void A_held_one_counts_once_through_pauses_and_restarts_until_a_zero(ActionKind kind, bool cutPower)
    {
        using var bench = new Bench();
        Scan(bench, kind, times: 5);
        bench.Run(1);
        Scan(bench, kind, times: 5);
        bench.Restart(cutPower: cutPower);
        Scan(bench, kind, times: 5);
        Assert.Equal(1, Actions(bench));
        Assert.Contains("no new command until it has written 0", bench.Status["notices"]!.ToJsonString());

        Scan(bench, kind, times: 1, on: false);
        bench.Restart(cutPower: cutPower);
        Scan(bench, kind, times: 5);
        Assert.Equal(2, Actions(bench));
    }

    [Fact]
    public void A_PLC_that_only_writes_single_ones_is_obeyed_each_time_if_they_are_over_an_hour_apart()
    {
        using var bench = new Bench();
        foreach (double days in (double[])[0.05, 0.5, 0.06, 2])
        {
            Scan(bench, ActionKind.Cleaned, times: 1);
            bench.Run(days);
            if (days > 0.1)
                bench.Restart();
        }
        Assert.Equal(4, Actions(bench));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(17)]
    [InlineData(60)]
    public void A_held_one_on_a_slow_and_uneven_scan_counts_once_though_the_agent_restarts_after_the_first(int minutes)
    {
        using var bench = new Bench();
        foreach (double share in (double[])[1, 0.6, 0.9, 0.3, 1])
        {
            Scan(bench, ActionKind.Relearn, times: 1);
            bench.Restart(cutPower: true);
            bench.Run(share * minutes / 1440);
        }
        Assert.Equal(1, Actions(bench));
    }

    [Fact]
    public void A_standby_PLC_that_takes_over_the_hold_gives_no_new_command()
    {
        using var bench = new Bench();
        Scan(bench, ActionKind.Relearn, times: 5);
        Scan(bench, ActionKind.Relearn, times: 30, place: Coil with { Client = "its standby" });
        Assert.Equal(1, Actions(bench));
    }

    [Fact]
    public void A_replaced_baseline_comes_back_with_its_cycles_and_its_alarm()
    {
        using var bench = new Bench();
        Assert.Contains("no baseline", Assert.Throws<InputException>(() => { _ = bench.Agent.Act(new(ActionKind.UndoRelearn, null, "test")); }).Message);
        bench.Run(22);
        var fouled = bench.Health;
        bench.Agent.Act(new(ActionKind.Relearn, null, "test"));
        bench.Run(3.5);
        bench.Restart(cutPower: true);
        Assert.InRange(bench.Health.Cleanliness.Value, 0.96, 1.02);
        Assert.Contains("relearn --undo", bench.Status["exchangers"]![0]!["notes"]!.ToJsonString());

        bench.Agent.Act(new(ActionKind.UndoRelearn, null, "test"));
        Assert.Equal(fouled.PresentCycle!.Value.Start, bench.Health.PresentCycle!.Value.Start);
        bench.Run(1);
        bench.Restart(cutPower: true);
        Assert.Equal((Verdict.CleaningDue, Core.Alarms.AlarmState.Unacknowledged), (bench.Health.Verdict, bench.Agent.Snapshot.Exchangers[0].Alarms.StateOf(EventKind.CleaningDue)));
        Assert.InRange(bench.Health.Cleanliness.Value, 0.8, fouled.Cleanliness.Value);
    }

    private static int Actions(Bench bench) => bench.StoredKinds.Count(kind => kind == EventBook.ActionKind);

    private static void Scan(Bench bench, ActionKind kind, int times, bool on = true, CommandPlace? place = null)
    {
        for (int scan = 0; scan < times; scan++)
        {
            bench.Agent.TakeWrite(place ?? Coil, on, new(kind, "E-101", "the PLC"));
            bench.Clock.Advance(1);
            bench.Agent.Cycle((_, time) => Rig.Counterflow(9000) with { Time = time });
        }
        bench.Settle();
    }
}
