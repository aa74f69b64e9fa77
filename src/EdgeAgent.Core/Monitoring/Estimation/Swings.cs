namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// How much one measurement moves of its own accord: its scatter, its wanders and its misfit, as variances. They are learned
/// for life. A right model's innovations are white, so too much or too little power in a band corrects the wander that lives there.
/// </summary>
internal sealed class Swings
{
    public const int Wanders = 4;

    // The scatter has a band of its own, before the wanders'.
    private const int Bands = Wanders + 1;

    private static readonly Tuning Tuning = Tuning.Default;

    // Band k lies between the running means with gains k and k + 1. The first of them is the innovation itself.
    private static readonly double[] Gains =
        [1, .. Enumerable.Range(0, Bands).Select(band => 1 / (0.5 + BlocksOf(band) / Math.Sqrt(Tuning.WanderBlocks.Spacing)))];

    private static readonly double[] WhitePowers = [.. Enumerable.Range(0, Bands).Select(band => WhitePower(Gains[band], Gains[band + 1]))];
    private static readonly double[] Blocks = [.. Enumerable.Range(0, Wanders).Select(BlocksOf)];
    private static readonly double[][] Responses =
        [.. Blocks.Select(at => Blocks.Select(own => 2 * own / (1 + Statistics.Square(own / at))).ToArray())];

    private readonly double[] learned = new double[Wanders], wanders = new double[Wanders], means = new double[Bands + 1];
    private double scatter, seen, precision;

    /// <summary>The misfit at any conditions, and the further misfit per unit of <see cref="Centre.Remoteness"/>.</summary>
    public MisfitSize Misfit, Stray;

    /// <summary>What the lags' terms miss of the stored heat. It is new in every block.</summary>
    public MisfitSize Settling;

    public double Scatter => scatter;

    /// <summary>A wander's time constant, in blocks.</summary>
    public static double TimeConstant(int wander) => Blocks[wander];

    public double Wander(int wander) => wanders[wander];

    /// <summary>Starts from a guess of the standard deviations.</summary>
    public void Guess(double ofScatter, double ofWander, double ofStray = 0)
    {
        scatter = Statistics.Square(Math.Max(ofScatter, Tuning.Least.Scatter));
        learned[0] = learned[1] = ofWander * ofWander;
        FillWanders();
        Misfit.Guess(Math.Min(ofWander, Tuning.FirstGuess.Misfit));
        Stray.Guess(Math.Max(ofWander, ofStray));
        Settling.Guess(Tuning.MostWander);
    }

    /// <summary>What has been learned becomes a mere guess, for one more pass over the same blocks.</summary>
    public void Doubt()
    {
        seen = 0;
        Misfit.Guess(Math.Sqrt(Misfit.Variance));
        Stray.Guess(Math.Sqrt(Stray.Variance));
        Settling.Guess(Math.Sqrt(Settling.Variance));
        Forget();
    }

    /// <summary>A jump has explained the recent innovations.</summary>
    public void Forget() => Array.Clear(means);

    /// <summary>A change that came and went was wander, whatever it was taken for.</summary>
    public void Admit(double size, double blocks)
    {
        int wander = 0;
        while (wander < Wanders - 1 && Blocks[wander] * Math.Sqrt(Tuning.WanderBlocks.Spacing) < blocks)
            wander++;
        learned[wander] = Math.Max(learned[wander], Statistics.Square(Math.Min(Tuning.AdmittedShare * size, Tuning.MostWander)));
        FillWanders();
    }

    /// <param name="measured">The latest.</param>
    /// <param name="scales">Its wanders' and its stray's weights.</param>
    /// <param name="renewed">The share of the misfits' variances that is new, as the conditions have moved.</param>
    /// <param name="weight">The chance that no jump is behind it.</param>
    public void Learn(in Residual measured, in Scales scales, double renewed, double weight)
    {
        double most = Tuning.WildSigmas, surprise = Math.Clamp(measured.Innovation / Math.Sqrt(measured.Variance), -most, most);
        seen++;
        precision += (scales.Wander * scales.Wander / measured.Variance - precision) / Math.Min(seen, Tuning.LastingBlocks);
        means[0] = surprise;
        for (int i = 1; i <= Bands; i++)
            means[i] += Gains[i] * (surprise - means[i]);

        scatter += weight * Excess(0) * (scatter + wanders[0] / Blocks[0]) / Memory(1);
        scatter = Math.Max(scatter, Statistics.Square(Tuning.Least.Scatter));
        for (int wander = 0; wander < Wanders; wander++)
        {
            double change = weight * Excess(wander + 1) * Spectrum(wander) / Blocks[wander] / Memory(Blocks[wander]);
            learned[wander] = Math.Clamp(learned[wander] + change, 0, Statistics.Square(Tuning.MostWander));
        }
        FillWanders();
        double excess = weight * (surprise * surprise - 1);
        Misfit.Learn(excess, renewed * scales.Wander * scales.Wander / measured.Variance);
        Stray.Learn(excess, (renewed + Tuning.WhiteStray) * scales.Stray * scales.Stray / measured.Variance);
        Settling.Learn(excess, scales.Settling * scales.Settling / measured.Variance);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref scatter).Field(ref seen).Field(ref precision).Fields(learned).Fields(means);
        Misfit.Describe(archive);
        Stray.Describe(archive);
        Settling.Describe(archive);
        FillWanders();
    }

    private static double BlocksOf(int wander) => Tuning.WanderBlocks.Quickest * Math.Pow(Tuning.WanderBlocks.Spacing, wander);

    /// <summary>The variance of the difference of two running means of the same white noise.</summary>
    private static double WhitePower(double a, double b) => a / (2 - a) + b / (2 - b) - 2 * a * b / (a + b - a * b);

    /// <summary>A slow wander takes long to show, so until it has, it is taken to be a share of the next quicker one.</summary>
    private void FillWanders()
    {
        wanders[0] = learned[0];
        for (int wander = 1; wander < Wanders; wander++)
            wanders[wander] = Math.Max(learned[wander], Statistics.Square(Tuning.SlowerWanderShare) * wanders[wander - 1]);
    }

    private double Memory(double blocks) =>
        Math.Min(seen + Tuning.SwingsWorth.Guess * (blocks + 1), Tuning.MemoryBlocks + Tuning.SwingsWorth.Memory * blocks);

    /// <summary>A band's power over that of white innovations, less 1.</summary>
    private double Excess(int band)
    {
        double swing = means[band] - means[band + 1], power = swing * swing / WhitePowers[band];
        // Fouling that has not yet been found leans the slow bands upwards. It cannot lean them downwards.
        if (band > 2)
            power = swing < 0 ? 2 * power : 0;
        return Math.Min(power, Tuning.WildSigmas * Tuning.WildSigmas) - 1;
    }

    /// <summary>The power at one wander's frequency 1/T: Φ = scatter + Σ 2σ²τ / (1 + τ²/T²), and at least the innovations' own.</summary>
    private double Spectrum(int at) => Math.Max(scatter + Vectors.Dot(wanders, Responses[at]), 1 / precision);
}
