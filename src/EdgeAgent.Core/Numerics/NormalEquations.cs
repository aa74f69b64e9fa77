namespace EdgeAgent.Core.Numerics;

/// <summary>The sums that a linear regression needs, which can be faded and added to each other.</summary>
internal sealed class NormalEquations(int size)
{
    // XᵀX, with y as one more column and row.
    private readonly double[] sums = new double[(size + 1) * (size + 1)];
    private double count;

    public double Count => count;

    /// <summary>One row of XᵀX.</summary>
    public ReadOnlySpan<double> Row(int term) => sums.AsSpan(term * (size + 1), size);

    public ReadOnlySpan<double> WithTarget => Row(size);

    public void Add(ReadOnlySpan<double> terms, double target)
    {
        Span<double> row = stackalloc double[size + 1];
        terms.CopyTo(row);
        row[size] = target;
        Vectors.AddOuter(sums, 1, row);
        count++;
    }

    public void Add(NormalEquations other, double weight)
    {
        Vectors.AddScaled(sums, weight, other.sums);
        count += weight * other.count;
    }

    public void Fade(double kept) => Add(this, kept - 1);

    public void Clear()
    {
        Array.Clear(sums);
        count = 0;
    }

    /// <summary>Xᵀ(y − Xθ).</summary>
    public void Unexplained(ReadOnlySpan<double> coefficients, Span<double> result)
    {
        for (int i = 0; i < size; i++)
            result[i] = WithTarget[i] - Vectors.Dot(Row(i), coefficients);
    }

    /// <summary>|y − Xθ|².</summary>
    public double SquaredError(ReadOnlySpan<double> coefficients)
    {
        Span<double> unexplained = stackalloc double[size];
        Unexplained(coefficients, unexplained);
        return Math.Max(0, sums[^1] - Vectors.Dot(WithTarget, coefficients) - Vectors.Dot(unexplained, coefficients));
    }

    public void Describe(StateArchive archive) => archive.Field(ref count).Fields(sums);
}
