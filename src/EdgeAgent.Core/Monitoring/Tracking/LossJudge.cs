namespace EdgeAgent.Core.Monitoring;

/// <summary>Decides on `fouling` and `cleaning_due` for one surface, and knows the smallest loss that it would report.</summary>
internal sealed class LossJudge(CleanBaseline baseline, BalanceWatch balance, FoulingTrack track)
{
    // A clean surface must never raise either alarm, through years of chances.
    private const double Sigmas = 3.5;

    // Users set `notice_loss` just above their plant's own wander, so the loss must be a little past it.
    private const double NoticeMargin = 1.1;

    // The limit is passed at the latest conditions, and this nearly at the usual ones, so that a swing alone cannot raise it.
    private const double DueAtUsual = 0.92;

    // Shares of each limit. With the balance a little off, this much loss must be left after blaming any one instrument.
    private const double CertainOfNotice = 0.3;
    private const double CertainOfLimit = 0.6;

    // Shares of each limit, below which its alarm clears.
    private const double NoticeClears = 0.33;
    private const double LimitClears = 0.75;

    // The slower a surface fouls, the longer an alarm may wait to rule out an upset: these shares of the cycle's age.
    private const double FoulingPatience = 0.005;
    private const double DuePatience = 0.01;
    private const double MostPatienceBlocks = 100;
    private const double MostPatienceSeconds = 86400;

    private LossAlarm fouling, due;

    public bool IsFouling => fouling.IsActive;

    public bool IsCleaningDue => due.IsActive;

    /// <summary>The smallest loss of UA, as a share, that would raise `fouling` now.</summary>
    public double DetectableLoss => Bar / (track.UsualClean + Bar);

    /// <summary>The fouling resistance at which cleaning is due.</summary>
    public double Limit => ResistanceFor(Spec.CleaningLimit, track.UsualClean);

    public double Notice => ResistanceFor(Spec.NoticeLoss, track.UsualClean);

    private ExchangerSpec Spec => baseline.Spec;

    private double BeyondDoubt => Sigmas * track.Doubt + baseline.Level.UnprovenDirt;

    private double Bar => Math.Max(
        Math.Max(NoticeMargin * Notice + track.Doubt + baseline.Level.UnprovenDirt, BeyondDoubt),
        balance.Excuse + (balance.IsActive ? Math.Max(Notice, BeyondDoubt) : Math.Max(CertainOfNotice * Notice, track.Doubt)));

    /// <param name="cycleAge">In blocks.</param>
    /// <returns>Which alarms were raised by this block.</returns>
    public (bool Fouling, bool Due) Update(int cycleAge)
    {
        double level = track.Level, loss = 1 - track.Cleanliness, usual = track.UsualClean;
        bool raisedFouling = false, raisedDue = false;
        if (fouling.IsActive)
            fouling.Clear(level < ResistanceFor(NoticeClears * Spec.NoticeLoss, fouling.CleanFor(usual)), track.BlocksToConfirm);
        else
            raisedFouling = fouling.Raise(level > Bar, loss >= Spec.NoticeLoss, Patience(FoulingPatience * cycleAge), usual);

        if (due.IsActive)
        {
            due.Clear(level < ResistanceFor(LimitClears * Spec.CleaningLimit, due.CleanFor(usual)), track.BlocksToConfirm);
            return (raisedFouling, false);
        }
        bool pastLimit = level > ResistanceFor(DueAtUsual * Spec.CleaningLimit, usual) + track.Doubt / 2;
        bool certain = level > BeyondDoubt && level - balance.Excuse > (balance.IsActive ? 1 : CertainOfLimit) * Limit;
        raisedDue = due.Raise(pastLimit && certain, loss >= Spec.CleaningLimit, Patience(DuePatience * cycleAge), usual);
        return (raisedFouling, raisedDue);
    }

    public void Clear() => fouling = due = default;

    public void Describe(StateArchive archive)
    {
        fouling.Describe(archive.Section("fouling"));
        due.Describe(archive.Section("due"));
    }

    private static double ResistanceFor(double loss, double clean) => clean * loss / (1 - loss);

    private int Patience(double blocks) =>
        Math.Max(track.BlocksToConfirm, (int)Math.Min(blocks, Math.Min(MostPatienceBlocks, MostPatienceSeconds / track.UsualSeconds)));
}
