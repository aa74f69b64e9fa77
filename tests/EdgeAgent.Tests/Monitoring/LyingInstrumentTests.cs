using EdgeAgent.Benchmarks;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Monitoring;

public class LyingInstrumentTests
{
    [Theory]
    [InlineData(Signal.ColdOut, -3)]
    [InlineData(Signal.HotOut, 3)]
    public void A_thermometer_that_drifts_is_named_and_is_no_fouling_whenever_it_starts(Signal signal, double kelvin)
    {
        var spec = Liquid with { LearnFor = Day, CleaningLimit = 0.12 };
        var trials = Trial.Many(0, 20, run => new Trial(new(spec, 600, Drifting(spec, signal, kelvin, run), [])));
        Assert.All(trials, trial =>
        {
            Assert.Equal([EventKind.Imbalance], trial.Kinds());
            Assert.Contains(signal.Name(), trial.Final.Sentence());
            Assert.Equal(1, trial.Final.Cleanliness.Value, 0.02);
        });
    }

    [Fact]
    public void Every_instrument_that_fits_as_well_is_named()
    {
        // At steady flows, a hot inlet that reads high and a cold flow that reads low do nearly the same.
        var run = Run(Liquid, 600, 12, _ => Counterflow(12e3));
        run = run.Changed(sample => sample.Time > 8 * Day ? sample.With(Signal.HotIn, sample[Signal.HotIn] + 4) : sample);
        string said = new Trial(run).Final.Sentence();
        Assert.All((string[])["hot_in", "cold_flow"], name => Assert.Contains(name, said));
        Assert.DoesNotContain("_out", said);
    }

    [Theory]
    [InlineData(0, "so the instruments agree")]
    [InlineData(0.025, "but no single instrument could explain this much")]
    public void The_instruments_are_said_to_agree_only_where_the_balance_has_held(double meterDrift, string says)
    {
        var run = Run(Liquid, 600, 40, day => Counterflow(12e3 * (1 - 0.005 * Math.Max(0, day - 20)), hotIn: 75 + 3 * Math.Sin(5 * day)));
        var trial = new Trial(run.Changed(sample =>
            sample.With(Signal.HotFlow, sample[Signal.HotFlow] * (1 + 1.6 * meterDrift * Math.Clamp(sample.Time / Day / 20 - 0.2, 0, 1)))));
        Assert.Contains(says, trial.Events().First(raised => raised.Kind == EventKind.Fouling).Message);
    }

    [Theory]
    [InlineData(0, 0.6, Verdict.CleaningDue)]
    [InlineData(3, 1, Verdict.CannotTell)]
    public void With_one_meter_a_loss_that_grows_as_the_load_falls_is_not_called_a_deposit(double driftK, double left, Verdict verdict)
    {
        var spec = Liquid with { Signals = Liquid.Signals.Without(Signal.ColdFlow) };
        var trial = new Trial(Run(spec, 3600, 150, day =>
        {
            double flow = 0.8 + 0.35 * Math.Sin(Math.Tau * day), gone = Math.Clamp((day - 20) / 100, 0, 1);
            var truth = Counterflow(1 / (Math.Pow(flow, -0.3) / 9e3 + gone * (1 / left - 1) / 9e3), flow, 4, 85, 40);
            return truth.With(Signal.HotOut, truth[Signal.HotOut] + gone * driftK);
        }));
        Assert.Equal((verdict, true), (trial.Final.Verdict, trial.Final.Has(EventKind.Fouling)));
        Assert.Equal(driftK != 0, trial.Final.Sentence().Contains("a thermometer that has drifted"));
    }

    // As in the demo: 4 K a day, from a moment between days 1.1 and 1.3.
    private static IEnumerable<SimulatedRow> Drifting(ExchangerSpec spec, Signal signal, double kelvin, int run)
    {
        var dice = new Dice(7 + run % 4);
        var (plant, instruments) = (new SkidPlant(dice), new Instruments(dice, spec.Signals, 0.05, 0.005, 0.1, 0.01));
        for (; plant.Now.Time < 4 * Day; plant.Advance(600))
        {
            var read = instruments.Read(plant.Now);
            double share = Math.Clamp(4 / Math.Abs(kelvin) * (plant.Now.Time / Day - 1.1 - 0.01 * run), 0, 1);
            yield return new(read.With(signal, read[signal] + share * kelvin), 1);
        }
    }
}
