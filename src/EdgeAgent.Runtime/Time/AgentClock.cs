using EdgeAgent.Core;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime.Time;

/// <summary>
/// The agent's own clock, which never goes back, and its date. Within one boot the kernel measures all time, so no date can
/// add to the clock. Only an outage must be taken from the date, and that cannot be undone, so a long one needs a good witness.
/// One thread at a time may change it, and any may read.
/// </summary>
internal sealed class AgentClock
{
    private const double Day = 86400, Year2100 = 4_102_444_800;

    // The longest outage that each source can vouch for: a long weekend, a turnaround, and less than a mistyped year.
    private const double LongestUnchecked = 4 * Day, LongestByHand = 60 * Day, LongestSure = 300 * Day;

    // So that the last record of one run and the first of the next are never of the same moment.
    private const double ShortestPause = 1e-6;

    // A date that is set within this time of a start, or of being set, corrects what was written since.
    private const double SecondThoughtsSeconds = Day;

    private readonly TimeProvider board;
    private readonly IKernelClock? kernel;
    private readonly Action<string> tell;
    private readonly long startedAt;
    private double startElapsed, bootedAt, boardOrigin, lastFromPlc = double.NaN;
    private bool isSynchronised;

    // The outage that was added on the word of the date at boot, until a sure date has judged it.
    private double doubtedFrom, doubtedSeconds, doubtedOrigin;

    /// <param name="board">Its timestamps never step; its date may.</param>
    /// <param name="stored">What the last run left.</param>
    /// <param name="lastRun">What <see cref="Describe"/> wrote then.</param>
    /// <param name="tell">Is told of each correction.</param>
    public AgentClock(TimeProvider board, SavedState stored, StateArchive lastRun, Action<string> tell)
    {
        (this.board, kernel, this.tell, startedAt) = (board, board as IKernelClock, tell, board.GetTimestamp());
        Calendar = Calendar.Of(stored);
        boardOrigin = Calendar.Present.Origin;
        double downtime = Describe(lastRun);
        bool hasBooted = double.IsNaN(downtime);
        startElapsed = stored.Bookmark.Elapsed + (stored.Bookmark.Sequence == 0 ? 0 : double.MaxNumber(downtime, ShortestPause));
        bootedAt = hasBooted ? startElapsed : bootedAt;
        var last = Calendar.Present;
        Calendar.Begin(startElapsed, last with { From = startElapsed, IsMended = false, Source = hasBooted ? DateSource.Unchecked : last.Source });
        if (hasBooted)
            TakeDateOfBoot(isFirstStart: stored.Bookmark.Sequence == 0);
        Follow();
    }

    public Calendar Calendar { get; }

    public VoidTime Voids { get; } = new();

    /// <summary>
    /// An outage that has proved never to have been: its start and its seconds. Its owner takes it back, and clears this.
    /// </summary>
    public (double From, double Seconds)? Disproved { get; set; }

    /// <summary>In seconds. It runs on across restarts.</summary>
    public double Elapsed => Volatile.Read(ref startElapsed) + Uptime;

    /// <summary>Seconds since this start.</summary>
    public double Uptime => board.GetElapsedTime(startedAt).TotalSeconds;

    public ClockStatus Status => new(Present.Source, isSynchronised || Present.Source == DateSource.Plc, boardOrigin - Present.Origin);

    private Stretch Present => Calendar.Present;

    /// <summary>Looks at the board's date.</summary>
    public void Follow()
    {
        if (ReadBoard() is not var (origin, synchronised))
            return;
        bool wasSet = Math.Abs(origin - boardOrigin) > Calendar.Tolerance, wasFollowed = Math.Abs(boardOrigin - Present.Origin) <= Calendar.Tolerance;
        (boardOrigin, isSynchronised) = (origin, synchronised);
        if (synchronised)
            Take(origin, DateSource.Network);
        else if (wasSet && !Present.IsSure && IsPossible(Elapsed + origin))
            Take(origin, DateSource.Board);
        else if (!wasSet && wasFollowed && Present.Source is not (DateSource.Plc or DateSource.Operator))
            Calendar.Drift(origin);
    }

    /// <summary>Whether a date, in seconds since 1970, can be today's.</summary>
    public bool IsPossible(double date) => date < Year2100 && !(date < kernel?.EarliestDate);

    /// <summary>Takes a date from the PLC or an operator. False if the network is keeping it, which is better.</summary>
    public bool Set(double date, DateSource source)
    {
        // A PLC may go on writing a date that it has long stopped counting.
        bool isRepeated = source == DateSource.Plc && date == lastFromPlc;
        lastFromPlc = source == DateSource.Plc ? date : lastFromPlc;
        if (!isSynchronised && !isRepeated)
            Take(date - Elapsed, source);
        return !isSynchronised;
    }

    /// <returns>When restoring, the seconds since it was saved; NaN if the board has booted since.</returns>
    public double Describe(StateArchive archive)
    {
        double boot = kernel?.BootId ?? double.NaN, sinceBoot = (double)board.GetTimestamp() / board.TimestampFrequency;
        double storedBoot = archive.Exchange(archive.IsRestoring ? double.NaN : boot), since = sinceBoot - archive.Exchange(sinceBoot);
        archive.Field(ref bootedAt).Field(ref boardOrigin).Field(ref lastFromPlc);
        archive.Field(ref doubtedFrom).Field(ref doubtedSeconds).Field(ref doubtedOrigin);
        Voids.Describe(archive.Section("void"));
        return storedBoot == boot && since >= 0 ? since : double.NaN;
    }

    /// <summary>Null if the reading was held up or the date was set meanwhile, so that its parts may not belong together.</summary>
    private (double Origin, bool IsSynchronised)? ReadBoard()
    {
        var (before, synchronised) = (Elapsed, kernel?.IsSynchronised == true);
        double date = board.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0;
        return synchronised == (kernel?.IsSynchronised == true) && Elapsed - before < Calendar.Tolerance / 2 ? (date - before, synchronised) : null;
    }

    // A board without a clock battery boots in the past. The agent then counts on from its last record.
    private void TakeDateOfBoot(bool isFirstStart)
    {
        double wasAhead = boardOrigin - Present.Origin, date = board.GetUtcNow().ToUnixTimeMilliseconds() / 1000.0;
        boardOrigin = date - Elapsed;
        if (isFirstStart)
        {
            Calendar.Begin(0, new(0, boardOrigin, DateSource.Unchecked) { IsImpossible = !IsPossible(date) });
            return;
        }
        if (kernel?.IsSynchronised == true || !IsPossible(date))
            return;
        // A board that was known to be ahead still is.
        double origin = boardOrigin - (wasAhead > Calendar.Tolerance ? wasAhead : 0);
        if (origin > Present.Origin || Present.IsImpossible || Calendar.ReturnedTo(origin) != null)
            Take(origin, DateSource.Unchecked);
    }

    private void Take(double origin, DateSource source)
    {
        var (present, now) = (Present, Elapsed);
        double disproved = source >= DateSource.Operator ? JudgeDoubtedOutage(origin) : 0;
        bool isSure = source >= DateSource.Operator, agrees = Math.Abs(origin - present.Origin) <= Calendar.Tolerance;
        if (agrees && source == present.Source)
        {
            Calendar.Drift(origin);
            return;
        }
        var returnedTo = agrees ? null : Calendar.ReturnedTo(origin);
        double outage = OutageShownBy(origin, source, returnedTo);
        bool IsInDoubt(Stretch stretch) => stretch.From > returnedTo?.From
            || (isSure && !stretch.IsSure && stretch.From >= bootedAt)
            || (stretch == present && (agrees || now - present.From < SecondThoughtsSeconds));
        Calendar.Correct(origin, source, IsInDoubt);
        if (outage > 0 || Present.Origin != origin)
            Calendar.Begin(now, new(now + outage, origin - outage, source));
        Volatile.Write(ref startElapsed, startElapsed + outage);
        boardOrigin -= outage;
        if (outage > 0 && !isSure)
            (doubtedFrom, doubtedSeconds, doubtedOrigin) = (now, outage, origin - outage);
        if (!agrees && (outage == 0 || now - present.From > Calendar.Tolerance))
            tell(Correction(origin - present.Origin, outage, disproved));
    }

    /// <returns>The seconds of it that a sure origin shows never to have passed.</returns>
    private double JudgeDoubtedOutage(double origin)
    {
        double disproved = Math.Min(doubtedSeconds, doubtedOrigin - origin);
        doubtedSeconds = 0;
        if (disproved <= Calendar.Tolerance)
            return 0;
        Voids.Add(doubtedFrom, disproved);
        Disproved = (doubtedFrom, disproved);
        return disproved;
    }

    private static string Correction(double shift, double outage, double disproved) =>
        $"The date has moved {(shift > 0 ? "forward" : "back")} by {HealthText.Duration(Math.Abs(shift))}. "
        + (outage > 0 ? $"The board was off for {HealthText.Duration(outage)}."
            : disproved > 0 ? $"The {HealthText.Duration(disproved)} that the wrong one added are taken off the cycles, and given back to any shelving."
            : "That changes no cycle, forecast or shelving.");

    /// <summary>How long the board must have been off, for an origin to follow from the best earlier one. Zero if that is not to be believed.</summary>
    private double OutageShownBy(double origin, DateSource source, Stretch? returnedTo)
    {
        bool isSure = source >= DateSource.Operator;
        var lastSure = Calendar.Last(stretch => stretch.IsSure);
        var earlier = returnedTo ?? (isSure ? lastSure : null) ?? Calendar.Last(stretch => stretch.From < bootedAt);
        if (earlier == null || earlier.IsImpossible || earlier.From >= bootedAt || lastSure?.To > bootedAt)
            return 0;
        double longest = source == DateSource.Unchecked ? LongestUnchecked : isSure && earlier.IsSure ? LongestSure : LongestByHand;
        double outage = origin - earlier.Origin;
        return outage > Calendar.Tolerance && outage <= longest ? outage : 0;
    }
}
