namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// How much one measurement moves of its own accord: its scatter, its wanders and its misfits, as variances. They are learned
/// for life. A right model's innovations are white, so too much or too little power in a band corrects the wander that lives
/// there.
/// </summary>
/// <param name="tuning">For its memory.</param>
/// <param name="ofBalance">Whether they are the balance's, which may shift either way, and depends little on the
/// conditions.</param>
internal sealed class Swings(Tuning tuning, bool ofBalance)
{
    public const int Quick = 0, Slow = 1, Wanders = 2;

    // No plant's instruments scatter less than the first, and a larger wander than the second could not be told from any fouling.
    private const double LeastScatter = 0.0003, MostWander = 0.3;

    // A wander's band reaches this factor to each side of its time constant.
    private const double BandReach = 2.83;

    // Running means of the surprise. The scatter's band lies between the first two, and each wander's between the next two.
    private readonly double[] means = new double[Wanders + 2], wanders = new double[Wanders];
    private double scatter, seen, precision, path, longestUpset;

    /// <summary>The misfit at any conditions, and the further misfit per unit of remoteness.</summary>
    public MisfitSize Misfit, Extrapolation;

    /// <summary>What the lags' terms miss of the stored heat. It is new in every block.</summary>
    public MisfitSize Settling;

    public double Scatter => scatter;

    /// <summary>The largest of the steps that came back: its days, times the square of its size as a share.</summary>
    public ref double LongestUpset => ref longestUpset;

    private double MisfitShare => ofBalance ? tuning.BalanceMisfitShare : 1;

    public double Wander(int wander) =>
        wander == Quick ? wanders[Quick] : Math.Max(wanders[Slow], Statistics.Square(tuning.SlowWanderShare) * wanders[Quick]);

    /// <summary>Starts from a guess of the standard deviations.</summary>
    public void Guess(double ofScatter, double ofWander)
    {
        scatter = Statistics.Square(Math.Max(ofScatter, LeastScatter));
        Array.Fill(wanders, Statistics.Square(Math.Min(ofWander, MostWander)));
        Misfit.Guess(0);
        Extrapolation.Guess(MisfitShare * tuning.Extrapolation);
        Settling.Guess(MostWander);
    }

    /// <summary>What has been learned becomes a mere guess, for one more pass over the same blocks.</summary>
    public void Doubt()
    {
        seen = path = 0;
        Misfit.Guess(Math.Sqrt(Misfit.Variance));
        Extrapolation.Guess(MisfitShare * tuning.Extrapolation);
        Settling.Guess(Math.Sqrt(Settling.Variance));
        Forget();
    }

    /// <summary>A misfit shows only when the conditions move, so it is not believed to be small until they have.</summary>
    /// <param name="moved">Since the block before.</param>
    /// <param name="range">That of the learned conditions.</param>
    public void Travel(double moved, double range)
    {
        path += moved;
        Misfit.AtLeast(MisfitShare * tuning.FirstMisfit * Math.Min(1, range) / Math.Sqrt(1 + path / tuning.FirstMisfitPath));
    }

    /// <summary>A jump has explained the recent innovations.</summary>
    public void Forget() => Array.Clear(means);

    /// <param name="measured">The latest, less what the suspected jumps explain of it.</param>
    /// <param name="scales">Its swings' weights.</param>
    /// <param name="renewed">The share of the misfits' variances that is new, as the conditions have moved.</param>
    /// <param name="tempo">For the wanders' time constants.</param>
    /// <param name="weight">The share of its variance that the scatter and the wanders answer for.</param>
    public void Learn(in Residual measured, in Scales scales, double renewed, Tempo tempo, double weight)
    {
        double most = tuning.WildSigmas, surprise = Math.Clamp(measured.Innovation / Math.Sqrt(measured.Variance), -most, most);
        ReadOnlySpan<double> blocks = [tempo.QuickWanderBlocks, tempo.SlowWanderBlocks];
        ReadOnlySpan<double> gains =
            [1, GainOf(blocks[Quick] / BandReach), GainOf(Math.Sqrt(blocks[Quick] * blocks[Slow])),
                GainOf(blocks[Slow] * BandReach)];
        seen += weight;
        precision += (scales.Wander * scales.Wander / measured.Variance - precision) / Math.Min(seen + 1, tuning.LastingBlocks);
        for (int i = 0; i < means.Length; i++)
            means[i] += gains[i] * (surprise - means[i]);

        scatter += weight * Excess(0, gains) * (scatter + wanders[Quick] / blocks[Quick]) / Memory(1);
        scatter = Math.Max(scatter, LeastScatter * LeastScatter);
        for (int wander = 0; wander < Wanders; wander++)
        {
            double change =
                weight * Excess(wander + 1, gains) * Spectrum(blocks[wander], blocks) / blocks[wander] / Memory(blocks[wander]);
            wanders[wander] = Math.Clamp(wanders[wander] + change, 0, MostWander * MostWander);
        }
        double excess = surprise * surprise - 1, perVariance = 1 / measured.Variance;
        Misfit.Learn(excess, renewed * scales.Wander * scales.Wander * perVariance, tuning);
        Extrapolation.Learn(excess, (renewed + tuning.RemoteScatter) * Statistics.Square(scales.Extrapolation) * perVariance,
            tuning);
        Extrapolation.AtLeast(MisfitShare * tuning.Extrapolation);
        Settling.Learn(excess, scales.Settling * scales.Settling * perVariance, tuning);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref scatter).Field(ref seen).Field(ref precision).Field(ref path).Field(ref longestUpset).Fields(wanders)
            .Fields(means);
        Misfit.Describe(archive);
        Extrapolation.Describe(archive);
        Settling.Describe(archive);
    }

    private static double GainOf(double blocks) => 1 / (0.5 + blocks);

    private double Memory(double blocks) =>
        Math.Min(seen + tuning.GuessWorth * (blocks + 1), tuning.MemoryBlocks + tuning.SwingsRemembered * blocks);

    /// <summary>A band's power over that of white innovations, less 1.</summary>
    private double Excess(int band, ReadOnlySpan<double> gains)
    {
        var (a, b) = (gains[band], gains[band + 1]);
        double ifWhite = a / (2 - a) + b / (2 - b) - 2 * a * b / (a + b - a * b);
        double swing = means[band] - means[band + 1], power = swing * swing / ifWhite;
        // A lasting change that has not yet been found leans the slow band its own way, so only the other side counts.
        if (band == 1 + Slow)
            power = swing * (ofBalance ? means[^1] : 1) < 0 ? 2 * power : 0;
        return Math.Min(power, Statistics.Square(tuning.WildSigmas)) - 1;
    }

    /// <summary>The power at the frequency 1/T: Φ = scatter + Σ 2σ²τ / (1 + τ²/T²), and at least the innovations' own.</summary>
    private double Spectrum(double period, ReadOnlySpan<double> blocks)
    {
        double power = scatter;
        for (int wander = 0; wander < Wanders; wander++)
            power += 2 * Wander(wander) * blocks[wander] / (1 + Statistics.Square(blocks[wander] / period));
        return Math.Max(power, 1 / precision);
    }
}
