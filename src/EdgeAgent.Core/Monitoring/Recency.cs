using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Monitoring;

/// <summary>Knows when the exchanger was last judged, and whether that is too long ago to stand for today.</summary>
internal sealed class Recency
{
    // Longer than a long weekend, and than a dozen rows of a slow logger.
    private const double OldAfterSeconds = 4 * 86400, OldAfterRows = 12;

    private double judgedAt = double.NaN, rowSeconds;
    private int freshBlocks;

    /// <summary>In seconds; NaN before the first block.</summary>
    public double AgeAt(double now) => Math.Max(0, now - judgedAt);

    public bool IsOldAt(double now) => AgeAt(now) > Math.Max(OldAfterSeconds, OldAfterRows * rowSeconds);

    /// <summary>An old verdict is renewed only after as many blocks as it takes to find a step across the pause.</summary>
    public void NoteBlock(double now, double interval)
    {
        rowSeconds = interval;
        if (!IsOldAt(now) || ++freshBlocks >= Tuning.Default.StepBlocks)
            Renew(now);
    }

    public void Renew(double now) => (judgedAt, freshBlocks) = (now, 0);

    /// <param name="archive">Its own section.</param>
    /// <param name="lastSample">Stands in where an earlier release stored nothing.</param>
    public void Describe(StateArchive archive, double lastSample)
    {
        judgedAt = archive.IsRestoring ? lastSample : judgedAt;
        archive.Field(ref judgedAt).Field(ref rowSeconds).Field(ref freshBlocks);
    }
}
