using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>The deposit at one moment.</summary>
/// <param name="Time">A block's end.</param>
/// <param name="Fouling">Its resistance.</param>
/// <param name="Clean">The clean resistance at the usual conditions.</param>
internal readonly record struct FoulingPoint(double Time, double Fouling, double Clean)
{
    public double Cleanliness => Clean / Math.Max(Clean + Fouling, Clean / Believable.Ceiling);

    /// <summary>The same, where what has been this much fouling is clean.</summary>
    public FoulingPoint From(double level) => new(Time, Fouling - level, Clean + level);

    public FoulingPoint Exchange(StateArchive a) => new(a.Exchange(Time), a.Exchange(Fouling), a.Exchange(Clean));
}
