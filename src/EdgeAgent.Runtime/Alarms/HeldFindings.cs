using EdgeAgent.Core.Alarms;
using EdgeAgent.Runtime.Baselines;

namespace EdgeAgent.Runtime.Alarms;

/// <summary>
/// The one rule above the monitor: only samples end a finding. Whatever else is done to a monitor, the findings from before are
/// put back afterwards, but for those that the operator has asked to end. They are told which those are.
/// </summary>
/// <param name="Conditions">Bits, as in <see cref="Health.Conditions"/>.</param>
/// <param name="Cleanliness">As it last was.</param>
internal readonly record struct HeldFindings(int Conditions, double Cleanliness)
{
    private static readonly int Fouled = AlarmKind.Bits(alarm => alarm.IsLoss);
    private static readonly int OfBaseline = AlarmKind.Bits(alarm => alarm.NeedsBaseline && !alarm.IsMomentary);

    public static HeldFindings In(Health health) =>
        new(health.Conditions & OfBaseline, double.IsNaN(health.Cleanliness.Value) ? health.Standing?.Cleanliness ?? double.NaN : health.Cleanliness.Value);

    /// <param name="stored">What was in use.</param>
    /// <param name="reader">Any monitor of that exchanger.</param>
    public static HeldFindings In(Resumption stored, ExchangerMonitor reader) =>
        stored.Predecessor is var was && (was.Conditions & Fouled) != 0
        ? new(was.Findings, reader.CleanlinessOf(was))
        : new(was.Findings, double.NaN);

    /// <summary>Those that an action is meant to end.</summary>
    public static int EndedBy(ActionKind action, Health before) => action switch
    {
        ActionKind.Relearn => OfBaseline & ~EventKind.Leak.Bit(),
        // Only the operator can end what no instrument can check any more.
        ActionKind.Cleaned => Fouled | EventKind.Blockage.Bit() | (before.Standing?.Conditions ?? 0),
        _ => 0,
    };

    /// <summary>
    /// A baseline that carries on still has its evidence of fouling, so only other findings can have lost theirs.
    /// </summary>
    public HeldFindings ButFouling() => Without(Fouled | EventKind.Imbalance.Bit());

    public HeldFindings Without(int ended) => this with { Conditions = Conditions & ~ended };

    public void PutBackIn(ExchangerMonitor monitor) => monitor.Uphold(Conditions, Cleanliness);

    /// <summary>What has become of them, for the operator. Empty if there were none.</summary>
    public string FateIn(Health after)
    {
        int ended = Conditions & ~after.Conditions, kept = Conditions & after.Conditions;
        int onTrial = kept & (after.Standing is { } standing ? standing.Conditions & ~standing.UntilMended : 0);
        string was = (ended & Fouled) != 0 && double.IsFinite(Cleanliness) ? $", and it was at {100 * Cleanliness:0} %" : "";
        string?[] sentences =
        [
            ended == 0 ? null : $"That ends {BaselineShelf.Names(ended)}",
            ended == 0 || after.LearningProgress == 1 ? null : $"The exchanger is learned as clean however it now runs{was}",
            onTrial == 0 ? null : $"These alarms end unless this baseline finds them again: {BaselineShelf.Names(onTrial)}",
            (kept & ~onTrial) == 0 ? null : $"Still active: {BaselineShelf.Names(kept & ~onTrial)}",
        ];
        return string.Concat(sentences.OfType<string>().Select(sentence => $". {sentence}"));
    }
}
