namespace EdgeAgent.Import.Layouts;

/// <summary>Walks one tag's series forwards, and gives its value at any time.</summary>
internal sealed class SeriesCursor
{
    // A regular tag is interpolated across one missed beat, and no more.
    private const double MostBeats = 2.5;

    // A tag that is logged on change is silent both when it is steady and when it is dead. It is believed for this many rows, or of its own long steps.
    private const double MostRowsHeld = 60, MostLongSteps = 10;

    private readonly RowSpool series;
    private readonly bool rests, isFlow;
    private (double Time, double Value) before = (double.NegativeInfinity, double.NaN), after;
    private long place;

    public SeriesCursor(RowSpool series, Signal signal, bool isTotal, Between? given)
    {
        (this.series, Signal, Spacing, isFlow) = (series, signal, Spacing.Of(series), signal.Kind() is SignalKind.Flow or SignalKind.Power);
        // A state, a valve's position and an idle counter may go unchanged for months.
        rests = signal.Kind() is SignalKind.State or SignalKind.Number || isTotal;
        Between = rests ? Between.Hold : given ?? (Spacing.IsRegular || Spacing.IsCompressed ? Between.Interpolate : Between.Hold);
        after = Read();
    }

    public Signal Signal { get; }

    public Spacing Spacing { get; }

    public Between Between { get; }

    /// <summary>Whether it can set the pace of the rows.</summary>
    public bool Moves => !rests && double.IsFinite(Spacing.Usual);

    /// <summary>That of its first value after the last row; infinite at its end.</summary>
    public double NextTime => after.Time;

    /// <summary>In how many rows its value was held or interpolated.</summary>
    public long Filled { get; private set; }

    /// <summary>In how many it had been silent for too long to have any.</summary>
    public long Silent { get; private set; }

    /// <summary>Goes past its values up to a time.</summary>
    public void MoveTo(double time)
    {
        while (after.Time <= time)
            (before, after) = (after, Read());
    }

    /// <param name="time">The row's. It never goes back.</param>
    /// <param name="since">The last row's.</param>
    /// <param name="slack">A value this many seconds from the row is taken as it is.</param>
    /// <param name="step">The usual seconds between rows.</param>
    /// <param name="isHeld">Whether the value is an old one again.</param>
    public double At(double time, double since, double slack, double step, out bool isHeld)
    {
        MoveTo(time);
        if (after.Time - time <= slack && after.Time - time < time - before.Time)
            MoveTo(after.Time);
        isHeld = false;
        double age = time - before.Time;
        if (age <= slack || (double.IsNaN(before.Value) && double.IsFinite(age)))
            return before.Value;
        double longest = rests || (isFlow && before.Value == 0 && !Spacing.IsRegular) ? double.MaxValue
            : Spacing.IsRegular ? MostBeats * Spacing.Usual
            : Math.Max(MostRowsHeld * step, Signal.Kind() == SignalKind.Temperature && double.IsInfinity(Spacing.Long) ? 0 : MostLongSteps * Spacing.Long);
        bool interpolates = Between == Between.Interpolate && after.Time - before.Time <= longest && !double.IsNaN(after.Value);
        if (!double.IsFinite(age) || (!interpolates && age > (Spacing.IsRegular && !rests ? Spacing.Usual : longest)))
        {
            Silent++;
            return double.NaN;
        }
        Filled++;
        isHeld = !interpolates && before.Time <= since;
        return interpolates ? double.Lerp(before.Value, after.Value, age / (after.Time - before.Time)) : before.Value;
    }

    private (double Time, double Value) Read()
    {
        if (place == series.Count)
            return (double.PositiveInfinity, double.NaN);
        var pair = series[place++];
        return (pair[0], pair[1]);
    }
}
