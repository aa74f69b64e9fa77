namespace EdgeAgent.Core.Monitoring;

/// <summary>A block's value as the trackers take it.</summary>
/// <param name="Value">Its fouling resistance.</param>
/// <param name="Variance">That of its noise.</param>
/// <param name="Scale">The whole resistance. Wander and changes of pace are shares of it.</param>
/// <param name="Blocks">The time since the last value, in usual blocks.</param>
internal readonly record struct LevelReading(double Value, double Variance, double Scale, double Blocks = 1)
{
    /// <summary>
    /// More variance, from conditions unlike those that the level rests on. A step to this value takes them with it.
    /// </summary>
    public double Unfamiliar { get; init; }
}

/// <summary>
/// Filters for every pace of fouling under one kind of wander, weighted by their evidence. The plant may change pace at
/// any block, so they interact (Blom and Bar-Shalom's multiple model).
/// </summary>
/// <param name="wander">Its standard deviation, as a share of the whole resistance.</param>
/// <param name="wanderBlocks">Its time constant.</param>
internal sealed class PaceBank(double wander, double wanderBlocks)
{
    private const int Paces = 6;

    // Per block. The pace that comes next is drawn from those that the plant has shown, or else from any.
    private const double ChangeOfPace = 2e-3;
    private const double AnyPaceShare = 0.1;
    private const double HabitMemoryBlocks = 2000;

    // Outliers are taken as Cauchy, this many times wider than the noise.
    private const double OutlierWidth = 3;

    private readonly PaceFilter[] filters = new PaceFilter[Paces];
    private readonly double[] weights = new double[Paces], habits = new double[Paces];
    private PaceFilter combined;
    private double blocksSeen;

    /// <summary>The mixture of all paces.</summary>
    public ref readonly PaceFilter Combined => ref combined;

    public double Wander => wander;

    /// <summary>The probability that the last value was an outlier.</summary>
    public double Outlier { get; private set; }

    /// <summary>The share of the last innovation that went into the level.</summary>
    public double Gain { get; private set; }

    // How much the slope moves in a block: from not at all, through fouling of years, to a wash that takes a few rows.
    private static ReadOnlySpan<double> SlopeSteps => [0, 1e-6, 2e-5, 3e-4, 4e-3, 4e-2];

    // A quick pace does not last: these are added to its chance of changing.
    private static ReadOnlySpan<double> Briefness => [0, 0, 0.003, 0.02, 0.05, 0.15];

    /// <summary>Starts at a level, with any pace as likely as another.</summary>
    public void Start(in LevelReading first)
    {
        for (int pace = 0; pace < Paces; pace++)
        {
            filters[pace].SetSlope(0, Statistics.Square(first.Scale * SlopeSteps[Math.Min(pace + 1, Paces - 1)]));
            weights[pace] = 1.0 / Paces;
        }
        Restart(first);
    }

    /// <summary>Takes a step in the level. The pace is kept.</summary>
    public void Restart(in LevelReading at)
    {
        foreach (ref var filter in filters.AsSpan())
            filter.Restart(at.Value, at.Variance, Statistics.Square(wander * at.Scale));
        Combine();
    }

    public void Loosen(double levelVariance)
    {
        foreach (ref var filter in filters.AsSpan())
            filter.Loosen(levelVariance);
        combined.Loosen(levelVariance);
    }

    public void Shift(double by)
    {
        foreach (ref var filter in filters.AsSpan())
            filter.Level += by;
        combined.Level += by;
    }

    /// <returns>The probability density that it gave to this value.</returns>
    public double Update(in LevelReading next, double outlierRate)
    {
        double kept = Math.Exp(-next.Blocks / wanderBlocks), wanderVariance = Statistics.Square(wander * next.Scale);
        double noise = next.Variance + next.Unfamiliar;
        double width = OutlierWidth * Math.Sqrt(noise);
        double total = 0;
        double outliers = 0;
        double gain = 0;
        ChangePace();
        filters[0].SetSlope(0, 0);
        for (int pace = 0; pace < Paces; pace++)
        {
            ref var filter = ref filters[pace];
            filter.Predict(next.Blocks, Statistics.Square(next.Scale * SlopeSteps[pace]), kept, wanderVariance);
            double innovation = next.Value - filter.Expected, variance = filter.ExpectedVariance + noise;
            double ordinary = (1 - outlierRate) * Math.Exp(-innovation * innovation / (2 * variance)) / Math.Sqrt(Math.Tau * variance);
            double wild = outlierRate * width / (Math.PI * (width * width + innovation * innovation));
            outliers += weights[pace] * wild;
            weights[pace] *= ordinary + wild;
            total += weights[pace];
            gain += weights[pace] * filter.Correct(innovation, variance, ordinary / (ordinary + wild));
        }
        blocksSeen = Math.Min(blocksSeen + 1, HabitMemoryBlocks);
        for (int pace = 0; pace < Paces; pace++)
        {
            weights[pace] /= total;
            habits[pace] += (weights[pace] - habits[pace]) / blocksSeen;
        }
        (Outlier, Gain) = (outliers / total, gain / total);
        Combine();
        return total;
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref blocksSeen).Fields(weights).Fields(habits);
        foreach (ref var filter in filters.AsSpan())
            filter.Describe(archive);
        Combine();
    }

    private void ChangePace()
    {
        var changing = filters[0];
        double changed = 0;
        for (int pace = 0; pace < Paces; pace++)
        {
            double leaving = weights[pace] * (ChangeOfPace + Briefness[pace]);
            weights[pace] -= leaving;
            changed += leaving;
            changing.Blend(filters[pace], changed > 0 ? leaving / changed : 0);
        }
        for (int pace = 0; pace < Paces; pace++)
        {
            double arriving = changed * (AnyPaceShare / Paces + (1 - AnyPaceShare) * habits[pace]);
            weights[pace] += arriving;
            filters[pace].Blend(changing, arriving / weights[pace]);
        }
    }

    private void Combine()
    {
        combined = filters[0];
        double sum = weights[0];
        for (int pace = 1; pace < Paces; pace++)
        {
            sum += weights[pace];
            combined.Blend(filters[pace], sum > 0 ? weights[pace] / sum : 0);
        }
    }
}
