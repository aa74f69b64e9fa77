namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>A forecast as times on the monitor's clock, so that it stays true between fits. NaN is never.</summary>
internal struct CleaningDates
{
    private const double Day = 86400;

    public Outlook Outlook;
    public double Due, Earliest, Latest, Cheapest;

    public readonly Forecast SeenFrom(double now) => Outlook switch
    {
        Outlook.Approaching => new(Outlook, new(DaysTo(Due, now), DaysTo(Earliest, now), DaysTo(Latest, now)), DaysTo(Cheapest, now)),
        Outlook.LevelsOff => new(Outlook, Estimate.Unknown, DaysTo(Cheapest, now)),
        _ => new(Outlook),
    };

    public void Describe(StateArchive archive)
    {
        Outlook = (Outlook)archive.Exchange((int)Outlook);
        archive.Field(ref Due).Field(ref Earliest).Field(ref Latest).Field(ref Cheapest);
    }

    private static double DaysTo(double then, double now) => Math.Max(0, (then - now) / Day);
}
