using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Findings;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>The parts of one learned surface, each by itself. A block is a quarter of an hour.</summary>
public class SurfaceTests
{
    private readonly ExchangerMonitor monitor = new(Liquid, _ => { });
    private readonly Simulation.Plants.Instruments instruments = new(new Dice(7), Liquid.Signals, 0.05, 0.005);
    private double time;

    public SurfaceTests() => Feed(blocks: 600, _ => 0);

    private SurfaceMonitor Surface => monitor.Surfaces[0];

    [Fact]
    public void SurfaceModel_follows_a_slope()
    {
        Feed(blocks: 960, day => 0.01 * day);
        Assert.Equal(0.1, Surface.Model.Fouling.Value, 0.005);
        Assert.Equal(0.01, Surface.Model.FoulingSlope * Day, 0.002);
    }

    [Fact]
    public void SurfaceModel_learns_no_swing_from_a_step()
    {
        double before = Surface.Model.Unrest;
        Feed(blocks: 100, _ => 0.4);
        Assert.Equal(0.4, Surface.Model.Fouling.Value, 0.01);
        Assert.InRange(Surface.Model.Unrest, 0, 1.5 * before);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.25, 0)] // a sixth of the deposit
    public void CycleWatch_ends_a_cycle_where_most_of_the_deposit_goes(double left, int cycles)
    {
        Feed(blocks: 1440, day => 0.02 * day);
        double washedAt = time;
        Feed(blocks: 96, _ => left);
        Assert.Equal(cycles, Surface.Cycles.Ended.Count);
        Assert.Equal(cycles == 1, Math.Abs(Surface.Watch.Start.Time - washedAt) < 2 * Hour);
    }

    [Theory]
    [InlineData(0.01, 8)]
    [InlineData(0.15, 200)] // within the doubt, so it waits two days
    public void LossJudge_falls_due_once_the_limit_has_been_passed_for_long_enough(double deviation, int blocks)
    {
        var deposit = new Uncertain(0.3, deviation * deviation);
        Surface.Model.Withdraw(deposit.Value);
        // Time for it to have grown.
        for (int block = 0; block < 200; block++)
            Surface.Judge.Update(default, clean: 1);
        Assert.Equal(blocks, Enumerable.Range(1, 500).First(_ => Surface.Judge.Update(deposit, clean: 1).Due), 0.05 * blocks);
    }

    [Fact]
    public void LossJudge_waits_over_a_day_for_a_loss_that_came_faster_than_a_deposit_grows()
    {
        Surface.Model.Withdraw(0.3);
        Assert.InRange(Enumerable.Range(1, 500).First(_ => Surface.Judge.Update(new(0.3, 1e-4), clean: 1).Due), 96, 192);
    }

    [Fact]
    public void SurfaceMonitor_leaves_some_resistance_however_far_clean_is_moved()
    {
        Surface.MoveCleanTo(-2);
        Assert.InRange(Surface.Model.UsualClean.Mean, 0.1, 1);
    }

    [Fact]
    public void LossJudge_never_falls_due_short_of_the_limit() =>
        Assert.DoesNotContain(Enumerable.Range(1, 500), _ => Surface.Judge.Update(new(0.24, 1e-6), clean: 1).Due);

    private void Feed(int blocks, Func<double, double> foulingAfterDays)
    {
        for (int block = 0; block < blocks; block++)
            monitor.Update(instruments.Read(Counterflow(12e3 / (1 + foulingAfterDays(block / 96.0))) with { Time = time += 900 }));
    }
}
