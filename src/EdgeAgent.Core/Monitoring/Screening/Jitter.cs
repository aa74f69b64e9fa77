using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// How a signal moves from one value to the next. One whose noise is wider than its last digit cannot stand still,
/// however steady the plant; a coarse one can.
/// </summary>
internal struct Jitter
{
    private const double MemoryChanges = 1000;
    private const double FewestChanges = 30, FewestChangesIfCoarse = 100;

    // Noise turns round at two changes in three, and a smooth process hardly ever.
    private const double NoisyReversals = 0.25;

    // Flicker between two digits turns round nearly every time, and a process that wanders at random half the time.
    private const double FlickerReversals = 0.6;

    // Noise of 0.7 of the last digit skips a digit in this share of its changes.
    private const double NoisySkips = 0.15;

    // A reading that sits on the edge between two digits flickers, and may rest once it is off that edge.
    private const double DigitsToCross = 4;

    private FadingMean reversals, skips;
    private double lastStep, digit, lowest, highest;

    /// <summary>Its noise spans several digits.</summary>
    public readonly bool IsNoisy => reversals.Count >= FewestChanges && reversals.Mean >= NoisyReversals && skips.Mean >= NoisySkips;

    /// <summary>It has flickered on its way through several digits.</summary>
    public readonly bool Flickers =>
        reversals.Count >= FewestChangesIfCoarse && reversals.Mean >= FlickerReversals && highest - lowest >= DigitsToCross * digit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double before, double value)
    {
        double step = value - before, size = Math.Abs(step);
        if (digit == 0)
            (digit, lowest, highest) = (size, value, value);
        (digit, lowest, highest) = (double.MinNative(digit, size), double.MinNative(lowest, value), double.MaxNative(highest, value));
        // As whole numbers these need no branch, which on noise would be guessed wrong half the time.
        int reversed = step * lastStep < 0 ? 1 : 0, skipped = size > 1.5 * digit ? 1 : 0;
        reversals.Add(reversed, MemoryChanges);
        skips.Add(skipped, MemoryChanges);
        lastStep = step;
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref lastStep).Field(ref digit).Field(ref lowest).Field(ref highest);
        reversals.Describe(archive);
        skips.Describe(archive);
    }
}
