using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Leaks;

/// <summary>Finds a leak on one side from its inlet and outlet flowmeters, or its make-up meter, against the offset it learned.</summary>
internal sealed class MassBalance(ExchangerSpec spec, Signal inlet, Signal second, double blockSeconds, EventSink events)
{
    public const string NoFlow = "make-up is watched, but without that side's flow the smallest leak has no share to be given as";

    // Two meters drift apart by about this share of the flow without any leak.
    private const double SmallestShare = 0.015, BlocksToAlarm = 12;

    // Two sound meters differ by less than this share, even at 2 % each. More is never learned as their offset.
    private const double LargestOffset = 0.06;

    // Blocks per batch. The spread of batch means measures the error that averaging does not remove.
    private const int Batch = 16;

    private readonly bool isMakeup = second is Signal.HotMakeup or Signal.ColdMakeup;
    private Moments block, blockFlow, batch, offset, batchMeans, usualFlow, recent;
    private Cusum<Real64> cusum;
    private double duration;

    // What was being lost when the meter was replaced, until the new one has been judged.
    private double lossOnTrial = double.NaN;
    private bool active;

    public bool IsLeaking => active;

    public bool IsLearned => batchMeans.Count >= 2;

    /// <summary>The outlet or make-up meter.</summary>
    public Signal Meter => second;

    private double SmallestMakeup => Math.Max(Math.Max(Math.Abs(offset.Mean) / 2, 0.001 * usualFlow.Mean), 1e-6);

    public static MassBalance[] For(ExchangerSpec spec, EventSink events) =>
    [
        .. new[]
            {
                (Signal.HotFlow, Signal.HotFlowOut), (Signal.ColdFlow, Signal.ColdFlowOut),
                (Signal.HotFlow, Signal.HotMakeup), (Signal.ColdFlow, Signal.ColdMakeup),
            }
            .Where(pair => spec.Signals.Has(pair.Item2))
            .Select(pair => new MassBalance(spec, pair.Item1, pair.Item2, BlockAverager.SecondsFor(spec), events)),
    ];

    /// <summary>The smallest leak that all these would find, as a share of the usual flow; NaN if none can say.</summary>
    public static double DetectableBy(MassBalance[] balances)
    {
        double largest = double.NaN;
        foreach (var balance in balances)
        {
            if (balance.IsLearned && balance.usualFlow.Mean > 0)
                largest = double.MaxNumber(largest, balance.Threshold(1) / (balance.isMakeup ? balance.usualFlow.Mean : 1));
        }
        return largest;
    }

    public void Add(in Sample sample, double interval, bool learning)
    {
        double lost = Lost(sample);
        if (double.IsNaN(lost))
            return;
        block.Add(lost);
        blockFlow.Add(sample[inlet] > 0 ? sample[inlet] : 0);
        if ((duration += interval) < blockSeconds)
            return;
        // Meters disagree in proportion to the flow; make-up is a flow in its own right.
        double value = isMakeup ? block.Mean : block.Mean / blockFlow.Mean;
        if (!active && (learning || !IsLearned))
            Learn(value);
        else
            Judge(value);
        (block, blockFlow, duration) = (default, default, 0);
    }

    /// <summary>
    /// A new meter has an offset of its own, but that is learned only once it shows that nothing is being lost.
    /// </summary>
    public void MarkReplaced()
    {
        if (!active)
            StartAgain();
        else if (double.IsNaN(lossOnTrial))
            (lossOnTrial, recent) = (recent.Mean, default);
    }

    /// <inheritdoc cref="BalanceWatch.Departures"/>
    public (double AsRead, double Otherwise) Departures(in Sample read, in Sample otherwise)
    {
        double effect = isMakeup ? Lost(otherwise) - Lost(read) : Lost(otherwise) / otherwise[inlet] - Lost(read) / read[inlet];
        double unit = isMakeup ? SmallestMakeup : SmallestShare;
        return recent.Count > 0 && effect != 0 && double.IsFinite(effect) ? (Math.Abs(recent.Mean) / unit, Math.Abs(recent.Mean + effect) / unit) : (0, 0);
    }

    public void Describe(StateArchive parent)
    {
        var archive = parent.Section(second.Name()).Field(ref active);
        offset.Describe(archive);
        batchMeans.Describe(archive);
        usualFlow.Describe(archive);
        recent.Describe(archive);
        cusum.Describe(archive);
        archive.Section("replaced").Field(ref lossOnTrial);
    }

    private double Lost(in Sample sample) => isMakeup ? sample[second] : sample[inlet] - sample[second];

    private void Learn(double value)
    {
        offset.Add(value);
        usualFlow.Add(blockFlow.Mean);
        batch.Add(value);
        if (batch.Count < Batch)
            return;
        double mean = batch.Mean;
        batchMeans.Add(mean);
        batch = default;
        if (isMakeup || mean <= LargestOffset)
            return;
        StartAgain();
        (active, lossOnTrial) = (true, mean);
        Report(mean);
    }

    private void StartAgain() =>
        (offset, batch, batchMeans, usualFlow, recent, cusum, active, lossOnTrial) =
            (default, default, default, default, default, default, false, double.NaN);

    // At turndown the meters' zero errors weigh more.
    private double Threshold(double turndown) => Math.Max(5 * batchMeans.Deviation,
        isMakeup ? SmallestMakeup : SmallestShare * Math.Max(1, turndown) + Math.Abs(offset.Mean * (turndown - 1)));

    private void Judge(double value)
    {
        double threshold = Threshold(usualFlow.Mean / Math.Max(blockFlow.Mean, 1e-12)), excess = value - offset.Mean;
        recent.Add(excess, Batch);
        if (!double.IsNaN(lossOnTrial))
        {
            if (recent.Count >= Batch && recent.Mean < lossOnTrial / 2 && (isMakeup || offset.Mean + recent.Mean < LargestOffset))
                StartAgain();
            return;
        }
        bool lasting =
            cusum.Add(Math.Clamp((excess - threshold) / Math.Max(offset.Deviation, threshold / 10), -2, 1), BlocksToAlarm);
        if (lasting && !active)
            Report(excess);
        active = lasting || (active && recent.Mean > threshold / 2);
    }

    private void Report(double excess)
    {
        string side = inlet.IsHot() ? "hot" : "cold";
        events.Raise(EventKind.Leak, isMakeup
            ? $"The {side} side takes about {excess * 3600:0.#} kg/h more make-up than it used to."
            : $"About {excess * blockFlow.Mean * 3600:0} kg/h ({100 * excess:0.0} %) of the {side} flow does not come out again: "
                + $"a leak, unless {spec.NameOf(inlet)} or {spec.NameOf(second)} has drifted.");
    }
}
