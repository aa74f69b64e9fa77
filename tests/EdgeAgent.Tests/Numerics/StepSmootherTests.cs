using CsCheck;
using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Tests.Numerics;

public sealed class StepSmootherTests
{
    [Fact]
    public void A_noisy_sawtooth_loses_its_noise_and_keeps_its_teeth() => Gen.Select(Gen.Int[0, 9999], Gen.Int[100, 300], Gen.Int[5, 20]).Check(run =>
    {
        var (dice, period) = (new Dice(run.Item1), run.Item2);
        double[] truth = [.. Enumerable.Range(0, 4 * period).Select(i => (double)(i % period) / period)], noisy = Array.ConvertAll(truth, value => value + dice.Normal(0.02));
        noisy[period / 2] = 50;
        double[] errors = [.. StepSmoother.Smooth(noisy, Array.ConvertAll(truth, _ => 1.0), run.Item3).Zip(truth, (smooth, real) => Math.Abs(smooth - real))];
        Assert.InRange(errors.Average(), 0, 0.01);
        Assert.InRange(errors.Max(), 0, 0.1);
    });

    [Fact]
    public void Any_series_gives_finite_values() => Gen.Select(Gen.Double[-1e6, 1e6], Gen.Double[1e-9, 1e9]).Array[0, 40].Check(points =>
        Assert.All(StepSmoother.Smooth([.. points.Select(point => point.Item1)], [.. points.Select(point => point.Item2)], 3), value => Assert.True(double.IsFinite(value))));
}
