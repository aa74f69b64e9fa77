namespace EdgeAgent.Core.Monitoring;

/// <summary>A sudden change of the fouling resistance that has lasted.</summary>
internal readonly record struct Recovery(double Time, double Before, double After, bool AcrossStop);

/// <param name="Time">A block's end.</param>
/// <param name="Fouling">Its own fouling resistance.</param>
/// <param name="Level">The tracked one.</param>
/// <param name="Noise">The standard deviation of its own.</param>
/// <param name="Doubt">How far they may be off through unfamiliar conditions or instruments.</param>
/// <param name="AfterStop">Whether a stop came before it.</param>
internal readonly record struct RecoveryPoint(
    double Time, double Fouling, double Level, double Noise, double Doubt, bool AfterStop);

/// <summary>
/// Finds small steps down in the fouling resistance, by comparing the last window of blocks with the one before it.
/// Steps up are no fouling's doing, so it learns from them what size of step means nothing on this plant.
/// </summary>
internal sealed class RecoveryDetector
{
    private const int Window = 16, PeakBlocks = 4, Kept = 2 * Window + PeakBlocks;
    private const double Sigmas = 4;
    private const double MemoryBlocks = 1500;
    private const double SmallestStep = 0.0125;
    private const double SmallestShareOfNotice = 0.4;

    // A surface that is not known to be fouled has nothing to shed, so there it takes a much larger step.
    private const double SigmasIfClean = 6;
    private const double SmallestStepIfClean = 0.08;

    // Beside the sudden losses that the plant has shown. A larger loss is an event of its own, and no habit.
    private const double UsualLosses = 3.5;
    private const double LargestHabitualLoss = 0.1;
    private const double LossMemory = 20;

    // One more window must show the step again, by so many deviations but between these shares of it.
    // Nor must it have fallen on by as much, as in a slow wash.
    private const double ConfirmedSigmas = 2.5;
    private const double FallOnSigmas = 3;
    private const double LeastConfirmedShare = 0.3;
    private const double ConfirmedShare = 0.65;

    private readonly Ring values = new(Kept), levels = new(Kept), times = new(Kept);
    private readonly Ring doubts = new(Kept), stops = new(Kept), pastSteps = new(2 * Window);
    private Moments usualStep, squaredLosses, noise;
    private Recovery? onTrial;
    private double peak, largestLoss, levelBefore;
    private int sincePeak;

    // Blocks are noisier at low load than the usual step shows.
    private double NoiseOfStep => Math.Sqrt(2 * noise.Mean / Window);

    /// <param name="wander">The standard deviation of a window's mean, as a first guess.</param>
    public void Start(double wander)
    {
        for (int i = 0; i < 4 * Window; i++)
            usualStep.Add((i % 2 == 0 ? wander : -wander) * Math.Sqrt(2));
    }

    public void Clear()
    {
        values.Clear();
        pastSteps.Clear();
        (peak, onTrial) = (0, null);
    }

    /// <param name="next">The next block.</param>
    /// <param name="notice">The notice loss, which sets the smallest step worth an event.</param>
    /// <param name="leastFouled">Below this resistance the surface may be clean.</param>
    public Recovery? Add(in RecoveryPoint next, double notice, double leastFouled)
    {
        values.Add(next.Fouling);
        levels.Add(next.Level);
        times.Add(next.Time);
        doubts.Add(next.Doubt);
        noise.Add(next.Noise * next.Noise, Window);
        stops.Add(next.AfterStop ? 1 : 0);
        if (onTrial is { } recovery && values.Count == Window)
            return Confirm(recovery);
        if (values.Count < 2 * Window)
            return null;

        double before = Middle(values, Window), step = before - Middle(values, 0);
        // Errors are a share of UA, so they grow with the whole resistance.
        double whole = 1 + Math.Max(0, before);
        double drift = whole * Math.Max(0, -usualStep.Mean);
        double spread = Math.Max(whole * usualStep.Deviation, NoiseOfStep);
        Learn(step / whole);
        bool fouled = Math.Min(before, levels[2 * Window - 1]) > leastFouled;
        double least = whole * Math.Max(
            Math.Max(SmallestShareOfNotice * notice, fouled ? SmallestStep : SmallestStepIfClean),
            UsualLosses * Math.Sqrt(squaredLosses.Mean));
        double bar = (fouled ? Sigmas : SigmasIfClean) * spread;
        bool beyondChance = step > least && step + drift > bar + Math.Abs(Middle(doubts, 0) - Middle(doubts, Window));
        // The plain mean peaks sharply where the step is; the trimmed one only says that it is real.
        double sharp = beyondChance ? Sum(values, Window, Window) - Sum(values, 0, Window) : 0;
        if (sharp > peak)
            (peak, sincePeak) = (sharp, 0);
        else if (peak > 0 && ++sincePeak == PeakBlocks)
            PutOnTrial();
        return null;
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref peak).Field(ref sincePeak).Field(ref largestLoss).Field(ref levelBefore);
        usualStep.Describe(archive);
        squaredLosses.Describe(archive);
        noise.Describe(archive);
        foreach (var ring in (ReadOnlySpan<Ring>)[values, levels, times, doubts, stops, pastSteps])
            ring.Describe(archive);
        var (trial, kept) = (archive.Section("trial"), onTrial.GetValueOrDefault());
        onTrial = trial.Exchange(onTrial != null)
            ? new(trial.Exchange(kept.Time), trial.Exchange(kept.Before), trial.Exchange(kept.After),
            trial.Exchange(kept.AcrossStop))
            : null;
    }

    /// <summary>A window's mean without its two lowest and two highest values.</summary>
    private static double Middle(Ring ring, int newest)
    {
        double sum = 0, lowest = double.MaxValue, low = lowest, highest = double.MinValue, high = highest;
        for (int i = 0; i < Window; i++)
        {
            double value = ring[newest + i];
            sum += value;
            if (value < low)
                (lowest, low) = value < lowest ? (value, lowest) : (lowest, value);
            if (value > high)
                (highest, high) = value > highest ? (value, highest) : (highest, value);
        }
        return (sum - lowest - low - high - highest) / (Window - 4);
    }

    private static double Sum(Ring ring, int newest, int count)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += ring[newest + i];
        return sum;
    }

    private void Learn(double step)
    {
        const double mostSigmas = 3.5;
        double reach = mostSigmas * usualStep.Deviation, loss = Math.Min(usualStep.Mean, 0) - step;
        if (loss > Math.Max(SigmasIfClean * usualStep.Deviation, SmallestStep * 0.8))
        {
            largestLoss = Math.Max(largestLoss, loss);
        }
        else if (largestLoss > 0)
        {
            if (largestLoss < LargestHabitualLoss)
                squaredLosses.Add(largestLoss * largestLoss, LossMemory);
            largestLoss = 0;
        }
        // The spread is learned late, or a step on its way in would raise its own threshold.
        if (pastSteps.IsFull)
            usualStep.Add(
                usualStep.Mean + Math.Clamp(pastSteps[2 * Window - 1] - usualStep.Mean, -reach, reach), MemoryBlocks);
        pastSteps.Add(step);
    }

    private void PutOnTrial()
    {
        const int first = Window + PeakBlocks - 1, stopReach = 3;
        bool acrossStop = Sum(stops, first - stopReach, 2 * stopReach + 1) > 0;
        var recovery = new Recovery(
            (times[first] + times[first + 1]) / 2, Middle(values, first + 1), Middle(values, 0), acrossStop);
        levelBefore = levels[Kept - 1] + 2 * Math.Max(0, -usualStep.Mean);
        Clear();
        onTrial = recovery;
    }

    private Recovery? Confirm(in Recovery recovery)
    {
        // Neither this window nor the level from before the first shares its noise with the two that raised the
        // suspicion.
        double now = Middle(values, 0), step = recovery.Before - recovery.After;
        double needed = Math.Clamp(ConfirmedSigmas * NoiseOfStep, LeastConfirmedShare * step, ConfirmedShare * step);
        double mostFallOn = Math.Clamp(FallOnSigmas * usualStep.Deviation, LeastConfirmedShare * step, ConfirmedShare * step);
        bool stayed = levelBefore - now > needed && recovery.After - now < mostFallOn;
        onTrial = null;
        return stayed ? recovery : null;
    }
}
