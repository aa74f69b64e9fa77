using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>Raises `fouling` and `cleaning_due` by one rule: the deposit is probably past the limit, and has been for a time.</summary>
internal sealed class LossJudge(CleanBaseline baseline, SurfaceModel model)
{
    private static readonly Tuning Tuning = Tuning.Default;

    private LossAlarm fouling, due;

    public bool IsFouling => fouling.IsActive;

    public bool IsCleaningDue => due.IsActive;

    /// <summary>The smallest loss of UA, as a share, that would raise `fouling` now.</summary>
    public double DetectableLoss
    {
        get
        {
            double bar = Math.Max(Notice + Tuning.NoticeSigmas * model.Fouling.Deviation, Tuning.WildSigmas * model.Hiding);
            return bar / (UsualClean + bar);
        }
    }

    /// <summary>The fouling resistance at which cleaning is due.</summary>
    public double Limit => ResistanceFor(Spec.CleaningLimit, UsualClean);

    public double Notice => ResistanceFor(Spec.NoticeLoss, UsualClean);

    private ExchangerSpec Spec => baseline.Spec;

    private double UsualClean => model.UsualClean.Mean;

    /// <returns>Which alarms the model's latest block has raised.</returns>
    public (bool Fouling, bool Due) Update(Uncertain deposit) => (UpdateFouling(deposit), UpdateDue(deposit));

    /// <summary>Takes over alarms that were raised while it learned. They clear by its own rules.</summary>
    public void Resume(bool isFouling, bool isDue)
    {
        if (isFouling)
            fouling.Raise(beyond: true, showsNow: true, blocksNeeded: 1, UsualClean);
        if (isDue)
            due.Raise(beyond: true, showsNow: true, blocksNeeded: 1, UsualClean);
    }

    public void Clear() => fouling = due = default;

    public void Describe(StateArchive archive)
    {
        fouling.Describe(archive.Section("fouling"));
        due.Describe(archive.Section("due"));
    }

    private static double ResistanceFor(double loss, double clean) => clean * loss / (1 - loss);

    private bool UpdateFouling(Uncertain deposit)
    {
        if (fouling.IsActive)
        {
            double clearsAt = ResistanceFor(Tuning.Clears.Notice * Spec.NoticeLoss, fouling.CleanFor(UsualClean));
            fouling.Clear(deposit.Value < clearsAt, model.BlocksToLast);
            return false;
        }
        bool showsNow = deposit.Value >= ResistanceFor(Spec.NoticeLoss, model.Clean);
        return fouling.Raise(deposit.AtLeast(Tuning.NoticeSigmas) - model.Unbalanced > Notice, showsNow, model.BlocksToHold, UsualClean);
    }

    private bool UpdateDue(Uncertain deposit)
    {
        if (due.IsActive)
        {
            double clearsAt = ResistanceFor(Tuning.Clears.Limit * Spec.CleaningLimit, due.CleanFor(UsualClean));
            due.Clear(deposit.AtLeast(-Tuning.NoticeSigmas) < clearsAt, model.BlocksToLast);
            return false;
        }
        double limit = ResistanceFor(Tuning.DueAtUsual * Spec.CleaningLimit, UsualClean);
        bool isPast = deposit.AtLeast(Tuning.DueSigmas) - model.Unbalanced + Math.Min(0, model.SlowSwing) > limit
            && deposit.AtLeast(Tuning.WildSigmas) > 0;
        bool showsNow = deposit.Value >= ResistanceFor(Spec.CleaningLimit, model.Clean);
        return due.Raise(isPast, showsNow, model.BlocksToHold, UsualClean);
    }
}
