namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>The ways in which the plant can leave its steady course. The numbers are stored, so they never change.</summary>
internal enum JumpKind { Step, Turn, InstrumentStep, InstrumentDrift }

/// <summary>What is known of a jump before any evidence. Hazards are chances, and sizes are in the unit of the state that jumps.</summary>
/// <param name="HazardUp">That the state rises here.</param>
/// <param name="HazardDown">That it falls.</param>
/// <param name="Largest">The scale of the largest such jump. Every smaller scale is as likely.</param>
internal record struct JumpPrior(double HazardUp, double HazardDown, double Largest)
{
    /// <summary>A rise and a fall beyond these are the rarer, the larger they are. 0 if none is.</summary>
    public (double Up, double Down) Usual { get; set; }

    /// <summary>The chance of a jump that undoes what has built up: a cleaning, or a mended instrument.</summary>
    public double HazardOfUndoing { get; set; }

    /// <summary>The size of that jump.</summary>
    public double Undoing { get; set; }

    /// <summary>A step is no passing upset once its blocks times the square of its size have come to this.</summary>
    public double Patience { get; set; }

    /// <summary>Or once it has lasted so many blocks, whatever its size. It is forgotten after twice as many.</summary>
    public double MostBlocks { get; set; }

    public void Describe(StateArchive a) => this = new(a.Exchange(HazardUp), a.Exchange(HazardDown), a.Exchange(Largest))
    {
        Usual = (a.Exchange(Usual.Up), a.Exchange(Usual.Down)),
        HazardOfUndoing = a.Exchange(HazardOfUndoing),
        Undoing = a.Exchange(Undoing),
        Patience = a.Exchange(Patience),
        MostBlocks = a.Exchange(MostBlocks),
    };
}

/// <summary>One suspicion: that a state jumped at a certain block. It estimates the size, and keeps the evidence for and against.</summary>
internal struct Jump
{
    /// <summary>With less <see cref="Fit"/> than this, its odds are not worth working out.</summary>
    public const double LeastFit = 1;

    public JumpKind Kind;
    public int State;
    public JumpPrior Prior;

    /// <summary>The end of the last block before it.</summary>
    public double Time;

    /// <summary>The end of the first block after it.</summary>
    public double FirstSeen;

    /// <summary>The fouling before it.</summary>
    public double LevelBefore;

    /// <summary>Whether the plant stood in between.</summary>
    public bool AcrossStop;

    /// <summary>Whether it came before the first block. That has odds of its own, which no later jump may borrow.</summary>
    public bool IsAtStart;

    /// <summary>The seconds in between for which nothing was seen.</summary>
    public double Unseen;

    /// <summary>In blocks.</summary>
    public int Age;

    /// <summary>ln(likelihood with it at its best size / likelihood without it).</summary>
    public double Fit;

    /// <summary>How much of that it has lost since it was at its best, as a step does that has come back.</summary>
    public double FitLost;

    // The size and its variance under the widest prior.
    private double size, variance;

    /// <summary>ln(chance that it happened / chance that nothing did), as of <see cref="Weigh"/>.</summary>
    public double LogOdds { get; private set; }

    /// <summary>If it happened.</summary>
    public double Size { get; private set; }

    public double SizeVariance { get; private set; }

    /// <summary>Its share of all the chances, that of no jump included.</summary>
    public double Chance { get; set; }

    public readonly bool IsStep => Kind is JumpKind.Step or JumpKind.InstrumentStep;

    /// <summary>Whether it has outlasted a run of wild blocks, and a passing upset of its size.</summary>
    public bool IsMature { get; private set; }

    /// <summary>Whether a stop, or the usual length of a cycle, gave reason to look for it.</summary>
    public bool IsExpected { get; private set; }

    public void Begin() => (size, variance) = (0, Prior.Largest * Prior.Largest);

    /// <param name="measured">Against the filter, which knows of no jump.</param>
    /// <param name="cost">That measurement's.</param>
    /// <param name="effect">What a jump of size 1 would have added to it.</param>
    public void Take(in Residual measured, double cost, double effect)
    {
        var own = new Residual(measured.Innovation - size * effect, measured.Variance + variance * effect * effect,
            measured.WildRatio);
        double gain = variance * effect / own.TakenVariance, evidence = (cost - own.Cost) / 2;
        (Fit, FitLost) = (Fit + evidence, Math.Max(0, FitLost - evidence));
        size += gain * own.Innovation;
        variance *= Math.Max(1 - gain * effect, 1e-12);
    }

    /// <summary>Works out the odds and the size from the evidence so far.</summary>
    public void Weigh(Tuning tuning)
    {
        double widest = Prior.Largest * Prior.Largest, information = 1 / variance - 1 / widest;
        (LogOdds, IsExpected, IsMature) = (double.NegativeInfinity, false, false);
        if (Fit < LeastFit || !(information > 0))
            return;
        double bare = size / variance / information;
        var (hazard, usual) = bare > 0 ? (Prior.HazardUp, Prior.Usual.Up) : (Prior.HazardDown, Prior.Usual.Down);
        if (Math.Abs(bare) > usual && usual > 0)
            hazard *= Statistics.Square(usual / bare);
        Consider(hazard, 0, Math.Min(Math.Max(bare * bare, 1 / information), widest), information);
        IsExpected = Kind == JumpKind.Turn && hazard > tuning.ExpectedHazard;
        if (Prior.HazardOfUndoing > 0)
        {
            double spread = Statistics.Square(tuning.UndoingSpread * Prior.Undoing);
            IsExpected = Consider(Prior.HazardOfUndoing, Prior.Undoing, spread, information)
                && Prior.HazardOfUndoing > tuning.ExpectedHazard;
        }
        bool hasLasted = Age * Size * Size >= Prior.Patience || Age >= Prior.MostBlocks;
        IsMature = IsExpected ? 2 * Age >= tuning.StepBlocks : Age >= tuning.StepBlocks && hasLasted;
    }

    public void Describe(StateArchive archive)
    {
        Kind = (JumpKind)archive.Exchange((int)Kind);
        archive.Field(ref State).Field(ref Time).Field(ref FirstSeen).Field(ref LevelBefore);
        archive.Field(ref AcrossStop).Field(ref IsAtStart).Field(ref Unseen);
        archive.Field(ref Age).Field(ref Fit).Field(ref FitLost).Field(ref size).Field(ref variance);
        Prior.Describe(archive);
    }

    /// <summary>
    /// The Bayes factor for a Gaussian prior on the size. It is kept, and true returned, if it gives the best odds so far.
    /// </summary>
    private bool Consider(double hazard, double mean, double spread, double information)
    {
        double evidence = size / variance, pooled = evidence + mean / spread, left = 1 / (information + 1 / spread);
        double logOdds = Fit + (pooled * pooled * left - evidence * size - mean * mean / spread) / 2
            + Math.Log(hazard * Math.Sqrt(left / spread));
        if (!(logOdds > LogOdds))
            return false;
        (LogOdds, Size, SizeVariance) = (logOdds, pooled * left, left);
        return true;
    }
}
