using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Hardware.Gpio;

/// <summary>What the alarms ask of one relay from moment to moment, with its reflash.</summary>
internal sealed class RelayDemand(RelaySettings settings, TimeProvider clock)
{
    private int[] causes = [];
    private long? resetAt, trippedAt;
    private bool isReflashWanted;

    public RelaySettings Settings => settings;

    public void Take(IReadOnlyList<AlarmSummary> alarms)
    {
        int[] before = causes;
        causes = settings.Causes(alarms);
        if (Array.TrueForAll(causes, bits => bits == 0))
            (resetAt, trippedAt, isReflashWanted) = (null, null, false);
        else if (trippedAt == null)
            trippedAt = clock.GetTimestamp();
        // An alarm that comes during a reset is announced by the trip that ends it.
        else if (settings.Reflash > TimeSpan.Zero && resetAt == null)
            isReflashWanted |= causes.Where((bits, i) => (bits & ~before[i]) != 0).Any();
    }

    /// <summary>Each trip lasts as long as a reset before the next begins, so that no run of alarms can hold the relay at normal.</summary>
    public bool IsTripped()
    {
        if (resetAt is { } reset && clock.GetElapsedTime(reset) >= settings.Reflash)
            (resetAt, trippedAt) = (null, clock.GetTimestamp());
        if (isReflashWanted && clock.GetElapsedTime(trippedAt!.Value) >= settings.Reflash)
            (resetAt, isReflashWanted) = (clock.GetTimestamp(), false);
        return trippedAt != null && resetAt == null;
    }
}
