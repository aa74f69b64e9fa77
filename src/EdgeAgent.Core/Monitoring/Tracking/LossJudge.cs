namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Decides on `fouling` and `cleaning_due` for one surface, and knows the smallest loss that it would report.
/// </summary>
internal sealed class LossJudge(CleanBaseline baseline, BalanceWatch balance, FoulingTrack track)
{
    /// <summary>
    /// The limit must be passed at the latest conditions, and this nearly at the usual ones, so that a swing alone
    /// cannot raise it.
    /// </summary>
    public const double DueAtUsual = 0.92;

    // A clean surface must never raise either alarm. Passing errors get years of chances, and lasting ones only a few.
    private const double PassingSigmas = 3.4;
    private const double LastingSigmas = 2.7;

    // A tracker takes the start of fouling for wander at first. For the notice, up to this much of the wander counts as
    // loss.
    private const double MostPending = 0.003;

    // Users set `notice_loss` just above their plant's own wander, so the loss must be a little past it.
    private const double NoticeMargin = 1.1;

    // Shares of each limit. With the balance a little off, this much loss must be left after blaming any one
    // instrument.
    private const double CertainOfNotice = 0.3;
    private const double CertainOfLimit = 0.6;

    // An excuse is worked out from a smoothed shift, so it lags behind an instrument that is drifting.
    private const double ExcuseMargin = 1.25;

    // Shares of each limit, below which its alarm clears.
    private const double NoticeClears = 0.33;
    private const double LimitClears = 0.75;

    // The notice's deadband is narrow, so it takes this many times as long to clear as to raise. A cleaning clears it
    // at once.
    private const int NoticeClearsAfter = 8;

    // The waypoints are gone through once in so many blocks, and at every block while an alarm is near.
    private const int BlocksPerSearch = 16;

    private LossAlarm fouling, due;

    // The fouling resistance from which a loss worth noticing is beyond doubt.
    private double proven;

    public bool IsFouling => fouling.IsActive;

    public bool IsCleaningDue => due.IsActive;

    /// <summary>The smallest loss of UA, as a share, that would raise `fouling` now.</summary>
    public double DetectableLoss => Bar / (track.UsualClean + Bar);

    /// <summary>The fouling resistance at which cleaning is due.</summary>
    public double Limit => ResistanceFor(Spec.CleaningLimit, track.UsualClean);

    public double Notice => ResistanceFor(Spec.NoticeLoss, track.UsualClean);

    private ExchangerSpec Spec => baseline.Spec;

    /// <summary>The fouling resistance from which `fouling` is raised.</summary>
    private double Bar
    {
        get
        {
            double passing = track.Doubt.PassingAtRest;
            double pastNotice = Math.Max(NoticeMargin * Notice, Notice + passing / 2);
            double leftAfterExcuse = balance.IsActive ? Math.Max(Notice, proven) : Math.Max(CertainOfNotice * Notice, passing);
            return Math.Max(Math.Max(pastNotice, proven), ExcuseMargin * balance.Excuse + leftAfterExcuse);
        }
    }

    /// <param name="cycleAge">In blocks.</param>
    /// <returns>Which alarms were raised by this block.</returns>
    public (bool Fouling, bool Due) Update(int cycleAge)
    {
        bool alarmIsNear = !due.IsActive && track.Level > (fouling.IsActive ? LimitClears * Limit : Notice);
        if (alarmIsNear || cycleAge % BlocksPerSearch == 0)
            Reconsider();
        return (UpdateFouling(), UpdateDue());
    }

    public void Clear() => fouling = due = default;

    /// <summary>
    /// Finds the least fouling that would be beyond doubt, from the clean level or from any waypoint.
    /// </summary>
    public void Reconsider()
    {
        double passing = track.Doubt.PassingAtRest, notice = Notice;
        double Growth(double lasting) =>
            Math.Max(notice + Statistics.InQuadrature(passing, lasting) / 2,
                Statistics.InQuadrature(PassingSigmas * passing, LastingSigmas * lasting));
        proven = baseline.Level.UnprovenDirt + Growth(track.Doubt.Lasting);
        foreach (ref readonly var point in track.Waypoints)
        {
            var (foulingThen, doubt) = track.Since(point);
            proven = Math.Min(proven, foulingThen + Growth(doubt));
        }
    }

    public void Describe(StateArchive archive)
    {
        archive.Section("judge").Field(ref proven);
        fouling.Describe(archive.Section("fouling"));
        due.Describe(archive.Section("due"));
    }

    private static double ResistanceFor(double loss, double clean) => clean * loss / (1 - loss);

    private bool UpdateFouling()
    {
        if (fouling.IsActive)
        {
            double clearsAt = ResistanceFor(NoticeClears * Spec.NoticeLoss, fouling.CleanFor(track.UsualClean));
            fouling.Clear(track.Level < clearsAt, NoticeClearsAfter * track.BlocksToConfirm);
            return false;
        }
        bool pastBar = track.Level + Math.Min(track.Tracker.Pending, MostPending) > Bar;
        bool showsNow = 1 - track.Cleanliness >= Spec.NoticeLoss;
        return fouling.Raise(pastBar, showsNow, track.BlocksToConfirm, track.UsualClean);
    }

    private bool UpdateDue()
    {
        double level = track.Level, usual = track.UsualClean;
        if (due.IsActive)
        {
            double clearsAt = ResistanceFor(LimitClears * Spec.CleaningLimit, due.CleanFor(usual));
            due.Clear(level + LastingSigmas * track.Doubt.Assumed < clearsAt, track.BlocksToConfirm);
            return false;
        }
        bool pastLimit = level > ResistanceFor(DueAtUsual * Spec.CleaningLimit, usual) + track.Doubt.Total / 2;
        bool certain = level > proven && level - balance.Excuse > (balance.IsActive ? 1 : CertainOfLimit) * Limit;
        bool showsNow = 1 - track.Cleanliness >= Spec.CleaningLimit;
        return due.Raise(pastLimit && certain, showsNow, track.BlocksToConfirm, usual);
    }
}
