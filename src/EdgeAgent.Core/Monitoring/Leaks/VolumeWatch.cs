using EdgeAgent.Core.Monitoring.Screening;
using EdgeAgent.Core.Monitoring.Transients;

namespace EdgeAgent.Core.Monitoring.Leaks;

/// <summary>
/// Learns how much heat this exchanger stores when its temperatures move, and finds a loss of cold volume as a fall in that.
/// It assumes nothing about the exchanger's shape.
/// </summary>
internal sealed class VolumeWatch(bool coCurrent)
{
    /// <summary>A check that would miss a loss of this share of the volume is no check.</summary>
    public const double LargestDetectable = 0.5;

    // A row is taken every half filter time, if the cold side is moving by far more than noise would show.
    private const double RowSpacing = 0.5, LeastMoveK = 0.03, MoveSigmas = 8;
    private const int RowsPerBatch = 12, BatchesToLearn = 12, BatchesToAlarm = 3;

    // Smaller losses are within what a little gas or a deposit would do.
    private const double SmallestLoss = 0.03, Sigmas = 3.7;

    // An estimate whose deviation is over this share errs by more than that says, so the excess counts many times.
    private const double RoughDeviation = 0.03, RoughSigmas = 8;

    // The cells' test finds a real loss before it has grown to this. It sees more only when the cells do not fit.
    private const double LeastLeftToCells = 0.15;

    // The filter's time is this many cold residence times, or hot ones if longer: quicker movement does not reach the whole exchanger.
    private const double ColdResidences = 1.25, HotResidences = 1, MostResidences = 3.5;

    // A batch whose error variance is over this many times the usual counts for less.
    private const double UsualErrors = 3;

    // Further from the usual flow than this factor, the response is too unlike the learned one.
    private const double FlowRange = 2.5;

    // If the heat balance moves this far while learning, an instrument has been mended or has failed.
    private const double MendedMeter = 0.05;

    // More than this cannot go while the exchanger still works.
    private const double LargestLoss = 0.8;
    private const double ScatterMemory = 100, GrowthKept = 0.995;

    // In batches: the short one is quick for a large loss, and the long one finds a small loss.
    private static readonly double[] Memories = [3, 12, 48];

    private readonly HeatTerms terms = new(coCurrent);
    private readonly HeatStoreFit fit = new();
    private readonly NormalEquations batch = new(HeatTerms.Count);
    private readonly NormalEquations[] recent = Array.ConvertAll(Memories, _ => new NormalEquations(HeatTerms.Count));
    private Moments learnedHot, learnedCold, learnedBalance, recentHot, recentCold, scatter;
    private double usualRate, residence, filterTime, sinceRow, judged, growth, balanceShift, change, detectable = double.NaN;
    private double lastShare, lastDeviation = double.PositiveInfinity;
    private int suspect;
    private bool learned, leaking, outOfRange;

    public bool IsLeaking => leaking;

    public bool IsLearned => learned;

    /// <summary>As a share of the configured volume; NaN until it is learned.</summary>
    public double Change => learned ? change : double.NaN;

    /// <summary>The smallest loss that would be found, as a share of the configured volume; NaN if none would.</summary>
    public double Detectable => learned && !outOfRange && detectable <= LargestDetectable ? detectable : double.NaN;

    /// <summary>The largest loss that the cells' test may report by itself: one that this might not see, unless this has found the volumes not to fit.</summary>
    public double LeavesToCells => Detectable > 0 ? Math.Max(LeastLeftToCells, 2 * Detectable) : Obstacle != null && !outOfRange ? LeastLeftToCells : LargestDetectable;

    /// <summary>Why the volume cannot be seen, although the temperatures move.</summary>
    public string? Obstacle => outOfRange ? "the cold flow is too far from the one at which the response was learned"
        : fit.Rows < BatchesToLearn * RowsPerBatch / 4.0 || Detectable > 0 ? null
        : !fit.IsPhysical ? "the temperatures do not lag as the configured volumes would make them"
        : detectable > LargestDetectable ? "the heat balance is too rough to show the volume" : null;

    /// <summary>When the temperatures last moved enough to show the volume.</summary>
    public double LastMoved { get; private set; } = double.NegativeInfinity;

    /// <summary>The next sample does not follow from the last.</summary>
    public void Interrupt() => terms.Restart();

    /// <param name="screen">The sample.</param>
    /// <param name="inputs">Its capacity rates.</param>
    /// <param name="capacity">The configured volumes', in J/K.</param>
    /// <param name="noiseVariance">Of the cold side's mean temperature, in K².</param>
    /// <param name="learning">Whether the exchanger is still taken to be sound.</param>
    /// <param name="cleanliness">NaN if unknown.</param>
    public void Update(Screen screen, in CascadeInputs inputs, (double Hot, double Cold) capacity, double noiseVariance, bool learning, double cleanliness)
    {
        if (!learned)
            FindUsualFlow(inputs, capacity);
        outOfRange = learned && (inputs.ColdRate > FlowRange * usualRate || inputs.ColdRate < usualRate / FlowRange);
        if (outOfRange)
        {
            Interrupt();
            return;
        }
        double share = screen.Interval / filterTime;
        terms.Add(screen.Point, inputs.HotRate / usualRate, inputs.ColdRate / usualRate, screen.Interval / residence, share);
        if ((sinceRow += share) < RowSpacing || !terms.IsSettled)
            return;
        sinceRow = 0;
        Span<double> row = stackalloc double[HeatTerms.Count];
        double imbalance = terms.CopyTo(row);
        // White noise leaves the filter, as a rate, with a quarter of its variance per sample in a filter time.
        if (!(Math.Abs(row[HeatTerms.ColdStore]) * filterTime / residence > Math.Max(LeastMoveK, MoveSigmas * Math.Sqrt(noiseVariance * share / 4))))
            return;
        LastMoved = screen.Sample.Time;
        recentHot.Add(Math.Log(inputs.HotRate), Memories[1] * RowsPerBatch);
        recentCold.Add(Math.Log(inputs.ColdRate), Memories[1] * RowsPerBatch);
        batch.Add(row, imbalance);
        if (batch.Count < RowsPerBatch)
            return;
        if (learned)
            Judge(cleanliness);
        else
            Learn(learning);
        batch.Clear();
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref learned).Field(ref leaking).Field(ref usualRate).Field(ref residence).Field(ref filterTime).Field(ref judged)
            .Field(ref growth).Field(ref balanceShift).Field(ref change).Field(ref detectable).Field(ref suspect);
        LastMoved = archive.Exchange(LastMoved);
        learnedHot.Describe(archive);
        learnedCold.Describe(archive);
        learnedBalance.Describe(archive);
        recentHot.Describe(archive);
        recentCold.Describe(archive);
        scatter.Describe(archive);
        fit.Describe(archive.Section("fit"));
        for (int i = 0; i < recent.Length; i++)
            recent[i].Describe(archive.Section($"recent{i}"));
    }

    // The first flow may be a start-up's. If most of learning runs at another, learning starts again there.
    private void FindUsualFlow(in CascadeInputs inputs, (double Hot, double Cold) capacity)
    {
        learnedHot.Add(Math.Log(inputs.HotRate));
        learnedCold.Add(Math.Log(inputs.ColdRate));
        double mean = Math.Exp(learnedCold.Mean);
        if (Math.Max(mean / usualRate, usualRate / mean) < Math.Sqrt(FlowRange))
            return;
        (usualRate, residence) = (mean, capacity.Cold / mean);
        filterTime = Math.Clamp(HotResidences * capacity.Hot / Math.Exp(learnedHot.Mean), ColdResidences * residence, MostResidences * residence);
        StartAgain();
        Interrupt();
    }

    private void StartAgain()
    {
        fit.Forget(residence);
        batch.Clear();
        Array.ForEach(recent, sums => sums.Clear());
        learnedBalance = default;
    }

    private void Learn(bool learning)
    {
        if (learnedBalance.Count > 0 && Math.Abs(terms.Balance - learnedBalance.Mean) > MendedMeter)
        {
            StartAgain();
            return;
        }
        if (double.IsFinite(terms.Balance))
            learnedBalance.Add(terms.Balance);
        double weight = fit.Rows < BatchesToLearn * RowsPerBatch / 2.0 ? 1 : Weight();
        fit.Learn(batch, weight);
        Remember(weight);
        if (fit.Rows < BatchesToLearn * RowsPerBatch)
            return;
        fit.Allow(0, 0);
        detectable = Bar(fit.Compare(recent[^1]));
        // A rough start must not spoil the fit for good.
        if (detectable > LargestDetectable || !fit.IsPhysical)
            fit.Fade(0.5);
        else
            learned = !learning;
    }

    private void Judge(double cleanliness)
    {
        // With no figure for cleanliness, take the loss at which most exchangers have been cleaned.
        double uaChange = double.IsNaN(cleanliness) ? 0.3 : Math.Abs(Math.Log(Math.Max(cleanliness, 0.1)));
        // A shift counts for as long as the memories hold rows from it.
        balanceShift = double.MaxNumber(balanceShift * (1 - 1 / Memories[^1]), Math.Abs(terms.Balance - learnedBalance.Mean));
        fit.Allow(uaChange + Math.Abs(recentHot.Mean - learnedHot.Mean) + Math.Abs(recentCold.Mean - learnedCold.Mean), balanceShift);
        double weight = Weight();
        Remember(weight);
        judged++;
        var newest = fit.Compare(batch);
        GaugeScatter(newest with { Deviation = newest.Deviation / Math.Sqrt(weight) });

        var (worst, worstBars, longest) = (0.0, double.NegativeInfinity, VolumeChange.Unknown);
        foreach (var sums in recent)
        {
            longest = fit.Compare(sums);
            if (-longest.Share / Bar(longest) is var bars && bars > worstBars)
                (worst, worstBars) = (longest.Share, bars);
        }
        // A volume cannot grow or vanish, so what seems to shows how wrong this can be.
        if (worst < -LargestLoss && worstBars > 1 && !leaking)
            (growth, worstBars) = (Math.Max(growth, -worst / 2), 0);
        growth = Math.Max(GrowthKept * growth, longest.Share - 2 * longest.Deviation);
        var middle = fit.Compare(recent[1]);
        (change, detectable) = (middle.Share, Bar(longest));
        // One wild batch stays in the memories for a while, so each of several must show the loss by itself.
        suspect = worstBars > 1 && newest.Share < worst / 3 ? suspect + 1 : 0;
        if (suspect >= BatchesToAlarm && !leaking)
            (leaking, change) = (true, worst);
        else if (leaking && worstBars < 0.5 && Math.Max(-middle.Share, -longest.Share) + 2 * longest.Deviation < SmallestLoss)
            leaking = false;
    }

    private double Weight() => Math.Min(1, UsualErrors * fit.ErrorVariance / fit.ErrorOf(batch));

    private void Remember(double weight)
    {
        for (int i = 0; i < recent.Length; i++)
        {
            recent[i].Fade(1 - 1 / Memories[i]);
            recent[i].Add(batch, weight);
        }
    }

    // Differences from one batch to the next show the real scatter, and a loss that has come does not add to them.
    private void GaugeScatter(VolumeChange newest)
    {
        double variance = Statistics.Square(newest.Deviation) + Statistics.Square(lastDeviation);
        if (double.IsFinite(variance))
            scatter.Add(Math.Min(Statistics.Square(newest.Share - lastShare) / variance, 9 * Math.Max(1, scatter.Mean)), ScatterMemory);
        (lastShare, lastDeviation) = newest;
    }

    // It rises with the logarithm of the time watched, so that false alarms do not add up over the years.
    private double Bar(VolumeChange estimate)
    {
        double sigmas = Math.Sqrt(Sigmas * Sigmas + 2 * Math.Log(Math.Max(1, judged / ScatterMemory)));
        double deviation = estimate.Deviation * Math.Sqrt(Math.Max(1, scatter.Mean));
        return Math.Max(SmallestLoss, sigmas * deviation + RoughSigmas * Math.Max(0, deviation - RoughDeviation)) + 2 * growth;
    }
}
