namespace EdgeAgent.Tests.Estimators;

/// <summary>Blocks are an hour long, and the surface has fouled to 0.5 by block 500.</summary>
public class CycleWatchTests
{
    private const double Hour = 3600;

    [Theory]
    [InlineData(1)]
    [InlineData(120)]
    public void A_wash_of_an_hour_or_of_days_ends_one_cycle_and_the_next_starts_where_it_ends(int blocks)
    {
        var (ended, watch) = Watched(after => Math.Max(0, 0.5 * (1 - (double)after / blocks)) + 0.001 * Math.Max(0, after - blocks));
        var cycle = Assert.Single(ended);
        Assert.Equal(1 / 1.5, cycle.EndCleanliness, 0.005);
        Assert.Equal(500, cycle.End / Hour, 2.0);
        Assert.Equal(500 + blocks, watch.Present.Start / Hour, 1.0);
        Assert.Equal(1, watch.Present.StartCleanliness, 0.005);
    }

    [Fact]
    public void A_wash_that_pauses_is_one_cleaning() => Assert.Single(Watched(after => after < 80 ? Math.Max(0.2, 0.5 - 0.005 * after) : 0).Ended);

    [Theory]
    [InlineData(0.42, false)]
    [InlineData(0.28, false)]
    [InlineData(0.2, true)]
    public void Most_of_the_deposit_must_go(double left, bool isCleaning) => Assert.Equal(isCleaning, Watched(_ => left).Ended.Count == 1);

    [Fact]
    public void The_end_of_an_upset_is_no_cleaning() => Assert.Empty(Watched(after => after <= 3 ? 3 : 0.5).Ended);

    [Fact]
    public void A_fall_over_months_is_no_cleaning() => Assert.Empty(Watched(after => Math.Max(0, 0.5 - 0.0003 * after), blocks: 3000).Ended);

    private static (List<Cycle> Ended, CycleWatch Watch) Watched(Func<int, double> afterPeak, int blocks = 800)
    {
        var (watch, ended) = (new CycleWatch(noticeLoss: 0.03), new List<Cycle>());
        watch.Resume(new(0, 0, 1, 0.004), new(0, 0, 1, 0.004), 0, 0);
        for (int block = 1; block <= blocks; block++)
        {
            var now = new FoulingPoint(block * Hour, block <= 500 ? 0.001 * block : afterPeak(block - 500), 1, 0.004);
            if (watch.Add(now, new(now.Time, Hour, default, default, AfterStop: false), lostDuty: 0, blocksToConfirm: 4, isExpected: false) is { } cycle)
                ended.Add(cycle);
        }
        return (ended, watch);
    }
}
