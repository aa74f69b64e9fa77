using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// What a variance of 1 in each of a measurement's own swings amounts to at one block, as a standard deviation.
/// </summary>
/// <param name="Scatter">It grows where the thermometers matter more, and in a short block.</param>
/// <param name="Wander">Also the misfit's.</param>
/// <param name="Drift">What sound instruments drift by, within their class.</param>
/// <param name="Extrapolation">That of the misfit at remote conditions.</param>
/// <param name="Settling">That of the scatter while the temperatures settle.</param>
internal readonly record struct Scales(
    double Scatter, double Wander, double Drift, double Extrapolation = 0, double Settling = 0);

/// <summary>The states that one measurement has to itself: level + wanders + misfits + constant + Σ coefficient·term.</summary>
internal sealed class Channel(Regression regression, int first, Tuning tuning)
{
    // A block that renews less of the misfit than this cannot tell it from wander.
    private const double TellingRenewal = 0.1;

    private readonly int[] used = regression.UsedTerms;
    private Moments perWander, scatterPrecision, perDrift;
    private Scales scales;
    private double misfitRenewed, idling;

    public Swings Swings => regression.Swings;

    /// <summary>What lasts: the fouling, or the shift of the balance.</summary>
    public int Level => first;

    public int Constant => Extrapolation + 1;

    /// <summary>The first state after its own.</summary>
    public int End => FirstTerm + used.Length;

    /// <summary>The variance of the latest block's scatter.</summary>
    public double ScatterVariance => Swings.Scatter * scales.Scatter * scales.Scatter + Unsteadiness;

    /// <summary>The standard deviation of the mean of a shift's blocks, where nothing lasting has happened.</summary>
    public double Unrest => scatterPrecision.Count == 0 ? 0 : Math.Sqrt(
        Swings.Wander(Swings.Slow) * UsualWander * UsualWander + Swings.Scatter / scatterPrecision.Mean / tuning.LastingBlocks);

    /// <summary>That of what sound instruments drift by.</summary>
    public double UsualDrift => perDrift.Count > 0 ? 1 / perDrift.Mean : 0;

    // What a block scatters by beyond the usual, as it is remote, unsettled or near idling.
    private double Unsteadiness => tuning.RemoteScatter * ExtrapolationVariance
        + Swings.Settling.Variance * scales.Settling * scales.Settling + idling * idling;

    private double ExtrapolationVariance => Swings.Extrapolation.Variance * scales.Extrapolation * scales.Extrapolation;

    private int Misfit => WanderState(Swings.Wanders);

    private int Extrapolation => Misfit + 1;

    private int FirstTerm => Constant + 1;

    // A harmonic mean, as the best blocks carry the evidence.
    private double UsualWander => perWander.Count > 0 ? 1 / perWander.Mean : 1;

    /// <summary>Starts from the regression's priors, and from a constant that is known this well.</summary>
    public void Begin(Filter filter, double constantVariance)
    {
        for (int wander = 0; wander < Swings.Wanders; wander++)
            filter.Set(WanderState(wander), 0, Swings.Wander(wander));
        filter.Set(Misfit, 0, Swings.Misfit.Variance);
        filter.Set(Extrapolation, 0, Swings.Extrapolation.Variance);
        filter.Set(Constant, regression.Constant, constantVariance);
        for (int i = 0; i < used.Length; i++)
            filter.Set(FirstTerm + i, regression.Priors[used[i]].Mean, Statistics.Square(regression.Priors[used[i]].Spread));
        Publish(filter);
    }

    /// <summary>Takes the next block's scales, its remoteness, and the scatter that settling and a low load add to it.</summary>
    public void Scale(in Scales latest, double remoteness, double settling, double idle)
    {
        idling = idle;
        scales = latest with { Extrapolation = Math.Max(latest.Wander, UsualWander) * remoteness, Settling = settling };
        perWander.Add(1 / latest.Wander, tuning.MemoryBlocks);
        scatterPrecision.Add(1 / Statistics.Square(latest.Scatter), tuning.MemoryBlocks);
        perDrift.Add(1 / latest.Drift, tuning.MemoryBlocks);
    }

    /// <summary>-1 for a term that is not in use.</summary>
    public int StateOf(int term) => Array.IndexOf(used, term) is >= 0 and var place ? FirstTerm + place : -1;

    /// <param name="filter">Its own.</param>
    /// <param name="tempo">The model's.</param>
    /// <param name="blocks">The time since the block before, in usual blocks.</param>
    /// <param name="moved">How far the conditions have moved since, as a logarithm.</param>
    public void Predict(Filter filter, Tempo tempo, double blocks, double moved)
    {
        filter.Fade(WanderState(Swings.Quick), Math.Exp(-blocks / tempo.QuickWanderBlocks), Swings.Wander(Swings.Quick));
        filter.Fade(WanderState(Swings.Slow), Math.Exp(-blocks / tempo.SlowWanderBlocks), Swings.Wander(Swings.Slow));
        double kept = Math.Exp(-moved / tuning.MisfitReach);
        filter.Fade(Misfit, kept, Swings.Misfit.Variance);
        filter.Fade(Extrapolation, kept, Swings.Extrapolation.Variance);
        misfitRenewed = 1 - kept * kept;
    }

    /// <summary>
    /// Writes the weights of its states but the level, and returns what its wanders and misfits add to a measurement.
    /// </summary>
    public double Weigh(Filter filter, Span<double> weights, in Terms terms)
    {
        (weights[WanderState(Swings.Quick)], weights[Misfit]) = (scales.Wander, scales.Wander);
        // With the latest scale, the filter would use a slow state to explain the conditions' effect.
        (weights[WanderState(Swings.Slow)], weights[Extrapolation], weights[Constant]) = (UsualWander, scales.Extrapolation, 1);
        WeighTerms(weights, terms, 1);
        double sum = 0;
        for (int state = Level + 1; state < Constant; state++)
            sum += weights[state] * filter[state];
        return sum;
    }

    public void WeighTerms(Span<double> weights, in Terms terms, double factor)
    {
        for (int i = 0; i < used.Length; i++)
            weights[FirstTerm + i] = factor * terms[used[i]];
    }

    public void Learn(in Residual measured, Tempo tempo)
    {
        double weight = Math.Max(0, 1 - (Unsteadiness + misfitRenewed * ExtrapolationVariance) / measured.Variance);
        Swings.Learn(measured, scales, misfitRenewed < TellingRenewal ? 0 : misfitRenewed, tempo, weight);
    }

    /// <summary>Copies the constant and the coefficients to the regression.</summary>
    public void Publish(Filter filter)
    {
        regression.Constant = filter[Constant];
        for (int i = 0; i < used.Length; i++)
            regression.Coefficients[used[i]] = filter[FirstTerm + i];
    }

    public void Describe(StateArchive archive)
    {
        perWander.Describe(archive);
        scatterPrecision.Describe(archive);
        perDrift.Describe(archive);
    }

    private int WanderState(int wander) => first + 1 + wander;
}
