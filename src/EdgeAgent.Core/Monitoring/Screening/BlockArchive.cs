namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>How the parts of a <see cref="Block"/> are stored.</summary>
internal static class BlockArchive
{
    public static Movement Exchange(StateArchive a, in Movement m)
    {
        const int placesLeftFromFormatOne = 4;
        Movement exchanged = new(a.Exchange(m.HotIn), a.Exchange(m.HotOut), a.Exchange(m.ColdIn), a.Exchange(m.ColdOut),
            a.Exchange(m.HotFlow), a.Exchange(m.ColdFlow));
        for (int i = 0; i < placesLeftFromFormatOne; i++)
            a.Exchange(0);
        return exchanged;
    }

    public static OperatingPoint Exchange(StateArchive a, StateArchive more, in OperatingPoint p) => new(
        a.Exchange(p.HotIn), a.Exchange(p.HotOut), a.Exchange(p.ColdIn), a.Exchange(p.ColdOut),
        a.Exchange(p.HotFlow), a.Exchange(p.ColdFlow), a.Exchange(p.MeteredDuty))
    {
        SteamIn = a.Exchange(p.SteamIn),
        DrainFlow = a.Exchange(p.DrainFlow),
        DrainIn = a.Exchange(p.DrainIn),
        GivenUa = more.Exchange(a.IsRestoring ? double.NaN : p.GivenUa),
        Context = (more.Exchange(p.Context.First), more.Exchange(p.Context.Second), more.Exchange(p.Context.Third)),
    };
}
