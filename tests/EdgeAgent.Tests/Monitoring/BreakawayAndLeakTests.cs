using EdgeAgent.Benchmarks;

namespace EdgeAgent.Tests.Monitoring;

public class BreakawayAndLeakTests
{
    private static readonly CascadeScenario Both = new() { Jumps = true, Leaks = true };

    public static TheoryData<int> Variants => [0, 1, 2, 3, 4];

    [Theory]
    [MemberData(nameof(Variants))]
    public void Jumps_and_a_leak_are_both_found_from_the_four_ends(int variant)
    {
        CascadeScenario[] plants = [Both, Both with { Fast = true }, Both with { CoCurrent = true }, Both with { Cells = 5 }, Both with { FlowSwing = 0.2 }];
        var trial = new Trial(plants[variant].Create(seed: 21));
        var (jumps, leak) = (trial.Match(EventKind.Breakaway, 100 * trial.Scenario.Interval), trial.Match(EventKind.Leak, 3000 * trial.Scenario.Interval));
        Assert.Equal((9, 1, 0), (jumps.Delays.Count(double.IsFinite), leak.Delays.Count(double.IsFinite), leak.False));
        Assert.InRange(jumps.False, 0, 1); // a leak that is not yet found can pass for a jump
        Assert.Equal(0.81, trial.Final.ColdVolume / trial.Scenario.Spec.Cold.Volume!.Value, 0.05);
    }

    [Fact]
    public void With_probes_the_cell_that_jumped_is_named()
    {
        var trial = new Trial(new CascadeScenario { Jumps = true, Layout = ProbeLayout.All }.Create(seed: 21), ["am-htc"], new() { NominalU = CascadeScenario.NominalU });
        foreach (string method in (string[])[EventKinds.DefaultMethod, "am-htc"])
        {
            Assert.Equal(trial.Scenario.Injections.Select(jump => $"cell {jump.Cell + 1}"), trial.Events(method).Where(e => e.Kind == EventKind.Breakaway).Select(e => e.Message),
                (cell, message) => message.Contains(cell));
        }
    }

    [Fact]
    public void With_steady_inlets_the_volume_is_not_observable_and_does_not_drift()
    {
        double whenLastSeen = 0;
        var trial = new Trial(new CascadeScenario { SteadyFrom = 4000, Samples = 40_000 }.Create(seed: 21),
            afterEach: (monitor, row) => whenLastSeen = row.Sample.Time <= 4500 * 30 ? monitor.ColdVolume : whenLastSeen);
        Assert.Empty(trial.Events());
        Assert.Equal(whenLastSeen, trial.Final.ColdVolume, 1e-3);
        Assert.Contains(trial.Final.Notes(), note => note.StartsWith("leak check: not observable", StringComparison.Ordinal));
    }

    [Fact]
    public void A_plant_that_the_cell_model_does_not_fit_raises_nothing()
    {
        var run = new CascadeScenario { Cells = 8, NoiseK = 0.01 }.Create(seed: 21);
        Assert.Empty(new Trial(run with { Spec = run.Spec with { Cells = 3 } }).Events());
        var skid = SkidScenario.Create(SkidCase.Stops, seed: 21);
        Assert.Empty(new Trial(skid with { Spec = skid.Spec with { Cold = skid.Spec.Cold with { Volume = 0.5 } } }).Events());
    }

    [Theory]
    [InlineData(Signal.ColdFlowOut)]
    [InlineData(Signal.ColdMakeup)]
    public void The_mass_balance_finds_a_leak_but_not_its_meters_standing_offset(Signal meter)
    {
        var (run, dice) = (SkidScenario.Create(SkidCase.Turndown, seed: 21), new Dice(1));
        SimulatedRow Metered(SimulatedRow row)
        {
            double flow = row.Sample[Signal.ColdFlow], lost = row.Sample.Time > 20 * 86400 ? 0.06 * flow : 0;
            return row with { Sample = row.Sample.With(meter, dice.Normal(0.005) + (meter == Signal.ColdMakeup ? 0.01 + lost : 0.985 * flow - lost)) };
        }
        var trial = new Trial(run with { Spec = run.Spec with { Signals = run.Spec.Signals.With(meter) }, Rows = run.Rows.Select(Metered) });
        Assert.InRange(Assert.Single(trial.Events(), e => e.Kind == EventKind.Leak).Time / 86400, 20, 20.5);
        Assert.Equal(Verdict.Leak, trial.Final.Verdict);
        Assert.InRange(trial.Final.DetectableLeak, 0.001, 0.03);
    }

    [Fact]
    public void Breakaways_that_grow_larger_and_more_frequent_are_warned_of()
    {
        var (dice, events) = (new Dice(3), new List<MonitorEvent>());
        var (plant, spec) = (new SkidPlant(dice), SkidScenario.Create(SkidCase.Clean, 1).Spec with { CleaningLimit = 0.9 });
        var (instruments, monitor) = (new Instruments(dice, spec.Signals, 0.05, 0.005), new ExchangerMonitor(spec, events.Add));
        var shed = new Dictionary<double, double> { [10] = 0.04, [14] = 0.04, [18] = 0.04, [22] = 0.04, [24] = 0.09, [25] = 0.09, [26] = 0.09 };
        for (; plant.Now.Time < 27 * 86400; plant.Advance(60))
        {
            plant.FoulingResistance += plant.CleanResistance * ((plant.Now.Time > 4 * 86400 ? 0.02 / 1440 : 0) - shed.GetValueOrDefault(plant.Now.Time / 86400));
            monitor.Update(instruments.Read(plant.Now));
        }
        var warned = events.Where(e => e.Kind == EventKind.Breakaway).Select(e => e.Message.Contains("larger and more frequent")).ToList();
        Assert.Equal([false, false, false, false], warned[..4]);
        Assert.True(warned[^1]);
    }
}
