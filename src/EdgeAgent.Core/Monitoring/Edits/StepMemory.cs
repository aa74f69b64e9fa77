namespace EdgeAgent.Core.Monitoring.Edits;

/// <summary>A few figures of each of the last blocks. An instrument is often changed some time before the monitor is told, and this finds how things stood before.</summary>
internal sealed class StepMemory(int figures)
{
    // Twelve hours of the usual blocks, and how many make one level.
    private const int Blocks = 48, LevelBlocks = 6;

    // A step must be this many times the usual change from block to block.
    private const double ClearStep = 4;

    private readonly Ring[] rings = [.. Enumerable.Range(0, figures).Select(_ => new Ring(Blocks))];

    public bool IsEmpty => rings[0].Count == 0;

    public void Add(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < rings.Length; i++)
            rings[i].Add(values[i]);
    }

    public void Clear() => Array.ForEach(rings, ring => ring.Clear());

    /// <summary>How many blocks have come since a figure's largest step; 0 if it has made no clear one.</summary>
    public int AgeOfStep(int figure, double smallest)
    {
        var ring = rings[figure];
        if (ring.Count <= LevelBlocks)
            return 0;
        double usual = Median(Enumerable.Range(1, ring.Count - 1).Select(age => Math.Abs(ring[age] - ring[age - 1])));
        // The medians say whether the step lasted, and the single blocks where it was.
        double Lasting(int age) => Math.Abs(Level(figure, age) - Median(Enumerable.Range(Math.Max(0, age - LevelBlocks), Math.Min(age, LevelBlocks)).Select(i => ring[i])));
        return Enumerable.Range(1, ring.Count - LevelBlocks / 2).Where(age => Lasting(age) > Math.Max(smallest, ClearStep * usual))
            .OrderByDescending(age => Math.Abs(ring[age] - ring[age - 1])).FirstOrDefault();
    }

    /// <summary>A figure as it stood up to so many blocks ago; NaN if that is not known.</summary>
    public double Level(int figure, int age) =>
        Median(Enumerable.Range(age, Math.Clamp(rings[figure].Count - age, 0, LevelBlocks)).Select(i => rings[figure][i]));

    public void Describe(StateArchive archive)
    {
        foreach (var ring in rings)
            ring.Describe(archive);
    }

    private static double Median(IEnumerable<double> values) => Statistics.Median(values.Where(double.IsFinite).DefaultIfEmpty(double.NaN));
}
