using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// One surface as a switching state-space model. docs/model.md explains it, and <see cref="Tuning"/> has its tuning.
/// <code>
///   resistance = clean(conditions) + fouling + wanders + misfit + stray + drift + instruments' effect + scatter
///   balance    = standing(conditions)        + wanders + misfit + stray + drift + instruments' effect + scatter
///
///   fouling′ = fouling + slope·dt          wander′ = e^(−dt/τ)·wander + noise, and the drift likewise
///   error′   = error + rate·dt             misfit′ = e^(−moved)·misfit + noise, and the stray likewise
/// </code>
/// Five kinds of jump switch it: a step in the fouling, a turn of its slope, the same two in an instrument's error, and an upset.
/// The resistance is a multiple of 1/UA at the learned centre, and the balance is ln(hot duty / cold duty).
/// </summary>
internal sealed partial class SurfaceModel
{
    private const int Level = 0, Slope = 1;

    private static readonly Tuning Tuning = Tuning.Default;

    private readonly CleanBaseline baseline;
    private readonly Channel resistance, balance;
    private readonly InstrumentErrors instruments;
    private readonly Filter filter;
    private readonly JumpPool jumps;
    private readonly double[] weights;
    private Moments usualClean, usualSeconds, usualPrecision, resolved;
    private double time, clean = 1, fouling, foulingVariance, standing, sinceTurn, sinceDrift, stoodSeconds;
    private Jump lastBefore;
    private int blocks;
    private bool hasStandIn, isTooWild;

    public SurfaceModel(CleanBaseline baseline)
    {
        this.baseline = baseline;
        resistance = new Channel(baseline.Ua, Slope + 1);
        balance = new Channel(baseline.Balance, resistance.End);
        instruments = new InstrumentErrors(baseline.Spec, baseline.HasBalance, baseline.HasBalance ? balance.End : resistance.End);
        filter = new Filter(instruments.End, JumpPool.Capacity);
        jumps = new JumpPool(filter);
        weights = new double[filter.Size];
    }

    /// <summary>Starts with nothing learned but the swings.</summary>
    /// <param name="now">The time before the first block.</param>
    /// <param name="seconds">The blocks' usual length.</param>
    /// <param name="start">The fouling then, which is what says where clean is.</param>
    /// <param name="constantVariance">Of the clean resistance.</param>
    public void Begin(double now, double seconds, Uncertain start, double constantVariance)
    {
        (time, fouling, foulingVariance, sinceTurn) = (now, start.Value, start.Variance, seconds);
        standing = baseline.Balance.Constant;
        usualSeconds.Add(seconds);
        usualClean.Add(clean);
        resolved.Add(1);
        filter.Set(Level, start.Value, start.Variance);
        resistance.Begin(filter, constantVariance);
        if (baseline.HasBalance)
            balance.Begin(filter, Math.Min(constantVariance, Statistics.Square(Tuning.UpsetSize)));
        MayBeFouling();
    }

    /// <summary>After <see cref="Begin"/>, takes what is known from elsewhere of a sum of the clean resistance's coefficients.</summary>
    public void Know(in Terms terms, double ofConstant, double value, double deviation)
    {
        Array.Clear(weights);
        weights[resistance.Constant] = ofConstant;
        resistance.WeighTerms(weights, terms, 1);
        double innovation = value - ofConstant * baseline.Ua.Constant - baseline.Ua.Explained(terms);
        filter.Update(innovation, filter.Project(weights) + deviation * deviation);
        Publish();
    }

    /// <summary>After <see cref="Begin"/>, takes over the conditions that an earlier release last saw.</summary>
    public void Resume(double cleanNow, Moments usual, bool isResolved)
    {
        (clean, usualClean, resolved) = (cleanNow, usual, default);
        resolved.Add(isResolved ? 1 : 0);
    }

    /// <summary>The same for an instrument that it blamed for a shift of the balance, at the given temperature changes.</summary>
    public void Blame(Signal suspect, double shift, double drop, double rise)
    {
        instruments.Blame(filter, suspect, shift, drop, rise);
        ReadBalance();
    }

    /// <summary>The same for a shift that it blamed on none.</summary>
    public void ShiftBalance(double shift)
    {
        balance.Scale(new(1, 1, 2 * Tuning.Drift.Share));
        filter.Set(balance.Drift, shift / balance.WeightOf(balance.Drift), 1);
        ReadBalance();
    }

    /// <summary>Takes the next block. False if it has no UA.</summary>
    public bool Update(in Block block, Steps steps)
    {
        Decided = null;
        if (!TryObserve(block, out var point, out var at) || !at.IsFinite)
            return false;
        var before = new Jump { Time = time, FirstSeen = block.Time, DepositBefore = Deposit.Value, AcrossStop = block.AfterStop };
        var (running, seconds) = (RunningSeconds(block), Math.Max(0, block.Time - time));
        before.Unseen = Math.Max(0, seconds - running);
        stoodSeconds += before.Unseen;
        // The block in which a stop ends may hold samples from before it, so a step across that stop may show only in the next.
        var beforeStep = lastBefore.AcrossStop && !block.AfterStop ? lastBefore : before;
        lastBefore = before;
        if (block.AfterStop)
            backlash.Stir();
        PredictFouling(running, before.Unseen);
        PredictInstruments(block, seconds);
        SuspectTurns(before);

        var compared = baseline.Compare(at, filter[Level], steps);
        var steady = FollowConditions(at, compared, steps, block.Duration, out var terms, out double moved);
        var passage = new Passage(seconds, seconds / UsualSeconds, moved);
        resistance.Predict(filter, passage);
        instruments.Linearise(point, steady, compared, baseline.Ua.Coefficients);
        if (baseline.HasBalance)
        {
            balance.Predict(filter, passage);
            MeasureBalance(at.Balance, steady, block.Duration, before);
        }
        MeasureResistance(compared, terms, at.HasStandIn, beforeStep);
        WeighNovelty(terms, seconds);

        if (!MayJump)
            jumps.Clear();
        jumps.EndBlock();
        LearnSwings();
        if (jumps.IsDecided)
            Switch(compared.Fouling);
        DropUnshownFaults();
        WeighGuesswork(terms);
        EndBlock(block, at, compared);
        return true;
    }

    private bool TryObserve(in Block block, out OperatingPoint point, out Observation at)
    {
        point = instruments.Corrected(filter, block.Mean);
        if (baseline.TryObserve(point, block.Change, StandingBalance, out at))
            return true;
        // A correction that has gone wrong must not shut out the blocks that would put it right.
        instruments.LeaveUncorrected();
        point = block.Mean;
        return baseline.TryObserve(point, block.Change, StandingBalance, out at);
    }

    private double RunningSeconds(in Block block) =>
        block.AfterStop ? block.Duration : Math.Clamp(block.Time - time, 0, Tuning.LastingBlocks * UsualSeconds);

    private void PredictFouling(double running, double unseen)
    {
        double slope = filter[Slope], whole = Whole;
        // A wash ends when the deposit has gone.
        bool runsOut = slope < 0 && filter[Level] + slope * running <= 0;
        filter.Integrate(Level, Slope, runsOut && filter[Level] > 0 ? filter[Level] / -slope : running);
        if (runsOut && LastResistance is { IsWild: true, Innovation: > 0 })
            filter.Set(Slope, 0, Statistics.Square(UsualSlope));
        else if (runsOut)
            filter.Fade(Slope, Math.Exp(-running / UsualSeconds / Tuning.StepBlocks), 0);
        sinceTurn += running;
        filter.Loosen(Slope, Statistics.Square(Tuning.SlopeChange * slope) * running / sinceTurn);
        double creep = Statistics.Square(Tuning.Creep.Least)
            + Statistics.Square(Tuning.Creep.OfWander) * baseline.Ua.Swings.Wander(Swings.Wanders - 1);
        filter.Loosen(Level, whole * whole * creep * running / UsualSeconds / Swings.TimeConstant(Swings.Wanders - 1));
        // Some surfaces go on fouling while they stand, and some do not.
        filter.Loosen(Level, Statistics.Square(Math.Min(Math.Abs(slope) * unseen, Tuning.UnseenLoss.Most * whole)));
    }

    private void PredictInstruments(in Block block, double seconds)
    {
        sinceDrift += seconds;
        for (int i = 0; i < instruments.Count; i++)
        {
            var (error, rate) = (instruments.Error(i), instruments.Rate(i));
            if (block.Mean.StandIn == instruments[i])
                filter.Set(error, 0, 0);
            // Without the balance, a drift could not be told from fouling.
            if (block.Mean.StandIn != null)
                filter.Set(rate, 0, 0);
            filter.Integrate(error, rate, seconds);
            if (filter[rate] != 0)
                filter.Loosen(rate, Statistics.Square(Tuning.SlopeChange * filter[rate]) * seconds / sinceDrift);
            // A stop is when instruments are mended.
            if (block.AfterStop && block.Time - time > Tuning.StepBlocks * UsualSeconds)
                filter.Loosen(error, Statistics.Square(Tuning.UndoingSpread * filter[error]));
        }
    }

    private void MeasureBalance(double read, in Observation steady, double seconds, in Jump before)
    {
        var terms = baseline.Centre.TermsOf(steady);
        balance.Scale(baseline.BalanceScales(terms, seconds), remoteness, 2 * Settling);
        standing = baseline.Balance.Constant + Term.OfSurface(baseline.Balance.Coefficients, terms)
            + Term.OfOffsets(baseline.Balance.Coefficients, terms);
        (LastBalance, OwnBalance) = (Residual.None, read + InstrumentShift - standing);
        if (double.IsNaN(read))
            return;
        Array.Clear(weights);
        double expected = baseline.Balance.Constant + baseline.Balance.Explained(terms)
            + balance.Weigh(filter, weights, terms) + instruments.WeighInBalance(filter, weights);
        LastBalance = Expect(read - expected, balance);
        if (LastBalance.Ratio > Statistics.Square(Tuning.ClearSigmas))
        {
            SuspectInstrumentSteps(before);
            SuspectUpset(before, balance, LastBalance, Tuning.UpsetSize);
        }
        Take(LastBalance);
    }

    private void MeasureResistance(in Comparison compared, in Terms terms, bool usesStandIn, in Jump before)
    {
        // A stand-in brings the balance's own error with it, and takes it away again.
        if (usesStandIn != hasStandIn)
        {
            double doubt = Tuning.StandInDoubt * compared.Expected / resistance.WeightOf(resistance.Drift);
            filter.Loosen(resistance.Drift, doubt * doubt);
            jumps.Clear();
        }
        hasStandIn = usesStandIn;
        Array.Clear(weights);
        weights[Level] = compared.Weight;
        double ofInstruments = instruments.WeighInResistance(filter, weights);
        double innovation = compared.Weight * (compared.Fouling - filter[Level]) - ofInstruments
            - resistance.Weigh(filter, weights, terms);
        double most = Tuning.MostCleanliness * Tuning.MostCleanliness * compared.Expected;
        LastResistance = Expect(Math.Clamp(innovation, -most, most), resistance);
        if (LastResistance.Ratio > Statistics.Square(Tuning.ClearSigmas) || (before.AcrossStop && HasDeposit))
        {
            SuspectStep(before);
            SuspectUpset(before, resistance, LastResistance, Tuning.UpsetSize * Whole);
        }
        Take(LastResistance);
    }

    private Residual Expect(double innovation, Channel channel) => new(innovation, filter.Project(weights) + channel.ScatterVariance);

    private void Take(in Residual measured)
    {
        if (!double.IsFinite(measured.TakenVariance + measured.Ratio))
            return;
        Evidence -= (measured.Cost + Math.Log(measured.Variance)) / 2;
        jumps.Take(measured);
        filter.Update(measured.Innovation, measured.TakenVariance);
        Publish();
    }

    private void Publish()
    {
        resistance.Publish(filter);
        if (baseline.HasBalance)
            balance.Publish(filter);
    }

    private void LearnSwings()
    {
        // Wild blocks always suggest some jump. They must still widen the scatter if they go on.
        double weight = Math.Max(1 - jumps.Chance, Tuning.NegligibleShare);
        if (double.IsFinite(LastResistance.Ratio))
            resistance.Learn(LastResistance, weight);
        if (double.IsFinite(LastBalance.Ratio))
            balance.Learn(LastBalance, weight);
    }

    private void EndBlock(in Block block, in Observation at, in Comparison compared)
    {
        (time, Latest, OwnFouling) = (block.Time, at, compared.Fouling);
        blocks++;
        double unexplained = Math.Max(Math.Sqrt(resistance.Swings.Misfit.Variance), Hiding / Whole);
        isTooWild = unexplained > (isTooWild ? Tuning.WildMisfit / 2 : Tuning.WildMisfit);
        usualSeconds.Add(block.Duration, Tuning.MemoryBlocks);
        if (LastResistance is { IsWild: false, Variance: > 0 and < double.PositiveInfinity })
        {
            clean = compared.Clean;
            usualPrecision.Add(1 / LastResistance.Variance, Tuning.MemoryBlocks);
            usualClean.Add(clean, Tuning.MemoryBlocks);
        }
        resolved.Add(Resolves(compared) ? 1 : 0, 3 * Tuning.LastingBlocks);
        Read();
    }
}
