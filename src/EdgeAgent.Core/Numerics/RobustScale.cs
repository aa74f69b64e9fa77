namespace EdgeAgent.Core.Numerics;

/// <summary>
/// The standard deviation of values about zero, which a third of them may be too wild to spoil (Huber's proposal 2).
/// </summary>
internal struct RobustScale
{
    // No value counts for more than 1.5 deviations; a normal variable cut off there keeps 0.778 of its variance.
    private const double CutOffSquared = 2.25;
    private const double KeptVariance = 0.778;

    private const double Memory = 300;

    // Keeps a scale that has met only zeros able to grow again.
    private const double LeastVariance = 1e-8;

    private double variance, count;

    public readonly bool IsKnown => count > 0;

    public readonly double Variance => variance;

    public readonly double Deviation => Math.Sqrt(variance);

    /// <summary>Starts from a guess that is worth some number of values.</summary>
    public void Start(double deviation, double worth) =>
        (variance, count) = (Math.Max(deviation * deviation, LeastVariance), worth);

    public void Add(double value)
    {
        count = Math.Min(count + 1, Memory);
        double square = Math.Min(value * value, CutOffSquared * variance) / KeptVariance;
        variance = Math.Max(variance + (square - variance) / count, LeastVariance);
    }

    public void Describe(StateArchive archive) => archive.Field(ref variance).Field(ref count);
}
