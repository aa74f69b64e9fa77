namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Gathers blocks until there is enough sound running time, and then makes the surfaces' monitors from them.
/// </summary>
internal sealed class LearningPeriod(ExchangerSpec spec)
{
    // Dropping a few idle or wild blocks is no reason to wait.
    private const double EnoughShare = 0.9;

    // After a fit has failed, this much more must be gathered before the next.
    private const double RetryShare = 0.1;

    // A thinned log would miss the starts of short cycles, and this many of them have shown all there is to learn.
    private const int EnoughCycles = 6;

    private LearningLog log = NewLog(spec);
    private double learnedFor;

    public double Progress =>
        Math.Min(0.99, Math.Min(learnedFor / spec.LearnFor, (double)log.Blocks.Length / BaselineFit.FewestBlocks));

    /// <summary>Whether the last attempt found no steady UA at all.</summary>
    public bool IsTooWild { get; private set; }

    /// <summary>The running time gathered, in seconds.</summary>
    public ref double LearnedFor => ref learnedFor;

    public static Zone[] ZonesOf(ExchangerSpec spec) =>
        spec.Arrangement == Arrangement.FeedwaterHeater ? [Zone.Condensing, Zone.Subcooling] : [Zone.Whole];

    public void StartAgain() => (log, learnedFor) = (NewLog(spec), 0);

    /// <summary>Takes a block, and returns a monitor for each surface once it has learned them.</summary>
    public SurfaceMonitor[]? Add(in Block block, Screen screen, Func<CleanBaseline, SurfaceMonitor> monitorOf)
    {
        log.Add(block);
        bool hasTime = learnedFor >= spec.LearnFor && log.Blocks.Length >= BaselineFit.FewestBlocks;
        if (!hasTime && !(log.IsAboutToThin && ShowsManyCycles(screen.Steps, monitorOf)))
            return null;
        learnedFor = Math.Max(learnedFor, spec.LearnFor) * log.DropIdle(screen);
        var surfaces = new List<SurfaceMonitor>();
        foreach (var zone in ZonesOf(spec))
        {
            if (TryFit(zone, screen.Steps) is not var (baseline, fit))
            {
                learnedFor = Math.Min(learnedFor, (1 - RetryShare) * spec.LearnFor);
                return null;
            }
            // The cleanings show against any level. The conditions are then learned without them, and the true level
            // follows from them.
            var (cycles, recovering) = CyclesIn(fit, monitorOf(baseline), screen.Steps);
            if (cycles.Count > 1)
            {
                baseline = new CleanBaseline(spec, zone);
                fit = new BaselineFit(baseline, log.Blocks, screen.Steps, cycles);
                (cycles, recovering) = CyclesIn(fit, monitorOf(baseline), screen.Steps);
            }
            new CleanLevelFit(baseline, fit).Set(cycles, recovering);
            surfaces.Add(monitorOf(baseline));
            surfaces[^1].Rehearse(fit, screen.Steps);
        }
        return [.. surfaces];
    }

    public void Describe(StateArchive archive)
    {
        log.Describe(archive);
        IsTooWild = archive.Section("wild").Exchange(IsTooWild);
    }

    private static LearningLog NewLog(ExchangerSpec spec) => new(spec.LearnFor / BlockAverager.SecondsFor(spec));

    private static (List<Cycle> Cycles, bool StillRecovering) CyclesIn(
        BaselineFit fit, SurfaceMonitor provisional, Steps steps)
    {
        provisional.Rehearse(fit, steps);
        return ([.. provisional.Cycles.Ended, provisional.Watch.Present], provisional.Watch.IsRecovering);
    }

    private bool ShowsManyCycles(Steps steps, Func<CleanBaseline, SurfaceMonitor> monitorOf)
    {
        var baseline = new CleanBaseline(spec, ZonesOf(spec)[0]);
        var fit = new BaselineFit(baseline, log.Blocks, steps, cycles: []);
        return fit.HasEnough && CyclesIn(fit, monitorOf(baseline), steps).Cycles.Count > EnoughCycles;
    }

    private (CleanBaseline, BaselineFit)? TryFit(Zone zone, Steps steps)
    {
        while (learnedFor >= EnoughShare * spec.LearnFor)
        {
            var baseline = new CleanBaseline(spec, zone);
            var fit = new BaselineFit(baseline, log.Blocks, steps, cycles: []);
            if (!fit.HasEnough)
                return null;
            double[] resistances = fit.Resistances;
            IsTooWild = WildStart.IsWildToItsEnd(resistances);
            int wild = IsTooWild
                ? resistances.Length / 2
                : Math.Max(WildStart.Length(resistances), WildStart.Unbalanced(fit.Balances));
            if (wild == 0)
                return (baseline, fit);
            learnedFor *= log.DropUpTo(fit.Blocks[wild - 1].Time);
        }
        return null;
    }
}
