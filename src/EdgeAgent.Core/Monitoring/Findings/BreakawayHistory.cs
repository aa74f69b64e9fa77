namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>Raises breakaways, and warns when they grow larger and more frequent: the late stage of scaling in Szederkényi (1998), Section 3.3.1.</summary>
internal sealed class BreakawayHistory(EventSink events)
{
    private const int Group = 3;
    private const double Markedly = 1.4;
    private readonly Ring sizes = new(2 * Group), times = new(2 * Group);

    /// <summary>Whether the last three are markedly larger and closer together than the three before.</summary>
    public bool IsEscalating => sizes.IsFull
        && sizes[0] + sizes[1] + sizes[2] > Markedly * (sizes[3] + sizes[4] + sizes[5])
        && Markedly * (times[0] - times[2]) < times[3] - times[5];

    public const string Warning = "Breakaways are growing larger and more frequent: big pieces of scale may damage the equipment downstream.";

    public void Raise(double size, string message)
    {
        sizes.Add(size);
        times.Add(events.Now);
        events.Raise(EventKind.Breakaway, IsEscalating ? $"{message} {Warning}" : message);
    }

    public void Clear()
    {
        sizes.Clear();
        times.Clear();
    }

    public void Describe(StateArchive archive)
    {
        sizes.Describe(archive);
        times.Describe(archive);
    }
}
