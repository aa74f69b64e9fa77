using System.Text.Json;
using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Reporting;

/// <summary>A period in equal bins: its signals, what was said of them, and why rows were left out.</summary>
/// <param name="signals">Those to keep.</param>
/// <param name="from">On the monitor's clock.</param>
/// <param name="to">The same.</param>
internal sealed class Timeline(SignalSet signals, double from, double to)
{
    public const int Bins = 700;

    // No row for this many times the usual spacing is a gap, which lines do not cross.
    private const double GapSpacings = 5;

    private const int Cleanliness = 0, Low = 1, High = 2, Balance = 3, Reviewed = 4, Ua = 5, CleanUa = 6, HotDrop = 7, ColdDrop = 8, FirstSignal = 9;
    private static readonly string[] Names = ["cleanliness", "low", "high", "balance_shift", "hindsight", "ua", "clean_ua", "hot_drop", "cold_drop"];

    private readonly Signal[] kept = signals.ToArray();
    private readonly Bin?[] bins = new Bin?[Bins];

    public void Add(in Sample sample, Pause pause, Estimate cleanliness, double balanceShift)
    {
        var bin = bins[IndexOf(sample.Time)] ??= new(FirstSignal + 2 * kept.Length);
        bin.Rows[(int)pause]++;
        bin.TimeSum += sample.Time;
        bool used = pause == Pause.None;
        for (int i = 0; i < kept.Length; i++)
            bin.Add(FirstSignal + 2 * i + (used ? 0 : 1), sample[kept[i]]);
        if (!used)
            return;
        bin.Add(Cleanliness, cleanliness.Value);
        bin.Add(Low, cleanliness.Low);
        bin.Add(High, cleanliness.High);
        bin.Add(Balance, balanceShift);
    }

    /// <summary>The pressure drops' ratios at a row that was used.</summary>
    public void AddDrops(double time, double hot, double cold)
    {
        bins[IndexOf(time)]?.Add(HotDrop, hot);
        bins[IndexOf(time)]?.Add(ColdDrop, cold);
    }

    /// <summary>Once all rows are in. Blocks may be fewer than bins, so a running bin without one takes the block that it was part of.</summary>
    public void Add(IReadOnlyList<ReviewedBlock> blocks)
    {
        static void Put(Bin? bin, in ReviewedBlock block)
        {
            bin?.Add(Reviewed, block.Cleanliness);
            bin?.Add(Ua, block.Ua);
            bin?.Add(CleanUa, block.CleanUa);
        }
        int last = -1;
        foreach (var block in blocks)
        {
            int index = IndexOf(block.Time);
            for (int between = Math.Max(last + 1, IndexOf(block.Time - 2 * block.Seconds)); between < index; between++)
                Put(bins[between]?.Rows[(int)Pause.None] > 0 ? bins[between] : null, block);
            Put(bins[last = index], block);
        }
    }

    /// <param name="json">Inside an object.</param>
    /// <param name="unitOf">What to write each signal in.</param>
    public void Write(Utf8JsonWriter json, Func<Signal, Unit> unitOf)
    {
        var points = Points();
        json.WriteStartArray("elapsed_s");
        points.ForEach(point => json.WriteNumberValue(Math.Round(point.Time, 3)));
        json.WriteEndArray();
        for (int column = 0; column < FirstSignal; column++)
            json.Numbers(Names[column], points.Select(point => point.Bin?.Mean(column) ?? double.NaN));
        json.Objects("signals", kept.Index(), signal =>
        {
            // Idle rows would drag a running bin's mean, so they show only where there are no others.
            int column = FirstSignal + 2 * signal.Index;
            var unit = unitOf(signal.Item);
            json.WriteString("name", signal.Item.Name());
            json.WriteString("unit", unit.Name);
            json.Numbers("values", points.Select(point => unit.FromSi(point.Bin?.Mean(point.Bin.Rows[(int)Pause.None] > 0 ? column : column + 1) ?? double.NaN)));
        });
        json.Objects("left_out", Enum.GetValues<Pause>().Where(pause => pause != Pause.None && points.Exists(point => point.Bin?.Rows[(int)pause] > 0)), pause =>
        {
            json.WriteString("why", pause.Explain());
            json.Numbers("share", points.Select(point => point.Bin == null ? 0 : Math.Round(point.Bin.Rows[(int)pause] / (double)point.Bin.Rows.Sum(), 3)));
        });
    }

    private int IndexOf(double time) => to > from ? (int)Math.Clamp((time - from) / (to - from) * Bins, 0, Bins - 1) : 0;

    private List<(double Time, Bin? Bin)> Points()
    {
        var filled = bins.OfType<Bin>().Select(bin => (Time: bin.TimeSum / bin.Rows.Sum(), Bin: (Bin?)bin)).ToList();
        if (filled.Count < 2)
            return filled;
        double spacing = Core.Numerics.Statistics.Median(filled.Zip(filled.Skip(1), (one, next) => next.Time - one.Time));
        var gaps = filled.Zip(filled.Skip(1)).Where(pair => pair.Second.Time - pair.First.Time > GapSpacings * spacing).Select(pair => (Time: pair.First.Time + spacing, Bin: (Bin?)null));
        return [.. filled.Concat(gaps).OrderBy(point => point.Time)];
    }

    private sealed class Bin(int width)
    {
        private readonly double[] sums = new double[width];
        private readonly long[] counts = new long[width];

        public long[] Rows { get; } = new long[PauseText.Count];

        public double TimeSum { get; set; }

        public void Add(int column, double value)
        {
            if (!double.IsFinite(value))
                return;
            sums[column] += value;
            counts[column]++;
        }

        public double Mean(int column) => sums[column] / counts[column];
    }
}
