namespace EdgeAgent.Import.Layouts;

/// <summary>How one tag was logged, as its times and values show, and so what it did between them.</summary>
/// <param name="Usual">The median of the seconds between its values; infinite if it has only one.</param>
/// <param name="Long">What nine in ten of those stay within.</param>
/// <param name="IsRegular">Whether it was logged on a beat, so that a longer silence is an outage.</param>
/// <param name="IsCompressed">Whether its values are the corners of straight lines, as swinging-door compression leaves them.</param>
/// <param name="ConflictShare">The share of its values that have the time of the one before, and differ from it.</param>
internal sealed record Spacing(double Usual, double Long, bool IsRegular, bool IsCompressed, double ConflictShare)
{
    // The steps are judged on an even sample of them.
    private const int MostSteps = 4000, FewestLongSteps = 10;

    // A step within this share of the usual one is on the beat.
    private const double Jitter = 0.25;

    public static Spacing Of(RowSpool series)
    {
        var steps = new List<(double Seconds, double Change)>();
        long conflicts = 0, stride = 1 + series.Count / MostSteps;
        var (time, value) = (double.NaN, double.NaN);
        for (long place = 0, counted = 0; place < series.Count; place++)
        {
            var (now, next) = (series[place][0], series[place][1]);
            conflicts += now == time && next != value && !double.IsNaN(next + value) ? 1 : 0;
            if (now > time && counted++ % stride == 0)
                steps.Add((now - time, Math.Abs(next - value)));
            (time, value) = (now, next);
        }
        double conflictShare = conflicts / (double)Math.Max(1, series.Count);
        if (steps.Count == 0)
            return new(double.PositiveInfinity, double.PositiveInfinity, IsRegular: false, IsCompressed: false, conflictShare);
        steps.Sort();
        var (usual, longer) = (steps[(steps.Count - 1) / 2].Seconds, steps[steps.Count * 9 / 10].Seconds);
        double Share(Predicate<(double Seconds, double Change)> of) => steps.FindAll(of).Count / (double)steps.Count;
        double offBeat = Share(step => Math.Abs(step.Seconds / usual - 1) > Jitter);
        // What is logged on change never repeats itself, so there even a few missed beats are rests.
        bool isRegular = steps.Count > 2 && offBeat < (Share(step => step.Change == 0) > 0.01 ? 0.2 : 0.02);
        return new(usual, longer, isRegular, !isRegular && MovesMostInLongSteps(steps), conflictShare);
    }

    // Behind a deadband a long step ends in a small change. Along a straight line, the longer the step the larger the change.
    private static bool MovesMostInLongSteps(List<(double Seconds, double Change)> shortestFirst)
    {
        var known = shortestFirst.FindAll(step => !double.IsNaN(step.Change));
        int quarter = known.Count / 4;
        return quarter >= FewestLongSteps && Core.Numerics.Statistics.Median(known[^quarter..].Select(step => step.Change)) > 1.5 * Core.Numerics.Statistics.Median(known[..quarter].Select(step => step.Change));
    }
}
