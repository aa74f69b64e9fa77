using EdgeAgent.Core.Numerics;
using EdgeAgent.Core.Physics;

namespace EdgeAgent.Benchmarks.Records;

/// <summary>
/// A record's rows under load, worked out without the monitor, and what they would have read with less UA. The inlets, flows and
/// noise stay the plant's.
/// </summary>
internal sealed class LoadedRows
{
    // A row is under load above this share of the load that a tenth of the rows pass.
    private const double LeastLoad = 0.2;

    // Crossed thermometers give an effectiveness above 1, which no UA has.
    private const double MostEffectiveness = 0.995, MostRatio = 0.9999;

    // Closer than this, in K, a row's UA is noise.
    private const double LeastApproach = 0.1;

    private readonly PlantRecord record;

    public LoadedRows(PlantRecord record)
    {
        this.record = record;
        double[] loads = Array.ConvertAll(record.Rows, row => Duty(row));
        double least = HasEnds ? LeastLoad * Statistics.Quantile([.. loads.Where(double.IsFinite)], 0.9) : double.NaN;
        IsLoaded = [.. record.Rows.Select((row, i) => !HasEnds || (loads[i] > least && Ends(row) is { HotDrop: >= 0, ColdRise: >= 0 }))];
        Count = IsLoaded.Count(loaded => loaded);
        int passed = 0;
        Progress = Array.ConvertAll(IsLoaded, loaded => (double)(passed += loaded ? 1 : 0) / Count);
    }

    public bool HasEnds => record.Spec.Signals.Has(Signal.HotIn);

    public bool[] IsLoaded { get; }

    public int Count { get; }

    /// <summary>For each row, the share of the loaded rows that has passed.</summary>
    public double[] Progress { get; }

    /// <summary>Each row's UA over the usual one, as the median of nine rows. A deposit costs more where that is high.</summary>
    public double[] UaOverUsual()
    {
        const int reach = 4;
        double[] own = [.. record.Rows.Select((row, i) => IsLoaded[i] ? Ua(row) : double.NaN)];
        double[] smooth = [.. own.Select((_, i) => MedianOf(own[Math.Max(0, i - reach)..Math.Min(own.Length, i + reach + 1)]))];
        double usual = MedianOf(smooth);
        return Array.ConvertAll(smooth, ua => double.IsNaN(ua) ? 1 : Math.Clamp(ua / usual, 0.6, 1.4));
    }

    /// <summary>The <see cref="Progress"/> at which the first side's flow moves most, between two others; null if it is not known.</summary>
    public double? LargestMove(double from, double to)
    {
        var rows = Enumerable.Range(0, IsLoaded.Length).Where(i => IsLoaded[i]).ToList();
        bool byHotSide = MedianOf(record.Rows.Select(row => Ends(row).HotDrop)) > 0;
        double[] flows = [.. rows.Select(i => record.Rows[i]).Select(row =>
            Math.Log(Duty(row) / (byHotSide ? Ends(row).HotDrop : Ends(row).ColdRise)))];
        int window = Math.Max(3, Count / 200);
        double[] levels = [.. flows.Select((_, i) => MedianOf(flows[Math.Max(0, i + 1 - window)..(i + 1)]))];
        double Move(int i) => Math.Abs(levels[i] - levels[i - window]);
        int largest = Enumerable.Range(window, Count - window).Where(i => Progress[rows[i]] > from && Progress[rows[i]] < to).MaxBy(Move);
        return Move(largest) > 0 ? Progress[rows[largest - window / 2]] : null;
    }

    /// <summary>A row with a share of its UA, by the effectiveness of counterflow: ε = (1 − d)/(1 − Cr·d), d = e^(−NTU·(1 − Cr)).</summary>
    public Sample With(int row, double shareOfUa)
    {
        var sample = record.Rows[row];
        var ends = Ends(sample);
        double larger = Math.Max(ends.HotDrop, ends.ColdRise), span = ends.HotIn - ends.ColdIn;
        double ratio = Math.Min(Math.Min(ends.HotDrop, ends.ColdRise) / larger, MostRatio);
        double before = Math.Min(larger / span, MostEffectiveness);
        double decay = Math.Pow((1 - before) / (1 - ratio * before), shareOfUa);
        double kept = (1 - decay) / (1 - ratio * decay) / before;
        return !IsLoaded[row] || !double.IsFinite(kept) || !(span > 0) ? sample : sample
            .With(Signal.HotOut, ends.HotIn - kept * ends.HotDrop)
            .With(Signal.ColdOut, ends.ColdIn + kept * ends.ColdRise)
            .With(Signal.Duty, kept * sample[Signal.Duty]);
    }

    private static double MedianOf(IEnumerable<double> values) =>
        Statistics.Median(values.Where(value => !double.IsNaN(value)).DefaultIfEmpty(double.NaN));

    private OperatingPoint Ends(in Sample row) => new(
        row[Signal.HotIn], row[record.Spec.Arrangement == Arrangement.Condensing ? Signal.HotIn : Signal.HotOut],
        row[record.Spec.Arrangement == Arrangement.Boiling ? Signal.ColdOut : Signal.ColdIn], row[Signal.ColdOut]);

    /// <summary>On any scale.</summary>
    private double Duty(in Sample row)
    {
        var (ends, signals) = (Ends(row), record.Spec.Signals);
        return signals.Has(Signal.Duty) ? row[Signal.Duty]
            : signals.Has(Signal.HotFlow) ? row[Signal.HotFlow] * ends.HotDrop
            : signals.Has(Signal.ColdFlow) ? row[Signal.ColdFlow] * ends.ColdRise
            : Math.Max(ends.HotDrop, ends.ColdRise);
    }

    private double Ua(in Sample row)
    {
        var ends = Ends(row);
        var (one, other) = (ends.HotIn - ends.ColdOut, ends.HotOut - ends.ColdIn);
        return Math.Min(one, other) > LeastApproach ? Duty(row) * Math.Log(one / other) / (one - other) : double.NaN;
    }
}
