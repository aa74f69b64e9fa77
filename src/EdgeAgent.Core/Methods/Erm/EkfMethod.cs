using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Erm;

/// <summary>
/// The method that Ingimundardóttir (2010, Section 4.2) compares with: an extended Kalman filter for η and ν of Eqs. 4.2-4.3,
/// the two sides' NTU at reference flows, and a CUSUM on their fall. The exchanger is one section, with films going as flow^0.8.
/// </summary>
internal sealed class EkfMethod(MethodContext context) : Method(context, context.Spec.LearnFor / 20)
{
    private const int HotOut = 0, ColdOut = 1, LogEta = 2, LogNu = 3, LogResidence = 4, N = 5;
    private const double SensorVariance = 0.01, ModelVariance = 0.01, Allowance = 3, Threshold = 20, PointsPerLearning = 150;

    // The real films' exponent may be off by this much, and a smaller loss is within what one section misjudges.
    private const double ExponentDoubt = 0.25, LeastLoss = 0.01;

    private readonly double[] x = new double[N], covariance = new double[N * N];
    private TimeBin bin = new(context.Spec.LearnFor / PointsPerLearning);
    private Moments clean;
    private Cusum<Real64> cusum;
    private double hotReference, coldReference;

    protected override string Reading => $"the filter's NTU is {Statistic:0.000} of its clean value";

    protected override string? BrokenAssumption => InstrumentDoubt
        ?? (cusum.Sum.ToDouble() > Threshold && 1 - Statistic < LeastLoss + Conditions.CouldExplain(ExponentDoubt) ? Doubts.Explained : null);

    public override void Cleaned()
    {
        base.Cleaned();
        cusum = default;
        (covariance[LogEta * N + LogEta], covariance[LogNu * N + LogNu]) = (0.05, 0.05);
    }

    public override void Describe(StateArchive archive)
    {
        base.Describe(archive);
        clean.Describe(archive.Field(ref hotReference).Field(ref coldReference).Fields(x).Fields(covariance));
        cusum.Describe(archive);
    }

    protected override void Observe(Screen screen)
    {
        ref readonly var point = ref screen.Point;
        if (!(point.HotFlow > 0 && point.ColdFlow > 0 && screen.Interval > 0))
            return;
        if (hotReference == 0)
            Start(point, screen.Interval);
        Predict(point, screen.Interval);
        Correct(HotOut, point.HotOut);
        Correct(ColdOut, point.ColdOut);
        if (!bin.TryAdd((x[LogEta] + x[LogNu]) / 2, screen.Interval, out double level) || Progress < 0.3)
            return;
        if (IsLearning)
        {
            clean.Add(level);
            return;
        }
        Statistic = Math.Exp(level - clean.Mean);
        if (cusum.Add((clean.Mean - level) / Math.Max(clean.Deviation, 1e-4) - Allowance, Threshold))
            Latch(EventKind.Fouling);
    }

    private void Start(in OperatingPoint point, double interval)
    {
        double difference = point.HotMean - point.ColdMean;
        (hotReference, coldReference, x[HotOut], x[ColdOut]) = (point.HotFlow, point.ColdFlow, point.HotOut, point.ColdOut);
        (x[LogEta], x[LogNu], x[LogResidence]) = (Math.Log(point.HotDrop / difference), Math.Log(point.ColdRise / difference), Math.Log(3 * interval));
        for (int i = 0; i < N; i++)
            covariance[i * N + i] = i == LogResidence ? 1 : 0.05;
    }

    private void Predict(in OperatingPoint point, double interval)
    {
        const double nudge = 1e-5;
        double hotShare = point.HotFlow / hotReference, coldShare = point.ColdFlow / coldReference;
        double films = 2 / (Math.Pow(hotShare, -0.8) + Math.Pow(coldShare, -0.8));
        Span<double> jacobian = stackalloc double[2 * N], rows = stackalloc double[2 * N];
        var next = Advance(point, interval, hotShare, coldShare, films);
        for (int i = 0; i < N; i++)
        {
            x[i] += nudge;
            var moved = Advance(point, interval, hotShare, coldShare, films);
            x[i] -= nudge;
            (jacobian[i], jacobian[N + i]) = ((moved.Hot - next.Hot) / nudge, (moved.Cold - next.Cold) / nudge);
        }
        (x[HotOut], x[ColdOut]) = next;
        for (int i = 0; i < 2 * N; i++)
            rows[i] = Vectors.Dot(jacobian.Slice(i / N * N, N), covariance.AsSpan(i % N * N, N));
        for (int i = 0; i < 2; i++)
        {
            for (int j = 0; j < N; j++)
                covariance[i * N + j] = covariance[j * N + i] = j < 2 ? Vectors.Dot(rows.Slice(i * N, N), jacobian.Slice(j * N, N)) : rows[i * N + j];
            covariance[i * N + i] += ModelVariance;
        }
        double walk = 1e-4 * interval / Spec.LearnFor;
        covariance[LogEta * N + LogEta] += walk;
        covariance[LogNu * N + LogNu] += walk;
    }

    /// <summary>One implicit Euler step of τ·dTo/dt = Ti − To ∓ NTU·(mean difference), which is stable at any interval.</summary>
    private (double Hot, double Cold) Advance(in OperatingPoint point, double interval, double hotShare, double coldShare, double films)
    {
        double eta = Math.Exp(x[LogEta]) * films / hotShare / 2, nu = Math.Exp(x[LogNu]) * films / coldShare / 2, span = point.HotIn - point.ColdIn;
        double hotHold = Math.Exp(x[LogResidence]) / hotShare / interval, coldHold = hotHold * hotShare / coldShare;
        double hotRight = hotHold * x[HotOut] + point.HotIn - eta * span, coldRight = coldHold * x[ColdOut] + point.ColdIn + nu * span;
        double hotDiagonal = hotHold + 1 + eta, coldDiagonal = coldHold + 1 + nu, determinant = hotDiagonal * coldDiagonal - eta * nu;
        return ((hotRight * coldDiagonal + eta * coldRight) / determinant, (coldRight * hotDiagonal + nu * hotRight) / determinant);
    }

    private void Correct(int state, double measured)
    {
        Span<double> column = stackalloc double[N];
        covariance.AsSpan(state * N, N).CopyTo(column);
        double variance = column[state] + SensorVariance;
        Vectors.AddScaled(x, Math.Clamp(measured - x[state], -2, 2) / variance, column);
        Vectors.AddOuter(covariance, -1 / variance, column);
    }
}
