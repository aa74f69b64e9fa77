using System.Text.Json;
using EdgeAgent.Core;

namespace EdgeAgent.Runtime;

/// <summary>The whole history for a chart in a fixed number of points, which are merged in pairs whenever they run out.</summary>
internal sealed class TrendChart(int capacity, bool hasDrops)
{
    private static readonly string[] Columns = ["elapsed_s", "cleanliness", "low", "high", "balance_shift", "ua", "hot_drop", "cold_drop"];

    // The pressure drops' columns are kept only where one is measured.
    private const int NarrowWidth = 6;

    // Past this a point no longer grows, and the oldest falls off instead.
    private const double LongestPointSeconds = 7 * 86400;

    // No point for this many of their usual steps means that the agent was not running.
    private const double GapSteps = 3;

    // A time needs all its digits. The figures are only drawn.
    private readonly double[] times = new double[capacity];
    private readonly float[] figures = new float[capacity * (WidthFor(hasDrops) - 1)];
    private readonly double[] sums = new double[Columns.Length], counts = new double[Columns.Length];
    private int count;
    private double secondsPerPoint, pointStart;

    private int Width => WidthFor(hasDrops);

    private double this[int point, int column]
    {
        get => column == 0 ? times[point] : figures[point * (Width - 1) + column - 1];
        set
        {
            if (column == 0)
                times[point] = value;
            else
                figures[point * (Width - 1) + column - 1] = (float)value;
        }
    }

    public static TrendChart For(ExchangerSpec spec)
    {
        const int points = 400;
        return new(points, !spec.GaugesOf(Signal.HotPressureDrop).Union(spec.GaugesOf(Signal.ColdPressureDrop)).IsEmpty);
    }

    /// <summary>Takes the monitor's latest sample. One that was left out shows as a gap.</summary>
    public void Add(ExchangerMonitor monitor)
    {
        var (time, cleanliness, row) = (monitor.Screen.Sample.Time, monitor.CleanlinessBand, monitor.Shown.Transfer);
        if (counts[0] > 0 && time - pointStart >= secondsPerPoint)
            Close();
        pointStart = counts[0] == 0 ? time : pointStart;
        ReadOnlySpan<double> values =
        [
            time, cleanliness.Value, cleanliness.Low, cleanliness.High, monitor.BalanceShift, monitor.Spec.DutyMeasures == 0 ? row.Uaf : row.Ua,
            monitor.PressureDropRatio(Signal.HotPressureDrop), monitor.PressureDropRatio(Signal.ColdPressureDrop),
        ];
        for (int i = 0; i < (monitor.Pause == Pause.None ? Width : 1); i++)
        {
            if (double.IsFinite(values[i]))
                (sums[i], counts[i]) = (sums[i] + values[i], counts[i] + 1);
        }
    }

    /// <param name="json">Inside an object.</param>
    /// <param name="origin">The date at which the monitor's clock was zero, in seconds since 1970; null without a calendar.</param>
    /// <param name="now">The present on the monitor's clock.</param>
    public void Write(Utf8JsonWriter json, double? origin, double now)
    {
        json.ChartClock(origin, now);
        double At(int point, int column) => point < count ? this[point, column] : sums[column] / counts[column];
        double[] shown = [.. Enumerable.Range(0, count + (counts[0] > 0 ? 1 : 0)).Select(point => At(point, 0))];
        bool[] followsGap = Gaps(shown);
        for (int column = 0; column < Width; column++)
        {
            json.WriteStartArray(Columns[column]);
            for (int i = 0; i < shown.Length; i++)
            {
                // A point without values breaks the line.
                if (followsGap[i])
                    WriteValue(json, column, column == 0 ? (shown[i - 1] + shown[i]) / 2 : double.NaN);
                WriteValue(json, column, At(i, column));
            }
            json.WriteEndArray();
        }
    }

    public void Describe(StateArchive archive)
    {
        count = Math.Min((int)archive.Exchange(count), capacity);
        archive.Field(ref secondsPerPoint);
        DescribeColumns(archive, 0, NarrowWidth);
        archive.Field(ref pointStart).Fields(sums).Fields(counts);
        DescribeColumns(archive.Section("drops"), NarrowWidth, Width - NarrowWidth);
    }

    private static int WidthFor(bool hasDrops) => hasDrops ? Columns.Length : NarrowWidth;

    private static void WriteValue(Utf8JsonWriter json, int column, double value)
    {
        if (column == 0)
            json.WriteNumberValue(Math.Round(value, 3));
        else
            json.Value(value);
    }

    /// <summary>Which points follow a time without samples. Neighbours count too, as history that was learned may have wider steps than the rest.</summary>
    private static bool[] Gaps(double[] times)
    {
        double[] steps = [.. times.Select((time, i) => i == 0 ? double.NaN : time - times[i - 1])];
        double usual = steps.Length < 2 ? 0 : Core.Numerics.Statistics.Median(steps.Skip(1));
        double Beside(int i) => double.MinNumber(steps[i - 1], i + 1 < steps.Length ? steps[i + 1] : double.NaN);
        return [.. steps.Select((step, i) => i > 0 && step > GapSteps * Math.Max(usual, Beside(i)))];
    }

    private void DescribeColumns(StateArchive archive, int first, int columns)
    {
        double[] values = [.. Enumerable.Range(0, count * columns).Select(i => archive.IsRestoring ? double.NaN : this[i / columns, first + i % columns])];
        archive.Fields(values);
        for (int i = 0; i < values.Length; i++)
            this[i / columns, first + i % columns] = values[i];
    }

    private void Close()
    {
        if (count == capacity && secondsPerPoint >= LongestPointSeconds)
        {
            Array.Copy(times, 1, times, 0, --count);
            Array.Copy(figures, Width - 1, figures, 0, count * (Width - 1));
        }
        else if (count == capacity)
        {
            bool[] followsGap = Gaps(times);
            for (int i = 0; i < count / 2 * Width; i++)
            {
                // The mean of two points across a gap would stand in the middle of it.
                double a = this[i / Width * 2, i % Width], b = this[i / Width * 2 + 1, i % Width];
                this[i / Width, i % Width] = double.IsNaN(a) || followsGap[i / Width * 2 + 1] ? b : double.IsNaN(b) ? a : (a + b) / 2;
            }
            count /= 2;
            secondsPerPoint = secondsPerPoint > 0 ? 2 * secondsPerPoint : 0.99 * (times[count - 1] - times[0]) / (count - 1);
        }
        for (int i = 0; i < Width; i++)
            (this[count, i], sums[i], counts[i]) = (sums[i] / counts[i], 0, 0);
        count++;
    }
}
