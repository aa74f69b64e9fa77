namespace EdgeAgent.Tests.Estimators;

public class RecoveryDetectorTests
{
    [Fact]
    public void A_small_step_down_is_found_with_its_time_and_size()
    {
        var found = Assert.Single(Found(block => 0.1 + 1e-4 * block - (block >= 500 ? 0.03 : 0)));
        Assert.Equal(499.5, found.Time, 1.0);
        Assert.Equal(0.03, found.Before - found.After, 0.005);
    }

    [Fact]
    public void A_clean_surface_has_nothing_small_to_shed() => Assert.Empty(Found(block => block >= 500 ? -0.03 : 0));

    [Fact]
    public void A_dip_that_comes_back_is_no_step() => Assert.Empty(Found(block => block is >= 500 and < 518 ? 0.1 : 0.15));

    [Fact]
    public void Steps_that_go_both_ways_are_the_plants_habit() => Assert.Empty(Found(block => 0.2 + (block / 200 % 2 == 1 ? 0.03 : 0)));

    private static List<Recovery> Found(Func<int, double> truth)
    {
        const double noise = 0.003;
        var (detector, dice) = (new RecoveryDetector(), new Dice(1));
        detector.Start(noise / 4);
        return [.. Enumerable.Range(0, 1000)
            .Select(block => detector.Add(new(block, truth(block) + dice.Normal(noise), truth(block), noise, 0, false), 0.03, 0.015))
            .OfType<Recovery>()];
    }
}
