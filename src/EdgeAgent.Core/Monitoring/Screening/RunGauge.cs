namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>Knows what running looks like on this plant: its usual flows, duty and temperature changes.</summary>
internal sealed class RunGauge(bool hasMeter)
{
    private const double MemorySamples = 1000;

    // Temperatures that make no sense are an idle plant while they change by less than this share of the usual.
    private const double IdleShare = 0.5;

    // Before anything is usual, only pipes that are all about as warm are idle. In K.
    private const double IdleChangeK = 3;
    private const double IdleSpanK = 5;

    // Stored heat keeps one side's duty up for a while after the other has stopped, but not for this long.
    private const double RunDownSeconds = 1800;
    private const int RunDownSamples = 5;

    private LoadGate hot, cold, duty;
    private FadingMean usualChange, usualDuty;
    private double secondsOneSided;
    private int samplesOneSided;

    /// <summary>Whether a flow or the duty is too low to be called running.</summary>
    public bool IsIdle(in OperatingPoint at) =>
        !hot.IsRunning(at.HotFlow) || !cold.IsRunning(at.ColdFlow) || !duty.IsRunning(DutyOf(at));

    /// <summary>
    /// Whether so little heat passes that temperatures without a UA mean an idle plant, and no fault.
    /// </summary>
    public bool PassesNoHeat(in OperatingPoint at) => usualChange.Count > 0
        ? ChangeOf(at) < IdleShare * usualChange.Mean
        : ChangeOf(at) < IdleChangeK && Math.Abs(at.HotIn - at.ColdIn) < IdleSpanK;

    /// <summary>
    /// Whether one meter has long said "stopped" while the other side goes on passing its usual heat.
    /// </summary>
    public bool IsOneSided(bool idle, in HeatTransfer transfer, double seconds)
    {
        bool oneSided = idle && usualDuty.Count > 0
            && Math.Max(transfer.HotDuty, transfer.ColdDuty) > IdleShare * usualDuty.Mean;
        secondsOneSided = oneSided ? secondsOneSided + seconds : 0;
        samplesOneSided = oneSided ? Math.Min(samplesOneSided + 1, RunDownSamples) : 0;
        return secondsOneSided > RunDownSeconds && samplesOneSided == RunDownSamples;
    }

    /// <summary>Whether the meters show about the usual duty, or any at all if none has been seen.</summary>
    public bool ShowsLoad(in OperatingPoint at, in HeatTransfer transfer) =>
        transfer.Problem == Pause.None && ChangeOf(at) > IdleChangeK && transfer.Duty > IdleShare * usualDuty.Mean;

    /// <summary>Takes a sample whose temperatures show heat passing.</summary>
    /// <returns>True if a scale was given up, so that what was seen before is in doubt.</returns>
    public bool Observe(in OperatingPoint at, double watts, double seconds)
    {
        bool gaveUp =
            hot.Observe(at.HotFlow, seconds) | cold.Observe(at.ColdFlow, seconds) | duty.Observe(DutyOf(at), seconds);
        if (IsIdle(at))
            return gaveUp;
        if (!double.IsNaN(ChangeOf(at)))
            usualChange.Add(ChangeOf(at), MemorySamples);
        if (watts > 0)
            usualDuty.Add(watts, MemorySamples);
        return gaveUp;
    }

    /// <inheritdoc cref="LoadGate.Believe"/>
    public void Believe()
    {
        hot.Believe();
        cold.Believe();
        duty.Believe();
    }

    public void Describe(StateArchive archive)
    {
        hot.Describe(archive, archive.Section("hot gate"));
        cold.Describe(archive, archive.Section("cold gate"));
        duty.Describe(archive, archive.Section("duty gate"));
        usualChange.Describe(archive.Section("usual change"));
        usualDuty.Describe(archive.Section("usual duty"));
        archive.Section("one-sided").Field(ref secondsOneSided).Field(ref samplesOneSided);
    }

    private static double ChangeOf(in OperatingPoint at) => Math.Max(Math.Abs(at.HotDrop), Math.Abs(at.ColdRise));

    private double DutyOf(in OperatingPoint at) =>
        !double.IsNaN(at.GivenUa) && double.IsNaN(at.MeteredDuty) ? at.GivenUa
        : hasMeter ? at.MeteredDuty : Math.Max(at.HotDrop, at.ColdRise);
}
