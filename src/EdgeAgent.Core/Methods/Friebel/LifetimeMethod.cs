namespace EdgeAgent.Core.Methods;

internal enum Quantity { Efficiency, Ua, Uaf }

/// <summary>
/// Friebel, Haber and Schmitz (2011): a line through the latest of 50 points (Eq. 8), a t-test of its slope, and the remaining
/// lifetime with its limits (Eq. 9). Earlier points are shifted up by each wash. A point is a tenth of the learning period.
/// </summary>
internal sealed class LifetimeMethod(MethodContext context, Quantity quantity) : Method(context)
{
    private const int Points = 50, FewestPoints = 10;
    private const double StepSigmas = 4, NormalQuantile = 1.96;

    // Stored less the sum of the washes so far, which has the effect of shifting the earlier ones up.
    private readonly Ring values = new(Points), times = new(Points);
    private TimeBin bin = new(context.Spec.LearnFor / 10);
    private Moments clean, cleanNtu, cleanRatio, differences;
    private double washes, earliest, latest, share;

    protected override string Reading => $"at {100 * share:0.0} % of clean, the line reaches the limit in {Statistic:0.#} days ({earliest:0.#} to {latest:0.#})";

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
        differences.Describe(archive);
        values.Describe(archive);
        times.Describe(archive);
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
        ShiftOutWash(mean);
        values.Add(mean - washes);
        times.Add(screen.Sample.Time / 86400);
        if (!IsLearning && values.Count >= FewestPoints)
            Extrapolate(mean);
    }

    private void ShiftOutWash(double mean)
    {
        if (values.Count < 2)
            return;
        // A wash falls inside a point, so it shows in two differences.
        double step = mean - washes - values[1];
        if (!IsLearning && step > StepSigmas * differences.Deviation && mean - washes > values[0] && differences.Count > 5)
        {
            // Fouling went on meanwhile, at its usual rate.
            washes += step - differences.Mean;
            values.ReplaceNewest(values[1] + differences.Mean / 2);
            Report(EventKind.Breakaway, $"A wash raised the quality parameter by {100 * step / clean.Mean:0.0} % of clean.");
        }
        else
        {
            differences.Add(step);
        }
    }

    private void Extrapolate(double now)
    {
        double uu = 0, uy = 0, yy = 0;
        for (int age = 1; age < values.Count; age++)
        {
            double u = times[age] - times[0], y = values[age] - values[0];
            (uu, uy, yy) = (uu + u * u, uy + u * y, yy + y * y);
        }
        double slope = uy / uu, degrees = values.Count - 1;
        double margin = Statistics.StudentQuantile(NormalQuantile, degrees) * Math.Sqrt(Math.Max(0, yy - slope * uy) / degrees / uu);
        double left = Math.Max(0, now - ValueAt(Spec.CleaningLimit));
        share = now / clean.Mean;
        if (slope + margin >= 0 && left > 0)
        {
            Statistic = double.NaN;
            return;
        }
        (Statistic, earliest, latest) = left > 0 ? (left / -slope, left / (margin - slope), left / -(slope + margin)) : (0, 0, 0);
        if (now < ValueAt(Spec.NoticeLoss))
            Latch(EventKind.Fouling);
        if (left == 0)
            Latch(EventKind.CleaningDue);
    }

    /// <summary>The quantity once UA has lost a share of its clean value.</summary>
    private double ValueAt(double loss) => clean.Mean * (quantity != Quantity.Efficiency ? 1 - loss
        : HeatExchange.Effectiveness(Spec.Arrangement, (1 - loss) * cleanNtu.Mean, cleanRatio.Mean, Spec.Shells)
            / HeatExchange.Effectiveness(Spec.Arrangement, cleanNtu.Mean, cleanRatio.Mean, Spec.Shells));
}
