using EdgeAgent.Hardware;

namespace EdgeAgent.Runtime.Inputs;

/// <summary>What a slot holds at one moment.</summary>
/// <param name="Measurement">Stale if it is too old.</param>
/// <param name="Number">How many measurements have been put, to tell a new one from one that is held.</param>
/// <param name="IsOverdue">Whether the source is taken for lost, so that every sample counts against it.</param>
internal readonly record struct SlotContent(Measurement Measurement, long Number, bool IsOverdue);

/// <summary>The latest measurement of one input, handed from the thread that reads it to the sampling loop. It goes stale by itself.</summary>
internal sealed class Slot(TimeProvider clock, bool keepsValue = false)
{
    private readonly Lock gate = new();
    private Measurement latest = Measurement.Bad(Quality.Stale);
    private long takenAt = clock.GetTimestamp(), number;
    private TimeSpan staleAfter = TimeSpan.MaxValue, overdueAfter = TimeSpan.MaxValue;
    private bool lost;

    public Measurement Latest => Content.Measurement;

    public SlotContent Content
    {
        get
        {
            lock (gate)
            {
                var age = clock.GetElapsedTime(takenAt);
                return new(keepsValue || age <= staleAfter ? latest : Measurement.Bad(Quality.Stale), number, lost || age > overdueAfter);
            }
        }
    }

    /// <param name="stale">The age past which a value is no longer used.</param>
    /// <param name="overdue">The age past which no delay explains the silence.</param>
    public Slot Expect(TimeSpan stale, TimeSpan overdue)
    {
        lock (gate)
            (staleAfter, overdueAfter) = (stale, overdue);
        return this;
    }

    public void Put(Measurement measurement)
    {
        lock (gate)
        {
            (latest, takenAt, lost) = (measurement, clock.GetTimestamp(), false);
            number++;
        }
    }

    /// <summary>The source was asked, and gave nothing.</summary>
    public void Miss(bool isLost)
    {
        lock (gate)
            (latest, takenAt, lost) = (Measurement.Bad(Quality.Stale), clock.GetTimestamp(), isLost);
    }
}
