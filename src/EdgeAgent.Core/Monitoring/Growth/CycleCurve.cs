using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>
/// One cycle's fouling by Bayesian least squares: R = start + rise·τ + bend·τ(τ − 1), where τ is its age over a length.
/// Past that length it goes on straight.
/// </summary>
internal struct CycleCurve(double start, double length)
{
    private const int N = 3;

    private Matrix normal, covariance;
    private Vector coefficients;

    public readonly double Rise => coefficients[1];

    public readonly double Bend => coefficients[2];

    public void Expect(double rise, double riseVariance, double bend, double bendVariance)
    {
        (normal[N + 1], coefficients[1]) = (1 / riseVariance, rise / riseVariance);
        (normal[2 * N + 2], coefficients[2]) = (1 / bendVariance, bend / bendVariance);
    }

    public void Add(double time, double fouling, double weight)
    {
        var terms = TermsAt(time);
        Vectors.AddOuter(normal, weight, terms);
        Vectors.AddScaled(coefficients, weight * fouling, terms);
    }

    public bool TrySolve()
    {
        if (!Cholesky.TryFactor(normal, N))
            return false;
        Cholesky.Solve(normal, coefficients);
        Cholesky.Invert(normal, covariance, N);
        return true;
    }

    public readonly double At(double time, out double variance)
    {
        var terms = TermsAt(time);
        variance = 0;
        for (int i = 0; i < N; i++)
            variance += terms[i] * Vectors.Dot(covariance[(i * N)..((i + 1) * N)], terms);
        return Vectors.Dot(coefficients, terms);
    }

    /// <summary>
    /// The first time from now at which the curve, moved up by some of its deviations, is at the limit; NaN if not by
    /// the horizon.
    /// </summary>
    public readonly double TimeOf(double limit, double limitDoubt, double sigmas, double now, double horizon)
    {
        const int steps = 100;
        double before = 0;
        for (int step = 0; step <= steps; step++)
        {
            double time = now + horizon * step / steps;
            double excess =
                At(time, out double variance) + sigmas * Math.Sqrt(variance + limitDoubt * limitDoubt) - limit;
            if (excess >= 0)
                return step == 0 ? now : time - horizon / steps * excess / (excess - before);
            before = excess;
        }
        return double.NaN;
    }

    private readonly Vector TermsAt(double time)
    {
        double age = (time - start) / length;
        Vector terms = default;
        (terms[0], terms[1], terms[2]) = (1, age, Math.Min(age, 1) * (age - 1));
        return terms;
    }

    [InlineArray(N)]
    private struct Vector
    {
        private double first;
    }

    [InlineArray(N * N)]
    private struct Matrix
    {
        private double first;
    }
}
