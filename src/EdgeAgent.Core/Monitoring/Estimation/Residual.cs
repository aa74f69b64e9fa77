namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>One measurement against what the model expected of it.</summary>
/// <param name="Innovation">The measured value less the expected one.</param>
/// <param name="Variance">The innovation's, by the model.</param>
/// <param name="WildRatio">The <see cref="Ratio"/> beyond which it is an outlier.</param>
internal readonly record struct Residual(double Innovation, double Variance, double WildRatio)
{
    public static Residual None { get; } = new(double.NaN, double.NaN, double.NaN);

    /// <summary>The squared innovation over its variance: 1 on average, while the model holds.</summary>
    public double Ratio => Innovation * Innovation / Variance;

    public bool IsWild => Ratio > WildRatio;

    /// <summary>
    /// −2 ln likelihood, but for the variance's own part. It is Gaussian until the measurement is wild, and Cauchy beyond.
    /// </summary>
    public double Cost => Ratio is var ratio && ratio > WildRatio ? WildRatio + 2 * Math.Log(ratio / WildRatio) : ratio;

    public Residual Exchange(StateArchive a) => new(a.Exchange(Innovation), a.Exchange(Variance), a.Exchange(WildRatio));

    /// <summary>The variance with which it is taken, so that the wilder it is, the less it moves anything.</summary>
    public double TakenVariance => IsWild ? Variance * Statistics.Square(Ratio / WildRatio) : Variance;
}
