namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>A signal's white noise, from its second differences. Steps are clipped, so they hardly count.</summary>
internal struct NoiseGauge
{
    public const int SamplesNeeded = 40;
    private const double Memory = 3000;

    private Moments squares;
    private double last, beforeLast;
    private int run;

    public readonly double Variance => squares.Mean;

    public readonly bool IsReady => squares.Count >= SamplesNeeded;

    public void Add(double value, double floor)
    {
        if (double.IsNaN(value))
        {
            run = 0;
            return;
        }
        if (run < 2)
        {
            run++;
        }
        else
        {
            double square = Statistics.Square(value - 2 * last + beforeLast) / 6 + floor * floor;
            squares.Add(squares.Count < 10 ? square : Math.Min(square, 16 * squares.Mean), Memory);
        }
        (beforeLast, last) = (last, value);
    }

    public void Describe(StateArchive archive) => squares.Describe(archive);
}
