namespace EdgeAgent.Core.Planning;

/// <summary>Random numbers for intervals. They are the same each time, so one input always gives one answer.</summary>
internal sealed class Draws(int seed)
{
    private readonly Random random = new(seed);

    public double Uniform() => random.NextDouble();

    /// <summary>Box and Muller.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(Math.Tau * Uniform());

    /// <summary>The median, with the 90 % interval. It sorts the values.</summary>
    public static Estimate Summary(Span<double> values) =>
        new(Statistics.Quantile(values, 0.5), Statistics.Quantile(values, 0.05), Statistics.Quantile(values, 0.95));
}
