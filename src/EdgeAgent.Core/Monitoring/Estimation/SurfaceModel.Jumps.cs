namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>A jump that the model has decided on.</summary>
/// <param name="Jump">The likeliest account of it.</param>
/// <param name="Step">How far the fouling stepped; 0 unless that is the likeliest account.</param>
internal readonly record struct Decision(Jump Jump, double Step);

// Which jumps are suspected, with what chances, and what follows when one is decided.
internal sealed partial class SurfaceModel
{
    // A turn is suspected once in so many blocks. More often would cost time, and find nothing sooner.
    private const int BlocksPerTurn = 2, BlocksPerDrift = 64;

    /// <summary>The usual length of a cycle in blocks, once cleanings have been seen; otherwise infinite.</summary>
    public double CycleBlocks { get; set; } = double.PositiveInfinity;

    /// <summary>While false, the swings must account for all that happens.</summary>
    public bool MayJump { get; set; } = true;

    /// <summary>How many blocks a finding must hold for. Sparse rows and short cycles need fewer.</summary>
    public int BlocksToHold => BlocksFor(Tuning.LastingSeconds / 2, Tuning.ShareOfCycle.Hold, Tuning.HoldBlocks);

    /// <summary>The same for a change to count as lasting.</summary>
    public int BlocksToLast => Math.Max(BlocksToHold, BlocksFor(Tuning.LastingSeconds, Tuning.ShareOfCycle.Lasting, Tuning.LastingBlocks));

    private bool HasDeposit => fouling > baseline.Spec.NoticeLoss * Whole;

    private double FastestSlope =>
        Whole * Math.Clamp(
            Tuning.FastestLossPerHour * UsualSeconds / 3600, Tuning.FastestLossPerBlock.Least, Tuning.FastestLossPerBlock.Most)
        / UsualSeconds;

    private double UsualSlope => Whole * Math.Max(
        Tuning.UsualLoss.PerDay / 86400 * Math.Max(1, Tuning.LastingSeconds / baseline.Spec.LearnFor),
        Tuning.UsualLoss.PerCycle / (CycleBlocks * UsualSeconds));

    /// <summary>A surface that seemed clean can gain only by a wash, and that does not take weeks.</summary>
    private double SlowestWash => Tuning.CleaningGain.IfClean * Whole / (Swings.TimeConstant(2) * UsualSeconds);

    /// <summary>The fouling may have changed by this much, unseen. The next blocks measure it afresh.</summary>
    public void Unsettle(double by)
    {
        filter.Loosen(Level, by * by);
        filter.Loosen(Slope, Statistics.Square(Tuning.UndoingSpread * filter[Slope]));
        jumps.Clear();
        Read();
    }

    /// <summary>A cleaning has ended a cycle of so many blocks.</summary>
    public void EndCycle(int blocksInCycle) => (CycleBlocks, stoodSeconds) = (blocksInCycle, 0);

    /// <summary>Takes back what some false blocks have done to the fouling.</summary>
    public void Withdraw(double foulingBefore)
    {
        double change = foulingBefore - filter[Level];
        filter[Level] += change;
        Unsettle(change);
    }

    /// <summary>An instrument's step has been measured and is allowed for elsewhere, so what the model made of it is void.</summary>
    public void UndoStep(double foulingBefore)
    {
        var (_, ofResistance, _) = instruments.SizeOfFaults(filter);
        instruments.Forget(filter);
        resistance.Calm(filter);
        if (baseline.HasBalance)
            balance.Calm(filter);
        Withdraw(foulingBefore);
        Unsettle(ofResistance);
    }

    private int BlocksFor(double seconds, double shareOfCycle, int most) =>
        (int)Math.Clamp(Math.Min(seconds / UsualSeconds, shareOfCycle * CycleBlocks), 1, most);

    /// <summary>When the record begins, it may as well be fouling as not.</summary>
    private void MayBeFouling() => jumps.Suspect(new()
    {
        Kind = JumpKind.Turn,
        State = Slope,
        Time = time,
        DepositBefore = Deposit.Value,
        Prior = new(Tuning.FoulsFromTheStart, FastestSlope, Tuning.TurnHazard, FastestSlope)
        {
            Smallest = (0, SlowestWash),
            UsualUp = UsualSlope,
        },
    });

    private void SuspectTurns(in Jump before)
    {
        if (blocks % BlocksPerTurn == 0)
        {
            double slope = filter[Slope], hazard = Math.Max(Tuning.TurnHazard, 1 / CycleBlocks);
            double toSpeedUp = slope < 0 ? Math.Max(hazard, UsualSeconds / sinceTurn / Tuning.StepBlocks) : hazard;
            double toSlowDown = HasDeposit || slope > 0 ? hazard : Tuning.NegligibleShare * Tuning.TurnHazard;
            double fastest = FastestSlope + Math.Abs(slope), quickestWash = Math.Max(0, fouling) / (Tuning.StepBlocks * UsualSeconds);
            var prior = new JumpPrior(BlocksPerTurn * toSpeedUp, fastest, BlocksPerTurn * toSlowDown, fastest + quickestWash);
            prior.UsualUp = Math.Abs(slope) + UsualSlope;
            if (!HasDeposit && slope <= 0)
                prior.Smallest = (0, SlowestWash);
            jumps.Suspect(before with { Kind = JumpKind.Turn, State = Slope, Prior = prior });
        }
        for (int i = 0; blocks % BlocksPerDrift == 1 && !hasStandIn && i < instruments.Count; i++)
        {
            double hazard = BlocksPerDrift * Tuning.RareHazard, rate = filter[instruments.Rate(i)];
            double fastest = Math.Abs(rate) + FastestSlope / Whole * instruments.PerShift(i);
            double smallest = rate == 0 ? instruments.PerShift(i) * Tuning.UpsetSize / UsualSeconds : 0;
            var prior = new JumpPrior(hazard, fastest, hazard, fastest) { Smallest = (smallest, smallest) };
            if (rate != 0)
                (prior.HazardOfUndoing, prior.Undoing) =
                    (Math.Min(Tuning.ExpectedHazard, BlocksPerDrift * UsualSeconds / sinceDrift), -rate);
            if (double.IsFinite(fastest))
                jumps.Suspect(before with { Kind = JumpKind.InstrumentDrift, State = instruments.Rate(i), Prior = prior });
        }
    }

    private void SuspectStep(in Jump before)
    {
        // A cleaning is as likely in one stopped hour as in another, so where stops are routine, each says little.
        double routine = stoodSeconds + Tuning.StepBlocks * UsualSeconds / Tuning.PerStop.Cleaning;
        double ofStop = Math.Min(Tuning.PerStop.Cleaning, before.Unseen / routine);
        bool canShed = fouling > baseline.Spec.NoticeLoss * Whole / 2;
        double up = Tuning.StepHazard.Any + ofStop * Tuning.PerStop.Growth / Tuning.PerStop.Cleaning;
        double down = (canShed ? Tuning.StepHazard.Shedding : Tuning.StepHazard.Any) + Tuning.NegligibleShare * ofStop;
        double least = Tuning.LeastSuddenLoss * Whole, largest = Math.Max(Whole / 2, Math.Abs(LastResistance.Innovation));
        bool couldGrow = Tuning.UnseenLoss.PerDay * Whole * before.Unseen / 86400 > Tuning.NegligibleShare * least;
        var prior = new JumpPrior(up, largest, down, largest) { Smallest = (couldGrow ? 0 : least, canShed ? 0 : least) };
        // A plant that is washed in place is run otherwise meanwhile.
        double ofCycle = (1 + Tuning.CleaningPerMove * upheaval) / CycleBlocks;
        if (HasDeposit)
            (prior.HazardOfUndoing, prior.Undoing) = (Tuning.StepHazard.Any + ofCycle + ofStop, -fouling);
        jumps.Suspect(before with { Kind = JumpKind.Step, State = Level, Prior = prior }, weights[Level]);
    }

    private void SuspectInstrumentSteps(in Jump before)
    {
        for (int i = 0; i < instruments.Count; i++)
        {
            double largest = instruments.PerShift(i) * Math.Max(2 * Tuning.ShiftOfMeters.Slow, Math.Abs(LastBalance.Innovation));
            var prior = new JumpPrior(Tuning.RareHazard, largest, Tuning.RareHazard, largest);
            prior.Smallest = (instruments.PerShift(i) * Tuning.UpsetSize, instruments.PerShift(i) * Tuning.UpsetSize);
            if (filter[instruments.Error(i)] is var error and not 0)
                (prior.HazardOfUndoing, prior.Undoing) = (Tuning.StepHazard.Any, -error);
            var step = before with { Kind = JumpKind.InstrumentStep, State = instruments.Error(i), Prior = prior };
            if (double.IsFinite(largest))
                jumps.Suspect(step, weights[step.State]);
        }
    }

    /// <summary>
    /// A plant also steps by itself: a little at any time, as with its feed, and by any amount when it moves to other conditions.
    /// </summary>
    private void SuspectUpset(in Jump before, Channel channel, in Residual measured, double usualSize)
    {
        double ofMove = Tuning.UpsetPerMove * upheaval;
        bool cameWithMove = ofMove > channel.UpsetHazard;
        int state = cameWithMove ? channel.Misfit : channel.Lasting;
        double hazard = cameWithMove ? ofMove : channel.UpsetHazard, weight = weights[state];
        double largest = cameWithMove ? Math.Max(usualSize, Math.Abs(measured.Innovation)) : Math.Max(usualSize, 2 * channel.Hiding);
        var prior = new JumpPrior(hazard, largest / weight, hazard, largest / weight);
        jumps.Suspect(before with { Kind = JumpKind.Upset, State = state, Prior = prior }, weight);
        if (remoteness < Tuning.NegligibleShare || movedLately < Tuning.PlayShare.Least)
            return;
        hazard = Tuning.UpsetPerMove * Math.Min(1, remoteness * remoteness * channel.Swings.Stray.Untested);
        largest = Math.Max(usualSize, 2 * Math.Abs(measured.Innovation)) / weights[channel.Stray];
        prior = new JumpPrior(hazard, largest, hazard, largest);
        jumps.Suspect(before with { Kind = JumpKind.Upset, State = channel.Stray, Prior = prior }, weights[channel.Stray]);
    }

    /// <summary>
    /// A change of feed moves UA and the balance together, as an instrument's step does. But it is small, and comes again.
    /// </summary>
    private bool TakeAsUpset(in Jump step)
    {
        var (ofBalance, ofResistance) = instruments.EffectsOf(step.State, step.Size);
        bool isHabit = balance.CountUpset() > 1.5 || !baseline.Spec.HasKnownFluids();
        bool undoesError = Math.Abs(filter[step.State] + step.Size) < Math.Abs(filter[step.State]) / 2;
        if (!isHabit || undoesError || Math.Abs(ofBalance) > Tuning.ShiftOfMeters.Slow)
            return false;
        jumps.ForgetSteps();
        balance.Upset(filter, ofBalance);
        resistance.Upset(filter, ofResistance);
        return true;
    }

    /// <summary>
    /// Faults that cancel in the balance would explain any fouling away. They are believed only as far as the balance shows them.
    /// </summary>
    private void DropUnshownFaults()
    {
        var (ofBalance, ofResistance, ofSlope) = instruments.SizeOfFaults(filter);
        if (ofBalance == 0 || ofBalance <= Tuning.UpsetSize + (1 + Tuning.UndoingSpread) * Math.Abs(ReadBalance().Value))
            return;
        instruments.Forget(filter);
        filter.Loosen(balance.Lasting, ofBalance * ofBalance);
        filter.Loosen(Slope, ofSlope * ofSlope);
        Unsettle(ofResistance);
    }

    private void Switch(double ownFouling)
    {
        var jump = jumps.Likeliest;
        Evidence += jump.LogOdds;
        if (jump.Kind == JumpKind.InstrumentStep && TakeAsUpset(jump))
            return;
        jumps.Merge();
        Publish();
        Decided = new(jump, jump.Kind == JumpKind.Step ? jump.Size : 0);
        baseline.Ua.Swings.Forget();
        baseline.Balance.Swings.Forget();
        if (jump.Kind == JumpKind.Upset)
            (jump.State < resistance.End ? resistance : balance).Admit(jump);
        if (jump.Kind == JumpKind.Turn)
            sinceTurn = jump.Age * UsualSeconds;
        // A wash that is decided late may already have ended. It goes no further below clean than the last block shows.
        if (jump.Kind == JumpKind.Turn && filter[Level] < Math.Min(0, ownFouling) && filter[Slope] < 0)
            Withdraw(Math.Min(0, ownFouling));
        if (jump.Kind == JumpKind.InstrumentDrift)
            sinceDrift = jump.Age * UsualSeconds;
        if (jump.Kind == JumpKind.Step)
            filter.Loosen(Slope, Statistics.Square(Tuning.UndoingSpread * filter[Slope]));
    }
}
