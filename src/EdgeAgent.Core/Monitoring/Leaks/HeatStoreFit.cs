using static EdgeAgent.Core.Monitoring.Leaks.HeatTerms;

namespace EdgeAgent.Core.Monitoring.Leaks;

/// <summary>
/// The sound exchanger's coefficients of the <see cref="HeatTerms"/>, by Bayesian regression, and how far later data put the
/// cold volume from them once every other coefficient has had its say.
/// </summary>
internal sealed class HeatStoreFit
{
    // Filtered rows half a filter time apart share their errors: about this many are worth one.
    private const double RowsPerIndependent = 3;
    private const double LeastErrorK = 0.002;

    // What is known beforehand. Stores are shares of the configured cold volume's, and the metal adds to both.
    private const double UsualStore = 1.2, ColdStoreDoubt = 0.5, HotStoreDoubt = 2, LagDoubtSeconds = 10, LeastLagDoubt = 0.1;
    private const double MeterDoubt = 0.1, OffsetDoubtK = 0.5, ShapeDoubt = 0.5;

    // The least that the fit may find: most of the configured cold volume, and no hot store, with some room for its error.
    // The cold store must clear that by its own deviation, up to the margin: a vague one is mostly the prior's.
    private const double LeastColdStore = 0.6, LeastHotStore = -0.05, MostMargin = 0.3;

    // What may change in a sound exchanger: the instruments drift, and per unit of change in ln UA or ln flow the wall's temperature
    // moves between the streams, deposit takes the place of fluid, and the lags and the shape of the response change.
    private const double MeterDrift = 0.02, OffsetDriftK = 0.3, LeastChange = 0.05;
    private const double WallShift = 0.1, StoreShift = 0.02, LagShift = 0.05, ShapeShift = 0.05;

    private readonly NormalEquations sound = new(Count);
    private readonly double[] coefficients = new double[Count], covariance = new double[Count * Count], precision = new double[Count * Count];
    private double errorVariance = 1, lagDoubt = LeastLagDoubt;

    public double Rows => sound.Count;

    /// <summary>If not, the volume is wrongly configured, or what moves is the readings and not the fluids.</summary>
    public bool IsPhysical => coefficients[ColdStore] - Math.Min(Math.Sqrt(covariance[ColdStore * Count + ColdStore]), MostMargin) > LeastColdStore
        && coefficients[HotStore] > LeastHotStore;

    /// <summary>Of one row, in K².</summary>
    public double ErrorVariance => errorVariance;

    public void Forget(double residence)
    {
        sound.Clear();
        (errorVariance, lagDoubt) = (1, Math.Max(LeastLagDoubt, LagDoubtSeconds / residence));
    }

    public void Fade(double kept) => sound.Fade(kept);

    public void Learn(NormalEquations batch, double weight)
    {
        sound.Add(batch, weight);
        // The error and the coefficients depend on each other.
        for (int pass = 0; pass < 3; pass++)
        {
            Solve();
            errorVariance = sound.SquaredError(coefficients) / Math.Max(Rows - Count, Rows / 4) + LeastErrorK * LeastErrorK;
        }
    }

    /// <summary>Sets how much else may have changed since learning.</summary>
    /// <param name="change">In ln UA and ln flow.</param>
    /// <param name="balanceShift">In ln of the hot duty over the cold one.</param>
    public void Allow(double change, double balanceShift)
    {
        Span<double> doubt = stackalloc double[Count * Count];
        covariance.CopyTo(doubt);
        change = Math.Max(change, LeastChange);
        for (int i = 0; i < Count; i++)
        {
            doubt[i * Count + i] += Statistics.Square(i switch
            {
                < FirstLag => StoreShift * change,
                < MeterError => LagShift * lagDoubt * change,
                MeterError => MeterDrift + balanceShift,
                < FirstShape => OffsetDriftK,
                _ => ShapeShift * change,
            });
        }
        Span<double> wall = stackalloc double[Count];
        (wall[ColdStore], wall[HotStore]) = (-WallShift * change, WallShift * change);
        Vectors.AddOuter(doubt, 1, wall);
        // One flowmeter has moved and nobody knows which, so every coefficient is in doubt by half of the shift: two deviations.
        Vectors.AddOuter(doubt, Statistics.Square(balanceShift / 4), coefficients);
        if (Cholesky.TryFactor(doubt, Count))
            Cholesky.Invert(doubt, precision, Count);
    }

    /// <summary>Generalised least squares for the volume alone, with the other changes that <see cref="Allow"/> set as its noise.</summary>
    public VolumeChange Compare(NormalEquations later)
    {
        double weight = 1 / (RowsPerIndependent * errorVariance);
        Span<double> factor = stackalloc double[Count * Count], unexplained = stackalloc double[Count], mimic = stackalloc double[Count];
        precision.CopyTo(factor);
        for (int i = 0; i < Count; i++)
            Vectors.AddScaled(factor.Slice(i * Count, Count), weight, later.Row(i));
        if (!Cholesky.TryFactor(factor, Count))
            return VolumeChange.Unknown;
        later.Unexplained(coefficients, unexplained);
        var own = later.Row(ColdStore);
        Vectors.AddScaled(mimic, weight, own);
        Cholesky.Solve(factor, mimic);
        double information = own[ColdStore] - Vectors.Dot(mimic, own), evidence = unexplained[ColdStore] - Vectors.Dot(mimic, unexplained);
        return information > 0 ? new(evidence / information, 1 / Math.Sqrt(weight * information)) : VolumeChange.Unknown;
    }

    /// <summary>A batch's error per row, in K², that no change of volume explains.</summary>
    public double ErrorOf(NormalEquations batch)
    {
        var own = batch.Row(ColdStore);
        double along = batch.WithTarget[ColdStore] - Vectors.Dot(own, coefficients);
        return Math.Max(0, batch.SquaredError(coefficients) - along * along / own[ColdStore]) / batch.Count;
    }

    public void Describe(StateArchive archive) =>
        sound.Describe(archive.Field(ref errorVariance).Field(ref lagDoubt).Fields(coefficients).Fields(covariance));

    private void Solve()
    {
        double weight = 1 / (RowsPerIndependent * errorVariance);
        Span<double> factor = stackalloc double[Count * Count], solution = stackalloc double[Count];
        for (int i = 0; i < Count; i++)
        {
            var (mean, doubt) = Prior(i);
            Vectors.AddScaled(factor.Slice(i * Count, Count), weight, sound.Row(i));
            factor[i * Count + i] += 1 / (doubt * doubt);
            solution[i] = weight * sound.WithTarget[i] + mean / (doubt * doubt);
        }
        if (!Cholesky.TryFactor(factor, Count))
            return;
        Cholesky.Solve(factor, solution);
        solution.CopyTo(coefficients);
        Cholesky.Invert(factor, covariance, Count);
    }

    private (double Mean, double Doubt) Prior(int term) => term switch
    {
        ColdStore => (UsualStore, ColdStoreDoubt),
        HotStore => (UsualStore, HotStoreDoubt),
        < MeterError => (0, lagDoubt),
        MeterError => (0, MeterDoubt),
        < FirstShape => (0, OffsetDoubtK),
        _ => (0, ShapeDoubt),
    };
}

/// <summary>A change of the cold volume and its standard deviation, as shares of the configured volume.</summary>
internal readonly record struct VolumeChange(double Share, double Deviation)
{
    public static VolumeChange Unknown => new(0, double.PositiveInfinity);
}
