namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>What a sample's UA is, beside those before it.</summary>
internal enum Surprise { None, Spike, NewLevel }

/// <summary>Keeps a few wild samples out of a block, and tells when UA has really jumped.</summary>
internal struct SpikeFilter
{
    // A sample is odd beyond both a share of UA and a multiple of the usual departure.
    private const double SmallestSpike = 0.2;
    private const double UsualDepartures = 6;

    private const double LevelMemory = 4;
    private const double DepartureMemory = 200;

    private FadingMean level, departure;
    private double secondsOdd;

    /// <param name="ua">NaN where the sample has none worth comparing; it then passes.</param>
    /// <param name="seconds">The time that the sample stands for.</param>
    /// <param name="longestSpike">What lasts longer, in seconds, is real.</param>
    public Surprise Judge(double ua, double seconds, double longestSpike)
    {
        if (!(ua > 0))
            return Surprise.None;
        double off = level.Count == 0 ? 0 : Math.Abs(ua - level.Mean) / double.MinNative(ua, level.Mean);
        double limit = double.MaxNative(SmallestSpike, UsualDepartures * departure.Mean);
        departure.Add(double.MinNative(off, limit), DepartureMemory);
        secondsOdd = off > limit ? secondsOdd + seconds : 0;
        if (secondsOdd > 0 && secondsOdd <= longestSpike)
            return Surprise.Spike;
        var surprise = secondsOdd > 0 ? Surprise.NewLevel : Surprise.None;
        if (surprise == Surprise.NewLevel)
            (level, secondsOdd) = (default, 0);
        level.Add(ua, LevelMemory);
        return surprise;
    }

    public void Describe(StateArchive archive)
    {
        level.Describe(archive);
        departure.Describe(archive);
    }
}
