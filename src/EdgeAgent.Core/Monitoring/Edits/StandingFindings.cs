using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Core.Monitoring.Edits;

/// <summary>Findings whose evidence a command, an edit or a restore has taken away. Those mend nothing, so they stand.</summary>
internal sealed class StandingFindings
{
    public static readonly int Fouled = AlarmKind.Bits(alarm => alarm.IsLoss);
    public static readonly int CanStand = AlarmKind.Bits(alarm => alarm.NeedsBaseline && !alarm.IsMomentary);

    // A baseline that can see a finding shows it again well within this many blocks.
    private const double ReviewBlocks = 100;

    private int untilMended, underReview;
    private double cleanliness = double.NaN, blocksLeft;

    /// <summary>Bits, as in <see cref="Health.Conditions"/>.</summary>
    public int Conditions => untilMended | underReview;

    /// <summary>Those that only an operator can end.</summary>
    public int UntilMended => untilMended;

    /// <summary>As it last was, where that is known.</summary>
    public double Cleanliness => cleanliness;

    /// <summary>Whether the baseline is being learned, or was, on a surface that is known not to be clean.</summary>
    public bool BaselineIsFouled => (untilMended & Fouled) != 0;

    public void KeepUntilMended(int conditions) => untilMended |= conditions & CanStand;

    public void Review(int conditions) =>
        (underReview, blocksLeft) =
            ((underReview | conditions) & CanStand & ~untilMended, conditions == 0 ? blocksLeft : ReviewBlocks);

    /// <summary>Drops what is no longer among the conditions, as after an operator's action under other settings.</summary>
    public void KeepOnly(int conditions) => (untilMended, underReview) = (untilMended & conditions, underReview & conditions);

    public void NoteCleanliness(double value) => cleanliness = value;

    /// <summary>What the monitor has found again by itself is for it to end. A fouled baseline cannot do that for fouling.</summary>
    public void HandOver(int found) => (untilMended, underReview) = (untilMended & ~(found & ~Fouled), underReview & ~found);

    /// <param name="stillShown">Findings that the latest figures bear out, though their alarms have yet to come again.</param>
    public void CountBlock(int stillShown)
    {
        if (underReview != 0 && --blocksLeft <= 0)
            underReview &= stillShown;
    }

    public void Describe(StateArchive archive) =>
        archive.Field(ref untilMended).Field(ref underReview).Field(ref cleanliness).Field(ref blocksLeft);
}
