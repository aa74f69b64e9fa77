using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Upgrades;

/// <summary>
/// Reads a surface from store format 2. Its terms and its unit of resistance are today's, so they carry over as they are.
/// </summary>
internal static class FormatTwoSurface
{
    public static ReleasedSurface Read(StateArchive stored, CleanBaseline baseline)
    {
        var old = stored.Section("baseline");
        ReleasedSurface.ReadConditions(old, baseline);
        var level = old.Section("level");
        level.Exchange(0); // when it was set
        var (cleanDeviation, latitude) = (level.Exchange(0), level.Exchange(0));
        level.Exchange(0); // the dirt that a datasheet's doubt could explain
        baseline.DegradedWhileLearning = level.Exchange(0);

        var cycle = stored.Section("cycle");
        var (lostEnergy, blocks, blocksInLast) = (cycle.Exchange(0), (int)cycle.Exchange(0), (int)cycle.Exchange(0));
        var latest = cycle.Section("latest");
        double fouling = default(FoulingPoint).Exchange(latest).Fouling;
        latest.Exchange(0); // all its doubts together
        double passing = latest.Exchange(0);
        ReadRegression(old.Section("ua"), baseline.Ua, passing);
        if (baseline.HasBalance)
            ReadRegression(old.Section("balance"), baseline.Balance, wander: 0);

        var track = stored.Section("track");
        double clean = track.Exchange(1);
        track.Exchange(0); // its time
        Terms recent = default;
        track.Fields(recent);
        Moments usualClean = default, usualSeconds = default, resolved = default;
        usualClean.Describe(track);
        usualSeconds.Describe(track);
        resolved.Describe(track);
        return new(new(fouling, passing * passing + latitude * latitude), clean, usualClean, usualSeconds.Mean, stored.Exchange(double.NaN))
        {
            CycleStart = default(FoulingPoint).Exchange(cycle.Section("start")),
            LostEnergy = lostEnergy,
            Blocks = blocks,
            BlocksInLastCycle = blocksInLast,
            CleanDeviation = cleanDeviation,
            IsResolved = resolved.Mean > 0.5,
            Changes = (1 / recent[Term.DropOffset], 1 / recent[Term.RiseOffset]),
        };
    }

    private static void ReadRegression(StateArchive stored, Regression into, double wander)
    {
        double valueAtAnchor = stored.Exchange(0);
        for (int counter = 0; counter < 4; counter++)
            stored.Exchange(0);
        Terms coefficients = default, anchor = default;
        // Between them and the covariance stand the sums of a fit in progress.
        stored.Fields(coefficients).Fields(anchor).Fields([]).Fields([]).Fields([]);
        int terms = (int)Math.Sqrt(stored.Exchange(0));
        for (int i = 0; i < terms * terms; i++)
        {
            double covariance = stored.Exchange(0);
            if (i % (terms + 1) == 0)
                ReleasedSurface.Carry(into, i / terms, coefficients[i / terms], Math.Sqrt(covariance));
        }
        into.Assume(valueAtAnchor - Vectors.Dot(coefficients, anchor));
        double noise = Math.Sqrt(stored.Section("scale0").Section("scatter").Exchange(0));
        into.Swings.Guess(noise, Math.Max(noise, wander));
    }
}
