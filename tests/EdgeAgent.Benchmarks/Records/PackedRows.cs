using System.Collections;

namespace EdgeAgent.Benchmarks.Records;

/// <summary>Rows that are walked many times. A sample has room for every signal, so they are kept with only their own.</summary>
internal sealed class PackedRows : IReadOnlyList<SimulatedRow>
{
    private readonly Signal[] signals;
    private readonly double[] values;
    private readonly int width;

    public PackedRows(SignalSet signals, IEnumerable<SimulatedRow> rows)
    {
        this.signals = signals.ToArray();
        width = 2 + this.signals.Length;
        var packed = new List<double>();
        foreach (var row in rows)
        {
            packed.AddRange(row.Sample.Time, row.Cleanliness);
            foreach (var signal in signals)
                packed.Add(row.Sample[signal]);
        }
        values = [.. packed];
    }

    public int Count => values.Length / width;

    public SimulatedRow this[int row]
    {
        get
        {
            var own = values.AsSpan(row * width, width);
            var sample = new Sample { Time = own[0] };
            for (int i = 0; i < signals.Length; i++)
                sample[signals[i]] = own[2 + i];
            return new(sample, own[1]);
        }
    }

    public static Scenario Of(Scenario run) => run with { Rows = new PackedRows(run.Spec.Signals, run.Rows) };

    public IEnumerator<SimulatedRow> GetEnumerator()
    {
        for (int row = 0; row < Count; row++)
            yield return this[row];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
