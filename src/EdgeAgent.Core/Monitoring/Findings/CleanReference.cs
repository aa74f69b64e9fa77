using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>
/// What "clean" rests on. No surface is cleaner than clean, so one that lastingly does better than its baseline was not clean
/// when it learned, and losses count from the better level.
/// </summary>
internal sealed class CleanReference(CleanBaseline baseline, SurfaceModel model)
{
    // How far the clean resistance has been lowered since it learned, and the part of that which no cleaning explains.
    private double lowered, unexplained;
    private double since = double.NaN, secondsBetter, worstWhileBetter;
    private CleanSource source;

    public CleanBasis Basis => new(Spec.KnowsClean ? CleanSource.Datasheet : source, since, Gain);

    /// <summary>The loss that would only take back a gain which came without a cleaning, and may go the same way.</summary>
    public double Unexplained => unexplained;

    /// <summary>
    /// Whether a cleaning that leaves this shows that it was dirty when it learned. Cleanings differ by a few points.
    /// </summary>
    public bool ShowsDirtyStart(double cleanliness) =>
        !Spec.KnowsClean && cleanliness > 1 + Spec.Tuning.GainIfFouled && Gain * cleanliness < Believable.IfCleaned;

    private bool IsBetter => !Spec.KnowsClean && model.Fouling.Value + Margin < 0;

    /// <summary>Whether UA is no further above the learned level than a dirty start could explain.</summary>
    public bool IsWithinReach =>
        Gain * model.UsualClean.Mean / model.Whole < (source == CleanSource.Cleaning ? Believable.IfCleaned : Believable.Most);

    private ExchangerSpec Spec => baseline.Spec;

    private double Gain => 1 + lowered / model.UsualClean.Mean;

    private double Margin => Math.Max(Spec.Tuning.BetterSigmas * model.SlowSwing, Spec.NoticeLoss * model.Whole);

    /// <summary>Learning began at this time.</summary>
    public void Begin(double time) => since = time;

    /// <summary>It had just been cleaned when learning began.</summary>
    public void BeginCleaned() => source = CleanSource.Cleaning;

    /// <summary>A cleaning that leaves no loss to speak of shows what clean is.</summary>
    public void NoteCleaning(CycleWatch watch)
    {
        if (watch.StartMoved && watch.Start.Cleanliness > 1 - Spec.NoticeLoss)
            (source, since, unexplained) = (CleanSource.Cleaning, watch.Start.Time, 0);
    }

    /// <summary>
    /// If the model's latest block has only taken back an unexplained gain, the fouling that is clean again; else 0.
    /// </summary>
    public double GiveBack() =>
        model.Decided is { Step: > 0 and var step } && step < (1 + Spec.Tuning.UndoingSpread) * unexplained
        ? Move(Math.Min(step, unexplained), isExplained: false)
        : 0;

    /// <summary>
    /// Takes the model's latest block, and returns the fouling that is to count as clean from now on; usually 0.
    /// </summary>
    public double Follow(double now, double seconds, CycleWatch watch)
    {
        worstWhileBetter = secondsBetter > 0 ? Math.Max(worstWhileBetter, model.Fouling.Value) : model.Fouling.Value;
        secondsBetter = IsBetter && IsWithinReach ? secondsBetter + seconds : 0;
        if (secondsBetter == 0 || watch.IsFalling)
            return 0;
        if (watch.IsJustCleaned)
            return ShowsDirtyStart(watch.Start.Cleanliness) ? Move(watch.Start.Fouling, isExplained: true) : 0;
        if (secondsBetter < Spec.Tuning.BetterShareOfLearning * Spec.LearnFor)
            return 0;
        if (source != CleanSource.Cleaning)
            (source, since) = (CleanSource.BestLevel, now - secondsBetter);
        return Move(worstWhileBetter + Margin / 2, isExplained: false);
    }

    /// <summary>
    /// For a better level that an earlier release had seen cleanings reach. Returns it, as <see cref="Follow"/> does.
    /// </summary>
    public double TakeCleanedLevel(double level)
    {
        source = CleanSource.Cleaning;
        return Move(level, isExplained: true);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref lowered).Field(ref unexplained).Field(ref since).Field(ref secondsBetter).Field(ref worstWhileBetter);
        source = (CleanSource)archive.Exchange((int)source);
    }

    private double Move(double level, bool isExplained)
    {
        (lowered, unexplained, secondsBetter) = (lowered - level, isExplained ? 0 : unexplained - level, 0);
        return level;
    }
}
