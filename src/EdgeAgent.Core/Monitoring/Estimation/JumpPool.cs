namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// The switching part of the model: the jumps that are suspected, each with its chance. Once one of them has almost
/// surely happened, their mixture is merged into the filter, and the search starts again.
/// </summary>
internal sealed class JumpPool(Filter filter, Tuning tuning)
{
    public const int Capacity = 72;

    // Turns whose ages are within this ratio fit the blocks about equally well.
    private const double AlikeAges = 1.8;

    // In blocks, about five months. A turn that long ago which has still not shown never will.
    private const int OldestIdle = 15_000;

    // A step that once fitted by this much, as a log likelihood, was no chance.
    private const double RealFit = 10;

    private readonly Jump[] jumps = new Jump[Capacity];
    private int likeliest;

    /// <summary>The chance that any has happened, as of <see cref="Weigh"/>.</summary>
    public double Chance { get; private set; }

    /// <summary>
    /// Whether one has almost surely happened, and has lasted long enough to be told from wild blocks, and from the other kinds.
    /// </summary>
    public bool IsDecided => Chance > tuning.JumpChance && Likeliest.IsMature && IsPartyClear
        && (Likeliest.Age >= Likeliest.Prior.MostBlocks || (Likeliest.FitLost < Jump.LeastFit && IsKindClear));

    /// <summary>Whether a step is likely that has yet to last.</summary>
    public bool AwaitsStep => Chance > 0.5 && !Likeliest.IsMature;

    public ref readonly Jump Likeliest => ref jumps[likeliest];

    public ReadOnlySpan<Jump> All => Suspected;

    private bool IsKindClear =>
        ChanceOf(Likeliest.Kind) > (Likeliest.IsStep || Likeliest.IsExpected ? tuning.StepKindChance : tuning.TurnKindChance);

    // However long it takes: a drift that was once taken for fouling would never be given back, nor the other way round.
    private bool IsPartyClear => Likeliest.IsStep
        || ChanceOf(Likeliest.Kind == JumpKind.Turn ? JumpKind.InstrumentDrift : JumpKind.Turn) < 1 - tuning.TurnKindChance;

    private Span<Jump> Suspected => jumps.AsSpan(0, filter.Signatures);

    /// <param name="jump">As it begins.</param>
    /// <param name="effect">Its state's weight in the measurement that has been projected, and is yet to be taken.</param>
    public void Suspect(in Jump jump, double effect = 0)
    {
        if (!jump.IsStep)
            Thin(jump.State);
        if (filter.Signatures == Capacity)
            Remove(WeakestStep());
        jumps[filter.Signatures] = jump;
        jumps[filter.Signatures].Begin();
        filter.AddSignature(jump.State, effect);
    }

    /// <summary>Takes a measurement of the quantity that the filter has just projected.</summary>
    /// <returns>What the jumps, by their chances so far, explain of its innovation.</returns>
    public double Take(in Residual measured)
    {
        var effects = filter.Effects;
        double cost = measured.Cost, explained = 0;
        for (int i = 0; i < effects.Length; i++)
        {
            if (effects[i] == 0)
                continue;
            explained += jumps[i].Chance * jumps[i].Size * effects[i];
            jumps[i].Take(measured, cost, effects[i]);
        }
        return explained;
    }

    /// <summary>Ends a block: drops the steps that have come to nothing, and weighs the rest.</summary>
    /// <returns>The largest step of the fouling that has just come back: its blocks, times the square of its size.</returns>
    public double EndBlock()
    {
        double cameBack = 0;
        for (int i = filter.Signatures - 1; i >= 0; i--)
        {
            ref var jump = ref jumps[i];
            jump.Age++;
            bool isSpent = jump.Fit < Jump.LeastFit && jump.Age > (jump.AcrossStop ? tuning.StepBlocks : 1);
            if (jump.Kind == JumpKind.Step && jump.FitLost > tuning.CameBackFit && jump.Fit + jump.FitLost > RealFit)
                cameBack = Math.Max(cameBack, jump.Age * jump.Size * jump.Size);
            bool isOver = jump.FitLost > tuning.CameBackFit || jump.Age > 2 * jump.Prior.MostBlocks;
            if (jump.IsStep ? isSpent || isOver : isSpent && jump.Age > OldestIdle)
                Remove(i);
        }
        Weigh();
        return cameBack;
    }

    /// <summary>What the jumps that have lasted add to the mean and the variance of the quantity just projected.</summary>
    public (double Mean, double Variance) Mixture()
    {
        var effects = filter.Effects;
        double mean = 0, square = 0, ifNoDrift = Math.Max(1 - ChanceOf(JumpKind.InstrumentDrift), 1e-9);
        for (int i = 0; i < effects.Length; i++)
        {
            ref readonly var jump = ref jumps[i];
            // A drift takes nothing off the figure until the balance has shown it beyond doubt.
            if (jump.Chance == 0 || jump.Kind == JumpKind.InstrumentDrift || !(jump.IsMature || jump.IsExpected))
                continue;
            mean += jump.Chance / ifNoDrift * jump.Size * effects[i];
            square += jump.Chance / ifNoDrift * (jump.Size * jump.Size + jump.SizeVariance) * effects[i] * effects[i];
        }
        return (mean, square - mean * mean);
    }

    /// <summary>
    /// Gives the filter the mean and covariance of the jumps that are alike but for their time, and forgets the suspicions.
    /// </summary>
    public void Merge()
    {
        Span<double> signature = stackalloc double[filter.Size], mean = stackalloc double[filter.Size];
        double least = tuning.NegligibleShare * Likeliest.Chance, total = 0;
        foreach (ref readonly var jump in All)
            total += jump.Chance >= least && jump.Kind == Likeliest.Kind ? jump.Chance : 0;
        for (int i = 0; i < filter.Signatures; i++)
        {
            ref readonly var jump = ref jumps[i];
            if (jump.Chance < least || jump.Kind != Likeliest.Kind)
                continue;
            for (int state = 0; state < signature.Length; state++)
                signature[state] = filter.SignatureAt(i, state);
            Vectors.AddScaled(mean, jump.Chance / total * jump.Size, signature);
            filter.Spread(signature, jump.Chance / total * (jump.Size * jump.Size + jump.SizeVariance));
        }
        filter.Spread(mean, -1);
        filter.Move(mean);
        Clear();
    }

    public void Drop(JumpKind kind)
    {
        for (int i = filter.Signatures - 1; i >= 0; i--)
        {
            if (jumps[i].Kind == kind)
                Remove(i);
        }
        Weigh();
    }

    public void Clear()
    {
        filter.ClearSignatures();
        Chance = 0;
    }

    public void Describe(StateArchive archive)
    {
        foreach (ref var jump in Suspected)
            jump.Describe(archive);
        Weigh();
    }

    public double ChanceOf(JumpKind kind)
    {
        double chance = 0;
        foreach (ref readonly var jump in All)
            chance += jump.Kind == kind ? jump.Chance : 0;
        return chance;
    }

    private void Weigh()
    {
        double best = double.NegativeInfinity;
        for (int i = 0; i < filter.Signatures; i++)
        {
            jumps[i].Weigh(tuning);
            if (jumps[i].LogOdds > best)
                (best, likeliest) = (jumps[i].LogOdds, i);
        }
        double scale = Math.Max(best, 0), none = Math.Exp(-scale), some = 0;
        foreach (ref var jump in Suspected)
            some += jump.Chance = double.IsFinite(jump.LogOdds) ? Math.Exp(jump.LogOdds - scale) : 0;
        foreach (ref var jump in Suspected)
            jump.Chance /= none + some;
        Chance = some / (none + some);
    }

    /// <summary>Of two turns of one state whose ages are alike, the likelier stands for both. So a few dozen cover years.</summary>
    private void Thin(int state)
    {
        Span<int> ladder = stackalloc int[Capacity];
        int rungs = 0;
        for (int i = 0; i < filter.Signatures; i++)
        {
            if (jumps[i].State != state || jumps[i].IsStep || jumps[i].IsAtStart)
                continue;
            int at = rungs++;
            for (; at > 0 && jumps[ladder[at - 1]].Age < jumps[i].Age; at--)
                ladder[at] = ladder[at - 1];
            ladder[at] = i;
        }
        for (int rung = 1; rung < rungs; rung++)
        {
            var (older, younger) = (ladder[rung - 1], ladder[rung]);
            double alike = jumps[older].Kind == JumpKind.Turn ? AlikeAges : Statistics.Square(AlikeAges);
            if (jumps[older].Age > alike * jumps[younger].Age)
                continue;
            var (kept, dropped) = jumps[younger].Fit > Math.Max(jumps[older].Fit, Jump.LeastFit) ? (younger, older) : (older, younger);
            jumps[kept].Prior.HazardUp += jumps[dropped].Prior.HazardUp;
            jumps[kept].Prior.HazardDown += jumps[dropped].Prior.HazardDown;
            Remove(dropped);
            return;
        }
    }

    private int WeakestStep()
    {
        int weakest = 0;
        for (int i = 1; i < filter.Signatures; i++)
        {
            if (jumps[i].IsStep && (!jumps[weakest].IsStep || jumps[i].Fit < jumps[weakest].Fit))
                weakest = i;
        }
        return weakest;
    }

    private void Remove(int jump)
    {
        filter.RemoveSignature(jump);
        jumps[jump] = jumps[filter.Signatures];
    }
}
