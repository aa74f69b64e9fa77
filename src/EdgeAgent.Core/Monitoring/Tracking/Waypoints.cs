namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// The mean level and conditions of a few stretches of the past. Fouling is never below zero, so growth since any of
/// them proves a loss, and one at conditions like today's proves it sooner than the clean level can.
/// </summary>
internal sealed class Waypoints
{
    private const int Capacity = 8;

    // A stretch starts as long as half a usual learning period, and doubles whenever they run out, up to about six
    // weeks.
    private const int FirstBlocks = 128, MostBlocks = 4096;

    private readonly Waypoint[] points = new Waypoint[Capacity];
    private Waypoint sum;
    private int count, blocks, blocksEach = FirstBlocks;

    public ReadOnlySpan<Waypoint> All => points.AsSpan(0, count);

    public void Add(in Waypoint block)
    {
        sum.Add(1.0 / blocksEach, block);
        if (++blocks < blocksEach)
            return;
        points[count++] = sum;
        (sum, blocks) = (default, 0);
        if (count == Capacity)
            MakeRoom();
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref count).Field(ref blocks).Field(ref blocksEach);
        sum.Describe(archive);
        foreach (ref var point in points.AsSpan(0, count))
            point.Describe(archive);
    }

    private void MakeRoom()
    {
        if (blocksEach == MostBlocks)
        {
            Array.Copy(points, 1, points, 0, --count);
            return;
        }
        count /= 2;
        blocksEach *= 2;
        for (int i = 0; i < count; i++)
        {
            var merged = new Waypoint();
            merged.Add(0.5, points[2 * i]);
            merged.Add(0.5, points[2 * i + 1]);
            points[i] = merged;
        }
    }
}

/// <summary>
/// The resistance as it was measured, with its terms, so that a later baseline can still tell its fouling.
/// </summary>
internal struct Waypoint
{
    public double Time, Resistance;

    /// <summary>The standard deviation that the level had from its noise and wander.</summary>
    public double Doubt;

    public Terms Terms;

    public void Add(double weight, in Waypoint other)
    {
        Time += weight * other.Time;
        Resistance += weight * other.Resistance;
        Doubt += weight * other.Doubt;
        Vectors.AddScaled(Terms, weight, other.Terms);
    }

    public void Describe(StateArchive archive) =>
        archive.Field(ref Time).Field(ref Resistance).Field(ref Doubt).Fields(Terms);
}
