using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Gudmundsson;

/// <summary>The first method of Gudmundsson, Lalot and Thorsen: UA over its mean in the reference period, put to a test for a fall.</summary>
internal abstract class DimensionlessUMethod(MethodContext context) : Method(context, WindowOf(context.Spec))
{
    // The paper reads U as a mean over 20 minutes, and its least loss at a detection is 1 %.
    private const double WindowSeconds = 1200, LeastLoss = 0.01;

    // Each film follows its flow to the power 0.7 or so, and has about half of the resistance.
    private const double FlowExponent = 0.4;

    private readonly SlidingMean recent = new(WindowOf(context.Spec));
    private Moments reference;
    private bool fired;

    protected override string Reading => $"the dimensionless U is {Statistic:0.000}";

    // Both tests take samples for independent, and even then fire by chance every few hundred.
    protected override string? BrokenAssumption => SteadyStateDoubt
        ?? (fired && !(1 - recent.Value / reference.Mean > LeastLoss + Conditions.CouldExplain(FlowExponent)) ? Doubts.Explained : null);

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        reference.Describe(archive);
    }

    /// <param name="sigmasBelow">How many reference standard deviations this sample lies below the reference mean.</param>
    protected abstract bool HasFallen(double sigmasBelow);

    protected override void Observe(Screen screen)
    {
        double ua = UaOf(screen);
        recent.Add(ua, screen.Interval);
        if (IsLearning)
        {
            reference.Add(ua);
            return;
        }
        Statistic = ua / reference.Mean;
        fired = HasFallen((1 - Statistic) / Math.Max(reference.Deviation / reference.Mean, 1e-6));
        if (fired)
            Latch(EventKind.Fouling);
    }

    private static double WindowOf(ExchangerSpec spec) => Math.Min(WindowSeconds, spec.LearnFor / 5);
}

/// <summary>The Western Electric rules: one point past 3σ, two of three past 2σ, four of five past 1σ, or eight in a row on one side.</summary>
internal sealed class WecoMethod(MethodContext context) : DimensionlessUMethod(context)
{
    private readonly Ring recent = new(8);

    public override void Cleaned()
    {
        base.Cleaned();
        recent.Clear();
    }

    protected override bool HasFallen(double sigmasBelow)
    {
        recent.Add(sigmasBelow);
        return Beyond(3, of: 1) >= 1 || Beyond(2, of: 3) >= 2 || Beyond(1, of: 5) >= 4 || Beyond(0, of: 8) >= 8;
    }

    private int Beyond(double sigmas, int of)
    {
        int count = 0;
        for (int age = 0; age < Math.Min(of, recent.Count); age++)
            count += recent[age] > sigmas ? 1 : 0;
        return count;
    }
}

/// <summary>The tabular CUSUM with the customary allowance of half a standard deviation and threshold of five.</summary>
internal sealed class UCusumMethod<T>(MethodContext context) : DimensionlessUMethod(context) where T : struct, IReal<T>
{
    private Cusum<T> cusum;

    public override void Cleaned()
    {
        base.Cleaned();
        cusum = default;
    }

    protected override bool HasFallen(double sigmasBelow) => cusum.Add(sigmasBelow - 0.5, 5);
}
