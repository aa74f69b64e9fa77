namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// The highest fouling of a cycle that has lasted, and the fall from it that is under way. A passing upset is no peak,
/// and a fall that is too slow or has ended is forgotten, so what is left can be a cleaning.
/// </summary>
internal struct PeakWatch
{
    // A rise within this many doubts is taken at once; a larger one must last.
    private const double SmallRiseSigmas = 4;

    // Per new peak. A wash at odd flows can make the last peak doubtful, but the ones just before it were not.
    private const double DoubtGrowth = 1.2;

    // A fall that takes longer, in running seconds or in blocks, is the season or an instrument.
    private const double SlowestSeconds = 10 * 86400;
    private const int SlowestBlocks = 1000;
    private const int FewestBlocksAllowed = 10;

    // A fall that pauses for longer has ended, so several breakaways do not add up to a cleaning.
    private const int LongestPauseBlocks = 48;

    private FoulingPoint peak, candidate;
    private double secondsFalling, lowest;
    private int blocksHigher, blocksFalling, blocksAboveLowest, blocksSinceStop;
    private bool stopped;

    public PeakWatch(in FoulingPoint first) => peak = first;

    /// <summary>Its time is the last at which the level was still there.</summary>
    public readonly FoulingPoint Peak => peak;

    public readonly int BlocksFalling => blocksFalling;

    /// <summary>Whether the fall began at a stop.</summary>
    public readonly bool BeganAtStop => stopped;

    /// <param name="now">The tracked fouling.</param>
    /// <param name="block">For its length, and whether a stop came before it.</param>
    /// <param name="blocksToConfirm">How long a level must last to count.</param>
    /// <param name="isOnTrial">Whether the fall is being confirmed as a cleaning, and so may stand still.</param>
    public void Add(in FoulingPoint now, in Block block, int blocksToConfirm, bool isOnTrial)
    {
        FollowRise(now, blocksToConfirm);
        blocksAboveLowest = blocksFalling > 0 && now.Fouling > lowest ? blocksAboveLowest + 1 : 0;
        lowest = blocksAboveLowest == 0 ? now.Fouling : lowest;
        bool tooSlow = blocksFalling > FewestBlocksAllowed
            && (secondsFalling > SlowestSeconds || blocksFalling > SlowestBlocks);
        bool hasEnded = blocksAboveLowest > Math.Max(LongestPauseBlocks, 2 * blocksToConfirm) && !isOnTrial;
        if (tooSlow || hasEnded)
            peak = now;
        if (now.Fouling < peak.Fouling - now.Doubt)
        {
            secondsFalling += block.Duration;
            blocksFalling++;
            stopped |= block.AfterStop && blocksFalling <= blocksToConfirm;
            return;
        }
        peak = peak with { Time = now.Time };
        (secondsFalling, blocksFalling) = (0, 0);
        // A tracker takes some blocks to follow a step, and the stop before them must not be forgotten meanwhile.
        blocksSinceStop = block.AfterStop ? 0 : blocksSinceStop + 1;
        stopped = block.AfterStop || (stopped && blocksSinceStop < blocksToConfirm);
    }

    /// <summary>Follows a correction of the baseline, at conditions like those of the peak.</summary>
    public void Shift(double by) => peak = peak with { Fouling = peak.Fouling + by };

    public void Describe(StateArchive archive)
    {
        archive.Field(ref secondsFalling).Field(ref lowest).Field(ref blocksHigher).Field(ref blocksFalling);
        archive.Field(ref blocksAboveLowest).Field(ref blocksSinceStop).Field(ref stopped);
        peak = peak.Exchange(archive.Section("peak"));
        candidate = candidate.Exchange(archive.Section("candidate"));
    }

    private void FollowRise(in FoulingPoint now, int blocksToConfirm)
    {
        double rise = now.Fouling - peak.Fouling;
        blocksHigher = rise > 0 ? blocksHigher + 1 : 0;
        if (rise <= 0)
            return;
        bool isSmall = rise < SmallRiseSigmas * Math.Min(now.Doubt, peak.Doubt);
        if (isSmall || blocksHigher == 1 || now.Fouling < candidate.Fouling)
            candidate = now;
        if (!isSmall && blocksHigher < blocksToConfirm)
            return;
        peak = candidate with { Doubt = Math.Min(now.Doubt, DoubtGrowth * peak.Doubt + rise) };
        blocksHigher = 0;
    }
}
