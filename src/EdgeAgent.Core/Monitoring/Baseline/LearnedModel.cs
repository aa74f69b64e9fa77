namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// How a quantity depends on the conditions, learned for life by robust Bayesian regression on their quick swings.
/// A swing says nothing of the level, so the value at the anchor, where the level was set, never changes.
/// </summary>
internal sealed class LearnedModel
{
    /// <summary>How many values the scatter of one pass is worth in the next.</summary>
    public const double GuessWorth = 4;

    // Swings are between means of 1 to 32 blocks. Beyond means of two days a swing is not quick, and fouling may drive
    // it.
    private const int Scales = 6;
    private const double LongestMeanSeconds = 2 * 86400;

    // The lags are differences, so their quickest swings are mostly noise, which would pull their coefficients to zero.
    private const int BlocksForLags = 4;

    // Neighbouring swings, and the scales, share their blocks.
    private const double IndependentShare = 0.4;

    // No one swing fixes a slope better than this, however large it is: something else may have changed with it.
    private const double SlopeDoubtPerSwing = 0.05;

    // The same for the user's conditions, whose slopes have no known size: as a share of their effect.
    private const double ContextDoubtPerSwing = 0.1;

    // And the share of their effect that stays in doubt, as its shape is a guess.
    private const double ContextFormError = 0.04;

    // Of the Student's t that weighs each swing. A cleaning or a wild block then counts for next to nothing.
    private const double Degrees = 4;

    // Evidence fades only as more comes in, over about this many true swings.
    private const double MemorySwings = 5000;

    // The equations are solved again after this many swings, or at once after one that says something new.
    private const int SwingsPerSolve = 256;
    private const double NewsShare = 0.1;

    private const double FirstNoiseGuess = 0.02;

    private readonly Prior[] priors;
    private readonly double[] information, covariance;
    private readonly SwingScale[] scales = new SwingScale[Scales];
    private readonly SwingGate gate = new();
    private Terms coefficients, anchor, score;
    private Evidence held;
    private Drivers beforeHeld;
    private double valueAtAnchor, news;
    private int blocksHeld, unsolvedSwings, trueSwings;
    private bool inPass;

    public LearnedModel(Prior[] priors)
    {
        this.priors = priors;
        (information, covariance) = (new double[N * N], new double[N * N]);
        for (int term = 0; term < N; term++)
            Assume(term, priors[term].Mean, priors[term].Spread);
        scales[0].Scatter.Start(FirstNoiseGuess, worth: 1);
    }

    /// <summary>The standard deviation of an ordinary block's noise.</summary>
    public double Noise => scales[0].Scatter.Deviation;

    public ref readonly Terms Coefficients => ref coefficients;

    /// <summary>The terms at which the level was set.</summary>
    public ref readonly Terms Anchor => ref anchor;

    /// <summary>The value where every term is zero.</summary>
    public double Constant => valueAtAnchor - Explained(anchor);

    /// <summary>The number of terms in use. The others' coefficients stay zero.</summary>
    private int N => priors.Length;

    public double Explained(in Terms terms) => Vectors.Dot(coefficients[..N], terms);

    public void SetAnchor(in Terms terms, double value) => (anchor, valueAtAnchor) = (terms, value);

    /// <summary>Sets what is known of one coefficient, apart from all others.</summary>
    public void Assume(int term, double value, double deviation)
    {
        const double fixedVariance = 1e-18;
        coefficients[term] = value;
        covariance[term * N + term] = Math.Max(deviation * deviation, fixedVariance);
        information[term * N + term] = 1 / covariance[term * N + term];
    }

    /// <summary>Replaces a prior, for the passes to come.</summary>
    public void Expect(int term, Prior prior)
    {
        priors[term] = prior;
        Assume(term, prior.Mean, prior.Spread);
    }

    public double DeviationOf(int term) =>
        Statistics.InQuadrature(Math.Sqrt(covariance[term * N + term]), priors[term].FormError);

    /// <summary>The variance of the predicted difference between two sets of terms.</summary>
    public double Variance(in Terms to, in Terms from)
    {
        var apart = to;
        Vectors.AddScaled(apart, -1, from);
        double variance = Quadratic(apart) + Statistics.Square(ContextFormError * Term.OfContext(coefficients, apart));
        for (int term = 0; term < N; term++)
            variance += Statistics.Square(priors[term].FormError * apart[term]);
        return variance;
    }

    /// <summary>Takes the next block. It is used one block later, once it is known to be no spike.</summary>
    public void Learn(in Evidence block, in Observation at, Steps steps, double seconds)
    {
        gate.Set(at, Math.Exp(block.Drivers[Driver.Approach]), steps);
        if (blocksHeld > 0 && !(blocksHeld > 1 && gate.IsSpike(beforeHeld, held.Drivers, block.Drivers)))
            Climb(held, seconds);
        (beforeHeld, held) = (held.Drivers, block);
        blocksHeld = Math.Min(blocksHeld + 1, 2);
        if (!inPass && (unsolvedSwings >= SwingsPerSolve || news > NewsShare))
            Solve();
    }

    /// <summary>No swing will span this moment.</summary>
    public void Break()
    {
        blocksHeld = 0;
        foreach (ref var scale in scales.AsSpan())
            scale.Break();
    }

    /// <summary>
    /// Starts again from the priors, for one more pass over the same blocks. The last pass's fit only weighs them.
    /// </summary>
    public void BeginPass()
    {
        inPass = true;
        Break();
        gate.Loosen();
        Array.Clear(information);
        for (int term = 0; term < N; term++)
        {
            information[term * N + term] = PriorInformation(term);
            score[term] = priors[term].Spread == 0
                ? 0
                : (priors[term].Mean - coefficients[term]) * PriorInformation(term);
        }
        foreach (ref var scale in scales.AsSpan())
        {
            if (scale.Scatter.IsKnown)
                scale.Scatter.Start(scale.Scatter.Deviation, GuessWorth);
        }
    }

    public void EndPass()
    {
        trueSwings = 0;
        Solve();
        inPass = false;
    }

    /// <summary>For a model that was learned elsewhere.</summary>
    public void AssumeNoise(double deviation, double worth) => scales[0].Scatter.Start(deviation, worth);

    public void Describe(StateArchive archive)
    {
        archive.Field(ref valueAtAnchor).Field(ref blocksHeld).Field(ref unsolvedSwings).Field(ref trueSwings)
            .Field(ref news);
        archive.Fields(coefficients).Fields(anchor).Fields(score).Fields(beforeHeld).Fields(information)
            .Fields(covariance);
        held.Describe(archive.Section("held"));
        gate.Describe(archive.Section("gate"));
        for (int i = 0; i < Scales; i++)
            scales[i].Describe(archive.Section($"scale{i}"));
    }

    private double PriorInformation(int term) => 1 / Math.Max(Statistics.Square(priors[term].Spread), 1e-18);

    private void Climb(Evidence mean, double seconds)
    {
        for (int i = 0; i < Scales && (i < 2 || (1 << i) * seconds <= LongestMeanSeconds); i++)
        {
            bool paired = scales[i].Add(ref mean, out var swing, out bool hasSwing);
            if (hasSwing)
                Weigh(i, swing);
            if (!paired)
                return;
        }
    }

    private void Weigh(int index, in Evidence swing)
    {
        ref var scale = ref scales[index];
        if (!scale.Scatter.IsKnown)
            scale.Scatter.Start(2 * scales[index - 1].Scatter.Deviation, GuessWorth);
        var proven = ProvenTerms(ref scale, swing, blocks: 1 << index);
        double size = Vectors.Dot(proven[..(Term.Load + 1)], proven[..(Term.Load + 1)]);
        double residual = swing.Value - Explained(swing.Terms), doubt = Quadratic(proven);
        // Slower swings are never quieter than averaging makes them.
        double noise = Math.Max(scale.Scatter.Variance, scales[0].Scatter.Variance) * swing.Variance;
        double variance = noise + Statistics.Square(SlopeDoubtPerSwing) * size
            + Statistics.Square(ContextDoubtPerSwing) * SquaredContextEffect(proven, residual, doubt);
        double weight = IndependentShare / variance * Math.Min(
            1, (Degrees + 1) / (Degrees + residual * residual / (variance + doubt)));
        scale.Scatter.Add(residual / Math.Sqrt(swing.Variance));
        Vectors.AddOuter(information, weight, proven[..N]);
        Vectors.AddScaled(score, weight * residual, proven);
        news += weight * doubt;
        unsolvedSwings++;
        trueSwings += size > 0 || proven[Term.FirstContext..].ContainsAnyExcept(0) ? 1 : 0;
    }

    // While its coefficients are unknown, what is left unexplained is its effect.
    private double SquaredContextEffect(in Terms proven, double residual, double doubt) =>
        proven[Term.FirstContext..].ContainsAnyExcept(0)
            ? Statistics.Square(Term.OfContext(coefficients, proven)) + Math.Min(residual * residual, doubt)
            : 0;

    /// <summary>
    /// The swing's terms, with zero for those whose driver did not truly move. They are allowed for, but not learned.
    /// </summary>
    private Terms ProvenTerms(ref SwingScale scale, in Evidence swing, int blocks)
    {
        Span<bool> moved = stackalloc bool[Driver.Count];
        for (int driver = 0; driver < Driver.Count; driver++)
            moved[driver] = gate.IsTrue(driver, swing.Drivers[driver], blocks);
        moved[Driver.Load] = moved[Driver.Load] && scale.IsLoadImposed(swing);

        // A context often follows other conditions. Left out of their swings, its effect would be credited to them.
        bool othersMoved = moved[..(Driver.Load + 1)].Contains(true);
        for (int driver = Driver.FirstContext; driver < Driver.Count; driver++)
            moved[driver] |= othersMoved && gate.IsBeyondNoise(driver, swing.Drivers[driver], blocks);
        var proven = swing.Terms;
        for (int term = 0; term < Term.FirstLag; term++)
            proven[term] = priors[term].Spread > 0 && moved[Term.Drivers[term]] ? proven[term] : 0;
        if (blocks < BlocksForLags)
            proven[Term.FirstLag..Term.FirstContext].Clear();
        for (int term = Term.FirstContext; term < Term.Count; term++)
        {
            int driver = Driver.FirstContext + (term - Term.FirstContext) / Term.PerContext;
            proven[term] = term < N && moved[driver] ? proven[term] : 0;
        }
        return proven;
    }

    private void Solve()
    {
        double kept = 1 - trueSwings / MemorySwings;
        for (int i = 0; i < information.Length; i++)
            information[i] *= kept;
        for (int term = 0; term < N; term++)
            information[term * N + term] += (1 - kept) * PriorInformation(term);
        Span<double> factor = stackalloc double[N * N];
        information.CopyTo(factor);
        if (Cholesky.TryFactor(factor, N))
        {
            Cholesky.Solve(factor, score[..N]);
            Cholesky.Invert(factor, covariance, N);
            Vectors.AddScaled(coefficients, 1, score);
            KeepPhysical();
        }
        score = default;
        news = 0;
        unsolvedSwings = trueSwings = 0;
    }

    // A coefficient that is out of bounds is put back, and those that were traded against it follow.
    private void KeepPhysical()
    {
        for (int term = 0; term < N; term++)
        {
            if (priors[term].Spread == 0)
                continue;
            double back = Math.Clamp(coefficients[term], priors[term].Least, priors[term].Most) - coefficients[term];
            if (back != 0)
                Vectors.AddScaled(coefficients[..N], back / covariance[term * N + term], covariance.AsSpan(term * N, N));
        }
    }

    private double Quadratic(in Terms terms)
    {
        // The covariance is symmetric, so the part left of the diagonal counts twice.
        ReadOnlySpan<double> used = terms[..N];
        double sum = 0;
        for (int i = 0; i < used.Length; i++)
        {
            if (used[i] == 0)
                continue;
            ReadOnlySpan<double> row = covariance.AsSpan(i * used.Length, i + 1);
            sum += used[i] * (2 * Vectors.Dot(used[..i], row) + used[i] * row[i]);
        }
        return Math.Max(0, sum);
    }
}
