using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Fitting;

/// <summary>An unknown of a model, in SI units.</summary>
/// <param name="Name">As it is printed and given on the command line.</param>
/// <param name="Start">Where the search begins.</param>
/// <param name="Least">Its lower bound. If that is above zero, the search moves by factors rather than by steps.</param>
/// <param name="Most">Its upper bound.</param>
/// <param name="Size">For one that moves by steps, how large a typical value is.</param>
public sealed record Parameter(string Name, double Start, double Least, double Most, double Size = 1)
{
    /// <summary>For one that data can hardly pin down: it is expected within about <see cref="Size"/> of this.</summary>
    public double? Expected { get; init; }

    /// <summary>How far a value in the search's scale is from the expected, in units of <see cref="Size"/>.</summary>
    internal double Surprise(double value) => Expected is { } expected ? value - ToSearch(expected) : 0;

    internal double ToSearch(double value) => Least > 0 ? Math.Log(value) : value / Size;

    internal double FromSearch(double value) => Least > 0 ? Math.Exp(value) : value * Size;
}

/// <summary>A usable sample. <paramref name="Interval"/> is the seconds since the one before, and infinite after a pause.</summary>
public readonly record struct FitRow(double Time, double Interval, OperatingPoint Point, double Level)
{
    public static IEnumerable<FitRow> From(ExchangerSpec spec, IEnumerable<Sample> samples)
    {
        var (screen, continuous) = (new Screen(spec), false);
        foreach (var sample in samples)
        {
            screen.Apply(sample);
            var point = screen.Point;
            // Noise takes a close approach through zero. Dropping only those rows would bias the fit.
            bool usable = (screen.Pause is Pause.None or Pause.SmallDifference || (screen.Pause is Pause.TemperatureCross or Pause.CloseApproach && IsWithinNoise(point)))
                && (spec.HotCondenses || point.HotFlow > 0) && (spec.Arrangement == Arrangement.Boiling || point.ColdFlow > 0);
            if (usable && (screen.Interval > 0 || !continuous))
                yield return new(sample.Time, continuous && !screen.AfterGap ? screen.Interval : double.PositiveInfinity, point, screen.Sample[Signal.Level]);
            continuous = usable;
        }
    }

    private static bool IsWithinNoise(in OperatingPoint point) =>
        Math.Max(point.ColdIn - point.HotOut, point.ColdOut - point.HotIn) < 0.1 * (point.HotIn - point.ColdIn);

    /// <summary>A quantile over the rows where the value is known.</summary>
    internal static double Quantile(IEnumerable<FitRow> rows, double probability, Func<FitRow, double> of) =>
        rows.Select(of).Where(double.IsFinite).ToArray() is { Length: > 0 } values ? Statistics.Quantile(values, probability) : double.NaN;
}

/// <summary>A physical model with a few unknowns, which predicts both outlets from the measured inlets and flows.</summary>
public interface IGreyBox
{
    IReadOnlyList<FitRow> Rows { get; }

    /// <summary>With their starts from a static balance.</summary>
    IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>Writes each row's hot and then cold outlet, in K.</summary>
    void Predict(ReadOnlySpan<double> parameters, Span<double> outlets);
}
