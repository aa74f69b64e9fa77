namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// Tells a frozen signal from a steady one by the signal's own habits: how often, and for how long,
/// it has repeated a value before. A signal that has never moved is never called frozen.
/// </summary>
internal struct FreezeDetector
{
    /// <summary>The <see cref="Suspicion"/> that shows a source to be frozen: two noisy signals, or three that flicker.</summary>
    public const double EnoughSuspicion = 3;

    // Fewer changes show no habit.
    private const double FewestChanges = 30;

    // A run is unusually long past this many repeats and this many times the longest before. A coarse signal's runs vary more.
    private const double LongRun = 30, TimesLongest = 6;
    private const double LongCoarseRun = 60, TimesLongestCoarse = 20;

    // For each change, with noise of 0.3 of the last digit. With less, a reading can rest in the middle of a digit.
    private const double RepeatsWhileFlickering = 2.5;

    // In K: how far other thermometers must have moved meanwhile.
    private const double ProcessMoves = 0.3, ProcessMovesFar = 2;

    private Jitter jitter;
    private double last, run, longestRun, changes, repeats, witnessAtStart, witnessTravel;
    private bool frozen;

    public readonly bool IsFrozen => frozen;

    public readonly bool IsStill => run >= LongRun;

    // The first reading counts as a change.
    public readonly bool HasMoved => changes > 1;

    /// <summary>How strongly its standing still speaks for a frozen source, whatever the process does.</summary>
    public readonly double Suspicion =>
        jitter.IsNoisy && (IsLively ? IsRunUnusual : IsRunUnusualIfCoarse) ? EnoughSuspicion / 2
        : jitter.Flickers && repeats < RepeatsWhileFlickering * changes && IsRunUnusualIfCoarse ? EnoughSuspicion / 3
        : 0;

    private readonly bool IsLively => repeats < changes;

    private readonly bool IsRunUnusual => run >= Math.Max(LongRun, TimesLongest * longestRun);

    private readonly bool IsRunUnusualIfCoarse => run >= Math.Max(LongCoarseRun, TimesLongestCoarse * longestRun);

    /// <param name="value">The raw reading.</param>
    /// <param name="witness">A temperature from other instruments, in K, that shows whether the process moves.</param>
    /// <param name="mustFollow">Whether physics makes this signal move with the witness, as an outlet does.</param>
    public void Add(double value, double witness, bool mustFollow)
    {
        if (value != last)
        {
            if (changes > 0)
                jitter.Add(last, value);
            if (!frozen)
                (longestRun, repeats, changes) = (double.MaxNative(longestRun, run), repeats + run, changes + 1);
            (last, run, witnessAtStart, witnessTravel) = (value, 0, witness, 0);
            frozen = false;
            return;
        }
        run++;
        if (Math.Abs(witness - witnessAtStart) > witnessTravel)
            witnessTravel = Math.Abs(witness - witnessAtStart);
        frozen = changes >= FewestChanges && (IsLively
            ? IsRunUnusual && witnessTravel >= ProcessMoves
            : mustFollow && IsRunUnusualIfCoarse && witnessTravel >= ProcessMovesFar);
    }

    /// <summary>Its source is frozen, so this run is no habit.</summary>
    public void FreezeWithSource() => frozen = true;

    public void Describe(StateArchive archive)
    {
        archive.Field(ref last).Field(ref run).Field(ref longestRun).Field(ref changes)
            .Field(ref repeats).Field(ref witnessAtStart).Field(ref witnessTravel).Field(ref frozen);
        jitter.Describe(archive);
    }
}
