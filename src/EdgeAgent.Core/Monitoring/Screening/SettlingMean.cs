namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>Smooths a displayed value over the last samples. It passes over a stray one, and starts afresh when the value really changes.</summary>
internal struct SettlingMean
{
    private const double Memory = 30, Sigmas = 4, SmallestChange = 0.005;
    private const int SamplesToBelieve = 3;

    private FadingMean level, squaredSteps;
    private double last;
    private int strays;

    public readonly double Value => level.Count > 0 ? level.Mean : double.NaN;

    public void Add(double value)
    {
        if (!double.IsFinite(value))
            return;
        double limit = double.MaxNative(SmallestChange * Math.Abs(level.Mean), Sigmas * Math.Sqrt(squaredSteps.Mean / 2));
        if (level.Count > 0)
            squaredSteps.Add(double.MinNative(Statistics.Square(value - last), limit * limit), Memory);
        last = value;
        strays = level.Count > 0 && Math.Abs(value - level.Mean) > limit ? strays + 1 : 0;
        if (strays == SamplesToBelieve)
            (level, strays) = (default, 0);
        if (strays == 0)
            level.Add(value, Memory);
    }

    public void Describe(StateArchive archive) => level.Describe(archive);
}
