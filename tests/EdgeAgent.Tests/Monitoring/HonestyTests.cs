using System.Text.RegularExpressions;
using CsCheck;
using EdgeAgent.Benchmarks;
using EdgeAgent.Hardware.Gpio;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>It says when it cannot see, never says more than its figures, and has no state without a way out.</summary>
public partial class HonestyTests
{
    private static readonly Dictionary<string, (Func<Sample, Sample> Fault, string[] Mentions)> Blindings = new()
    {
        ["swapped ends"] = (s => s.With(Signal.HotIn, s[Signal.HotOut]).With(Signal.HotOut, s[Signal.HotIn]), ["does not cool", "swapped"]),
        ["crossed"] = (s => s.With(Signal.HotOut, s[Signal.ColdIn] - 4), ["hot_out reads 4.0 K below cold_in", "calibration"]),
        ["dead thermometers"] = (s => s.With(Signal.HotOut, double.NaN).With(Signal.ColdOut, double.NaN), ["hot_out or cold_out", "wiring"]),
        ["dead flowmeter"] = (s => s.With(Signal.HotFlow, 0), ["duty", "flowmeters"]),
    };

    public static TheoryData<string> Faults => [.. Blindings.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_running_plant_that_cannot_be_judged_is_blind_with_cause_and_cure_until_it_is_mended(string name)
    {
        var (fault, mentions) = Blindings[name];
        var run = Steady(14).Changed(sample => sample.Time is > 5 * Day and < 10 * Day ? fault(sample) : sample);
        Health? blinded = null;
        var trial = new Trial(run, afterEach: (monitor, row) => blinded = row.Sample.Time == 9 * Day ? monitor.Snapshot() : blinded);
        var raised = Assert.Single(trial.Events(), e => e.Kind != EventKind.Sensor);
        Assert.Equal(EventKind.Blind, raised.Kind);
        Assert.InRange(raised.Time / Day, 6, 7.5);
        Assert.All(mentions, mention => Assert.Contains(mention, raised.Message));
        Assert.True(blinded is { Coverage: < 0.05, Verdict: Verdict.CannotTell or Verdict.InstrumentFault });
        Assert.True(trial.Final is { Coverage: > 0.95, Verdict: Verdict.Clean, Conditions: 0 });
    }

    [Fact]
    public void Blind_does_not_trip_the_usual_relay() =>
        Assert.False(new RelaySettings(new(1)).IsTripped([new(1 << (int)EventKind.Blind, 0, 0)]));

    [Fact]
    public void Learning_that_cannot_finish_says_why()
    {
        var wrongUnit = new Trial(Steady(3).Changed(sample => sample.With(Signal.HotFlow, 60 * sample[Signal.HotFlow])));
        Assert.Contains("units", wrongUnit.Final.Sentence());
        var blips = new Trial(Run(Liquid, 60, 10, day => Math.Round(day * 1440) % 10 < 2 ? Counterflow(12e3) : Counterflow(12e3).With(Signal.HotFlow, 0)));
        Assert.Contains("runs end before", blips.Final.Sentence());
        Assert.All([wrongUnit, blips], trial => Assert.Equal([EventKind.Blind], trial.Kinds()));
    }

    [Fact]
    [Trait("Length", "Long")]
    public void A_heater_that_is_said_to_have_no_desuperheater_is_blind_when_its_feedwater_leaves_above_saturation()
    {
        var run = HeaterScenario.ForMonitoring(null, seed: 11)
            .Changed(sample => sample.With(Signal.ColdOut, If97.SaturationTemperature(sample[Signal.HotPressure]) + 0.8));
        run = run with { Spec = run.Spec with { Heater = new() { Desuperheats = false } } };
        Assert.Matches("cold_out reads 0.8 K above .* desuperheating = true", new Trial(run).Final.Sentence());
    }

    [Fact]
    public void An_approach_that_whole_degrees_cannot_show_gives_a_bound_until_fouling_opens_it()
    {
        Trial Pinched(double days) => new(Run(Liquid, Hour, days, day => Counterflow(day < 15 ? 60e3 : 9e3, 0.9, 2.3, 88 + 2 * Math.Sin(3 * day), 48 + Math.Sin(5 * day)))
            .Changed(s => Enumerable.Range(0, 4).Aggregate(s, (rounded, i) => rounded.With((Signal)i, Math.Round(s[(Signal)i])))));
        var bounded = Pinched(14);
        Assert.Equal([EventKind.Blind], bounded.Kinds());
        Assert.Matches(@"lower bound of about \d+\.\d kW/K.*calibration", bounded.Final.Sentence());
        Assert.Equal(Estimate.Unknown, bounded.Final.Cleanliness);
        Assert.Equal(Verdict.CleaningDue, Pinched(25).Final.Verdict);
    }

    [Fact]
    public void A_long_stop_is_not_blindness_and_gives_the_last_runs_verdict_with_its_age()
    {
        var compressorOff = Condensing(1, 1.5).With(Signal.HotIn, Zero + 6);
        var health = new Trial(Run(Condenser, Hour, 20, day => day < 10 ? Condensing(1.2, 5) : compressorOff)).Final;
        Assert.Equal((Verdict.Stopped, Verdict.Stopped, 0), (health.Verdict, health.LastRunVerdict, health.Conditions));
        Assert.InRange(health.Age / Day, 9.5, 10.1);
        Assert.Matches("When it last ran, UAF was at .* last judged .* days ago", health.Sentence());
    }

    [Fact]
    public void The_detectable_loss_is_the_loss_that_is_detected()
    {
        var dice = new Dice(4);
        double detectable = 0;
        Trial Losing(double share) => new(Run(Liquid, Day, 300, day => Counterflow(12e3 * (day > 150 ? 1 - share : 1) * (1 + dice.Normal(0.06)))),
            afterEach: (monitor, row) => detectable = row.Sample.Time == 150 * Day ? monitor.DetectableLoss : detectable);
        Assert.Empty(Losing(0).Events());
        Assert.InRange(detectable, 0.04, 0.16);
        Assert.Contains(EventKind.Fouling, Losing(1.5 * detectable).Kinds());
    }

    [Fact]
    public void No_sentence_contradicts_its_own_figures_at_any_sample()
    {
        var dice = new Dice(5);
        Scenario[] runs =
        [
            CampaignScenario.Create(hourly: false, seed: 11),
            PasteuriserScenario.Create(seed: 12),
            Run(Liquid, Day, 300, day => Counterflow(4e3 * (day is > 120 and < 170 ? 0.1 : 1) * Math.Exp(dice.Normal(0.3)))),
        ];
        var seen = new HashSet<Verdict>();
        foreach (var run in runs)
            _ = new Trial(run, afterEach: (monitor, _) => seen.Add(Checked(monitor.Snapshot())));
        Assert.Superset(new HashSet<Verdict> { Verdict.Clean, Verdict.Fouling, Verdict.CleaningDue, Verdict.CannotTell }, seen);
    }

    [Fact]
    [Trait("Length", "Long")]
    public void After_any_prefix_of_garbage_sound_data_ends_in_a_true_verdict() =>
        Gen.Select(Gen.Int[1, 1200], Gen.Int[0, 3], Gen.Int[0, 5], Gen.Double[-2, 2], Gen.Bool).Check(drawn =>
        {
            var (rows, kind, signal, power, fouls) = drawn;
            var dice = new Dice(rows);
            Sample Garbage(Sample s) => kind switch
            {
                0 => Enumerable.Range(0, 6).Aggregate(s, (wild, i) => wild.With((Signal)i, i < 4 ? dice.Uniform(250, 420) : dice.Uniform(-5, 100))),
                1 => s.With(Signal.HotFlow, 30 * s[Signal.HotFlow]).With(Signal.ColdFlow, 30 * s[Signal.ColdFlow]),
                2 => s.With((Signal)signal, dice.Below(2) == 0 ? double.NaN : Math.Pow(10, 3 * power)),
                _ => s.With((Signal)signal, s[(Signal)signal] * Math.Pow(10, power * dice.Uniform(0, 1))),
            };
            var run = Run(Liquid, 600, 70, day => Counterflow(12e3 / (1 + (fouls ? 0.025 * Math.Max(0, day - 50) : 0))));
            var health = new Trial(run.Changed(sample => sample.Time < rows * 600 ? Garbage(sample) : sample)).Final;
            // Instruments that are wrong in a steady way all through learning cannot be told from the truth until they are mended.
            bool askedToRelearn = rows * 600 > run.Spec.LearnFor && kind >= 1 && health.Sentence().Contains("`relearn`");
            // Garbage that outlasts the learning leaves the clean level a few per cent out.
            bool isClose = Math.Abs(health.Cleanliness.Value - (fouls ? 1 / 1.5 : 1)) < (rows * 600 > run.Spec.LearnFor ? 0.07 : 0.05);
            bool right = health.Verdict == (fouls ? Verdict.CleaningDue : Verdict.Clean) && isClose;
            Assert.True(right || askedToRelearn, $"{drawn}: {health.Sentence()}");
        }, cases: 80);

    private static Scenario Steady(double days) => Run(Liquid, 300, days, _ => Counterflow(12e3));

    private static Verdict Checked(Health health)
    {
        var (band, spec, sentence) = (health.Cleanliness, health.Spec, health.Sentence());
        Assert.DoesNotContain("NaN", sentence);
        Assert.False(band.Low > band.Value || band.High < band.Value || band.High > 9 || band.Low < 0, sentence);
        if (health.Verdict == Verdict.Clean)
            Assert.True(band.Low > 1 - spec.CleaningLimit && band.High >= 1 - spec.NoticeLoss && health.Coverage >= 0.5, sentence);
        if (Due().Match(sentence) is { Success: true } due)
            Assert.True(double.Parse(due.Groups[1].Value) <= double.Parse(due.Groups[2].Value), sentence);
        if (sentence.StartsWith("Fouling:", StringComparison.Ordinal))
            Assert.True(band.Value < 1.001 - spec.NoticeLoss, sentence);
        return health.Verdict;
    }

    [GeneratedRegex(@"Cleaning is due: UA is at ([\d.]+) % of clean, and the limit is ([\d.]+) %")]
    private static partial Regex Due();

    [Theory]
    [InlineData(0.4, 3.0, Verdict.CannotTell, "seen to cross")]
    [InlineData(1.0, 1.0, Verdict.CleaningDue, "Cleaning is due")]
    public void A_crossed_thermometer_that_comes_right_is_not_called_fouling_but_a_larger_loss_is(
        double laterErrorK, double laterNtu, Verdict expected, string says)
    {
        var trial = new Trial(Run(Condenser with { LearnFor = 5 * Day }, 600, 30, day =>
        {
            var truth = Condensing(day < 15 ? 3 : laterNtu, 8 + 2 * Math.Sin(Math.Tau * day));
            return truth.With(Signal.HotIn, truth[Signal.HotIn] - (day < 15 ? 1 : laterErrorK));
        }));
        Assert.Equal(expected, trial.Final.Verdict);
        Assert.Contains(says, trial.Final.Sentence());
    }
}
