using EdgeAgent.Benchmarks;

namespace EdgeAgent.Tests.Monitoring;

public class LongShellLeakTests
{
    private const double Hour = 3600;
    private const int Seed = 24;
    private static readonly LongShellScenario Sound = new() { UaLoss = 0 }, Leaking = Sound with { VolumeLoss = 0.15 };

    public static TheoryData<string> Upsets => ["offset", "meter", "spikes", "stops", "noise", "held"];

    [Theory]
    [InlineData(21)]
    [InlineData(22)]
    [InlineData(23)]
    public void A_loss_of_volume_is_found_once_and_sized(int seed)
    {
        var trial = new Trial(Leaking.Create(seed));
        var (delays, wrong) = trial.Match(EventKind.Leak, 10 * Hour);
        Assert.Equal((true, 0, Verdict.Leak), (double.IsFinite(delays[0]), wrong, trial.Final.Verdict));
        Assert.Equal(0.85, trial.Final.ColdVolume / trial.Scenario.Spec.Cold.Volume!.Value, 0.04);
    }

    [Fact]
    public void The_detectable_leak_is_right_within_a_factor_of_two()
    {
        double detectable = new Trial(Sound.Create(Seed)).Final.DetectableLeak;
        Assert.InRange(detectable, 0.03, 0.1);
        Assert.Single(new Trial((Sound with { VolumeLoss = 2 * detectable }).Create(Seed)).Times(EventKind.Leak));
        Assert.Empty(new Trial((Sound with { VolumeLoss = detectable / 2 }).Create(Seed)).Times(EventKind.Leak));
    }

    [Fact]
    public void It_never_says_watching_without_a_figure_nor_once_the_inlets_are_steady()
    {
        var seen = new List<LeakCheck>();
        var trial = new Trial((Sound with { SteadyFrom = 16 }).Create(Seed), afterEach: (monitor, row) =>
        {
            if (row.Sample.Time % 600 != 0)
                return;
            var health = monitor.Snapshot();
            Assert.Equal(health.LeakCheck == LeakCheck.Watching, health.DetectableLeak > 0);
            if (seen.Count == 0 || seen[^1] != health.LeakCheck)
                seen.Add(health.LeakCheck);
        });
        Assert.Equal([LeakCheck.Learning, LeakCheck.Watching, LeakCheck.NotObservable], seen[^3..]);
        Assert.Contains("steady", trial.Final.LeakCheckReason);
    }

    [Fact]
    public void Heavy_fouling_is_no_leak() =>
        Assert.Empty(new Trial((Sound with { UaLoss = 0.5 }).Create(Seed)).Times(EventKind.Leak));

    [Fact]
    public void The_alarm_ends_when_the_volume_is_back()
    {
        var trial = new Trial((Leaking with { MendedAt = 27, Hours = 54 }).Create(Seed));
        Assert.Single(trial.Times(EventKind.Leak));
        Assert.Equal(LeakCheck.Watching, trial.Final.LeakCheck);
    }

    [Theory]
    [MemberData(nameof(Upsets))]
    [Trait("Length", "Long")]
    public void A_misbehaving_instrument_is_no_leak(string upset)
    {
        for (int seed = Seed; seed < Seed + 3; seed++)
            Assert.Empty(new Trial(Upset(Sound.Create(seed), upset, from: 14 * Hour, to: 36 * Hour)).Times(EventKind.Leak));
    }

    [Theory]
    [MemberData(nameof(Upsets))]
    public void A_rough_start_does_not_hide_a_later_leak(string upset)
    {
        var (delays, wrong) = new Trial(Upset(Leaking.Create(Seed), upset, from: 0, to: 2 * Hour)).Match(EventKind.Leak, 24 * Hour);
        Assert.Equal((true, 0), (double.IsFinite(delays[0]), wrong));
    }

    [Fact]
    public void A_volume_that_is_configured_ten_times_too_large_is_not_watched()
    {
        var run = Sound.Create(Seed);
        var health = new Trial(run with { Spec = run.Spec with { Cold = run.Spec.Cold with { Volume = 10 * run.Spec.Cold.Volume } } }).Final;
        Assert.NotEqual(LeakCheck.Watching, health.LeakCheck);
    }

    [Fact]
    public void What_was_learned_and_a_leak_outlast_restarts()
    {
        var (run, events) = (Leaking.Create(Seed), new List<MonitorEvent>());
        var monitor = new ExchangerMonitor(run.Spec, events.Add);
        foreach (var row in run.Rows)
        {
            monitor.Update(row.Sample);
            if (row.Sample.Time % (3 * Hour) != 0)
                continue;
            byte[] saved = monitor.Save();
            monitor = new ExchangerMonitor(run.Spec, events.Add);
            monitor.Restore(saved);
        }
        Assert.InRange(Assert.Single(events, e => e.Kind == EventKind.Leak).Time, run.Injections[0].Time, 30 * Hour);
        Assert.Equal(LeakCheck.Leaking, monitor.Snapshot().LeakCheck);
    }

    [Theory]
    [InlineData(800_203)]
    [InlineData(800_249)]
    public void A_large_loss_that_only_the_cells_see_is_no_leak(int seed) => Assert.Empty(new Benchmarks.Trial(new LongShellScenario().Create(seed)).Times(EventKind.Leak));

    [Fact]
    public void Nor_is_a_jump_in_UA_that_is_about_to_be_found() =>
        Assert.Empty(new Benchmarks.Trial(new CascadeScenario { Jumps = true, Fast = true }.Create(10_229)).Times(EventKind.Leak));

    private static Scenario Upset(Scenario run, string upset, double from, double to)
    {
        var (dice, held) = (new Dice(5), default(Sample));
        Sample Spoil(Sample s) => upset switch
        {
            "offset" => s.With(Signal.ColdOut, s[Signal.ColdOut] + 1.5),
            "meter" => s.With(Signal.ColdFlow, s[Signal.ColdFlow] * 0.9),
            "spikes" => dice.Below(400) == 0 ? s.With(Signal.ColdIn, s[Signal.ColdIn] + dice.Uniform(-12, 12)) : s,
            "stops" => s.Time % Hour < 600 ? s.With(Signal.HotFlow, 0).With(Signal.ColdFlow, 0) : s,
            "noise" => s.With(Signal.ColdIn, s[Signal.ColdIn] + dice.Normal(1)),
            _ => s.With(Signal.ColdOut, (held = s.Time % 30 == 0 || held.Time == 0 ? s : held)[Signal.ColdOut]),
        };
        return run with { Rows = run.Rows.Select(row => row.Sample.Time >= from && row.Sample.Time < to ? row with { Sample = Spoil(row.Sample) } : row) };
    }
}
