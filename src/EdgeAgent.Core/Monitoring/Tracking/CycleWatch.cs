namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Cuts the history into cycles. A cleaning is a quick, lasting fall of the fouling from its peak, with or without a
/// stop. The next cycle starts where that fall ends, which may be days later.
/// </summary>
internal sealed class CycleWatch(double noticeLoss)
{
    private const double Sigmas = 4;

    // Gains of cleanliness. While running, less is a breakaway. A surface that was not fouled has to gain more.
    private const double LeastGainRunning = 0.08;
    private const double LeastGainIfClean = 0.15;

    // And it has to keep that for this share of its cycle, or for so many blocks.
    private const double PatienceIfClean = 0.2;
    private const double MostPatienceIfClean = 100;

    // It must take off this share of the deposit, unless it gains so much that there is no doubt.
    private const double LeastShareRunning = 0.5;
    public const double LeastShareStopped = 0.4;
    private const double UndoubtedGain = 0.2;

    // A cleaning that is expected is believed sooner, so that a short wash just before a stop still clears the alarms.
    private const int SoonerIfExpected = 3, FewestIfExpected = 2;

    // A wash has ended once the level has stood for this share of the time that it took.
    private const double StandingShare = 0.4;

    // A cycle of fewer blocks is short, and a wash of more is slow.
    private const int ShortCycleBlocks = 1500, SlowWashBlocks = 48;

    // The operator's word this many blocks after a cleaning is about another one.
    private const int SameCleaningBlocks = 1000;

    private FoulingPoint start, lowest, latest;
    private PeakWatch peaks;
    private double lostEnergy;
    private int age, lastAge, blocksCleaner, blocksWashing, blocksStanding;
    private bool recovering;

    /// <summary>Whether a cleaning has been recognised, and UA is still coming back.</summary>
    public bool IsRecovering => recovering;

    /// <summary>Whether the last block moved the present cycle's start up to itself.</summary>
    public bool StartMoved { get; private set; }

    /// <summary>The blocks in the present cycle.</summary>
    public int Age => age;

    /// <summary>The same, or those in the cycle before if that was longer.</summary>
    public int PaceBlocks => Math.Max(age, lastAge);

    /// <summary>Whether the last cleaning had a stop in it.</summary>
    public bool WasStopped { get; private set; }

    /// <summary>Whether cleanings take up enough of this plant's record to pass for its ordinary behaviour.</summary>
    public bool CleaningsLoomLarge => lastAge < ShortCycleBlocks || (!WasStopped && blocksWashing > SlowWashBlocks);

    public Cycle Present => Until(latest, isOver: false);

    private FoulingPoint Peak => peaks.Peak;

    private bool WasClean => Peak.Cleanliness > 1 - noticeLoss
        || (Peak.Fouling < Sigmas * Peak.Doubt && Peak.Cleanliness > 1 - UndoubtedGain);

    /// <summary>Takes the next block, and returns the cycle that it shows to have ended.</summary>
    /// <param name="now">The tracked fouling.</param>
    /// <param name="block">For its length, and whether a stop came before it.</param>
    /// <param name="lostDuty">In W.</param>
    /// <param name="blocksToConfirm">How long a level must last to count.</param>
    /// <param name="isExpected">Whether past cycles say that a cleaning is about due.</param>
    public Cycle? Add(in FoulingPoint now, in Block block, double lostDuty, int blocksToConfirm, bool isExpected)
    {
        latest = now;
        StartMoved = false;
        age++;
        lostEnergy += lostDuty * block.Duration;
        if (recovering)
        {
            FollowRecovery(now, blocksToConfirm);
            return null;
        }
        if (WashGoesOn(now))
        {
            Restart(now);
            (recovering, blocksStanding) = (true, 0);
            return null;
        }
        peaks.Add(now, block, blocksToConfirm, isOnTrial: blocksCleaner > 0);
        blocksCleaner = age > 2 * blocksToConfirm && IsCleaning(now) ? blocksCleaner + 1 : 0;
        if (blocksCleaner == 1 || now.IsSurelyBelow(lowest))
            lowest = now;
        double patience = WasClean ? Math.Min(age * PatienceIfClean, MostPatienceIfClean) : 0;
        int needed = isExpected ? Math.Max(FewestIfExpected, blocksToConfirm / SoonerIfExpected) : blocksToConfirm;
        return blocksCleaner < Math.Max(needed, patience) ? null : TakeCleaning(now);
    }

    /// <summary>
    /// Ends the cycle on the operator's word. Null if that is about a cleaning which is already known.
    /// </summary>
    public Cycle? End(in FoulingPoint clean)
    {
        bool hasFouledSince = !recovering && start.Cleanliness - latest.Cleanliness > noticeLoss;
        bool isKnown = blocksWashing > 0 && age <= SameCleaningBlocks && !hasFouledSince;
        var ended = Until(latest with { Time = clean.Time }, isOver: true);
        lastAge = isKnown ? lastAge : age;
        Restart(clean);
        (recovering, blocksWashing) = (false, 1);
        return isKnown ? null : ended;
    }

    /// <inheritdoc cref="PeakWatch.Shift"/>
    public void Shift(double by) => peaks.Shift(by);

    /// <summary>Takes up a cycle that is under way.</summary>
    public void Resume(in FoulingPoint begun, in FoulingPoint now, double lostSoFar, int blocks)
    {
        Restart(now);
        start = begun;
        (lostEnergy, age) = (lostSoFar, blocks);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref lostEnergy).Field(ref age).Field(ref lastAge).Field(ref recovering);
        archive.Field(ref blocksCleaner).Field(ref blocksWashing).Field(ref blocksStanding);
        WasStopped = archive.Exchange(WasStopped);
        start = start.Exchange(archive.Section("start"));
        lowest = lowest.Exchange(archive.Section("lowest"));
        latest = latest.Exchange(archive.Section("latest"));
        peaks.Describe(archive.Section("peaks"));
    }

    private Cycle Until(in FoulingPoint end, bool isOver) =>
        new(start.Time, Math.Max(start.Time, end.Time), start.Cleanliness, end.Cleanliness, lostEnergy, isOver);

    private void Restart(in FoulingPoint now)
    {
        start = latest = now;
        peaks = new PeakWatch(now);
        lostEnergy = blocksCleaner = 0;
        (age, StartMoved) = (1, true);
    }

    private Cycle TakeCleaning(in FoulingPoint now)
    {
        var ended = Until(Peak, isOver: true);
        (WasStopped, lastAge) = (peaks.BeganAtStop, age);
        (blocksWashing, blocksStanding) = (peaks.BlocksFalling, 0);
        Restart(now);
        (start, recovering) = (lowest, true);
        return ended;
    }

    private void FollowRecovery(in FoulingPoint now, int blocksToConfirm)
    {
        blocksWashing++;
        blocksStanding = now.Fouling < start.Fouling - now.Doubt / 2 ? 0 : blocksStanding + 1;
        if (now.IsSurelyBelow(start))
            Restart(now);
        bool foulsAgain = start.Cleanliness - now.Cleanliness > Math.Max(noticeLoss, Sigmas * now.Doubt);
        recovering = !foulsAgain && blocksStanding < Math.Max(blocksToConfirm, StandingShare * blocksWashing);
    }

    // A wash may pause. If the level falls on before it has fouled again, that is still the same cleaning.
    private bool WashGoesOn(in FoulingPoint now) => age < Math.Max(blocksWashing, Math.Min(lastAge / 2, SlowWashBlocks))
        && start.Cleanliness - Peak.Cleanliness < LeastGainRunning && now.Fouling < start.Fouling - now.Doubt;

    private bool IsCleaning(in FoulingPoint now)
    {
        var (peak, stopped) = (Peak, peaks.BeganAtStop);
        double fall = peak.Fouling - now.Fouling;
        double gain = now.Cleanliness - (peak with { Clean = now.Clean }).Cleanliness;
        double leastGain = Math.Max(
            stopped ? noticeLoss : Math.Max(2 * noticeLoss, LeastGainRunning), WasClean ? LeastGainIfClean : 0);
        bool beyondDoubt = fall > Sigmas * Math.Sqrt((peak.Doubt * peak.Doubt + now.Doubt * now.Doubt) / 2);
        bool mostIsGone = fall > (stopped ? LeastShareStopped : LeastShareRunning) * peak.Fouling
            || gain > UndoubtedGain;
        return beyondDoubt && mostIsGone && gain > leastGain;
    }
}
