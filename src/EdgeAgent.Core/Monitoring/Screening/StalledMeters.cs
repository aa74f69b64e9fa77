namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// Tells a meter that has failed to zero from a stop. Without flow, the temperature changes along the streams die away.
/// A trickle keeps those, but the streams then nearly meet. If both the changes and the difference between the streams
/// keep their usual size for hours, heat is passing.
/// </summary>
internal sealed class StalledMeters
{
    // Shares of a meter's usual reading. No turndown goes as low as the first, and no dead input wanders as high as the second.
    private const double NothingShare = 0.02, BackShare = 0.05;

    // Each temperature change must keep this share of its usual size, or before anything is usual, so many K.
    private const double UsualShare = 0.5, ClearChangeK = 3;

    // Stagnant pipes cool by more than this in the time allowed, even when they are well lagged.
    private const double FadedShare = 0.9;

    // With `running` on, the meter is outvoted. Otherwise only the temperatures speak against it. A quick rig waits less.
    private const double PatienceIfRunning = 2 * 3600, PatienceIfUnknown = 86400;
    private const double LearningsIfRunning = 0.5, LearningsIfUnknown = 4;
    private const int FewestSamples = 6;

    private const double MemorySamples = 1000;

    private readonly Meter[] meters;
    private readonly bool seesDrop, seesRise;
    private readonly double learnFor;
    private FadingMean usualDrop, usualRise, usualDifference;
    private double seconds, changeAtStart, leastChange;
    private int samples;
    private bool hasMoved, hasRevived;

    public StalledMeters(ExchangerSpec spec)
    {
        bool Sees(Signal inlet, Signal outlet) => spec.Signals.Has(inlet) && spec.Signals.Has(outlet) && !spec.ChangesPhase(inlet);
        meters = Array.ConvertAll(spec.Signals.Within(Instrumentations.Loads).ToArray(), signal => new Meter(signal));
        (seesDrop, seesRise, learnFor) = (Sees(Signal.HotIn, Signal.HotOut), Sees(Signal.ColdIn, Signal.ColdOut), spec.LearnFor);
    }

    /// <summary>Whether the last sample had no meter left to go by.</summary>
    public bool AreAllStalled { get; private set; }

    /// <summary>Marks the readings of those that have failed, until they read a load again.</summary>
    public void Mark(ref Sample sample)
    {
        AreAllStalled = meters.Length > 0;
        foreach (ref var meter in meters.AsSpan())
        {
            meter.Read = sample[meter.Signal];
            meter.IsStalled &= !(meter.Read > BackShare * meter.Usual.Mean);
            if (meter.IsStalled && !double.IsNaN(meter.Read))
                sample.Set(meter.Signal, Reading.Bad(Quality.Stalled));
            AreAllStalled &= meter.IsStalled;
        }
    }

    /// <summary>Takes a sample that was fit for use.</summary>
    public void NoteRunning(in OperatingPoint at)
    {
        (seconds, samples) = (0, 0);
        foreach (ref var meter in meters.AsSpan())
        {
            if (meter.Read > 0)
                meter.Usual.Add(meter.Read, MemorySamples);
        }
        if (double.IsNaN(at.HotMean + at.ColdMean))
            return;
        usualDrop.Add(at.HotDrop, MemorySamples);
        usualRise.Add(at.ColdRise, MemorySamples);
        usualDifference.Add(at.HotMean - at.ColdMean, MemorySamples);
    }

    /// <summary>Takes one that was not.</summary>
    /// <param name="at">Its temperatures.</param>
    /// <param name="running">1, 0, or NaN where no signal says.</param>
    /// <param name="interval">The seconds that it stands for.</param>
    public void NotePause(in OperatingPoint at, double running, double interval)
    {
        bool saysRunning = running == 1;
        double change = seesDrop || seesRise ? (seesDrop ? at.HotDrop : 0) + (seesRise ? at.ColdRise : 0) : at.HotIn - at.ColdIn;
        // Two meters that agree on a stop are believed, and one that disagrees with the other is for the heat balance.
        bool isContradicted = saysRunning || (running != 0 && meters.Length == 1 && usualDifference.Count > 0 && (seesDrop || seesRise));
        if (!isContradicted || !AnyReadsNothing())
        {
            (seconds, samples) = (0, 0);
            return;
        }
        if (samples == 0)
            (changeAtStart, leastChange, hasMoved, hasRevived) = (change, change, false, false);
        // Heat that is left over only fades. Once it has grown again, lulls in the load cost none of the evidence.
        hasRevived |= PassesHeat(at) && leastChange < FadedShare * change;
        leastChange = double.MinNumber(leastChange, change);
        if (!hasRevived && !(change >= FadedShare * changeAtStart))
            (seconds, changeAtStart) = (0, change);
        samples = Math.Min(samples + 1, FewestSamples);
        if (!PassesHeat(at))
            return;
        seconds += interval;
        // A historian may repeat its last temperatures all through a stop.
        hasMoved |= change != changeAtStart;
        double patience = saysRunning
            ? Math.Min(PatienceIfRunning, LearningsIfRunning * learnFor)
            : Math.Min(PatienceIfUnknown, LearningsIfUnknown * learnFor);
        if (seconds < patience || samples < FewestSamples || !(saysRunning || hasMoved))
            return;
        foreach (ref var meter in meters.AsSpan())
            meter.IsStalled |= meter.ReadsNothing;
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref seconds).Field(ref samples).Field(ref changeAtStart).Field(ref hasMoved).Field(ref leastChange).Field(ref hasRevived);
        usualDrop.Describe(archive);
        usualRise.Describe(archive);
        usualDifference.Describe(archive);
        foreach (ref var meter in meters.AsSpan())
        {
            var signal = meter.Signal;
            meter.Usual.Describe(archive.Section(signal.Name()).Field(ref meter.IsStalled));
        }
    }

    /// <summary>Another source may have another scale.</summary>
    public void Forget(SignalSet moved)
    {
        foreach (ref var meter in meters.AsSpan())
        {
            var signal = meter.Signal;
            meter = moved.Has(signal) ? new(signal) : meter;
        }
    }

    private static bool IsUsual(double change, in FadingMean usual) => change > (usual.Count > 0 ? UsualShare * usual.Mean : ClearChangeK);

    private bool AnyReadsNothing()
    {
        foreach (ref var meter in meters.AsSpan())
        {
            if (meter.ReadsNothing && !meter.IsStalled)
                return true;
        }
        return false;
    }

    private bool PassesHeat(in OperatingPoint at) =>
        IsUsual(at.HotMean - at.ColdMean, usualDifference) && (!seesDrop || IsUsual(at.HotDrop, usualDrop)) && (!seesRise || IsUsual(at.ColdRise, usualRise));

    private struct Meter(Signal signal)
    {
        public readonly Signal Signal = signal;
        public FadingMean Usual;
        public double Read;
        public bool IsStalled;

        public readonly bool ReadsNothing => Read <= NothingShare * Usual.Mean;
    }
}
