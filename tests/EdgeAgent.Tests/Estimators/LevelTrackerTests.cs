using CsCheck;

namespace EdgeAgent.Tests.Estimators;

public class LevelTrackerTests
{
    private const double Noise = 0.005;

    [Theory]
    [InlineData(0, 2000, 0.001)]
    [InlineData(2e-5, 5000, 0.002)]
    [InlineData(1e-3, 400, 0.005)]
    [InlineData(3e-2, 30, 0.015)]
    public void It_keeps_pace_with_fouling_of_years_or_of_hours(double slope, int blocks, double tolerance) =>
        Assert.Equal(slope * blocks, Follow(200 + blocks, block => slope * Math.Max(0, block - 199)).Level, tolerance);

    [Fact]
    public void A_lone_outlier_is_passed_over() => Assert.Equal(0, Follow(301, block => block == 300 ? 0.4 : 0).Level, 0.003);

    [Fact]
    public void A_step_is_taken_once_it_has_lasted() => Assert.Equal(0.4, Follow(305, block => block >= 300 ? 0.4 : 0).Level, 0.015);

    [Fact]
    public void While_wary_it_holds_off_an_upset_and_takes_a_step_only_later()
    {
        static double Upset(int block) => block >= 300 ? 0.2 : 0;
        Assert.Equal(0, Follow(315, Upset, blocksToStep: 20, holdsOff: true).Level, 0.003);
        Assert.Equal(0.2, Follow(330, Upset, blocksToStep: 20, holdsOff: true).Level, 0.01);
    }

    [Fact]
    public void Wander_is_measured_and_averaged_out()
    {
        var (dice, wander) = (new Dice(2), 0.0);
        var tracker = Follow(3000, _ => wander = 0.85 * wander + dice.Normal(0.016));
        Assert.Equal(0.03, tracker.Wander, 0.005);
        Assert.Equal(0, tracker.Level, 0.015);
    }

    [Fact]
    public void After_any_garbage_it_comes_back_to_the_truth() => Gen.Double[-0.9, 20].Array[1, 100].Check(garbage =>
        Assert.Equal(0.1, Follow(garbage.Length + 600, block => block < garbage.Length ? garbage[block] : 0.1).Level, 0.01), cases: 40);

    private static LevelTracker Follow(int blocks, Func<int, double> truth, int blocksToStep = 4, bool holdsOff = false)
    {
        var (tracker, dice) = (new LevelTracker(), new Dice(1));
        tracker.Start(new(0, Noise * Noise, 1));
        for (int block = 0; block < blocks; block++)
            tracker.Update(new(truth(block) + dice.Normal(Noise), Noise * Noise, 1), blocksToStep, holdsOff);
        return tracker;
    }
}
