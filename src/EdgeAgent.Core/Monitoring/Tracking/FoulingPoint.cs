namespace EdgeAgent.Core.Monitoring;

/// <summary>The tracked fouling after one block, as a <see cref="CycleWatch"/> needs it.</summary>
/// <param name="Time">The block's end.</param>
/// <param name="Fouling">The tracked resistance.</param>
/// <param name="Clean">The clean resistance at the usual conditions.</param>
/// <param name="Doubt">How far the fouling could move without anything having happened to the surface.</param>
internal readonly record struct FoulingPoint(double Time, double Fouling, double Clean, double Doubt)
{
    /// <summary>The tracker's own doubt, which is large just after a step.</summary>
    public double Unsettled { get; init; }

    public double Cleanliness => Clean / Math.Max(Clean + Fouling, Clean / 3);

    /// <summary>The lowest level of all would be a lucky one, so each counts as high as it may be.</summary>
    public bool IsSurelyBelow(in FoulingPoint other) => Fouling + Unsettled < other.Fouling + other.Unsettled;

    public FoulingPoint Exchange(StateArchive a) =>
        new(a.Exchange(Time), a.Exchange(Fouling), a.Exchange(Clean), a.Exchange(Doubt))
        {
            Unsettled = a.Exchange(Unsettled),
        };
}
