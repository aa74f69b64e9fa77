namespace EdgeAgent.Core.Monitoring;

/// <summary>The tracked fouling after one block, as a <see cref="CycleWatch"/> needs it.</summary>
/// <param name="Time">The block's end.</param>
/// <param name="Fouling">The tracked resistance.</param>
/// <param name="Clean">The clean resistance at the usual conditions.</param>
/// <param name="Doubt">How far the fouling could move without anything having happened to the surface.</param>
internal readonly record struct FoulingPoint(double Time, double Fouling, double Clean, double Doubt)
{
    /// <summary>The tracker's own doubt, which is large just after a step.</summary>
    public double Unsettled { get; init; }

    public double Cleanliness => Clean / Math.Max(Clean + Fouling, Clean / 3);

    /// <summary>The lowest level of all would be a lucky one, so each counts as high as it may be.</summary>
    public bool IsSurelyBelow(in FoulingPoint other) => Fouling + Unsettled < other.Fouling + other.Unsettled;

    public FoulingPoint Exchange(StateArchive a) => new(a.Exchange(Time), a.Exchange(Fouling), a.Exchange(Clean), a.Exchange(Doubt))
    {
        Unsettled = a.Exchange(Unsettled),
    };
}

/// <summary>
/// Cuts the history into cycles. A cleaning is a quick, lasting fall of the fouling from its highest, with or without a stop.
/// The next cycle starts where that fall ends, which may be days later.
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
    private const double LeastShareStopped = 0.4;
    private const double UndoubtedGain = 0.2;

    // A fall that takes longer, in running seconds and in blocks, is the season or an instrument.
    private const double SlowestSeconds = 10 * 86400;
    private const int SlowestBlocks = 1000;
    private const int FewestBlocksAllowed = 10;

    // A fall that pauses for longer has ended, so several breakaways do not add up to a cleaning.
    private const int LongestPauseBlocks = 48;

    // Per new peak. A wash at odd flows can make the last peak doubtful, but the ones just before it were not.
    private const double DoubtGrowth = 1.2;

    // A wash has ended once the level has stood for this share of the time that it took.
    private const double StandingShare = 0.4;

    private FoulingPoint start, peak, candidate, lowest, latest;
    private double lostEnergy, secondsFalling, lowSincePeak;
    private int age, lastAge, blocksHigher, blocksFalling, blocksAboveLow, blocksCleaner, blocksWashing, blocksStanding;
    private bool stoppedSincePeak, recovering;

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

    public Cycle Present => Between(start, latest, isOver: false);

    private bool WasClean => peak.Cleanliness > 1 - noticeLoss || (peak.Fouling < Sigmas * peak.Doubt && peak.Cleanliness > 1 - UndoubtedGain);

    /// <summary>Takes the next block, and returns the cycle that it shows to have ended.</summary>
    /// <param name="now">The tracked fouling.</param>
    /// <param name="block">For its length, and whether a stop came before it.</param>
    /// <param name="lostDuty">In W.</param>
    /// <param name="blocksToConfirm">How long a level must last to count.</param>
    public Cycle? Add(in FoulingPoint now, in Block block, double lostDuty, int blocksToConfirm)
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
        FollowPeak(now, block, blocksToConfirm);
        blocksCleaner = age > 2 * blocksToConfirm && IsCleaning(now) ? blocksCleaner + 1 : 0;
        if (blocksCleaner == 1 || now.IsSurelyBelow(lowest))
            lowest = now;
        if (blocksCleaner < Math.Max(blocksToConfirm, WasClean ? Math.Min(age * PatienceIfClean, MostPatienceIfClean) : 0))
            return null;
        (WasStopped, lastAge) = (stoppedSincePeak, age);
        var ended = Between(start, peak, isOver: true);
        Restart(now);
        start = lowest;
        (recovering, blocksWashing, blocksStanding) = (true, blocksFalling, 0);
        blocksFalling = 0;
        return ended;
    }

    /// <summary>Ends the cycle on the operator's word. Null if it was clean already, as when the cleaning has been recognised.</summary>
    public Cycle? End(in FoulingPoint clean)
    {
        bool hadFouled = !recovering && (start.Cleanliness - latest.Cleanliness > noticeLoss || age > SlowestBlocks);
        var ended = Between(start, latest with { Time = clean.Time }, isOver: true);
        bool begunByCleaning = blocksWashing > 0;
        Restart(clean);
        (recovering, blocksWashing) = (false, 1);
        return hadFouled || !begunByCleaning ? ended : null;
    }

    /// <summary>Follows a correction of the baseline, at conditions like those of the latest peak.</summary>
    public void Shift(double by) => peak = peak with { Fouling = peak.Fouling + by };

    /// <summary>Takes up a cycle that is under way.</summary>
    public void Resume(in FoulingPoint begun, in FoulingPoint now, double lostSoFar, int blocks)
    {
        (start, latest, peak) = (begun, now, now);
        (lostEnergy, age) = (lostSoFar, blocks);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref lostEnergy).Field(ref secondsFalling).Field(ref lowSincePeak).Field(ref blocksAboveLow).Field(ref age).Field(ref lastAge).Field(ref blocksHigher).Field(ref blocksFalling)
            .Field(ref blocksCleaner).Field(ref blocksWashing).Field(ref blocksStanding).Field(ref stoppedSincePeak).Field(ref recovering);
        start = start.Exchange(archive.Section("start"));
        peak = peak.Exchange(archive.Section("peak"));
        candidate = candidate.Exchange(archive.Section("candidate"));
        lowest = lowest.Exchange(archive.Section("lowest"));
        latest = latest.Exchange(archive.Section("latest"));
    }

    private Cycle Between(in FoulingPoint from, in FoulingPoint to, bool isOver) =>
        new(from.Time, to.Time, from.Cleanliness, to.Cleanliness, lostEnergy, isOver);

    private void Begin(in FoulingPoint now)
    {
        start = peak = latest = now;
        blocksHigher = blocksCleaner = 0;
        (secondsFalling, stoppedSincePeak) = (0, false);
    }

    private void Restart(in FoulingPoint now)
    {
        Begin(now);
        (lostEnergy, age, StartMoved) = (0, 1, true);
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
    private bool WashGoesOn(in FoulingPoint now) => age < blocksWashing
        && start.Cleanliness - peak.Cleanliness < LeastGainRunning && now.Fouling < start.Fouling - now.Doubt;

    // The peak is the highest level that lasted, so that a passing upset and its end are no cleaning.
    private void FollowPeak(in FoulingPoint now, in Block block, int blocksToConfirm)
    {
        bool higher = now.Fouling > peak.Fouling, smallRise = now.Fouling - peak.Fouling < Sigmas * Math.Min(now.Doubt, peak.Doubt);
        if (higher && (blocksHigher++ == 0 || now.Fouling < candidate.Fouling))
            candidate = now;
        bool lasted = blocksHigher >= blocksToConfirm;
        if (higher && (smallRise || lasted))
            peak = (smallRise ? now : candidate) with { Doubt = Math.Min(now.Doubt, DoubtGrowth * peak.Doubt + now.Fouling - peak.Fouling) };
        if (!higher || smallRise || lasted)
            blocksHigher = 0;

        bool tooSlow = blocksFalling > FewestBlocksAllowed && (secondsFalling > SlowestSeconds || blocksFalling > SlowestBlocks);
        blocksAboveLow = blocksFalling > 0 && now.Fouling > lowSincePeak ? blocksAboveLow + 1 : 0;
        lowSincePeak = blocksAboveLow == 0 ? now.Fouling : lowSincePeak;
        bool hasEnded = blocksAboveLow > Math.Max(LongestPauseBlocks, 2 * blocksToConfirm) && blocksCleaner == 0;
        if (tooSlow || hasEnded)
            peak = now;
        if (now.Fouling >= peak.Fouling - now.Doubt)
        {
            peak = peak with { Time = now.Time };
            (secondsFalling, blocksFalling) = (0, 0);
            // A tracker takes some blocks to follow a step, and the stop before them must not be forgotten meanwhile.
            blocksStanding = block.AfterStop ? 0 : blocksStanding + 1;
            stoppedSincePeak = block.AfterStop || (stoppedSincePeak && blocksStanding < blocksToConfirm);
            return;
        }
        secondsFalling += block.Duration;
        blocksFalling++;
        stoppedSincePeak |= block.AfterStop && blocksFalling <= blocksToConfirm;
    }

    private bool IsCleaning(in FoulingPoint now)
    {
        double fall = peak.Fouling - now.Fouling;
        double gain = now.Cleanliness - (peak with { Clean = now.Clean }).Cleanliness;
        double leastGain = WasClean ? LeastGainIfClean : stoppedSincePeak ? 0 : LeastGainRunning;
        bool beyondDoubt = fall > Sigmas * Math.Sqrt((peak.Doubt * peak.Doubt + now.Doubt * now.Doubt) / 2);
        bool mostIsGone = fall > (stoppedSincePeak ? LeastShareStopped : LeastShareRunning) * peak.Fouling || gain > UndoubtedGain;
        return beyondDoubt && mostIsGone && gain > Math.Max(leastGain, (stoppedSincePeak ? 1 : 2) * noticeLoss);
    }
}
