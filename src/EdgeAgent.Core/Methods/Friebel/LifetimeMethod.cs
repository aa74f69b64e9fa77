using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Friebel;

internal enum Quantity { Efficiency, Ua, Uaf }

/// <summary>
/// Friebel, Haber and Schmitz (2011): a line through the latest of 50 points (Eq. 8), a t-test of its slope, and the remaining
/// lifetime with its limits (Eq. 9). The latest point is filtered, and earlier points are shifted up by each wash.
/// </summary>
internal sealed class LifetimeMethod(MethodContext context, Quantity quantity) : Method(context, context.Spec.LearnFor / PointsPerLearning)
{
    private const int Points = 50, FewestPoints = 10, PointsPerLearning = 10;

    // The paper does not give its filter. Ours is the mean of the last few points, at their mean time.
    private const int Filtered = 5;

    // The paper's washes are marked by hand. Here one is a step between two means, either side of the point that it falls in.
    private const int PointsAfter = 3, PointsBefore = 6;
    private const double StepSigmas = 3.5, LeastStep = 0.005, NormalQuantile = 1.96;

    // A flow's change looks like this many times that change in UA: up to half through the films, and in full to the efficiency.
    private const double FlowExponent = 1;

    // Stored less the sum of the washes so far, which has the effect of shifting the earlier ones up.
    private readonly Ring values = new(Points), times = new(Points);
    private TimeBin bin = new(context.Spec.LearnFor / PointsPerLearning);
    private Moments clean, cleanNtu, cleanRatio, steps;
    private double washes, earliest, latest, share, pendingStep;

    protected override string Reading => $"at {100 * share:0.0} % of clean, the line reaches the limit in {Statistic:0.#} days ({earliest:0.#} to {latest:0.#})";

    protected override string? BrokenAssumption => SteadyStateDoubt;

    public override void Cleaned()
    {
        base.Cleaned();
        values.Clear();
        times.Clear();
        Statistic = double.NaN;
    }

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        clean.Describe(archive.Field(ref washes));
        cleanNtu.Describe(archive);
        cleanRatio.Describe(archive);
        default(Moments).Describe(archive); // a field of format 1 that is no longer used
        values.Describe(archive);
        times.Describe(archive);
        steps.Describe(archive);
    }

    protected override void Observe(Screen screen)
    {
        ref readonly var point = ref screen.Point;
        double larger = Math.Max(point.HotDrop, point.ColdRise);
        double value = quantity switch { Quantity.Efficiency => screen.Transfer.Effectiveness, Quantity.Ua => screen.Transfer.Ua, _ => screen.Transfer.Uaf };
        if (IsLearning)
        {
            clean.Add(value);
            cleanNtu.Add(larger / screen.Transfer.MeanDifference);
            cleanRatio.Add(Math.Min(point.HotDrop, point.ColdRise) / larger);
        }
        if (!bin.TryAdd(value, screen.Interval, out double mean))
            return;
        values.Add(mean - washes);
        times.Add(screen.Sample.Time / 86400);
        ShiftOutWash();
        if (!IsLearning && values.Count >= FewestPoints)
            Extrapolate();
    }

    private static double MeanOf(Ring ring, int newest, int count)
    {
        double sum = 0;
        for (int age = newest; age < newest + count; age++)
            sum += ring[age];
        return sum / count;
    }

    private void ShiftOutWash()
    {
        if (values.Count <= PointsAfter + PointsBefore)
            return;
        // Fouling goes on across the step, at its usual rate.
        double step = MeanOf(values, 0, PointsAfter) - MeanOf(values, PointsAfter + 1, PointsBefore), excess = step - steps.Mean;
        double bar = Math.Max(StepSigmas * steps.Deviation, LeastStep * clean.Mean);
        bool stepped = !IsLearning && steps.Count >= FewestPoints && excess > bar;
        // A step is measured in full only once every point of the later mean is past it.
        if (stepped && excess > pendingStep && !(values[PointsAfter - 1] - MeanOf(values, PointsAfter + 1, PointsBefore) > excess * 3 / 4))
        {
            pendingStep = excess;
            return;
        }
        if (!stepped && pendingStep == 0)
        {
            steps.Add(steps.Count < FewestPoints ? step : steps.Mean + Math.Clamp(excess, -bar * 2 / 3, bar * 2 / 3));
            return;
        }
        (double size, pendingStep) = (Math.Max(excess, pendingStep), 0);
        washes += size;
        for (int age = 0; age < PointsAfter; age++)
            values.Replace(age, values[age] - size);
        values.Replace(PointsAfter, (values[PointsAfter - 1] + values[PointsAfter + 2]) / 2);
        if (Spec.MethodSettings.IgnoreAssumptions || (Doubt == null && size > Conditions.StepCouldExplain(FlowExponent) * clean.Mean))
            Report(EventKind.Breakaway, $"A wash raised the quality parameter by {100 * size / clean.Mean:0.0} % of clean.");
    }

    private void Extrapolate()
    {
        double origin = MeanOf(values, 0, Filtered), originTime = MeanOf(times, 0, Filtered), uu = 0, uy = 0, yy = 0;
        for (int age = 0; age < values.Count; age++)
        {
            double u = times[age] - originTime, y = values[age] - origin;
            (uu, uy, yy) = (uu + u * u, uy + u * y, yy + y * y);
        }
        double slope = uy / uu, degrees = values.Count - 1;
        double margin = Statistics.StudentQuantile(NormalQuantile, degrees) * Math.Sqrt(Math.Max(0, yy - slope * uy) / degrees / uu);
        double now = origin + washes + slope * (times[0] - originTime), left = Math.Max(0, now - ValueAt(Spec.CleaningLimit));
        share = now / clean.Mean;
        if (slope + margin >= 0 && left > 0)
        {
            Statistic = double.NaN;
            return;
        }
        (Statistic, earliest, latest) = left > 0 ? (left / -slope, left / (margin - slope), left / -(slope + margin)) : (0, 0, 0);
        double explained = Spec.MethodSettings.IgnoreAssumptions ? 0 : Conditions.CouldExplain(FlowExponent);
        if (now < ValueAt(Spec.NoticeLoss + explained))
            Latch(EventKind.Fouling);
        if (left == 0)
            Latch(EventKind.CleaningDue);
    }

    /// <summary>The quantity once UA has lost a share of its clean value.</summary>
    private double ValueAt(double loss) => clean.Mean * (quantity != Quantity.Efficiency ? 1 - loss
        : HeatExchange.Effectiveness(Spec.Arrangement, (1 - loss) * cleanNtu.Mean, cleanRatio.Mean, Spec.Shells)
            / HeatExchange.Effectiveness(Spec.Arrangement, cleanNtu.Mean, cleanRatio.Mean, Spec.Shells));
}
