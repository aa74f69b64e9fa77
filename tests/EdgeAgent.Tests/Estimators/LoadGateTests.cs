using CsCheck;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Tests.Estimators;

public class LoadGateTests
{
    private const double Minute = 60, Day = 86400;

    [Fact]
    public void A_tenth_of_the_usual_load_is_stopped_and_a_fifth_is_running()
    {
        var gate = After((10, 100));
        Assert.Equal([false, true, true], new[] { 1, 2, double.NaN }.Select(load => gate.IsRunning(load)));
    }

    [Fact]
    public void Wild_first_samples_set_no_scale() => Assert.True(After((300, 2)).IsRunning(10));

    [Fact]
    public void A_winters_scale_holds_through_a_summers_trickle() => Assert.False(After((300, 120 * 1440), (4, 200 * 1440)).IsRunning(4));

    [Fact]
    public void After_an_hour_of_wild_readings_the_winters_scale_is_back_with_its_history()
    {
        Assert.True(After((300, 120 * 1440), (9000, 60), (300, 300)).IsRunning(300));
        Assert.False(After((300, 120 * 1440), (9000, 60), (300, 300), (4, 200 * 1440)).IsRunning(4));
    }

    [Fact]
    public void After_any_prefix_a_steady_load_is_running_within_four_times_as_long() =>
        Gen.Select(Gen.Double[-5, 6], Gen.Int[1, 60]).Array[1, 8].Check(prefix =>
        {
            var spells = prefix.Select(spell => (Load: Math.Pow(10, spell.Item1), Minutes: spell.Item2)).ToList();
            Assert.True(After([.. spells, (10, 4 * spells.Sum(spell => spell.Minutes) + 2)]).IsRunning(10));
        });

    [Fact]
    public void A_stored_scale_without_history_is_kept_once_it_is_believed()
    {
        var gate = After((300, 1));
        gate.Believe();
        gate.Observe(4, 100 * Day);
        Assert.False(gate.IsRunning(4));
    }

    private static LoadGate After(params (double Load, int Minutes)[] spells)
    {
        var gate = new LoadGate();
        foreach (double load in spells.SelectMany(spell => Enumerable.Repeat(spell.Load, spell.Minutes)))
            gate.Observe(load, Minute);
        return gate;
    }
}
