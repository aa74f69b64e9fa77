using EdgeAgent.Core;

namespace EdgeAgent.Runtime.Time;

/// <summary>
/// The stretches of the agent's clock that were added for a power cut, on the word of a date that has proved wrong. The clock cannot
/// go back, so they are left out of what is measured on it.
/// </summary>
internal sealed class VoidTime
{
    private const int MostKept = 64;

    private volatile Gap[] gaps = [];

    public void Add(double from, double seconds) => gaps = [.. gaps.TakeLast(MostKept - 1), new(from, seconds)];

    public Health Apply(Health health) => gaps.Length == 0 ? health : health with
    {
        PastCycles = [.. health.PastCycles.Select(Apply)],
        PresentCycle = health.PresentCycle is { } present ? Apply(present) : null,
    };

    public void Describe(StateArchive archive)
    {
        var all = new Gap[(int)archive.Exchange(gaps.Length)];
        for (int i = 0; i < all.Length; i++)
        {
            var gap = archive.IsRestoring ? default : gaps[i];
            all[i] = new(archive.Exchange(gap.From), archive.Exchange(gap.Seconds));
        }
        gaps = all;
    }

    private Cycle Apply(Cycle cycle) => cycle with
    {
        VoidSeconds = gaps.Sum(gap => Math.Max(0, Math.Min(cycle.End, gap.From + gap.Seconds) - Math.Max(cycle.Start, gap.From))),
    };

    private readonly record struct Gap(double From, double Seconds);
}
