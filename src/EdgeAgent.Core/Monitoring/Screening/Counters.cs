namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// An exchanger's counters. A counter gives the mean rate of a stretch that has passed, so UA must be worked out from
/// the mean temperatures of that same stretch.
/// </summary>
internal sealed class Counters(ExchangerSpec spec)
{
    // Within a window, a side's temperature change keeps this share of its largest, less so many K. Beyond that it is starting
    // or stopping, or swings so that its samples say little of its mean.
    private const double LeastShare = 0.7, SlackK = 0.3;

    // The counter with the longest windows leads. Another must be clearly slower to take over.
    private const double ClearlySlower = 1.5;

    private readonly (Signal Signal, Counter Counter)[] counters = [.. spec.Totals.ToArray().Select(signal => (signal, new Counter()))];

    // With both flows, a heat meter only stands in for one that has failed.
    private readonly SignalSet mayLead = spec.HasBothFlows ? Instrumentations.Loads.Without(Signal.Duty) : Instrumentations.Loads;

    private (Signal Signal, Counter Counter)? lead;
    private OperatingPoint previous, sum, mean;
    private Range drop, rise;
    private double seconds;
    private bool isOpen, hasMean, anyIsCounting;

    /// <summary>The length of the window that the last sample ended; 0 if it ended none, and NaN if no counter leads.</summary>
    public double FreshSeconds => lead is not var (_, counter) ? double.NaN : counter.EndedWindow ? counter.WindowSeconds : 0;

    /// <summary>Whether it is too soon to tell if the counter moves at all.</summary>
    public bool AwaitsTick => anyIsCounting && lead is { Counter.IsInWindow: false };

    /// <inheritdoc cref="Counter.WentOn"/>
    public bool WentOn => lead?.Counter.WentOn ?? false;

    /// <inheritdoc cref="Counter.Error"/>
    public double Error => lead?.Counter.Error ?? 0;

    /// <summary>Replaces each total by its rate. One that has none yet is missing, through no fault of its own.</summary>
    public void TakeRates(ref Sample sample, double interval, bool afterGap)
    {
        anyIsCounting = false;
        foreach (var (signal, counter) in counters)
        {
            if (afterGap)
                counter.Break();
            counter.Add(sample.Held.Has(signal) ? double.NaN : sample[signal], sample.Time);
            bool isRead = sample.QualityOf(signal) == Quality.Good;
            if (mayLead.Has(signal))
                ChooseLead(signal, counter, isRead && !counter.MakesNoSense);
            if (!isRead)
                continue;

            // Make-up comes in bursts, and only its mean over hours matters.
            double rate = signal is Signal.HotMakeup or Signal.ColdMakeup ? counter.Increment / interval : counter.Rate;
            sample.Set(signal, counter.MakesNoSense ? Reading.Bad(Quality.Impossible) : Reading.Of(rate));
            bool hasNoRate = sample.QualityOf(signal) == Quality.Missing;
            sample.Held = hasNoRate ? sample.Held.With(signal) : sample.Held;
            anyIsCounting |= mayLead.Has(signal) && (hasNoRate || counter.IsRough);
        }
    }

    /// <summary>Replaces a point by the mean of the last window.</summary>
    /// <param name="point">The latest, with the counters' rates.</param>
    /// <param name="interval">The seconds since the one before.</param>
    /// <param name="isSound">Whether its other signals are good.</param>
    /// <returns>False if there is no such mean, or the exchanger started or stopped within it.</returns>
    public bool TryAlign(ref OperatingPoint point, double interval, bool isSound)
    {
        if (lead is not var (signal, counter))
            return true;
        if (isOpen && isSound)
            Add(point, interval);
        if (counter.EndedWindow)
        {
            hasMean = isOpen && seconds > 0 && drop.IsSteady && rise.IsSteady;
            mean = WithRate(default(OperatingPoint).Plus(sum, 1 / seconds), point, signal);
        }
        hasMean &= counter.IsInWindow && !counter.IsRough;
        bool isSpoilt = counter.WentOn && !(drop.IsSteady && rise.IsSteady);
        if (isSpoilt)
            counter.BeginWindow();
        if (isSpoilt || counter.EndedWindow || !isOpen || !counter.IsInWindow)
            Open(point, counter.IsInWindow && isSound);
        previous = isSound ? point : previous;
        if (hasMean && !anyIsCounting)
            point = mean;
        return hasMean && !anyIsCounting;
    }

    private static OperatingPoint WithRate(in OperatingPoint point, in OperatingPoint from, Signal signal) => signal switch
    {
        Signal.HotFlow => point with { HotFlow = from.HotFlow },
        Signal.ColdFlow => point with { ColdFlow = from.ColdFlow },
        Signal.Duty => point with { MeteredDuty = from.MeteredDuty },
        _ => point,
    };

    private void ChooseLead(Signal signal, Counter counter, bool works)
    {
        bool leads = lead?.Signal == signal;
        bool takesOver = works && !leads && (lead is not { } other || counter.WindowSeconds > ClearlySlower * other.Counter.WindowSeconds);
        if (!takesOver && (works || !leads))
            return;
        lead = takesOver ? (signal, counter) : null;
        (isOpen, hasMean) = (false, false);
    }

    private void Open(in OperatingPoint point, bool counts)
    {
        (sum, seconds, isOpen) = (default, 0, counts);
        (drop, rise) = (new(point.HotDrop, point.HotDrop), new(point.ColdRise, point.ColdRise));
    }

    // By the trapezoid rule, but for rates: those are means of the time before already.
    private void Add(in OperatingPoint point, double interval)
    {
        var middle = default(OperatingPoint).Plus(previous, 0.5).Plus(point, 0.5);
        foreach (var signal in spec.Totals)
            middle = WithRate(middle, point, signal);
        sum = sum.Plus(middle, interval);
        seconds += interval;
        (drop, rise) = (drop.With(point.HotDrop), rise.With(point.ColdRise));
    }

    private readonly record struct Range(double Least, double Most)
    {
        /// <summary>Also true of a change that is not measured.</summary>
        public bool IsSteady => !(Least + SlackK < LeastShare * Most);

        public Range With(double value) => new(Math.Min(Least, value), Math.Max(Most, value));
    }
}
