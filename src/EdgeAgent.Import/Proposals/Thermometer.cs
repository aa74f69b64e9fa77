using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Import.Proposals;

/// <summary>A column read as a temperature, or a pressure read as its fluid's saturation temperature.</summary>
internal sealed class Thermometer
{
    // Two sensors this close, in K, measure the same thing.
    private const double TwinK = 0.4;

    // The relations between columns are measured on at most this many rows.
    private const int MostRows = 250;

    private readonly double[] deviations;
    private readonly Dictionary<Thermometer, double> covariances = [];

    /// <param name="trace">The column.</param>
    /// <param name="unit">What it is taken to be in.</param>
    /// <param name="fluid">For a pressure, "steam" or a refrigerant.</param>
    public Thermometer(Trace trace, Unit unit, string? fluid = null)
    {
        (Trace, Unit, Fluid) = (trace, unit, fluid);
        var curve = fluid == null ? null : Refrigerant.All.FirstOrDefault(refrigerant => refrigerant.Names[0] == fluid) ?? Saturation.Water;
        double ToKelvin(double value) => curve == null ? unit.ToSi(value)
            : unit.ToSi(value) + (unit.IsGauge ? 101_325 : 0) is var pascal && pascal > curve.LowestPressure && pascal < curve.HighestPressure ? curve.TemperatureAt(pascal) : double.NaN;
        Kelvin = Array.ConvertAll(Thinned(trace.Values), ToKelvin);
        // Wild values would otherwise decide every covariance.
        var (low, high) = (double.MinNumber(ToKelvin(trace.Low), ToKelvin(trace.High)), double.MaxNumber(ToKelvin(trace.Low), ToKelvin(trace.High)));
        double[] tame = Array.ConvertAll(Kelvin, kelvin => double.IsNaN(low) ? double.NaN : Math.Clamp(kelvin, low, high));
        Mean = tame.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        deviations = Array.ConvertAll(tame, kelvin => double.IsNaN(kelvin) ? 0 : kelvin - Mean);
    }

    public Trace Trace { get; }

    public Unit Unit { get; }

    /// <summary>Null unless it is a pressure.</summary>
    public string? Fluid { get; }

    public double[] Kelvin { get; }

    public double Mean { get; }

    /// <summary>The thermometer that follows this pressure's saturation temperature, or the pressure that this one follows.</summary>
    public Thermometer? Partner { get; set; }

    /// <summary>Whether it does not call itself a temperature, in a file whose temperatures do.</summary>
    public bool IsUnlikely { get; init; }

    /// <summary>Whether it is a pressure of a refrigerant that nothing names, beside a thermometer that needs no such guess.</summary>
    public bool IsFluidGuessed { get; init; }

    public double Deviation => Math.Sqrt(Covariance(this));

    public static double[] Thinned(double[] values) => [.. values.Where((_, i) => i % (1 + (values.Length - 1) / MostRows) == 0)];

    public bool Says(Hint any) => Trace.Says(any);

    public double Covariance(Thermometer other)
    {
        if (covariances.TryGetValue(other, out double known))
            return known;
        double sum = 0;
        for (int i = 0; i < deviations.Length; i++)
            sum += deviations[i] * other.deviations[i];
        return covariances[other] = sum / deviations.Length;
    }

    public double Correlation(Thermometer other) => Covariance(other) / Math.Max(Deviation * other.Deviation, 1e-12);

    /// <summary>By how much it reads above another, and how far that scatters, in K.</summary>
    public (double Median, double Scatter) Above(Thermometer other)
    {
        double[] differences = [.. Kelvin.Zip(other.Kelvin, (own, theirs) => own - theirs).Where(double.IsFinite)];
        return differences.Length == 0 ? (double.NaN, double.NaN) : (Statistics.Quantile(differences, 0.5), Scatter(differences));
    }

    /// <summary>Whether it makes no difference which of the two is taken.</summary>
    public bool IsTwinOf(Thermometer other) => this == other || (Fluid == null && other.Fluid == null
        && Math.Abs(Mean - other.Mean) < TwinK && Above(other).Scatter < TwinK);

    /// <summary>A standard deviation from the middle 80 % of the values. It sorts them.</summary>
    public static double Scatter(Span<double> values) => (Statistics.Quantile(values, 0.9) - Statistics.Quantile(values, 0.1)) / 2.56;
}
