using EdgeAgent.Benchmarks;
using EdgeAgent.Core.Monitoring.Screening;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>Exchangers that lack a thermometer, lose one, or have other signals than the usual six.</summary>
public class FewInstrumentsTests
{
    public static TheoryData<Signal> Ends => [Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut];

    [Theory]
    [MemberData(nameof(Ends))]
    public void Any_fourth_temperature_follows_from_the_heat_balance(Signal absent)
    {
        var health = new Trial(Run(Liquid with { Signals = Liquid.Signals.Without(absent) }, 60, 0.1, _ => Counterflow(12e3))).Final;
        Assert.Equal(12e3, health.Ua, 100.0);
        Assert.Contains(health.Notes(), note => note.StartsWith($"{absent.Name()} is not measured", StringComparison.Ordinal));
    }

    [Fact]
    public void A_heat_meter_serves_for_the_other_sides_flow()
    {
        var spec = Liquid with { Signals = Liquid.Signals.Without(Signal.HotOut).Without(Signal.ColdFlow).With(Signal.Duty) };
        Assert.Equal(12e3, new Trial(Run(spec, 60, 0.1, _ => Counterflow(12e3))).Final.Ua, 100.0);
    }

    [Theory]
    [MemberData(nameof(Ends))]
    public void A_failed_thermometer_raises_sensor_and_monitoring_goes_on_with_a_wider_band(Signal failing)
    {
        // The meters disagree by 6 %, which a balance that was not learned would turn into a jump of UA.
        var run = Run(Liquid, 120, 30, day => Counterflow(12e3 * (1 - 0.015 * Math.Max(0, day - 12)), hotFlow: 2 + 0.3 * Math.Sin(9 * day)))
            .Changed(sample => sample.With(Signal.HotFlow, 1.06 * sample[Signal.HotFlow]))
            .Changed(sample => sample.Time > 8 * Day ? sample.With(failing, double.NaN) : sample);
        var days = new List<Health>();
        var trial = new Trial(run, afterEach: (monitor, row) => days.AddRange(row.Sample.Time % Day == 0 ? [monitor.Snapshot()] : []));

        Assert.Equal([EventKind.Sensor, EventKind.Fouling, EventKind.CleaningDue], trial.Kinds());
        Assert.Equal(1, days[10].Cleanliness.Value, 0.015);
        Assert.True(Width(days[10]) > 2 * Width(days[7]));
        Assert.Matches($"{failing.Name()} has no value.*stands in for it: UA is at", days[10].Sentence());
        Assert.Equal(0.73, trial.Final.Cleanliness.Value, 0.03);
    }

    [Fact]
    public void A_stand_in_outlasts_a_restart_and_ends_when_the_thermometer_is_mended()
    {
        var run = Run(Liquid, 120, 9, _ => Counterflow(12e3)).Changed(s => s.Time is > 5 * Day and < 7 * Day ? s.With(Signal.ColdOut, double.NaN) : s);
        var kinds = new List<EventKind>();
        var monitor = new ExchangerMonitor(Liquid, raised => kinds.Add(raised.Kind));
        foreach (var (sample, _) in run.Rows)
        {
            monitor.Update(sample);
            if (sample.Time != 6 * Day)
                continue;
            byte[] saved = monitor.Save();
            monitor = new ExchangerMonitor(Liquid, raised => kinds.Add(raised.Kind));
            monitor.Restore(saved);
            monitor.Update(sample);
            Assert.Equal((Signal.ColdOut, Pause.None), (monitor.Snapshot().StandIn, monitor.Pause));
        }
        Assert.Equal([EventKind.Sensor], kinds);
        Assert.True(monitor.Snapshot() is { Verdict: Verdict.Clean, StandIn: null });
    }

    [Fact]
    public void A_thermometer_that_is_dead_from_the_start_can_be_left_out_and_blind_says_so() => Assert.Contains("leave cold_out out",
        new Trial(Run(Liquid, 120, 4, _ => Counterflow(12e3).With(Signal.ColdOut, double.NaN))).Events()[^1].Message);

    [Theory]
    [InlineData(FieldKind.Chiller, "Air in the condenser, or too much charge")]
    [InlineData(FieldKind.HeatPump, "Too little charge")]
    [InlineData(FieldKind.AirCooler, "Less air")]
    public void Fouling_names_what_else_would_look_the_same(FieldKind kind, string cause) =>
        Assert.All(new Trial(FieldScenario.Create(kind, fouls: true, seed: 12)).Events(), raised => Assert.Contains(cause, raised.Message));

    [Fact]
    public void A_chillers_approach_is_given_beside_that_when_clean()
    {
        var r134a = Refrigerant.All[0];
        var spec = new ExchangerSpec("CH-1", SignalSet.Of(Signal.HotPressure, Signal.ColdIn, Signal.ColdOut, Signal.ColdFlow))
        {
            Arrangement = Arrangement.Condensing,
            Hot = new(Fluid.Of(r134a)),
        };
        var run = Run(spec with { Signals = spec.Signals.With(Signal.HotIn) }, 120, 12, day => Condensing(1.5 - 0.1 * Math.Clamp(day - 5, 0, 5), 5));
        var trial = new Trial(run.Changed(sample => sample.With(Signal.HotPressure, r134a.PressureAt(sample[Signal.HotIn]))) with { Spec = spec });

        // The approach is rise / (e^NTU − 1).
        Assert.Equal(2.91, trial.Final.Approach, 0.05);
        Assert.Equal(1.44, trial.Final.CleanApproach, 0.05);
        Assert.Matches(@"The approach is 2\.\d K, and would be 1\.\d K", trial.Events()[^1].Message);
    }

    [Fact]
    public void A_running_bit_that_is_wrong_is_doubted_and_one_that_fails_is_done_without()
    {
        var spec = Liquid with { Signals = Liquid.Signals.With(Signal.Running) };
        Health With(double running) => new Trial(Run(spec, 60, 0.1, _ => Counterflow(12e3)).Changed(sample => sample.With(Signal.Running, running))).Final;
        Assert.Equal(Verdict.Stopped, With(0).Verdict);
        Assert.Contains(With(0).Notes(), note => note.Contains("active_low", StringComparison.Ordinal));
        Assert.Equal((Pause.None, SignalSet.Of(Signal.Running)), (With(double.NaN).Pause, With(double.NaN).FailedSignals));
    }

    [Fact]
    public void Without_its_context_a_bypass_is_taken_for_fouling()
    {
        var told = FieldScenario.Create(FieldKind.Bypass, fouls: false, seed: 12_900);
        Assert.Empty(new Trial(told).Events());
        Assert.Contains(EventKind.Fouling, new Trial(told with { Spec = told.Spec with { Signals = Liquid.Signals } }).Kinds());
    }

    [Fact]
    public void A_historians_own_UA_gets_cycles_alarms_and_forecasts()
    {
        var campaigns = CampaignScenario.Create(hourly: false, seed: 11);
        var screen = new Screen(campaigns.Spec);
        var run = new CycleRun(campaigns.Changed(sample =>
        {
            screen.Apply(sample);
            return new Sample { Time = sample.Time, [Signal.Ua] = screen.Pause == Pause.None ? screen.Transfer.Ua : double.NaN };
        }) with
        { Spec = campaigns.Spec with { Signals = SignalSet.Of(Signal.Ua), Volumetric = default } });
        Assert.InRange(run.Found, 0.9 * run.Cleanings, run.Cleanings);
        Assert.InRange(run.False, 0, run.Cleanings / 10);
        Assert.InRange(run.Due, 0.8 * run.PastTheLimit, run.PastTheLimit);
        Assert.InRange(run.Forecasts.Count(f => Math.Abs(f.Days.Value - f.Truth) < 4), run.Forecasts.Count / 2 + 1, run.Forecasts.Count);
    }

    [Theory]
    [InlineData(FieldKind.AirCooler)]
    [InlineData(FieldKind.DesuperheatingHeater)]
    [InlineData(FieldKind.GivenUa)]
    [InlineData(FieldKind.Bypass)]
    public void A_restart_while_learning_or_after_changes_nothing_that_matters(FieldKind kind)
    {
        var run = FieldScenario.Create(kind, fouls: true, seed: 12);
        var monitor = new ExchangerMonitor(run.Spec, _ => { });
        foreach (var (sample, _) in run.Rows)
        {
            monitor.Update(sample);
            if (sample.Time is not (2 * Day or 20 * Day))
                continue;
            byte[] saved = monitor.Save();
            monitor = new ExchangerMonitor(run.Spec, _ => { });
            monitor.Restore(saved);
        }
        Assert.Equal(new Trial(run).Final.Cleanliness.Value, monitor.Cleanliness, 0.005);
    }

    [Fact]
    public void A_desuperheater_that_holds_the_ttd_level_through_the_load_is_not_fouling()
    {
        var spec = Liquid with
        {
            Arrangement = Arrangement.FeedwaterHeater,
            Signals = Liquid.Signals.Without(Signal.HotFlow),
            Cold = new(Fluid.WaterAt(120e5)),
        };
        var trial = new Trial(Run(spec, Hour, 12, day =>
        {
            double saturation = Zero + 200 + 3 * Math.Sin(3.4 * day);
            return new Sample().With(Signal.HotIn, saturation).With(Signal.ColdOut, saturation + 0.8).With(Signal.ColdIn, saturation - 32)
                .With(Signal.HotOut, saturation - 27).With(Signal.ColdFlow, 120 + 8 * Math.Sin(4.8 * day));
        }));
        Assert.Empty(trial.Kinds());
        Assert.Equal(-0.8, trial.Final.Ttd, 0.3);
    }

    private static double Width(Health health) => health.Cleanliness.High - health.Cleanliness.Low;
}
