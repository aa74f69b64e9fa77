namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Follows the fouling resistance at whatever pace the data show. It learns how much the readings wander by weighing a
/// <see cref="PaceBank"/> for each kind of wander, passes over outliers, and takes a step once it has lasted.
/// </summary>
internal sealed class LevelTracker
{
    private const double EvidenceMemoryBlocks = 2000;

    // As a logarithm of odds. No kind of wander falls so far behind that it cannot come back.
    private const double FurthestBehind = 30;

    private const double UpsetSigmas = 3.5;

    // Where one value is to be believed, it need stand out only this far from the doubt about its conditions.
    private const double ExpectedStepSigmas = 2;

    private const double LeastOutlierRate = 0.003;
    private const double MostOutlierRate = 0.2;
    private const double OutlierMemoryBlocks = 500;

    // Wander as a share of the resistance, with time constants in blocks: none, then quick and slow of three sizes.
    private readonly PaceBank[] banks =
        [new(0, 1), new(0.003, 6), new(0.01, 6), new(0.03, 6), new(0.003, 48), new(0.01, 48), new(0.03, 48)];

    private readonly double[] logOdds = new double[7];
    private PaceFilter combined;
    private double outlierRate = LeastOutlierRate, wander;

    // Outliers in a row on one side: positive above the level.
    private int oddRun;

    public double Level => combined.Level;

    public double Variance => combined.LevelVariance;

    /// <summary>Per block.</summary>
    public double Slope => combined.Slope;

    public double SlopeDeviation => Math.Sqrt(combined.SlopeVariance);

    /// <summary>The standard deviation of the readings' wander, as a share of the whole resistance.</summary>
    public double Wander => wander;

    /// <summary>
    /// How far the latest values stand above the level, as wander or as a change that it has yet to believe.
    /// </summary>
    public double Pending => combined.Wander;

    /// <summary>The last value less what was expected.</summary>
    public double Innovation { get; private set; } = double.NaN;

    public double InnovationDeviation { get; private set; } = double.NaN;

    /// <summary>The share of the last innovation that went into the level.</summary>
    public double Gain { get; private set; }

    /// <summary>Whether the last value may be the first of a step down, which the level does not show yet.</summary>
    public bool MayHaveFallen => oddRun < 0;

    /// <summary>Whether the last value was passed over as part of an upset.</summary>
    public bool HeldOff { get; private set; }

    /// <summary>The share of recent values that were outliers, beyond what any plant has.</summary>
    public double ExcessOutlierRate => outlierRate - LeastOutlierRate;

    /// <summary>Starts anew at a level. What it has learned of the wander is kept.</summary>
    public void Start(in LevelReading first)
    {
        foreach (var bank in banks)
            bank.Start(first);
        oddRun = 0;
        Combine();
    }

    public void Expect(double outliers) => outlierRate = Math.Clamp(outliers, LeastOutlierRate, MostOutlierRate);

    /// <summary>Takes a step in the level that was found elsewhere.</summary>
    public void Restart(in LevelReading at)
    {
        foreach (var bank in banks)
            bank.Restart(at);
        oddRun = 0;
        Combine();
    }

    /// <summary>The level may have moved unseen, by about this much.</summary>
    public void Loosen(double deviation)
    {
        foreach (var bank in banks)
            bank.Loosen(deviation * deviation);
        combined.Loosen(deviation * deviation);
    }

    /// <summary>Follows a correction of the baseline.</summary>
    public void Shift(double by)
    {
        foreach (var bank in banks)
            bank.Shift(by);
        combined.Level += by;
    }

    /// <param name="next">The next block.</param>
    /// <param name="blocksToStep">How many outliers in a row, on one side, are a step.</param>
    /// <param name="holdsOff">Whether outliers are kept from the quick paces too, which would follow an upset of a few blocks.</param>
    public void Update(in LevelReading next, int blocksToStep, bool holdsOff)
    {
        Innovation = next.Value - combined.Expected - next.Blocks * combined.Slope;
        InnovationDeviation = Math.Sqrt(combined.ExpectedVariance + next.Variance + next.Unfamiliar);
        double outlier = 1;
        Gain = 0;
        HeldOff = holdsOff && Math.Abs(Innovation) > UpsetSigmas * InnovationDeviation;
        if (!HeldOff)
        {
            for (int i = 0; i < banks.Length; i++)
                logOdds[i] += Math.Log(banks[i].Update(next, outlierRate)) - logOdds[i] / EvidenceMemoryBlocks;
            outlier = Combine();
        }
        outlierRate =
            Math.Clamp(outlierRate + (outlier - outlierRate) / OutlierMemoryBlocks, LeastOutlierRate, MostOutlierRate);

        int side = Math.Sign(Innovation);
        double explicable = UpsetSigmas * UpsetSigmas * (Variance + next.Variance)
            + ExpectedStepSigmas * ExpectedStepSigmas * next.Unfamiliar;
        bool odd = outlier >= 0.5 || (blocksToStep == 1 && Innovation * Innovation > explicable);
        oddRun = !odd ? 0 : oddRun * side > 0 ? oddRun + side : side;
        if (Math.Abs(oddRun) < blocksToStep)
            return;
        Restart(next);
        (Gain, HeldOff) = (1, false);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref outlierRate).Field(ref oddRun).Fields(logOdds);
        for (int i = 0; i < banks.Length; i++)
            banks[i].Describe(archive.Section($"bank{i}"));
        Combine();
    }

    /// <returns>The probability that the last value was an outlier.</returns>
    private double Combine()
    {
        double best = double.NegativeInfinity, sum = 0, outlier = 0, gain = 0, wanderSquared = 0;
        foreach (double odds in logOdds)
            best = Math.Max(best, odds);
        for (int i = 0; i < banks.Length; i++)
        {
            logOdds[i] = Math.Max(logOdds[i] - best, -FurthestBehind);
            double weight = Math.Exp(logOdds[i]);
            sum += weight;
            combined.Blend(banks[i].Combined, weight / sum);
            outlier += weight * banks[i].Outlier;
            gain += weight * banks[i].Gain;
            wanderSquared += weight * Statistics.Square(banks[i].Wander);
        }
        (Gain, wander) = (gain / sum, Math.Sqrt(wanderSquared / sum));
        return outlier / sum;
    }
}
