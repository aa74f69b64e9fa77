namespace EdgeAgent.Core.Monitoring;

/// <summary>One surface's fouling resistance, block by block.</summary>
internal sealed class FoulingTrack
{
    private const double UsualMemoryBlocks = 600;
    private const double RecentMemoryBlocks = 24;
    private const double LongestGapBlocks = 30;
    private const double MostUnseenShare = 0.1;

    // A step is taken after at most so many outliers in a row, unless the plant calls for patience. One that leaves
    // less than this share of the fouling looks like a cleaning, and needs fewer after a stop or when one is expected.
    private const int MostBlocksToStep = 4;
    private const double CleanShare = 1.0 / 3;

    // It takes up to about this many blocks to notice that a sensor has frozen.
    private const int BlocksToNoticeFreeze = 8;

    // The level never rests on conditions older than about a hundred blocks.
    private const double LeastGain = 0.01;

    // Neither a baseline's error nor a sensor's can make UA read better than this many times clean.
    private const double MostCleanliness = 3;

    private readonly CleanBaseline baseline;
    private readonly BalanceWatch balance;
    private readonly LevelTracker tracker = new();
    private readonly Waypoints waypoints = new();
    private readonly Ring recentLevels = new(BlocksToNoticeFreeze);
    private Unsteadiness unsteadiness;
    private Patience patience = new();
    private Moments usualClean, usualSeconds, resolved;

    // The conditions under which the level was measured, weighted as the tracker weighs the blocks.
    private Terms restsOn;
    private double clean = 1, time;

    public FoulingTrack(CleanBaseline baseline, BalanceWatch balance)
    {
        (this.baseline, this.balance) = (baseline, balance);
        Doubt = new FoulingDoubt(baseline, balance, tracker);
    }

    public FoulingDoubt Doubt { get; }

    public LevelTracker Tracker => tracker;

    public ref Unsteadiness Unsteadiness => ref unsteadiness;

    /// <summary>The tracked fouling resistance, less what looks like the plant's slow wander.</summary>
    public double Level => tracker.Level - unsteadiness.Excursion * (1 + Math.Max(0, tracker.Level));

    /// <summary>The last block's own fouling resistance.</summary>
    public double Value { get; private set; } = double.NaN;

    /// <summary>The doubt in <see cref="Value"/> from its noise and its own conditions.</summary>
    public double Deviation { get; private set; }

    /// <summary>How much of the last block's resistance was put down to the user's conditions.</summary>
    public double ContextEffect { get; private set; }

    /// <summary>The clean resistance at the latest conditions.</summary>
    public double Clean => clean;

    /// <summary>The same at the usual conditions of late.</summary>
    public double UsualClean => usualClean.Mean;

    public double UsualCleanDeviation => usualClean.Deviation;

    public double UsualSeconds => usualSeconds.Mean;

    /// <summary>The whole resistance at the usual conditions.</summary>
    public double Whole => Math.Max(UsualClean + Level, UsualClean / MostCleanliness);

    /// <summary>Whether the approach has lately been wide enough to show UA.</summary>
    public bool IsResolved => resolved.Mean > 0.5;

    /// <inheritdoc cref="Patience"/>
    public int BlocksToConfirm => patience.Blocks;

    /// <summary>The length of a cycle, as far as it is known.</summary>
    public int CycleBlocks { get; set; }

    /// <summary>UA over the clean UA at the latest conditions.</summary>
    public double Cleanliness => CleanlinessAt(Level, clean);

    public Estimate CleanlinessBand
    {
        get
        {
            double value = Cleanliness;
            double factor = Math.Exp(Math.Min(Doubt.Margin * value / clean, Math.Log(MostCleanliness)));
            return new(value, value / factor, value * factor);
        }
    }

    public Innovation Innovation =>
        new(CleanlinessAt(Value, clean), tracker.Innovation / Whole, tracker.InnovationDeviation / Whole);

    public ReadOnlySpan<Waypoint> Waypoints => waypoints.All;

    /// <summary>A waypoint's fouling by today's baseline, and the lasting doubt about the growth since.</summary>
    public (double Fouling, double Doubt) Since(in Waypoint point)
    {
        var model = baseline.Ua;
        double variance = model.Variance(restsOn, point.Terms) + point.Doubt * point.Doubt
            + Statistics.Square(Doubt.DriftSince(point.Time));
        return (point.Resistance - model.Constant - model.Explained(point.Terms), Math.Sqrt(variance));
    }

    /// <summary>
    /// A surface that is better than its baseline is taken to be so in proportion, at any conditions.
    /// </summary>
    public double CleanlinessAt(double fouling, double cleanThen) => fouling >= 0
        ? cleanThen / (cleanThen + fouling)
        : 1 / Math.Max(1 + fouling / UsualClean, 1 / MostCleanliness);

    /// <param name="block">The next block.</param>
    /// <param name="at">What it shows.</param>
    /// <param name="under">What it is compared under.</param>
    /// <param name="expectsCleaning">Whether one block that reads clean is to be believed.</param>
    /// <returns>How far a correction of the baseline has moved the level.</returns>
    public double Update(in Block block, in Observation at, in Circumstances under, bool expectsCleaning)
    {
        var comparison = baseline.Compare(at, under.Fouling, under.Steps, block.Duration);
        Value = balance.Update(block, at, comparison, under);
        ref readonly var terms = ref comparison.Evidence.Terms;
        double noise = NoiseOf(comparison);
        double blocks = (block.AfterStop ? block.Duration : block.Time - time) / UsualSeconds;
        var reading = new LevelReading(Value, noise, Whole, Math.Clamp(blocks, 0, LongestGapBlocks))
        {
            Unfamiliar = baseline.Ua.Variance(terms, restsOn),
        };
        Deviation = Math.Sqrt(noise + reading.Unfamiliar);
        ContextEffect = Term.OfContext(baseline.Ua.Coefficients, terms);
        // Some surfaces go on fouling while they stand or cannot be seen, and some do not.
        double unseenBlocks = (block.Time - time) / UsualSeconds - reading.Blocks;
        if (unseenBlocks > 1)
            tracker.Loosen(Math.Min(Math.Abs(tracker.Slope) * unseenBlocks, MostUnseenShare * Whole));
        time = block.Time;
        usualSeconds.Add(block.Duration, UsualMemoryBlocks);
        Follow(reading, block.AfterStop, expectsCleaning);
        if (!tracker.HeldOff)
            TakeConditions(comparison, noise, under.Steps, at.HasStandIn);

        double correction = 0;
        if (under.Teaches && !balance.IsActive)
            correction = Learn(comparison.Evidence, at, under.Steps, block.Duration);
        else
            baseline.Ua.Break();
        MeasureDoubt();
        if (!at.HasStandIn)
            AddWaypoint();
        unsteadiness.Add(Math.Log(1 + Math.Max(tracker.Level, 1 / MostCleanliness - 1)), Doubt.Standing / Whole);
        recentLevels.Add(tracker.Level);
        return correction;
    }

    /// <summary>Goes back to the level from before a sensor froze. The blocks since then were wrong.</summary>
    public void Withdraw()
    {
        if (recentLevels.IsFull)
            tracker.Start(new(recentLevels[BlocksToNoticeFreeze - 1], Deviation * Deviation, Whole));
        recentLevels.Clear();
        MeasureDoubt();
    }

    /// <summary>Starts before the first block, at a level that is known from those that follow it.</summary>
    public void Begin(in Block first, in Observation at, Steps steps, double level, double outlierRate)
    {
        var comparison = baseline.Compare(at, level, steps, first.Duration);
        double noise = NoiseOf(comparison);
        (time, restsOn) = (first.Time, comparison.Evidence.Terms);
        usualSeconds.Add(first.Duration);
        tracker.Start(new(level, noise / 2, comparison.Clean + Math.Max(0, level)));
        tracker.Expect(outlierRate);
        TakeConditions(comparison, noise, steps, standsIn: false);
        MeasureDoubt();
    }

    /// <summary>Takes the operator's word for the level.</summary>
    public void Restart(double level, double deviation)
    {
        tracker.Restart(new(level, deviation * deviation, Whole));
        recentLevels.Clear();
        unsteadiness.Excuse();
        MeasureDoubt();
    }

    /// <summary>Takes over from another tracker, whose blocks are gone.</summary>
    public void Resume(double now, in LevelReading level, double cleanNow, Moments usual, in Terms conditions)
    {
        time = now;
        tracker.Start(level);
        (clean, usualClean, restsOn) = (cleanNow, usual, conditions);
        usualSeconds.Add(BlockAverager.SecondsFor(baseline.Spec));
        resolved.Add(1);
        MeasureDoubt();
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref clean).Field(ref time).Fields(restsOn);
        usualClean.Describe(archive);
        usualSeconds.Describe(archive);
        resolved.Describe(archive);
        Doubt.Describe(archive.Section("doubt"));
        unsteadiness.Describe(archive.Section("unsteadiness"));
        patience.Describe(archive.Section("patience"));
        waypoints.Describe(archive.Section("waypoints"));
        tracker.Describe(archive.Section("tracker"));
        if (archive.IsRestoring)
            MeasureDoubt();
    }

    private double NoiseOf(in Comparison comparison) =>
        Statistics.Square(baseline.Ua.Noise / comparison.Weight) * comparison.Evidence.Variance;

    private void AddWaypoint() => waypoints.Add(new()
    {
        Time = time,
        Resistance = Level + baseline.Ua.Constant + baseline.Ua.Explained(restsOn),
        Doubt = Doubt.Passing,
        Terms = restsOn,
    });

    private void TakeConditions(in Comparison comparison, double noise, Steps steps, bool standsIn)
    {
        clean = comparison.Clean;
        usualClean.Add(clean, UsualMemoryBlocks);
        Doubt.Add(comparison, noise, steps, Whole, standsIn);
        resolved.Add(comparison.IsResolved ? 1 : 0, RecentMemoryBlocks);
        double gain = Math.Clamp(tracker.Gain, LeastGain, 1);
        for (int term = 0; term < Term.Count; term++)
            restsOn[term] += gain * (comparison.Evidence.Terms[term] - restsOn[term]);
    }

    private void Follow(in LevelReading next, bool afterStop, bool expectsCleaning)
    {
        bool readsClean = Math.Abs(next.Value) < CleanShare * Level;
        patience.Update(tracker.Slope / Whole, tracker.ExcessOutlierRate, CycleBlocks, UsualSeconds);
        int usual = Math.Min(patience.Fewest, MostBlocksToStep);
        bool wary = patience.Blocks / 2 > usual;
        int blocksToStep = wary ? patience.Blocks / 2
            : !readsClean ? usual
            : expectsCleaning ? 1
            : afterStop ? 2
            : usual;
        tracker.Update(next, blocksToStep, holdsOff: wary);
    }

    private double Learn(in Evidence evidence, in Observation at, Steps steps, double seconds)
    {
        var model = baseline.Ua;
        double before = model.Constant + model.Explained(restsOn);
        model.Learn(evidence, at, steps, seconds);
        baseline.FollowOffset();
        double correction = before - model.Constant - model.Explained(restsOn);
        if (correction == 0)
            return 0;
        tracker.Shift(correction);
        unsteadiness.Shift(correction / Whole);
        return correction;
    }

    private void MeasureDoubt() => Doubt.Measure(time, restsOn, Whole, UsualClean, unsteadiness.Deviation);
}
