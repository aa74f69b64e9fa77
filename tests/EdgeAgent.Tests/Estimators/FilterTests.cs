using CsCheck;
using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Tests.Estimators;

public class FilterTests
{
    [Fact]
    public void One_measurement_gives_the_textbook_posterior()
    {
        var filter = new Filter(2, 0);
        filter.Set(0, 1, 4);
        filter.Set(1, 0, 1);
        filter.Update(innovation: 3, filter.Project([1, 1]) + 1);
        Assert.Equal([3, 0.5, 4 - 16.0 / 6, 5.0 / 6], [filter[0], filter[1], filter.VarianceOf(0), filter.VarianceOf([1, 1])], Close);
    }

    // Two filters see the same plant, but for a step that one of them was given. Their difference is what a signature claims to be.
    [Fact]
    public void A_signature_is_what_its_jump_would_have_left_in_the_innovations() =>
        Gen.Select(Gen.Double[0, 1], Gen.Double[0.01, 2], Gen.Int[1, 200]).Check(drawn =>
        {
            var (kept, noise, blocks) = drawn;
            Filter plain = new(3, 1), told = new(3, 0);
            plain.AddSignature(jumped: 1, effect: 0);
            told[1] = 1;
            for (int block = 0; block < blocks; block++)
            {
                double[] weights = [1, 0, 1 + 0.1 * (block % 3)];
                double measured = Math.Sin(block);
                var (effect, innovation) = Step(plain, weights, measured, kept, noise);
                Assert.Equal(effect, innovation - Step(told, weights, measured, kept, noise).Innovation, 1e-7);
            }
        }, cases: 100);

    private static (double Effect, double Innovation) Step(Filter filter, double[] weights, double measured, double kept, double noise)
    {
        filter.Integrate(0, 1, 0.5);
        filter.Loosen(0, 0.01);
        filter.Fade(2, kept, 0.3);
        double variance = filter.Project(weights), innovation = measured - filter[0] - weights[2] * filter[2];
        Assert.Equal(variance, filter.VarianceOf(weights), 1e-9);
        double effect = filter.Signatures > 0 ? filter.Effects[0] : 0;
        filter.Update(innovation, variance + noise);
        return (effect, innovation);
    }

    private static bool Close(double a, double b) => Math.Abs(a - b) < 1e-12;
}
