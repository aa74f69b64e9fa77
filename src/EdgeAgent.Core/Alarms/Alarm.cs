namespace EdgeAgent.Core.Alarms;

/// <summary>The states of ISA-18.2. The numbers are stored, so they never change.</summary>
public enum AlarmState { Normal, Unacknowledged, Acknowledged, ReturnedUnacknowledged, Shelved }

/// <param name="OnDelay">Seconds that the condition must hold.</param>
/// <param name="OffDelay">Seconds that it must be gone.</param>
/// <param name="Latching">Whether the alarm stays active until it is acknowledged.</param>
/// <param name="Deadband">For fouling and cleaning_due: the share of UA that must come back, past the limit, before it clears.</param>
public sealed record AlarmSettings(double OnDelay = 0, double OffDelay = 0, bool Latching = false, double Deadband = 0);

/// <summary>One alarm's state machine. Times are seconds on the monitor's clock.</summary>
public sealed class Alarm(AlarmSettings settings)
{
    private double changingSince = double.NaN, shelvedUntil, shelvedAt;
    private bool abnormal, unacknowledged, shelved;

    public AlarmSettings Settings => settings;

    /// <summary>Whether it drives its outputs.</summary>
    public bool IsActive => !shelved && (abnormal || (settings.Latching && unacknowledged));

    public AlarmState State => shelved ? AlarmState.Shelved
        : IsActive ? unacknowledged ? AlarmState.Unacknowledged : AlarmState.Acknowledged
        : unacknowledged ? AlarmState.ReturnedUnacknowledged : AlarmState.Normal;

    /// <summary>The condition that it was last given, which its delays may not yet have followed.</summary>
    internal bool Condition => abnormal == double.IsNaN(changingSince);

    public void Update(bool condition, double now)
    {
        if (shelved && now >= shelvedUntil)
            (shelved, unacknowledged) = (false, abnormal);
        if (condition == abnormal)
        {
            changingSince = double.NaN;
            return;
        }
        changingSince = double.IsNaN(changingSince) ? now : changingSince;
        if (now - changingSince >= (condition ? settings.OnDelay : settings.OffDelay))
            (abnormal, unacknowledged, changingSince) = (condition, !shelved && (unacknowledged || condition), double.NaN);
    }

    public void Acknowledge() => unacknowledged = false;

    /// <summary>Silences it until a time. If the condition then still holds, it is announced again.</summary>
    public void Shelve(double now, double until) =>
        (shelved, shelvedAt, shelvedUntil, unacknowledged) = (true, now, until, false);

    /// <summary>A shelving gets back what the clock counted from some time on, if that never passed.</summary>
    public void TakeBack(double from, double seconds, double now)
    {
        if (shelvedAt > from || shelvedUntil <= from)
            return;
        shelvedUntil += seconds;
        if (now < shelvedUntil)
            (shelved, unacknowledged) = (true, false);
    }

    internal void Describe(StateArchive archive) =>
        archive.Field(ref abnormal).Field(ref unacknowledged).Field(ref shelved).Field(ref shelvedUntil).Field(ref changingSince)
            .Field(ref shelvedAt);
}
