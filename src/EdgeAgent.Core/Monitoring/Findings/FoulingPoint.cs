using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>The deposit at one moment.</summary>
/// <param name="Time">A block's end.</param>
/// <param name="Fouling">Its resistance.</param>
/// <param name="Clean">The clean resistance at the usual conditions.</param>
internal readonly record struct FoulingPoint(double Time, double Fouling, double Clean)
{
    public double Cleanliness => Clean / Math.Max(Clean + Fouling, Clean / Tuning.Default.MostCleanliness);

    public FoulingPoint Exchange(StateArchive a) => new(a.Exchange(Time), a.Exchange(Fouling), a.Exchange(Clean));
}
