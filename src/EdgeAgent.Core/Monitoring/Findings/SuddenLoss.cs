using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>
/// The part of the resistance that came in a step, which is not how fouling grows. It is kept apart from the deposit, so that an upset
/// which comes and goes is neither fouling nor a cleaning.
/// </summary>
internal sealed class SuddenLoss(CleanBaseline baseline, SurfaceModel model, ImbalanceAlarm balance)
{
    private Tuning Tuning => baseline.Spec.Tuning;

    private double size, floor, since, beforeFall;
    private int blocks, blocksOnTrial;
    private bool hasLasted;

    public bool IsActive => size > 0;

    /// <summary>What is left of it, as a share of the UA before.</summary>
    public double Loss => Left / model.Whole;

    /// <summary>The resistance that is not taken for deposit, until it has lasted.</summary>
    public double Apart => hasLasted ? 0 : Left;

    private double Left => Math.Clamp(model.Fouling.Value - floor, 0, size);

    // A weekend, in which an upset may go unattended. With the alarm's own wait, the relay still trips within three days.
    // A plant that is learned in less time lives faster, and there only blocks count.
    private double SecondsToLast =>
        baseline.Spec.Pace * Tuning.LastingDays * 86400 > ExchangerSpec.DefaultLearnFor ? 0 : 2.5 * 86400;

    private double Least => Math.Max(baseline.Spec.NoticeLoss, Tuning.LeastSuddenLoss) * model.Whole;

    /// <summary>Takes the model's latest block, and returns whether a sudden loss has begun with it.</summary>
    public bool Update(double now)
    {
        bool wasActive = IsActive;
        blocksOnTrial = Math.Max(0, blocksOnTrial - 1);
        if (model.Decided is { Step: not 0 } decided)
            TakeStep(decided, now);
        if (IsActive)
            Follow(now);
        return IsActive && !wasActive;
    }

    public void Clear() => (size, hasLasted) = (0, false);

    public void Describe(StateArchive archive) => archive
        .Field(ref size).Field(ref floor).Field(ref since).Field(ref blocks).Field(ref hasLasted)
        .Field(ref beforeFall).Field(ref blocksOnTrial);

    private void Follow(double now)
    {
        blocks++;
        bool isYoung = blocks < Math.Max(model.Tempo.ToLast, Tuning.StepBlocks) || now - since < SecondsToLast;
        // An upset may take a while to develop.
        if (isYoung)
            size = Math.Max(size, model.Fouling.Value - floor);
        hasLasted |= !isYoung;
        if (Left < Math.Max(Least / 2, Tuning.NoticeClears * size))
            Clear();
    }

    private void TakeStep(in Decision decided, double now)
    {
        if (IsActive)
        {
            size = size + decided.Step < Tuning.NoticeClears * size ? 0 : size + decided.Step;
            hasLasted &= IsActive;
            return;
        }
        double before = model.Fouling.Value - decided.Step;
        bool hasJustFallen = blocksOnTrial > 0;
        if (decided.Step < 0)
            (beforeFall, blocksOnTrial) = (hasJustFallen ? Math.Max(beforeFall, before) : before, 2 * model.Tempo.ToLast);
        // A return from better than clean is no loss, nor is one from a fall that did not hold, nor what could have grown meanwhile.
        double from = Math.Max(before, hasJustFallen ? Math.Max(beforeFall, 0) : 0), above = model.Fouling.Value - from;
        double perSecond = Tuning.UnseenLossPerDay * model.Whole / 86400 + Math.Max(0, model.FoulingSlope);
        double couldGrow = perSecond * (decided.Jump.Unseen + model.UsualSeconds);
        if (above - couldGrow - balance.Doubt >= Math.Max(Least, Tuning.SuddenSigmas * model.SlowSwing) && model.IsResolved)
            (size, floor, since, blocks) = (above, from, now, 0);
    }
}
