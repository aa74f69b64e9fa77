using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// Tells running from stopped by comparing a flow or duty with what is usual for this plant. A scale is believed only
/// for a few times as long as it has been seen, so wild readings cannot shut the gate for good.
/// </summary>
internal struct LoadGate
{
    /// <summary>Below this share of the usual load, meters and film correlations are both unreliable.</summary>
    public const double LowestShare = 0.12;

    // A load this many times the usual is a new scale, or a wild reading.
    private const double NewScale = 4;

    // Fewer samples than this prove no scale.
    private const int SamplesToBelieve = 10;

    // A heating season of three months is then remembered through the longest summer.
    private const double BeliefPerSecondSeen = 4;
    private const double MostSecondsSeen = 90 * 86400;

    // Per sample. It follows rises quickly and falls slowly, so that it stands near full load.
    private const double RiseRate = 0.05;
    private const double FallRate = 0.001;

    private Scale usual, former;
    private double secondsLow, secondsHigh;
    private int samplesHigh;

    /// <summary>A load that is not measured (NaN) always passes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool IsRunning(double load) =>
        !(load <= (usual.Samples < SamplesToBelieve ? 0 : LowestShare * usual.Load));

    /// <summary>
    /// Takes the load of a sample whose temperatures show heat passing, whether the gate is open or not.
    /// </summary>
    /// <returns>True if the scale was given up for a much lower one.</returns>
    public bool Observe(double load, double seconds)
    {
        if (!(load > 0))
            return false;
        if (load <= LowestShare * usual.Load)
            return ObserveLow(load, seconds);
        secondsLow = 0;
        if (usual.Load > 0 && load > NewScale * usual.Load)
        {
            ObserveHigh(load, seconds);
            return false;
        }
        (secondsHigh, samplesHigh) = (0, 0);
        usual.Load += (usual.Load == 0 ? 1 : load > usual.Load ? RiseRate : FallRate) * (load - usual.Load);
        usual.Seconds = double.MinNative(usual.Seconds + seconds, MostSecondsSeen);
        usual.Samples = Math.Min(usual.Samples + 1, SamplesToBelieve);
        return false;
    }

    /// <summary>For a scale that was stored without its history, by a monitor that had learned with it.</summary>
    public void Believe() => (usual.Seconds, usual.Samples) = (MostSecondsSeen, SamplesToBelieve);

    /// <param name="shared">Holds the usual load, between other fields, as format 1 has it.</param>
    /// <param name="own">Holds the rest.</param>
    public void Describe(StateArchive shared, StateArchive own)
    {
        shared.Field(ref usual.Load);
        own.Field(ref usual.Seconds).Field(ref usual.Samples).Field(ref secondsLow);
        own.Field(ref former.Load).Field(ref former.Seconds).Field(ref former.Samples);
    }

    private bool ObserveLow(double load, double seconds)
    {
        (secondsHigh, samplesHigh) = (0, 0);
        secondsLow += seconds;
        if (usual.Samples >= SamplesToBelieve && secondsLow <= BeliefPerSecondSeen * usual.Seconds)
            return false;
        bool backAtFormer = load > LowestShare * former.Load && load < NewScale * former.Load;
        usual = backAtFormer ? former : new Scale { Load = load };
        former = default;
        secondsLow = 0;
        return true;
    }

    private void ObserveHigh(double load, double seconds)
    {
        secondsHigh += seconds;
        if (++samplesHigh < usual.Samples)
            return;
        if (usual.Seconds > former.Seconds)
            former = usual;
        usual = new Scale { Load = load, Seconds = secondsHigh, Samples = samplesHigh };
        (secondsHigh, samplesHigh) = (0, 0);
    }

    private struct Scale
    {
        public double Load, Seconds;
        public int Samples;
    }
}
