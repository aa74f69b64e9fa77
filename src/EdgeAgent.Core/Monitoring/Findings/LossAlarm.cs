namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>
/// A latch that sets once a loss has been beyond its limit for long enough, and clears once it has been well below.
/// </summary>
internal struct LossAlarm
{
    private double cleanWhenRaised;
    private int evidence;
    private bool active;

    public readonly bool IsActive => active;

    /// <summary>
    /// The clean resistance by which to judge whether it has cleared. At lower flows the same deposit is a smaller
    /// share of the whole, and that must not clear the alarm only to raise it again.
    /// </summary>
    public readonly double CleanFor(double usualClean) =>
        active && cleanWhenRaised > 0 ? Math.Min(cleanWhenRaised, usualClean) : usualClean;

    /// <param name="beyond">Whether the loss at the usual conditions is past the limit and beyond doubt.</param>
    /// <param name="showsNow">Whether the figure that is shown, at the latest conditions, is past it too.</param>
    /// <param name="blocksNeeded">How many more blocks must have been beyond than not.</param>
    /// <param name="usualClean">The clean resistance at the usual conditions.</param>
    /// <returns>True at the moment the alarm is raised.</returns>
    public bool Raise(bool beyond, bool showsNow, int blocksNeeded, double usualClean)
    {
        evidence = Math.Clamp(evidence + (beyond ? 1 : -1), 0, blocksNeeded);
        if (evidence < blocksNeeded || !showsNow)
            return false;
        (active, evidence, cleanWhenRaised) = (true, 0, usualClean);
        return true;
    }

    public void Clear(bool wellBelow, int blocksNeeded)
    {
        evidence = wellBelow ? evidence + 1 : 0;
        if (evidence >= blocksNeeded)
            this = default;
    }

    public void Describe(StateArchive archive) =>
        archive.Field(ref active).Section("evidence").Field(ref evidence).Field(ref cleanWhenRaised);
}
