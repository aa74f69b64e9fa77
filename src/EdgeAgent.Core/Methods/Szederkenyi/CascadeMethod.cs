using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Szederkenyi;

internal enum Probes { All, ColdSide, Ends }

[Flags]
internal enum Tracked { U = 1, Volume = 2 }

/// <summary>One cell's v̄ and τ of Szederkényi (1998), Eqs. 22-23, at the nominal U and volume, times the interval.</summary>
internal readonly record struct CellRates<T>(T HotFlow, T HotWall, T ColdFlow, T ColdWall);

/// <summary>
/// What Szederkényi's methods share: the nominal model, and the tests for jumps and leaks. U and 1/volume are estimated
/// as multiples of their nominal values, which keeps every number within a fixed-point range. Cells are numbered along the hot flow.
/// </summary>
internal abstract class CascadeMethod<T> : Method where T : struct, IReal<T>
{
    private const double NominalShare = 0.25;
    private const int SettleSamples = 200, RestAfterJump = 500, VolumeRestAfterJump = 1500, LimitSamples = 100;

    // The thesis queues 1,000 estimates of each volume; every tenth is enough for their mean.
    private const int VolumeHistory = 100, HistoryStride = 10;
    private static readonly T LeastReciprocal = T.From(0.01);

    // The estimate dips for a few samples at each step of an inlet. The text leaves it out, but Appendix 7.3 lets the CUSUM
    // count only while the mean of about the last 100 estimates is 1 % low too.
    private static readonly T RecentWeight = T.From(0.02), Confirmed = T.From(0.99);

    // Noise that reaches this share of the threshold while learning will pass it before long.
    private static readonly T RehearsalShare = T.From(0.75);

    // The volume's estimate may swing this far on the sound exchanger. Noise drives it up between the inlets' steps.
    private const double WidestSwing = 0.25, LateLearning = 0.75;

    // Without the hot probes, or with one cell for several, a step of an inlet upsets U's estimate for this many samples.
    private const int UpsetSamples = 150;
    private const double InletStepK = 1, InletFollowing = 0.1;

    private readonly ChangeDetector<T>[] jumpTests;
    private readonly int[] volumeResting;
    private readonly T[] pastReciprocals, heldReciprocals;
    private readonly T jumpThreshold, leakThreshold, perCell;
    private readonly Probes probes;
    private ChangeDetector<T> leakTest, rehearsal;
    private T recentVolume = T.One;
    private Moments span, hotDrop, coldRise, hotRate, coldRate;
    private double nominalUa, singleCellShare, hotCapacity, coldCapacity, swing, pastHotIn, pastColdIn;
    private int belowLimit, historyAt, upset;
    private bool estimating, continuous, noisy;

    protected CascadeMethod(MethodContext context, Probes probes, Tracked tracked) : base(context, context.Spec.LearnFor / 10)
    {
        (this.probes, Tracks, Cells) = (probes, tracked, probes == Probes.Ends ? 1 : Spec.Cells);
        (jumpTests, volumeResting, pastReciprocals) = (new ChangeDetector<T>[Cells], new int[Cells], new T[Cells * VolumeHistory]);
        (Reciprocals, heldReciprocals) = (new RecursiveEstimator<T>[Cells], new T[Cells]);
        Array.Fill(pastReciprocals, T.One);
        // The thesis has 5 and 10 W/(m²·K) on a nominal 450.
        jumpThreshold = T.From(Spec.MethodSettings.JumpThreshold ?? (probes == Probes.Ends || tracked != Tracked.U ? 10 : 5) / 450.0);
        (leakThreshold, perCell) = (T.From(Spec.MethodSettings.LeakThreshold), T.From(1.0 / Cells));
    }

    public override bool UsesCells => true;

    protected int Cells { get; }

    protected Tracked Tracks { get; }

    /// <summary>Each cell's nominal volume over its present one.</summary>
    protected RecursiveEstimator<T>[] Reciprocals { get; }

    protected override string Reading => TracksVolume ? $"the cold volume is {100 * Statistic:0.0} % of nominal" : $"U is {100 * Statistic:0.0} % of nominal";

    protected override string? BrokenAssumption => !TracksVolume ? noisy ? Doubts.Noisy : upset > 0 ? Doubts.InletsMoved : null
        : Cells < Spec.Cells ? Doubts.OneCell
        : swing > WidestSwing ? Doubts.Swings
        : !TracksU && Conditions.UaHasMoved ? Doubts.UaMoved : null;

    protected bool TracksU => (Tracks & Tracked.U) != 0;

    protected bool TracksVolume => (Tracks & Tracked.Volume) != 0;

    public override void Cleaned()
    {
        base.Cleaned();
        continuous = false;
    }

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        archive.Field(ref estimating).Field(ref nominalUa).Field(ref singleCellShare).Field(ref hotCapacity).Field(ref coldCapacity);
        span.Describe(archive);
        hotDrop.Describe(archive);
        coldRise.Describe(archive);
        hotRate.Describe(archive);
        coldRate.Describe(archive);
        archive.Section("doubts").Field(ref swing).Field(ref noisy);
        if (archive.IsRestoring && estimating)
            StartEstimators(T.From(singleCellShare));
        DescribeEstimators(archive.Section("u"));
        foreach (ref var reciprocal in Reciprocals.AsSpan())
            reciprocal.Describe(archive);
    }

    protected abstract void StartEstimators(T u);

    protected abstract void StartFilters(in Sample sample, in CellRates<T> rates);

    protected abstract void Estimate(in Sample sample, in CellRates<T> rates);

    protected abstract T UOf(int cell);

    protected abstract void Hasten(int cell);

    protected abstract void DescribeEstimators(StateArchive archive);

    protected T Forgetting(double usual) => T.From(Spec.MethodSettings.Forgetting ?? usual);

    protected T Hot(in Sample sample, int passed) => T.From(sample[Signals.After(hot: true, passed, Cells)]);

    protected T Cold(in Sample sample, int passed) => T.From(sample[Signals.After(hot: false, passed, Cells)]);

    /// <summary>How many cells the cold fluid has passed when it leaves this one.</summary>
    protected int ColdPassed(int cell) => Spec.Arrangement == Arrangement.Parallel ? cell + 1 : Cells - cell;

    protected override void Observe(Screen screen)
    {
        if (!IsComplete(screen.Sample) || screen.Interval <= 0)
        {
            continuous = false;
            return;
        }
        if (!estimating && !TryFindNominal(screen.Point))
            return;
        ref readonly var point = ref screen.Point;
        double perCapacity = screen.Interval * Cells, wall = screen.Interval * nominalUa;
        var rates = new CellRates<T>(
            T.From(point.HotFlow * Spec.Hot.Fluid.At(point.HotMean).HeatCapacity * perCapacity / hotCapacity), T.From(wall / hotCapacity),
            T.From(point.ColdFlow * Spec.Cold.Fluid.At(point.ColdMean).HeatCapacity * perCapacity / coldCapacity), T.From(wall / coldCapacity));
        if (!continuous || screen.AfterGap)
        {
            StartFilters(screen.Sample, rates);
            Rest(SettleSamples);
            continuous = true;
        }
        Estimate(screen.Sample, rates);
        if (TracksU && (probes == Probes.ColdSide || Cells < Spec.Cells))
            WatchInlets(point);
        if (IsLearning && TracksU && !TracksVolume)
            Rehearse();
        if (IsLearning || (!TracksVolume && Doubt != null))
            Rest(1);
        if (TracksU)
            TestForJumps();
        if (TracksVolume)
            TestForLeak();
    }

    private void WatchInlets(in OperatingPoint point)
    {
        bool moved = Math.Max(Math.Abs(point.HotIn - pastHotIn), Math.Abs(point.ColdIn - pastColdIn)) > InletStepK;
        upset = moved ? UpsetSamples : Math.Max(0, upset - 1);
        pastHotIn += InletFollowing * (point.HotIn - pastHotIn);
        pastColdIn += InletFollowing * (point.ColdIn - pastColdIn);
    }

    private void Rest(int samples)
    {
        foreach (ref var test in jumpTests.AsSpan())
            test.Rest(samples);
        leakTest.Rest(samples);
    }

    // While the exchanger is sound, the first cell's test is run with a lower threshold.
    private void Rehearse()
    {
        if (upset > 0 || Progress < 0.5)
            rehearsal.Rest(1);
        noisy |= rehearsal.HasRisen(UOf(0), RehearsalShare * jumpThreshold);
    }

    private bool IsComplete(in Sample sample)
    {
        double sum = sample[Signal.HotFlow] + sample[Signal.ColdFlow];
        for (int passed = 1; passed < Cells; passed++)
            sum += sample[Signals.After(hot: false, passed, Cells)] + (probes == Probes.All ? sample[Signals.After(hot: true, passed, Cells)] : 0);
        return !double.IsNaN(sum);
    }

    /// <summary>The thesis takes U as known. Unless it is configured, it comes from the mean of the first quarter of the learning period.</summary>
    private bool TryFindNominal(in OperatingPoint point)
    {
        FluidProperties hot = Spec.Hot.Fluid.At(point.HotMean), cold = Spec.Cold.Fluid.At(point.ColdMean);
        span.Add(point.HotIn - point.ColdIn);
        hotDrop.Add(point.HotDrop);
        coldRise.Add(point.ColdRise);
        hotRate.Add(point.HotFlow * hot.HeatCapacity);
        coldRate.Add(point.ColdFlow * cold.HeatCapacity);
        if (Progress < NominalShare)
            return false;
        double least = Math.Min(hotRate.Mean, coldRate.Mean), duty = (hotRate.Mean * hotDrop.Mean + coldRate.Mean * coldRise.Mean) / 2;
        double learned = least * HeatExchange.CascadeNtu(Spec.Cells, Spec.Arrangement == Arrangement.Parallel, duty / least / span.Mean, least / Math.Max(hotRate.Mean, coldRate.Mean));
        // Rounded, so that the last bit of a maths library cannot reach the fixed-point results.
        nominalUa = (float)(Spec.MethodSettings.NominalU * Spec.Area ?? learned);
        if (!(nominalUa > 0))
            return false;
        // One cell needs another U than the cascade for the same outlets, and a negative one if they cross.
        singleCellShare = Cells < Spec.Cells ? duty / (span.Mean - hotDrop.Mean - coldRise.Mean) / nominalUa : 1;
        (hotCapacity, coldCapacity) = (Spec.Hot.Volume!.Value * hot.Density * hot.HeatCapacity, Spec.Cold.Volume!.Value * cold.Density * cold.HeatCapacity);
        StartEstimators(T.From(singleCellShare));
        return estimating = true;
    }

    private void TestForJumps()
    {
        T sum = default;
        for (int cell = 0; cell < Cells; cell++)
        {
            sum += UOf(cell);
            if (!jumpTests[cell].HasRisen(UOf(cell), jumpThreshold))
                continue;
            jumpTests[cell].Rest(RestAfterJump);
            Hasten(cell);
            Report(EventKind.Breakaway, Cells > 1 ? $"U jumped in cell {cell + 1} from the hot inlet." : "U jumped.");
            if (!TracksVolume)
                continue;
            // Section 4.3.3: the jump has spoiled this cell's volume, so hold it at its earlier mean and leave it out for a while.
            heldReciprocals[cell] = EarlierReciprocal(cell);
            volumeResting[cell] = VolumeRestAfterJump;
        }
        Statistic = (sum * perCell).ToDouble() / (float)singleCellShare;
    }

    /// <summary>The mean over the older half of the queue.</summary>
    private T EarlierReciprocal(int cell)
    {
        T sum = default;
        for (int age = 1; age <= VolumeHistory / 2; age++)
            sum += pastReciprocals[(historyAt / HistoryStride + age) % VolumeHistory * Cells + cell];
        return sum * T.From(2.0 / VolumeHistory);
    }

    private void TestForLeak()
    {
        T sum = default, counted = default;
        for (int cell = 0; cell < Cells; cell++)
        {
            if (volumeResting[cell] > 0)
                Reciprocals[cell].Value = heldReciprocals[cell];
            var reciprocal = pastReciprocals[historyAt / HistoryStride * Cells + cell] = Reciprocals[cell].Value;
            if (volumeResting[cell] > 0)
                volumeResting[cell]--;
            else
                (sum, counted) = (sum + T.One / (reciprocal < LeastReciprocal ? LeastReciprocal : reciprocal), counted + T.One);
        }
        historyAt = (historyAt + 1) % (VolumeHistory * HistoryStride);
        if (counted < T.One)
        {
            leakTest.Rest(1);
            return;
        }
        var volume = sum / counted;
        Statistic = volume.ToDouble();
        if (IsLearning && Progress > LateLearning)
            swing = Math.Max(swing, Math.Abs(recentVolume.ToDouble() - 1));
        belowLimit = !IsLearning && volume < T.One - leakThreshold ? Math.Min(belowLimit + 1, LimitSamples) : 0;
        recentVolume += RecentWeight * (volume - recentVolume);
        // Eqs. 152-155 as printed detect a rise; a leak is a fall.
        if (Spec.MethodSettings.LeakTest == LeakTest.Cusum ? leakTest.HasRisen(-volume, leakThreshold) && recentVolume < Confirmed : belowLimit == LimitSamples)
            Latch(EventKind.Leak);
    }
}
