namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// A Kalman filter that also carries a signature for each suspected jump: the error that a jump of size 1 would have
/// left in the state by now (Willsky and Jones 1976). Signatures move as the covariance's columns do, so they are more columns.
/// </summary>
internal sealed class Filter
{
    private readonly int size, stride;
    private readonly double[] mean, rows, projection;

    public Filter(int size, int mostSignatures)
    {
        (this.size, stride) = (size, size + mostSignatures);
        (mean, rows, projection) = (new double[size], new double[size * stride], new double[stride]);
    }

    public int Size => size;

    public int Signatures { get; private set; }

    /// <summary>What a jump of size 1 would add to the last projected quantity, for each signature.</summary>
    public ReadOnlySpan<double> Effects => projection.AsSpan(size, Signatures);

    public ref double this[int state] => ref mean[state];

    public double VarianceOf(int state) => Math.Max(0, rows[state * stride + state]);

    public double SignatureAt(int signature, int state) => rows[state * stride + size + signature];

    public void Loosen(int state, double variance) => rows[state * stride + state] += variance;

    /// <summary>The state is now this, whatever was known of it.</summary>
    public void Set(int state, double value, double variance)
    {
        Fade(state, 0, variance);
        mean[state] = value;
    }

    /// <summary>One step of an Ornstein–Uhlenbeck process: x′ = kept·x + noise, whose variance settles at the one given.</summary>
    public void Fade(int state, double kept, double settledVariance)
    {
        if (kept == 1)
            return;
        mean[state] *= kept;
        Vectors.Scale(Row(state), kept);
        for (int at = state; at < rows.Length; at += stride)
            rows[at] *= kept;
        Loosen(state, settledVariance * (1 - kept * kept));
    }

    /// <summary>level′ = level + rate·seconds.</summary>
    public void Integrate(int level, int rate, double seconds)
    {
        mean[level] += seconds * mean[rate];
        Vectors.AddScaled(Row(level), seconds, Row(rate));
        for (int row = 0; VarianceOf(rate) > 0 && row < rows.Length; row += stride)
            rows[row + level] += seconds * rows[row + rate];
    }

    /// <summary>Returns the variance of weights·state, and prepares <see cref="Effects"/> and <see cref="Update"/> for that quantity.</summary>
    public double Project(ReadOnlySpan<double> weights)
    {
        var sum = projection.AsSpan(0, size + Signatures);
        sum.Clear();
        for (int state = 0; state < size; state++)
        {
            if (weights[state] != 0)
                Vectors.AddScaled(sum, weights[state], Row(state));
        }
        return Math.Max(0, Vectors.Dot(weights, sum));
    }

    /// <summary>Takes a measurement of the last projected quantity.</summary>
    /// <param name="innovation">The measured value less the predicted one.</param>
    /// <param name="variance">The innovation's.</param>
    public void Update(double innovation, double variance)
    {
        // Splitting the variance between the two factors keeps the covariance exactly symmetric.
        double perDeviation = 1 / Math.Sqrt(variance);
        var scaled = projection.AsSpan(0, size + Signatures);
        Vectors.Scale(scaled, perDeviation);
        for (int state = 0; state < size; state++)
        {
            if (scaled[state] == 0)
                continue;
            mean[state] += scaled[state] * perDeviation * innovation;
            Vectors.AddScaled(Row(state), -scaled[state], scaled);
        }
    }

    /// <summary>Adds a variance, which may be below zero, along a direction.</summary>
    public void Spread(ReadOnlySpan<double> direction, double variance)
    {
        Span<double> scaled = stackalloc double[size];
        direction.CopyTo(scaled);
        Vectors.Scale(scaled, Math.Sqrt(Math.Abs(variance)));
        for (int state = 0; state < size; state++)
            Vectors.AddScaled(Row(state)[..size], Math.Sign(variance) * scaled[state], scaled);
    }

    public void Move(ReadOnlySpan<double> by) => Vectors.AddScaled(mean, 1, by);

    /// <summary>Adds the signature of a jump in one state, just now, with its effect on the last projected quantity.</summary>
    public void AddSignature(int jumped, double effect)
    {
        for (int state = 0; state < size; state++)
            rows[state * stride + size + Signatures] = state == jumped ? 1 : 0;
        projection[size + Signatures++] = effect;
    }

    /// <summary>The last signature takes its place.</summary>
    public void RemoveSignature(int signature)
    {
        Signatures--;
        projection[size + signature] = projection[size + Signatures];
        for (int row = size; row < rows.Length; row += stride)
            rows[row + signature] = rows[row + Signatures];
    }

    public void ClearSignatures() => Signatures = 0;

    public void Describe(StateArchive archive)
    {
        Signatures = (int)archive.Exchange(Signatures);
        archive.Fields(mean);
        for (int state = 0; state < size; state++)
        {
            archive.Fields(Row(state)[state..]);
            for (int later = state + 1; later < size; later++)
                rows[later * stride + state] = rows[state * stride + later];
        }
    }

    private Span<double> Row(int state) => rows.AsSpan(state * stride, size + Signatures);
}
