using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>How far the plant has come since the block before.</summary>
/// <param name="Seconds">By the clock.</param>
/// <param name="Blocks">The same, in usual blocks.</param>
/// <param name="Moved">How far the conditions have moved, as a logarithm.</param>
internal readonly record struct Passage(double Seconds, double Blocks, double Moved);

/// <summary>What a variance of 1 in each of a measurement's own swings amounts to at one block, as a standard deviation.</summary>
/// <param name="Scatter">It grows where the thermometers matter more, and in a short block.</param>
/// <param name="Wander">Also the misfit's.</param>
/// <param name="Drift">What sound instruments drift by, within their class.</param>
/// <param name="Stray">That of the misfit at remote conditions.</param>
/// <param name="Settling">That of the scatter while the temperatures settle.</param>
internal readonly record struct Scales(double Scatter, double Wander, double Drift, double Stray = 0, double Settling = 0);

/// <summary>The states that one measurement has to itself: constant + Σ coefficient·term + wanders + misfit + drift.</summary>
internal sealed class Channel(Regression regression, int first)
{
    private static readonly Tuning Tuning = Tuning.Default;

    private readonly int[] used = regression.UsedTerms;
    private Moments perWander, scatterPrecision, usualDrift;
    private Scales scales;
    private double misfitRenewed, upsets, blocksSeen;

    public Swings Swings => regression.Swings;

    /// <summary>Where a step that the conditions have no part in is put: the wander that lasts for days.</summary>
    public int Lasting => first + 2;

    /// <summary>The variance of the latest block's scatter.</summary>
    public double ScatterVariance => Swings.Scatter * scales.Scatter * scales.Scatter
        + Tuning.WhiteStray * Swings.Stray.Variance * scales.Stray * scales.Stray
        + Swings.Settling.Variance * scales.Settling * scales.Settling;

    /// <summary>The chance of an upset in a block, from how many there have been.</summary>
    public double UpsetHazard => Tuning.RareHazard + upsets / Math.Max(blocksSeen, Tuning.MemoryBlocks);

    /// <summary>The standard deviation of the swings in which a change could hide for days.</summary>
    public double Hiding
    {
        get
        {
            double ofWanders = (Swings.Wander(1) / 2 + Swings.Wander(2) + Swings.Wander(3)) * Statistics.Square(UsualWander);
            return scatterPrecision.Count == 0 ? 0 : Math.Sqrt(ofWanders + Swings.Scatter / scatterPrecision.Mean / Tuning.LastingBlocks);
        }
    }

    public int Misfit => first + Swings.Wanders;

    public int Stray => Misfit + 1;

    public int Drift => Stray + 1;

    public int Constant => Drift + 1;

    /// <summary>The first state after its own.</summary>
    public int End => FirstTerm + used.Length;

    // A harmonic mean, as the best blocks carry the evidence.
    private double UsualWander => perWander.Count > 0 ? 1 / perWander.Mean : 1;

    private int FirstTerm => Constant + 1;

    /// <summary>Starts from the regression's priors, and from a constant that is known this well.</summary>
    public void Begin(Filter filter, double constantVariance)
    {
        for (int wander = 0; wander < Swings.Wanders; wander++)
            filter.Set(first + wander, 0, Swings.Wander(wander));
        filter.Set(Misfit, 0, Swings.Misfit.Variance);
        filter.Set(Stray, 0, Swings.Stray.Variance);
        filter.Set(Constant, regression.Constant, constantVariance);
        for (int i = 0; i < used.Length; i++)
            filter.Set(FirstTerm + i, regression.Priors[used[i]].Mean, Statistics.Square(regression.Priors[used[i]].Spread));
        Publish(filter);
    }

    /// <summary>A slow state gets the usual scale. With the latest, the filter would use it to explain the conditions' effect.</summary>
    public void Scale(in Scales latest, double remoteness = 0, double settling = 0)
    {
        scales = latest with { Stray = Math.Max(latest.Wander, UsualWander) * remoteness, Settling = settling };
        perWander.Add(1 / latest.Wander, Tuning.MemoryBlocks);
        scatterPrecision.Add(1 / Statistics.Square(latest.Scatter), Tuning.MemoryBlocks);
        usualDrift.Add(latest.Drift, Tuning.MemoryBlocks);
    }

    /// <summary>The weight of a wander, the misfit or the drift in the measurement.</summary>
    public double WeightOf(int state) =>
        state == Drift ? usualDrift.Mean
        : state == Stray ? scales.Stray
        : state == first || state == Misfit ? scales.Wander
        : UsualWander;

    /// <summary>An upset that was decided shows how far, and how often, the plant moves by itself.</summary>
    public void Admit(in Jump upset)
    {
        if (upset.State == Misfit || upset.State == Stray)
        {
            (upset.State == Misfit ? ref Swings.Misfit : ref Swings.Stray).Admit(upset.Size);
            return;
        }
        Swings.Admit(Math.Abs(upset.Size), Swings.TimeConstant(Lasting - first));
        upsets++;
    }

    /// <summary>Returns how many there have lately been.</summary>
    public double CountUpset() => ++upsets;

    /// <summary>Makes room for an upset of about this size in the measurement. The next blocks measure it.</summary>
    public void Upset(Filter filter, double size)
    {
        size = Math.Abs(size) / WeightOf(Lasting);
        filter.Loosen(Lasting, size * size);
        Swings.Admit(size, Swings.TimeConstant(Lasting - first));
        Swings.Forget();
    }

    /// <summary>Takes the swings for none, where what moved them has been found to be something else.</summary>
    public void Calm(Filter filter)
    {
        for (int state = first; state <= Drift; state++)
            filter[state] = 0;
    }

    public void Describe(StateArchive archive)
    {
        scales = new(archive.Exchange(scales.Scatter), archive.Exchange(scales.Wander), archive.Exchange(scales.Drift));
        perWander.Describe(archive);
        scatterPrecision.Describe(archive);
        usualDrift.Describe(archive);
        archive.Field(ref upsets).Field(ref blocksSeen);
    }

    /// <summary>-1 for a term that is not in use.</summary>
    public int StateOf(int term) => Array.IndexOf(used, term) is >= 0 and var place ? FirstTerm + place : -1;

    public void Predict(Filter filter, in Passage passage)
    {
        for (int wander = 0; wander < Swings.Wanders; wander++)
            filter.Fade(first + wander, Math.Exp(-passage.Blocks / Swings.TimeConstant(wander)), Swings.Wander(wander));
        double kept = Math.Exp(-passage.Moved);
        filter.Fade(Misfit, kept, Swings.Misfit.Variance);
        filter.Fade(Stray, kept, Swings.Stray.Variance);
        misfitRenewed = 1 - kept * kept;
        filter.Fade(Drift, Math.Exp(-passage.Seconds / Tuning.Drift.Seconds), 1);
        double remembered = 1 - 1 / (Tuning.SwingsWorth.Memory * Tuning.MemoryBlocks);
        (upsets, blocksSeen) = (remembered * upsets, remembered * blocksSeen + 1);
    }

    /// <summary>Writes its states' weights in a measurement, and returns what its wanders, misfit and drift add to that.</summary>
    public double Weigh(Filter filter, Span<double> weights, in Terms terms)
    {
        weights[Constant] = 1;
        WeighTerms(weights, terms, 1);
        return WeighSwing(filter, weights, first) + WeighSwing(filter, weights, Misfit) + WeighSwing(filter, weights, Stray)
            + WeighSlowPart(filter, weights);
    }

    public void WeighTerms(Span<double> weights, in Terms terms, double factor)
    {
        for (int i = 0; i < used.Length; i++)
            weights[FirstTerm + i] = factor * terms[used[i]];
    }

    /// <summary>Writes the weights of the drift, and of all wanders but the quickest, and returns what they add.</summary>
    public double WeighSlowPart(Filter filter, Span<double> weights)
    {
        double sum = WeighSwing(filter, weights, Drift);
        for (int state = first + 1; state < Misfit; state++)
            sum += WeighSwing(filter, weights, state);
        return sum;
    }

    public void Learn(in Residual measured, double weight) =>
        Swings.Learn(measured, scales, misfitRenewed < Tuning.TellingRenewal ? 0 : misfitRenewed, weight);

    /// <summary>Copies the constant and the coefficients to the regression.</summary>
    public void Publish(Filter filter)
    {
        regression.Constant = filter[Constant];
        for (int i = 0; i < used.Length; i++)
            regression.Coefficients[used[i]] = filter[FirstTerm + i];
    }

    private double WeighSwing(Filter filter, Span<double> weights, int state) => (weights[state] = WeightOf(state)) * filter[state];
}
