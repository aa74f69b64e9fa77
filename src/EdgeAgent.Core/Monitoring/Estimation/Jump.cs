namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>The ways in which the plant can leave its steady course. The numbers are stored, so they never change.</summary>
internal enum JumpKind { Step, Turn, InstrumentStep, InstrumentDrift, Upset }

/// <summary>What is known of a jump before any evidence. Hazards are chances, and sizes are in the unit of the state that jumps.</summary>
/// <param name="HazardUp">That the state rises here.</param>
/// <param name="LargestUp">The scale of the largest such rise. Every smaller scale is as likely.</param>
/// <param name="HazardDown">That it falls.</param>
/// <param name="LargestDown">The scale of the largest fall.</param>
internal record struct JumpPrior(double HazardUp, double LargestUp, double HazardDown, double LargestDown)
{
    /// <summary>Below these sizes such a jump is hardly ever seen.</summary>
    public (double Up, double Down) Smallest { get; set; }

    /// <summary>A rise beyond this is the rarer, the larger it is. 0 if none is.</summary>
    public double UsualUp { get; set; }

    /// <summary>The chance of a jump that undoes what has built up: a cleaning, or a mended instrument.</summary>
    public double HazardOfUndoing { get; set; }

    /// <summary>The size of that jump.</summary>
    public double Undoing { get; set; }

    public void Describe(StateArchive a) =>
        this = new(a.Exchange(HazardUp), a.Exchange(LargestUp), a.Exchange(HazardDown), a.Exchange(LargestDown))
        {
            Smallest = (a.Exchange(Smallest.Up), a.Exchange(Smallest.Down)),
            UsualUp = a.Exchange(UsualUp),
            HazardOfUndoing = a.Exchange(HazardOfUndoing),
            Undoing = a.Exchange(Undoing),
        };
}

/// <summary>One suspicion: that a state jumped at a certain block. It estimates the size, and keeps the evidence for and against.</summary>
internal struct Jump
{
    /// <summary>With less <see cref="Fit"/> than this, its odds are not worth working out.</summary>
    public const double LeastFit = 1;

    private static readonly Tuning Tuning = Tuning.Default;

    public JumpKind Kind;
    public int State;
    public JumpPrior Prior;

    /// <summary>The end of the last block before it.</summary>
    public double Time;

    /// <summary>The end of the first block after it.</summary>
    public double FirstSeen;

    /// <summary>The deposit's resistance before it.</summary>
    public double DepositBefore;

    /// <summary>Whether the plant stood in between.</summary>
    public bool AcrossStop;

    /// <summary>The seconds in between for which nothing was seen.</summary>
    public double Unseen;

    /// <summary>In blocks.</summary>
    public int Age;

    /// <summary>ln(likelihood with it at its best size / likelihood without it).</summary>
    public double Fit;

    // The size and its variance under the widest prior.
    private double size, variance;

    // The evidence as it stood before the latest step was suspected.
    private (double Fit, double Size, double Variance) whenCalm;

    /// <summary>ln(chance that it happened / chance that nothing did), as of <see cref="Weigh"/>.</summary>
    public double LogOdds { get; private set; }

    /// <summary>If it happened.</summary>
    public double Size { get; private set; }

    public double SizeVariance { get; private set; }

    /// <summary>Its share of all the chances, that of no jump included.</summary>
    public double Chance { get; set; }

    public readonly bool IsStep => Kind is JumpKind.Step or JumpKind.InstrumentStep or JumpKind.Upset;

    /// <summary>A step must outlast a run of wild blocks, unless it is just the one that was expected.</summary>
    public readonly bool IsMature => Age >= Tuning.StepBlocks || (IsExpected && 2 * Age >= Tuning.StepBlocks);

    /// <summary>Whether a stop, or the usual length of a cycle, gave reason to look for it.</summary>
    public bool IsExpected { get; private set; }

    /// <summary>Whether the latest measurement was far from it, and nearer to no jump at all.</summary>
    public bool IsContradicted { get; private set; }

    private readonly double Widest => Statistics.Square(Math.Max(Prior.LargestUp, Prior.LargestDown));

    public void Begin()
    {
        (size, variance) = (0, Widest);
        NoteCalm();
    }

    public void NoteCalm() => whenCalm = (Fit, size, variance);

    /// <summary>Drops the evidence that a step has turned out to account for.</summary>
    public void BackToCalm() => (Fit, size, variance) = whenCalm;

    /// <param name="measured">Against the filter, which knows of no jump.</param>
    /// <param name="cost">That measurement's.</param>
    /// <param name="effect">What a jump of size 1 would have added to it.</param>
    public void Take(in Residual measured, double cost, double effect)
    {
        var own = new Residual(measured.Innovation - size * effect, measured.Variance + variance * effect * effect);
        double gain = variance * effect / own.TakenVariance;
        Fit += (cost - own.Cost) / 2;
        IsContradicted = own.IsWild && own.Cost > cost;
        size += gain * own.Innovation;
        variance *= Math.Max(1 - gain * effect, 1e-12);
    }

    /// <summary>Works out the odds and the size from the evidence so far.</summary>
    public void Weigh()
    {
        double information = 1 / variance - 1 / Widest;
        (LogOdds, IsExpected) = (double.NegativeInfinity, false);
        if (Fit < LeastFit || !(information > 0))
            return;
        double bare = size / variance / information;
        var (hazard, largest) = bare > 0 ? (Prior.HazardUp, Prior.LargestUp) : (Prior.HazardDown, Prior.LargestDown);
        double smallest = bare > 0 ? Prior.Smallest.Up : Prior.Smallest.Down;
        // A drift must have added up to that.
        smallest /= Kind == JumpKind.InstrumentDrift ? Age : 1;
        if (Math.Abs(bare) < smallest)
            hazard *= Statistics.Square(Statistics.Square(bare / smallest));
        if (bare > Prior.UsualUp && Prior.UsualUp > 0)
            hazard *= Statistics.Square(Prior.UsualUp / bare);
        Consider(hazard, 0, Math.Min(Math.Max(bare * bare, 1 / information), largest * largest), information);
        IsExpected = Kind == JumpKind.Turn && hazard > Tuning.ExpectedHazard;
        if (Prior.HazardOfUndoing > 0)
        {
            double spread = Statistics.Square(Tuning.UndoingSpread * Prior.Undoing);
            IsExpected = Consider(Prior.HazardOfUndoing, Prior.Undoing, spread, information)
                && Prior.HazardOfUndoing > Tuning.ExpectedHazard;
        }
    }

    public void Describe(StateArchive archive)
    {
        Kind = (JumpKind)archive.Exchange((int)Kind);
        archive.Field(ref State).Field(ref Time).Field(ref FirstSeen).Field(ref DepositBefore).Field(ref AcrossStop).Field(ref Unseen);
        archive.Field(ref Age).Field(ref Fit).Field(ref size).Field(ref variance);
        archive.Field(ref whenCalm.Fit).Field(ref whenCalm.Size).Field(ref whenCalm.Variance);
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
