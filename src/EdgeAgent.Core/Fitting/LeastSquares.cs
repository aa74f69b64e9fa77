namespace EdgeAgent.Core.Fitting;

/// <summary>An estimate with its 95 % interval, cut off at the parameter's bounds.</summary>
public sealed record FittedParameter(Parameter Parameter, double Value, double Low, double High, bool IsIdentified);

/// <summary>How well one outlet is matched.</summary>
public sealed record OutletFit(Signal Signal, double[] Measured, double[] Model)
{
    public double Correlation => Statistics.Correlation(Measured, Model);

    public double RmsError => Math.Sqrt(Measured.Zip(Model, (measured, model) => Statistics.Square(measured - model)).Average());
}

/// <summary><paramref name="RmsErrors"/> has the error in K at the start and after each iteration.</summary>
public sealed record FitResult(IReadOnlyList<FittedParameter> Parameters, IReadOnlyList<OutletFit> Outlets, IReadOnlyList<double> RmsErrors, bool Converged)
{
    public int Iterations => RmsErrors.Count - 1;
}

/// <summary>Bounded Levenberg-Marquardt on both outlets' errors (Barszcz and Czop 2011, Eq. 28).</summary>
public sealed class LeastSquares
{
    public const int MostIterations = 40;

    // A gain of one variance is a move of one standard error. The step after a smaller one is far inside the interval.
    private const double NegligibleGain = 0.6;

    // In the search's own scale. A slight pull keeps a parameter that the data cannot see from running to a bound.
    private const double LargestStep = 1.5, Nudge = 1e-5, Vagueness = 3, Inside = 0.02, IdentifiedWithin = 0.25, Z95 = 1.96;

    private readonly IGreyBox model;
    private readonly IReadOnlyList<Parameter> parameters;
    private readonly int n;
    private readonly double[] measured, residuals, trial;
    private readonly double[][] jacobian;
    private double[] at;

    /// <param name="model">What to fit.</param>
    /// <param name="starts">Starts to use instead of the model's own, by name.</param>
    public LeastSquares(IGreyBox model, IReadOnlyDictionary<string, double>? starts = null)
    {
        (this.model, n) = (model, model.Parameters.Count);
        parameters = [.. model.Parameters.Select(p => p with { Start = Math.Clamp(starts?.GetValueOrDefault(p.Name, p.Start) ?? p.Start, p.Least, p.Most) })];
        measured = [.. model.Rows.SelectMany(row => (double[])[row.Point.HotOut, row.Point.ColdOut])];
        (residuals, trial, at) = (new double[measured.Length], new double[measured.Length], [.. parameters.Select(p => p.ToSearch(p.Start))]);
        jacobian = [.. parameters.Select(_ => new double[measured.Length])];
    }

    public FitResult Solve(Action<int>? onIteration = null)
    {
        double squares = Residuals(at, residuals), damping = 1e-6;
        List<double> errors = [Math.Sqrt(squares / measured.Length)];
        bool converged = false;
        while (!converged && errors.Count <= MostIterations)
        {
            Differentiate();
            double variance = squares / measured.Length, gained = 0;
            for (; gained <= 0 && damping < 1e6; damping *= gained > 0 ? 0.1 : 10)
            {
                double[] next = Step(damping, variance);
                double nextSquares = Residuals(next, trial);
                if ((gained = double.MaxNumber(0, squares - nextSquares + variance * (Surprise(at) - Surprise(next)))) > 0)
                    (at, squares) = (next, nextSquares);
            }
            Residuals(at, residuals);
            errors.Add(Math.Sqrt(squares / measured.Length));
            onIteration?.Invoke(errors.Count);
            converged = gained < NegligibleGain * variance;
        }
        OutletFit[] outlets = [Outlet(Signal.HotOut, 0), Outlet(Signal.ColdOut, 1)];
        return new(Intervals(squares / measured.Length), outlets, errors, converged);
    }

    private double Residuals(double[] point, double[] into)
    {
        model.Predict([.. parameters.Select((p, i) => p.FromSearch(point[i]))], into);
        for (int i = 0; i < into.Length; i++)
            into[i] = measured[i] - into[i];
        return Vectors.Dot(into, into);
    }

    private double Surprise(double[] point) => parameters.Select((p, i) => Statistics.Square(p.Surprise(point[i]))).Sum();

    private void Differentiate()
    {
        for (int p = 0; p < n; p++)
        {
            double[] nudged = [.. at];
            nudged[p] += Nudge;
            Residuals(nudged, jacobian[p]);
            for (int i = 0; i < measured.Length; i++)
                jacobian[p][i] = (residuals[i] - jacobian[p][i]) / Nudge;
        }
    }

    private double[] Normal(double damping, double variance)
    {
        var normal = new double[n * n];
        for (int i = 0; i < n * n; i++)
            normal[i] = Vectors.Dot(jacobian[i / n], jacobian[i % n]);
        for (int p = 0; p < n; p++)
            normal[p * n + p] = (1 + damping) * (normal[p * n + p] + Math.Max(variance, 1e-12) / (parameters[p].Expected == null ? Vagueness * Vagueness : 1));
        return normal;
    }

    /// <summary>A parameter whose step would pass a bound or the largest step is held there, and the others are solved again.</summary>
    private double[] Step(double damping, double variance)
    {
        double[] normal = Normal(damping, variance), step = new double[n];
        double[] gradient = [.. jacobian.Select((column, p) => Vectors.Dot(column, residuals) - variance * parameters[p].Surprise(at[p]))];
        for (int pass = 0; pass <= n; pass++)
        {
            double[] factor = [.. normal];
            gradient.CopyTo(step, 0);
            if (!Cholesky.TryFactor(factor, n))
                return at;
            Cholesky.Solve(factor, step);
            int worst = Enumerable.Range(0, n).MaxBy(p => Math.Abs(step[p] - Allowed(p, step[p])));
            if (Math.Abs(step[worst] - Allowed(worst, step[worst])) < 1e-6)
                break;
            normal[worst * n + worst] *= 1e12;
            gradient[worst] = normal[worst * n + worst] * Allowed(worst, step[worst]);
        }
        return [.. at.Select((value, p) => value + Allowed(p, step[p]))];
    }

    private double Allowed(int p, double step) =>
        Math.Clamp(Math.Clamp(step, -LargestStep, LargestStep), parameters[p].ToSearch(parameters[p].Least) - at[p], parameters[p].ToSearch(parameters[p].Most) - at[p]);

    /// <summary>
    /// Noise on the inlets and faults of the model make residuals correlated, in time and between the outlets.
    /// So the variance is the larger of the textbook one and the sandwich estimate from batches of rows.
    /// </summary>
    private List<FittedParameter> Intervals(double variance)
    {
        // A parameter at zero can hide another's effect, as of two resistances in series. So the slopes are taken a little inside.
        double[] best = at, errors = [.. residuals];
        at = [.. best.Select((value, p) => parameters[p].Least == 0 ? Math.Max(value, Inside) : value)];
        Residuals(at, residuals);
        Differentiate();
        at = best;
        double[] normal = Normal(0, variance), inverse = new double[n * n], sandwich = new double[n];
        if (Cholesky.TryFactor(normal, n))
            Cholesky.Invert(normal, inverse, n);
        int batch = 2 * Math.Max(1, (int)Math.Sqrt(model.Rows.Count));
        for (int start = 0; start < measured.Length; start += batch)
        {
            var (from, length) = (start, Math.Min(batch, measured.Length - start));
            double[] score = [.. jacobian.Select(column => Vectors.Dot(column.AsSpan(from, length), errors.AsSpan(from, length)))];
            for (int p = 0; p < n; p++)
                sandwich[p] += Statistics.Square(Vectors.Dot(inverse.AsSpan(p * n, n), score));
        }
        return [.. parameters.Select((p, i) =>
        {
            double margin = inverse[i * n + i] > 0 ? Z95 * Math.Sqrt(Math.Max(variance * inverse[i * n + i], sandwich[i])) : double.PositiveInfinity;
            double low = p.FromSearch(at[i] - margin), high = p.FromSearch(at[i] + margin);
            return new FittedParameter(p, p.FromSearch(at[i]), Math.Max(low, p.Least), Math.Min(high, p.Most), margin < IdentifiedWithin && low > p.Least && high < p.Most);
        })];
    }

    private OutletFit Outlet(Signal signal, int offset) => new(
        signal, [.. model.Rows.Select((_, row) => measured[2 * row + offset])], [.. model.Rows.Select((_, row) => measured[2 * row + offset] - residuals[2 * row + offset])]);
}
