using System.Reflection;
using EdgeAgent.Benchmarks.Records;
using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Benchmarks.Search;

/// <summary>
/// An evolution strategy over the logarithms of some constants (Salimans et al. 2017). Each case that is drawn is run twice, with all
/// the constants nudged at random and then nudged the opposite way. So it climbs a smoothed score, and settles where small changes
/// of the tuning matter little.
/// </summary>
/// <param name="cases">What it scores on.</param>
/// <param name="names">The properties of <see cref="Tuning"/> that it may change.</param>
internal sealed class TuningSearch(List<SearchCase> cases, string[] names)
{
    private const int PairsPerStep = 400;

    // A nudge's standard deviation, and the step per unit of gradient and at most. All are logarithms.
    private const double Nudge = 0.2, Gain = 1.2, LongestStep = 0.1;

    // A constant that the cases say nothing of goes back towards its start by this share in each step.
    private const double Homing = 0.02;

    private readonly PropertyInfo[] constants = Array.ConvertAll(names, name => typeof(Tuning).GetProperty(name)!);

    /// <summary>The mean of the second half of its steps.</summary>
    public Tuning From(Tuning start, int steps, int seed)
    {
        var dice = new Dice(seed);
        var sizes = cases.CountBy(each => each.Group).ToDictionary();
        double[] weights = [.. cases.Select(each => SearchCase.Weights[each.Group] / sizes[each.Group] / SearchCase.Weights.Values.Sum())];
        // Cheap cases are drawn more often, and then count for less.
        double[] odds = [.. cases.Select((each, i) => weights[i] / Math.Sqrt(each.Rows))];
        double[] at = new double[names.Length], sum = new double[names.Length];
        double allOdds = odds.Sum();
        for (int step = 0; step < steps; step++)
        {
            var draws = Enumerable.Range(0, PairsPerStep)
                .Select(_ => (Case: Draw(odds, dice.Uniform(0, allOdds)), Nudges: Array.ConvertAll(at, _ => dice.Normal(Nudge)))).ToList();
            double[] gains = RecordBench.Each(draws, draw =>
            {
                double Score(int sign) => cases[draw.Case].Score(Moved(start, [.. at.Zip(draw.Nudges, (x, nudge) => x + sign * nudge)]));
                return (Score(1) - Score(-1)) * weights[draw.Case] * allOdds / odds[draw.Case];
            });
            for (int i = 0; i < at.Length; i++)
            {
                double gradient = draws.Zip(gains, (draw, gain) => gain * draw.Nudges[i]).Average() / (2 * Nudge * Nudge);
                at[i] += Math.Clamp(Gain * gradient, -LongestStep, LongestStep) - Homing * at[i];
                sum[i] += step >= steps / 2 ? at[i] / (steps - steps / 2) : 0;
            }
        }
        return Moved(start, sum);
    }

    public string Describe(Tuning tuning) => string.Join(',', constants.Select(constant => $"{constant.Name}={constant.GetValue(tuning):G3}"));

    private static int Draw(double[] odds, double point)
    {
        int drawn = 0;
        while (drawn < odds.Length - 1 && (point -= odds[drawn]) > 0)
            drawn++;
        return drawn;
    }

    private Tuning Moved(Tuning start, double[] logarithms)
    {
        var moved = start with { };
        foreach (var (constant, logarithm) in constants.Zip(logarithms))
            constant.SetValue(moved, (double)constant.GetValue(start)! * Math.Exp(logarithm));
        return moved;
    }
}
