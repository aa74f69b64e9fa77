namespace EdgeAgent.Core.Methods.Gudmundsson;

/// <summary>A mean over a sliding window of running time, in fixed memory at any sample rate.</summary>
internal sealed class SlidingMean(double seconds)
{
    private const int Bins = 30;
    private readonly Ring means = new(Bins), ends = new(Bins);
    private TimeBin bin = new(seconds / Bins);
    private double time;

    /// <summary>NaN until a whole window has passed.</summary>
    public double Value { get; private set; } = double.NaN;

    public void Add(double value, double interval)
    {
        time += interval;
        if (!bin.TryAdd(value, interval, out double mean))
            return;
        means.Add(mean);
        ends.Add(time);
        int count = 0;
        double sum = 0;
        for (; count < means.Count && ends[count] > time - seconds; count++)
            sum += means[count];
        Value = time >= seconds ? sum / count : double.NaN;
    }

    public void Clear()
    {
        means.Clear();
        ends.Clear();
        (time, Value) = (0, double.NaN);
    }
}
