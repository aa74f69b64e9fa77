namespace EdgeAgent.Core.Planning;

/// <summary>One way in which the fouling may truly grow.</summary>
/// <param name="Shape">Through a cycle.</param>
/// <param name="Rate">What the shape is multiplied by outside the period, in K/W per second.</param>
/// <param name="TreatedRate">The same inside it.</param>
/// <param name="Unsteadiness">The standard deviation of the rate over months to come, as a share of it.</param>
internal readonly record struct Growth(GrowthShape Shape, double Rate, double TreatedRate, double Unsteadiness);

/// <summary>
/// Bayesian regression of a record's rises:
///
///     rise = shape(age) · (rate · seconds outside the period + treated rate · seconds inside) + errors
///
/// The errors are the scatter and the slow wander of the measurement, the plant's own changes of rate, and a rate of its own for each
/// cycle. Neither their sizes nor the shape are known, so each candidate counts by its evidence. That is what makes the intervals honest.
/// </summary>
internal sealed class GrowthFit
{
    public const int FewestRises = 6;

    // The measurement's wander as a share of 1/UA, and its memory as a share of the record.
    private static readonly double[] Wanders = [0.001, 0.003, 0.008, 0.025];
    private const double WanderMemory = 0.08;

    // The scatter as a multiple of what neighbouring bins show, which includes the other errors.
    private static readonly double[] Scatters = [0.6, 1.1];
    private const double LeastScatter = 1e-4;

    // Changes of rate as shares of the mean rate, and their memories as shares of the record.
    private static readonly double[] RateSwings = [0.05, 0.15, 0.35, 0.9], RateMemories = [0.03, 0.15], CycleSwings = [0.05, 0.25];

    private readonly List<Candidate> candidates = [];
    private readonly double[] cumulative;

    /// <param name="record">With at least <see cref="FewestRises"/>.</param>
    public GrowthFit(GrowthRecord record)
    {
        var rises = record.Rises;
        int n = rises.Count;
        LongestAge = Math.Max(record.PresentAge, rises.Max(rise => rise.To.Age));
        bool isTreated = rises.Exists(rise => rise.TreatedSeconds > 0);
        double deepest = Math.Max(rises.Max(rise => rise.To.Fouling), LeastScatter * record.Whole);
        var designs = GrowthShape.ByAge.Concat(isTreated ? GrowthShape.ByDeposit : []).Select(law => new Design(law.Shape, law.Prior, rises, LongestAge, deepest)).ToList();
        double span = rises[^1].To.Time - rises[0].From.Time, usualSeconds = Statistics.Median(rises.Select(rise => rise.To.Seconds));
        double meanRate = Math.Abs(rises.Sum(rise => rise.Size)) / rises.Sum(rise => rise.Seconds);
        double scatter = Math.Max(GrowthRecord.Scatter(rises), LeastScatter * record.Whole);

        double[] Matrix(Func<Rise, Rise, double> of) => [.. rises.SelectMany(row => rises.Select(column => of(row, column)))];
        double[] OfLevels(Func<Bin, Bin, double> of) => Matrix((a, b) => of(a.To, b.To) - of(a.To, b.From) - of(a.From, b.To) + of(a.From, b.From));
        double[] OfRates(Func<Rise, Rise, double> of) => Matrix((a, b) => meanRate * meanRate * a.Seconds * b.Seconds * of(a, b));
        double[] white = OfLevels((a, b) => a.Time == b.Time ? scatter * scatter * Math.Sqrt(usualSeconds / a.Seconds) : 0);
        double[] wander = OfLevels((a, b) => record.Whole * record.Whole * Math.Exp(-Math.Abs(a.Time - b.Time) / (WanderMemory * span)));
        double[] perCycle = OfRates((a, b) => a.To.Cycle == b.To.Cycle ? 1 : 0);
        double[][] swings = Array.ConvertAll(RateMemories, memory => OfRates((a, b) => Math.Exp(-Math.Abs(a.Time - b.Time) / (memory * span))));

        double[] sizes = [.. rises.Select(rise => rise.Size)], factor = new double[n * n];
        var errors = from ofWhite in Scatters
                     from ofWander in Wanders
                     from ofSwing in RateSwings
                     from swing in swings
                     from ofCycle in CycleSwings
                     select (ofWhite, ofWander, ofSwing, swing, ofCycle);
        foreach (var (ofWhite, ofWander, ofSwing, swing, ofCycle) in errors)
        {
            Array.Clear(factor);
            foreach (var (size, part) in (ReadOnlySpan<(double, double[])>)[(ofWhite, white), (ofWander, wander), (ofSwing, swing), (ofCycle, perCycle)])
                Vectors.AddScaled(factor, size * size, part);
            if (Cholesky.TryFactor(factor, n))
                AddCandidates(designs, factor, Whitened(factor, sizes), Statistics.InQuadrature(ofSwing / 2, ofCycle));
        }
        double best = candidates.Max(candidate => candidate.LogWeight), sum = 0;
        cumulative = [.. candidates.Select(candidate => sum += Math.Exp(candidate.LogWeight - best))];
    }

    /// <summary>In seconds. A shape's ages are shares of this.</summary>
    public double LongestAge { get; }

    public Growth Draw(Draws draws)
    {
        int place = Array.BinarySearch(cumulative, draws.Uniform() * cumulative[^1]);
        var (design, _, mean, treatedMean, root, unsteadiness) = candidates[place < 0 ? ~place : place];
        // Lᵀx = z gives x the covariance (LLᵀ)⁻¹.
        double treated = draws.Normal() / root.Treated, other = (draws.Normal() - root.Mixed * treated) / root.Other;
        return new(design.Shape, (mean + other) / design.MeanShape.Other, (treatedMean + treated) / design.MeanShape.Treated, unsteadiness);
    }

    // L⁻¹v, whose entries have independent errors of size 1.
    private static double[] Whitened(double[] factor, double[] values)
    {
        double[] result = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
            result[i] = (values[i] - Vectors.Dot(factor.AsSpan(i * values.Length, i), result.AsSpan(0, i))) / factor[i * values.Length + i];
        return result;
    }

    private void AddCandidates(List<Design> designs, double[] factor, double[] sizes, double unsteadiness)
    {
        double logRoot = Enumerable.Range(0, sizes.Length).Sum(i => Math.Log(factor[i * sizes.Length + i]));
        foreach (var design in designs)
        {
            double[] other = Whitened(factor, design.Other), treated = design.IsTreated ? Whitened(factor, design.Treated) : design.Treated;
            double rootOther = Math.Sqrt(Vectors.Dot(other, other)), mixed = Vectors.Dot(other, treated) / rootOther;
            double rootTreated = design.IsTreated ? Math.Sqrt(Vectors.Dot(treated, treated) - mixed * mixed) : 1;
            double alongOther = Vectors.Dot(other, sizes) / rootOther, alongTreated = (Vectors.Dot(treated, sizes) - mixed * alongOther) / rootTreated;
            double unexplained = Vectors.Dot(sizes, sizes) - alongOther * alongOther - alongTreated * alongTreated;
            double logWeight = Math.Log(design.Prior / (rootOther * rootTreated)) - logRoot - unexplained / 2, treatedMean = alongTreated / rootTreated;
            if (double.IsFinite(logWeight))
                candidates.Add(new(design, logWeight, (alongOther - mixed * treatedMean) / rootOther, treatedMean, (rootOther, mixed, rootTreated), unsteadiness));
        }
    }

    /// <summary>One shape and one size for each error, with the two mean rates and the Cholesky factor of their precision.</summary>
    private sealed record Candidate(
        Design Design, double LogWeight, double Mean, double TreatedMean, (double Other, double Mixed, double Treated) Root, double Unsteadiness);

    /// <summary>A shape's two regressors. Each is scaled to a mean of 1, so that no shape gains evidence from where the period lies.</summary>
    private sealed class Design
    {
        public Design(GrowthShape shape, double prior, List<Rise> rises, double longestAge, double deepest)
        {
            double[] rates = [.. rises.Select(rise => shape.RateBetween(rise.From.Age / longestAge, rise.To.Age / longestAge, (rise.From.Fouling + rise.To.Fouling) / 2 / deepest))];
            (double[] Regressor, double Mean) Scaled(Func<Rise, double> seconds)
            {
                double mean = rises.Sum(seconds) > 0 ? rises.Zip(rates, (rise, rate) => seconds(rise) * rate).Sum() / rises.Sum(seconds) : 1;
                return ([.. rises.Zip(rates, (rise, rate) => seconds(rise) * rate / mean)], mean);
            }
            var (other, treated) = (Scaled(rise => rise.Seconds - rise.TreatedSeconds), Scaled(rise => rise.TreatedSeconds));
            (Shape, Prior, Other, Treated, MeanShape) = (shape, prior, other.Regressor, treated.Regressor, (other.Mean, treated.Mean));
            IsTreated = Array.Exists(Treated, seconds => seconds > 0);
        }

        public GrowthShape Shape { get; }

        public double Prior { get; }

        public double[] Other { get; }

        public double[] Treated { get; }

        public bool IsTreated { get; }

        public (double Other, double Treated) MeanShape { get; }
    }
}
