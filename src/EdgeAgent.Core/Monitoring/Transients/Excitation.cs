namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>Whether the inlets or flows have moved, beyond their noise, recently enough for the volumes to show.</summary>
internal struct Excitation
{
    private const double Sigmas = 6, LeastKelvin = 0.3, LeastFlowShare = 0.02;
    private CascadeInputs smoothed;
    private double lastMoved;

    public void Restart(in CascadeInputs inputs) => (smoothed, lastMoved) = (inputs, double.NegativeInfinity);

    public readonly double SecondsCalm(double time) => time - lastMoved;

    /// <summary>Compares each input with its own recent mean; <paramref name="share"/> is the interval over the residence time.</summary>
    public void Update(double time, double share, in CascadeInputs inputs, in CascadeInputs noise)
    {
        static bool Moved(double now, double mean, double variance, double least) =>
            Math.Abs(now - mean) > Math.Max(least, Sigmas * Math.Sqrt(variance));
        if (Moved(inputs.HotIn, smoothed.HotIn, noise.HotIn, LeastKelvin) || Moved(inputs.ColdIn, smoothed.ColdIn, noise.ColdIn, LeastKelvin)
            || Moved(inputs.HotRate, smoothed.HotRate, noise.HotRate, LeastFlowShare * inputs.HotRate)
            || Moved(inputs.ColdRate, smoothed.ColdRate, noise.ColdRate, LeastFlowShare * inputs.ColdRate))
            lastMoved = time;
        double weight = Math.Min(0.5, share);
        smoothed = new(
            smoothed.HotIn + weight * (inputs.HotIn - smoothed.HotIn), smoothed.ColdIn + weight * (inputs.ColdIn - smoothed.ColdIn),
            smoothed.HotRate + weight * (inputs.HotRate - smoothed.HotRate), smoothed.ColdRate + weight * (inputs.ColdRate - smoothed.ColdRate));
    }
}
