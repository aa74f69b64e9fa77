namespace EdgeAgent.Modbus.Client;

/// <summary>One request, and the places of the points that it covers.</summary>
internal sealed class PlannedRead(int[] points, ModbusTable table, int address, int count)
{
    public int[] Points => points;

    public ModbusTable Table => table;

    public int Address => address;

    public int Count => count;

    /// <summary>Whether the device has ever given its values, so that a failure is no fault of the read's shape.</summary>
    public bool HasWorked { get; set; }
}

/// <summary>One device's points in as few reads as it accepts.</summary>
internal sealed class ReadPlan
{
    private readonly IReadOnlyList<ModbusPoint> points;
    private readonly DeviceSettings settings;

    public ReadPlan(IReadOnlyList<ModbusPoint> points, DeviceSettings settings)
    {
        (this.points, this.settings) = (points, settings);
        Reads = Merged();
    }

    public List<PlannedRead> Reads { get; private set; }

    public bool IsSplit { get; private set; }

    /// <summary>Undoes every split.</summary>
    public void Regroup() => (Reads, IsSplit) = (Merged(), false);

    /// <summary>Leaves out a read's gaps, or failing that, halves it. False if it covers one point only.</summary>
    public bool TrySplit(int at)
    {
        int[] read = Reads[at].Points;
        if (read.Length == 1)
            return false;
        var parts = Merge(read, largestGap: 0);
        Reads.RemoveAt(at);
        Reads.InsertRange(at, parts.Count > 1 ? parts : [Covering(read[..(read.Length / 2)]), Covering(read[(read.Length / 2)..])]);
        IsSplit = true;
        return true;
    }

    /// <summary>To the front or the end of the round.</summary>
    public void Move(int at, bool toFront)
    {
        var read = Reads[at];
        Reads.RemoveAt(at);
        Reads.Insert(toFront ? 0 : Reads.Count, read);
    }

    private List<PlannedRead> Merged() =>
        Merge(Enumerable.Range(0, points.Count).OrderBy(i => (points[i].Table, points[i].Address)), settings.LargestGap);

    private List<PlannedRead> Merge(IEnumerable<int> ordered, int largestGap)
    {
        var merged = new List<List<int>>();
        int end = 0;
        foreach (int index in ordered)
        {
            var point = points[index];
            var first = merged.Count == 0 ? null : points[merged[^1][0]];
            bool joins = first != null && first.Table == point.Table && point.Address <= end + largestGap
                && point.End - first.Address <= settings.MostRegisters;
            if (!joins)
            {
                merged.Add([]);
                end = 0;
            }
            merged[^1].Add(index);
            end = Math.Max(end, point.End);
        }
        return merged.ConvertAll(read => Covering([.. read]));
    }

    private PlannedRead Covering(int[] read)
    {
        var first = points[read[0]];
        return new(read, first.Table, first.Address, read.Max(index => points[index].End) - first.Address);
    }
}
