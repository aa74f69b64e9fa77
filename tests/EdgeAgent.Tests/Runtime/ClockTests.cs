using EdgeAgent.Configuration;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Modbus;
using EdgeAgent.Outputs.Fieldbus;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Runtime;

/// <summary>A board whose date is wrong in each of the usual ways. Each test ends by holding every stored date against the true one.</summary>
public sealed class ClockTests : IDisposable
{
    private static readonly DateTimeOffset FirstStart = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly BoardClock clock = new() { BootId = 1, EarliestDate = FirstStart.AddDays(-30).ToUnixTimeSeconds() };
    private readonly List<DateTimeOffset> trueDates = [];
    private DateTimeOffset now = FirstStart;
    private Bench bench = null!;

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(66, true)]
    [InlineData(365, true)]
    [InlineData(365, false)]
    [InlineData(-400, true)]
    public void One_boot_under_a_wrong_date_adds_nothing_and_ends_no_shelving(double daysOut, bool wasSynchronised)
    {
        Start(wasSynchronised);
        Run(hours: 2);
        bench.Agent.Act(new(ActionKind.Shelve, null, "test", EventKind.Leak, 20 * Rig.Day));
        Reboot(offHours: 0, date: now.AddDays(daysOut));
        Run(hours: 2);
        Assert.Contains("not synchronised", bench.Status["clock"]!.Text("warning"));
        Reboot(offHours: 0, date: now, wasSynchronised);
        Run(hours: 2);
        Assert.Equal(6, bench.Agent.Elapsed / Rig.Hour, 0.1);
        Assert.Equal(AlarmState.Shelved, bench.Agent.Snapshot.Exchangers[0].Alarms.StateOf(EventKind.Leak));
        AssertDatesAreTrue();
    }

    [Theory]
    [InlineData(false)] // it boots in 1970
    [InlineData(true)] // or at the date that it last saved
    public void A_clock_that_is_set_after_boot_keeps_the_outage_and_the_old_dates(bool bootsAtLastDate)
    {
        Start(synchronised: true);
        Run(hours: 2);
        Reboot(offHours: 240, date: bootsAtLastDate ? now : DateTimeOffset.UnixEpoch);
        Run(hours: 1);
        Assert.False(bench.Status["clock"]!["synchronised"]!.GetValue<bool>());
        (clock.Date, clock.IsSynchronised) = (now, true);
        Run(hours: 1);
        Assert.Equal(244, bench.Agent.Elapsed / Rig.Hour, 0.1);
        Assert.Null(bench.Status["clock"]!["warning"]);
        AssertDatesAreTrue();
        bench.Restart(cutPower: true);
        AssertDatesAreTrue();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void A_date_that_proves_wrong_gives_back_what_it_took_from_a_cycle_and_a_shelving(int offHours)
    {
        Start(synchronised: true);
        Run(hours: 80);
        bench.Agent.Act(new(ActionKind.Shelve, null, "test", EventKind.Leak, 48 * Rig.Hour));
        double before = bench.Health.PresentCycle!.Value.Seconds;
        Reboot(offHours, date: now.AddDays(3));
        Run(hours: 5);
        AlarmState Leak() => bench.Agent.Snapshot.Exchangers[0].Alarms.StateOf(EventKind.Leak);
        Assert.Equal(AlarmState.Normal, Leak());
        (clock.Date, clock.IsSynchronised) = (now, true);
        Run(hours: 1);
        bench.Restart(cutPower: true);
        Run(hours: 41 - offHours);
        Assert.Equal(47, (bench.Health.PresentCycle!.Value.Seconds - before) / Rig.Hour, 0.5);
        Assert.Equal(AlarmState.Shelved, Leak());
        Run(hours: 2);
        Assert.Equal(AlarmState.Normal, Leak());
        AssertDatesAreTrue();
    }

    [Fact]
    public void A_clock_with_a_battery_vouches_for_a_weekend_without_power()
    {
        Start(synchronised: false);
        Run(hours: 2);
        Reboot(offHours: 60, date: now.AddHours(60));
        Run(hours: 1);
        Assert.Equal(63, bench.Agent.Elapsed / Rig.Hour, 0.1);
        AssertDatesAreTrue();
    }

    [Fact]
    public void A_service_that_was_stopped_has_its_pause_from_the_kernel_whatever_the_date_does()
    {
        Start(synchronised: false);
        Run(hours: 2);
        bench.Restart(meanwhile: () => clock.Advance(20 * Rig.Day));
        Assert.Equal(482, bench.Agent.Elapsed / Rig.Hour, 0.1);
        bench.Restart(meanwhile: () => clock.Date = clock.Date.AddDays(66));
        Assert.Equal(482, bench.Agent.Elapsed / Rig.Hour, 0.1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_PLC_sets_the_date_of_a_board_that_has_never_known_it(bool inParts)
    {
        clock.Date = DateTimeOffset.UnixEpoch;
        Start(synchronised: false);
        Run(hours: 2);
        Reboot(offHours: 0, date: DateTimeOffset.UnixEpoch);
        Run(hours: 1);
        var registers = new AgentRegisters(bench.Agent, null!, bench.Agent.Config.ModbusServer!);
        long seconds = now.ToUnixTimeSeconds();
        Assert.Equal(ModbusError.IllegalValue, registers.Write(ModbusTable.Holding, 20, [0, 0], null));
        Assert.Equal(ModbusError.IllegalValue, registers.Write(ModbusTable.Holding, 22, [2026, 2, 30, 0, 0, 0], null));
        Assert.Equal(ModbusError.IllegalAddress, registers.Write(ModbusTable.Holding, 22, [2026, 3, 1], null));
        Assert.Equal(ModbusError.None, inParts
            ? registers.Write(ModbusTable.Holding, 22, [26, 3, 1, 3, 0, 0], null)
            : registers.Write(ModbusTable.Holding, 20, [(ushort)(seconds >> 16), (ushort)seconds], null));
        Run(hours: 1);
        var header = new ushort[28];
        registers.Read(ModbusTable.Input, 0, header);
        Assert.Equal([1, 3], header[10..12]);
        Assert.Equal([(ushort)((seconds + 3600) >> 16), (ushort)(seconds + 3600), 2026, 3, 1, 4, 0, 0], header[20..]);
        AssertDatesAreTrue();
    }

    [Fact]
    public void An_operator_can_correct_a_mistyped_date_but_not_overrule_the_network()
    {
        Start(synchronised: false);
        Run(hours: 1);
        bench.Agent.Act(OperatorAction.SetTime("test", "2027-03-01 01:00", default));
        Run(hours: 1);
        bench.Agent.Act(OperatorAction.SetTime("test", "2026-03-01T03:00+01:00", default));
        Run(hours: 1);
        Assert.Equal(3, bench.Agent.Elapsed / Rig.Hour, 0.1);
        AssertDatesAreTrue();
        clock.IsSynchronised = true;
        Run(hours: 1);
        Assert.Contains("synchronised", Assert.Throws<InputException>(() => { _ = bench.Agent.Act(OperatorAction.SetTime("test", null, now)); }).Message);
        Assert.Throws<InputException>(() => OperatorAction.SetTime("test", "tomorrow", default));
    }

    private void Start(bool synchronised)
    {
        clock.IsSynchronised = synchronised;
        bench = new(clock: clock);
    }

    private void Run(int hours)
    {
        bench.Run(hours / 24.0 - 1e-9);
        now = now.AddHours(hours);
        bench.Agent.Act(new(ActionKind.Shelve, null, "test", EventKind.Breakaway, 60));
        bench.Settle();
        trueDates.Add(now);
    }

    private void Reboot(double offHours, DateTimeOffset date, bool synchronised = false) => bench.Restart(meanwhile: () =>
        (now, clock.Date, clock.IsSynchronised, clock.BootId) = (now.AddHours(offHours), date, synchronised, clock.BootId + 1));

    private void AssertDatesAreTrue()
    {
        Assert.Equal(trueDates, bench.Agent.Store.Events().Where(stored => stored.Message.Contains("breakaway")).Select(stored => DateTimeOffset.FromUnixTimeMilliseconds(stored.Utc)));
        Assert.Equal(trueDates, bench.Status["exchangers"]![0]!["actions"]!.AsArray().Where(shown => shown!.Text("message").Contains("breakaway")).Select(shown => DateTimeOffset.Parse(shown!.Text("time"))));
        var minutes = bench.Agent.Store.Trend(Resolution.Minute).Select(row => row.Utc).ToList();
        Assert.Equal(minutes.Order(), minutes);
        Assert.InRange(minutes[0] - FirstStart.ToUnixTimeMilliseconds(), 0, 120_000);
        Assert.InRange(now.ToUnixTimeMilliseconds() - minutes[^1], 0, 120_000);
    }
}
