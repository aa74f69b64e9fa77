namespace EdgeAgent.Core.Methods.Erm;

/// <summary>
/// Low-pass analysis and synthesis of an endless series, in fixed memory. Values come out in runs of 2^scale, once no later input
/// can change them, so the thesis's boundary coefficient ϱ is not needed. Before its start the series is taken as its first mean.
/// </summary>
public sealed class WaveletApproximation
{
    private readonly double[] filter, inputs, outputs;
    private readonly int stride;
    private int filled;
    private double level = double.NaN;

    public WaveletApproximation(int length, int scale)
    {
        (filter, stride) = (Daubechies.ScalingFilter(length, scale), 1 << scale);
        (inputs, outputs) = (new double[filter.Length], new double[filter.Length + stride]);
    }

    /// <summary>How many values the output runs behind the input.</summary>
    public int Delay => filter.Length - stride;

    /// <summary>Takes one value and returns the next run of the approximation, or nothing. The run is valid until the next call.</summary>
    public ReadOnlySpan<double> Add(double value)
    {
        inputs[Delay + filled++] = value;
        if (filled < stride)
            return [];
        filled = 0;
        var fresh = inputs.AsSpan(Delay);
        level = double.IsNaN(level) ? Statistics.Mean(fresh) : level;
        foreach (ref double input in fresh)
            input -= level;
        Array.Copy(outputs, stride, outputs, 0, filter.Length);
        Vectors.AddScaled(outputs.AsSpan(0, filter.Length), Vectors.Dot(filter, inputs), filter);
        Array.Copy(inputs, stride, inputs, 0, Delay);
        foreach (ref double output in outputs.AsSpan(0, stride))
            output += level;
        return outputs.AsSpan(0, stride);
    }

    internal void Describe(StateArchive archive) => archive.Field(ref filled).Field(ref level).Fields(inputs).Fields(outputs);
}
