using EdgeAgent.Benchmarks;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>What "clean" rests on, and that the figure follows the readings.</summary>
public class CleanLevelTests
{
    [Fact]
    public void A_start_that_nobody_vouches_for_gives_only_no_loss_since_then()
    {
        var health = new Trial(Plant(20, _ => 1)).Final;
        Assert.EndsWith("Clean is only how it ran in its first days, so this means no loss in 20 days.", health.Sentence());
        Assert.EndsWith("no loss since 2025-01-06.", health.Sentence(seconds => $"{new DateTime(2025, 1, 6, 1, 0, 0).AddSeconds(seconds):s}"));
    }

    [Fact]
    public void A_cleaning_or_a_datasheet_vouches_for_it()
    {
        Assert.EndsWith("Clean is how it ran after a cleaning.", new Trial(Plant(30, day => day < 25 ? 1 - 0.01 * Math.Max(0, day - 5) : 1)).Final.Sentence());
        var run = Plant(6, _ => 1);
        Assert.EndsWith("Clean is what its datasheet says.", new Trial(run with { Spec = run.Spec with { Clean = new(12e3) } }).Final.Sentence());
        var marked = new Trial(run, afterEach: (monitor, row) =>
        {
            if (row.Sample.Time == Day)
                monitor.MarkCleaned();
        });
        Assert.EndsWith("Clean is how it ran after a cleaning.", marked.Final.Sentence());
    }

    [Fact]
    public void A_loss_counts_from_a_gain_that_has_lasted()
    {
        // It ends at 92 % of what it learned.
        var trial = new Trial(Plant(70, day => day < 10 ? 1 : 1.12 + 0.003 * Math.Min(day - 10, 20) - 0.0065 * Math.Max(0, day - 30)));
        Assert.Equal(0.92 / 1.18, trial.Final.Cleanliness.Value, 0.035);
        Assert.Contains(EventKind.Fouling, trial.Kinds());
        Assert.Matches(@"Clean is only the best that it has run, 1\d % better than when it learned\.$", trial.Final.Sentence());
    }

    [Fact]
    public void A_gain_that_goes_as_it_came_is_no_loss()
    {
        var trial = new Trial(Plant(40, day => day is > 10 and < 25 ? 1.12 : 1));
        Assert.Empty(trial.Events());
        Assert.Equal(1, trial.Final.Cleanliness.Value, 0.01);
    }

    [Fact]
    public void A_step_on_a_plant_that_swings_is_measured_and_does_not_blind_it()
    {
        var dice = new Dice(5);
        var swing = new Wander(dice, 0.88, 1.12, 2 * Hour);
        var trial = new Trial(Plant(30, day => swing.At(day * Day) * (day > 15 ? 0.7 : 1)));
        Assert.Equal((Verdict.CleaningDue, false), (trial.Final.Verdict, trial.Kinds().Contains(EventKind.Blind)));
        Assert.Equal(0.7, trial.Final.Cleanliness.Value, 0.04);
    }

    [Fact]
    public void Nights_with_the_pumps_off_do_not_hide_a_loss_where_no_flow_is_measured()
    {
        var spec = Liquid with { Signals = Liquid.Signals.Without(Signal.HotFlow).Without(Signal.ColdFlow), LearnFor = 10 * Day };
        var dice = new Dice(2);
        Sample Standing() => Counterflow(12e3).With(Signal.HotOut, Zero + 18 + dice.Uniform(-0.8, 0.3)).With(Signal.ColdOut, Zero + dice.Uniform(21, 45));
        var trial = new Trial(Run(spec, Hour, 80, day => day % 1 < 0.3 ? Standing() : Counterflow(12e3 * (1 - 0.006 * Math.Max(0, day - 30)))));
        Assert.Equal([EventKind.Fouling, EventKind.CleaningDue], trial.Kinds());
        Assert.Equal(0.7, trial.Final.Cleanliness.Value, 0.02);
    }

    private static Scenario Plant(double days, Func<double, double> cleanliness) =>
        Run(Liquid, 600, days, day => Counterflow(12e3 * cleanliness(day), hotIn: 75 + 3 * Math.Sin(5 * day)));
}
