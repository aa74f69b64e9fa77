namespace EdgeAgent.Core.Monitoring;

// How the monitor is saved and restored.
public sealed partial class ExchangerMonitor
{
    // Format 1 has no such number, and its surfaces are stored otherwise.
    private const int StateFormat = 2;

    public byte[] Save() => StateArchive.Save(Describe);

    /// <summary>Carries on from <see cref="Save"/>, which must come from a monitor with the same physical description.</summary>
    public void Restore(byte[] saved)
    {
        Describe(StateArchive.Open(saved));
        RefreshFigures();
    }

    private void Describe(StateArchive archive)
    {
        double learnedFor = archive.Exchange(learning?.LearnedFor ?? 0);
        events.Now = archive.Exchange(events.Now);
        bool learned = !archive.Exchange(IsLearning);
        Screen.Describe(archive.Section("screen"));
        ua.Describe(archive);
        duty.Describe(archive);
        uaf.Describe(archive);
        approach.Describe(archive.Section("approach"));
        widening.Describe(archive.Section("widening"));
        averager.Describe(archive.Section("blocks"));
        sight.Describe(archive.Section("sight"));
        breakaways.Describe(archive.Section("breakaways"));
        transients?.Describe(archive.Section("transients"));
        calibration.Describe(archive.Section("calibration"), Spec.Signals);
        standing.Describe(archive.Section("standing"));
        bool isFormatOne = archive.Section("format").Exchange(archive.IsRestoring ? 1 : StateFormat) == 1;
        if (learned)
        {
            DescribeSurfaces(archive, isFormatOne);
        }
        else
        {
            learning ??= new LearningPeriod(Spec);
            surfaces = [];
            learning.LearnedFor = learnedFor;
            learning.Describe(archive.Section("learning"));
        }
        foreach (var balance in massBalances)
            balance.Describe(archive);
        for (int i = 0; i < methods.Length; i++)
            methods[i].Describe(archive.Section($"method/{Spec.Methods[i]}/{Spec.MethodSettings.Arithmetic}"));
    }

    private void DescribeSurfaces(StateArchive archive, bool isFormatOne)
    {
        if (archive.IsRestoring)
            Adopt(Array.ConvertAll(LearningPeriod.ZonesOf(Spec), zone => monitorOf(new CleanBaseline(Spec, zone))));
        if (isFormatOne)
            Screen.BelieveScales();
        for (int i = 0; i < surfaces.Length; i++)
        {
            if (isFormatOne)
                FormatOneSurface.Restore(archive.Section($"surface{i}"), surfaces[i], events.Now);
            else
                surfaces[i].Describe(archive.Section($"surface{i}"));
        }
    }
}
