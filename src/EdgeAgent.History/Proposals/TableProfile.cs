namespace EdgeAgent.Import.Proposals;

/// <summary>A sample of every column of a history, of a size that does not grow with it.</summary>
internal sealed class TableProfile
{
    public const int MostColumns = 300;

    // Between half this many rows and this many are kept.
    private const int MostRows = 1000;

    // A label on more than this share of the temperatures tells none apart.
    private const double CommonShare = 0.8;

    private readonly List<Column> columns;
    private DateOrder order = DateOrder.DMY;

    public TableProfile(IReadOnlyList<ColumnPlan> plans)
    {
        var first = plans[0];
        // A configuration cannot name one of several columns with the same title.
        var all = first.Sources.GroupBy(column => column.Title).Where(same => same.Count() == 1).Select(same => same.First())
            .Where(column => column != first.Time && column != first.TimeOfDay && column.Title.Length > 0).ToList();
        // In a very wide table, those whose names say something come first.
        columns = all.Count <= MostColumns ? all : [.. all.OrderBy(column => !ColumnName.Of(column).Says(Hint.Ends | Hint.Circuits)).Take(MostColumns).OrderBy(column => column.Index)];
        ColumnsLeftOut = all.Count - columns.Count;
        var samples = Read(plans);
        var timed = samples.ConvertAll(sample => InTimeOrder(sample.Rows, first));
        var longest = timed.MaxBy(rows => rows.Count) ?? [];
        Times = [.. longest.Select(row => row.Time)];
        Traces =
        [
            .. columns.Select((column, i) => (column, Values: first.Long == null ? [.. longest.Select(row => row.Values[i])] : Held(timed[i])))
                .Where(found => found.Values.Any(double.IsFinite)).Select(found => new Trace(found.column, found.Values)),
        ];
        ShareLabels();
    }

    /// <summary>Of the columns that hold numbers.</summary>
    public List<Trace> Traces { get; }

    /// <summary>Each row's: seconds since 1970 if <see cref="HasDates"/>, else seconds, or its number if <see cref="HasTimes"/> is false.</summary>
    public double[] Times { get; }

    public bool HasDates { get; private set; }

    public bool HasTimes { get; private set; }

    public int ColumnsLeftOut { get; }

    private static double Value(IRows rows, int index, NumberReader numbers)
    {
        var text = rows[index];
        double value = rows.Number(index) is var typed && !double.IsNaN(typed) ? typed : numbers.Read(text);
        if (double.IsNaN(value))
            value = text.IndexOf(' ') is > 0 and var gap && Units.Find(text[gap..].ToString()) != null ? numbers.Read(text[..gap]) : StateWords.Read(text);
        return Math.Abs(value) < 1e30 && !ValueColumn.UsualSentinels.Contains(value) ? value : double.NaN;
    }

    /// <summary>One sample for a wide table, and one for each tag of a long one.</summary>
    private List<RowSample> Read(IReadOnlyList<ColumnPlan> plans)
    {
        var samples = Enumerable.Range(0, plans[0].Long == null ? 1 : columns.Count).Select(_ => new RowSample()).ToList();
        var tags = columns.Index().ToDictionary(tag => tag.Item.Title, tag => tag.Index).GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var plan in plans.Where(plan => (plan.Long == null) == (plans[0].Long == null)))
        {
            Column?[] own = plan.Long != null ? [plan.Long.Value] : [.. columns.Select(column => plan == plans[0] ? column : plan.Sources.FirstOrDefault(other => other.Title == column.Title))];
            var readers = Array.ConvertAll(own, column => new NumberReader(plan.File.DecimalMarkOf(column) ?? '.'));
            using var rows = plan.File.Body();
            for (int which = 0; rows.Next();)
            {
                if ((plan.Long != null && !tags.TryGetValue(rows[plan.Long.Tag.Index], out which)) || !samples[which].WantsNext())
                    continue;
                string time = plan.Time == null ? "" : plan.TimeText(rows).ToString();
                order = DateText.TryParse(time, out var date) && date is { NeedsOrder: true, ProvenOrder: { } proven } ? proven : order;
                samples[which].Add(time, [.. own.Select((column, i) => column == null ? double.NaN : Value(rows, column.Index, readers[i]))]);
            }
        }
        return samples;
    }

    // Times that cannot be read are refused later, with the reason. The columns can be told apart without them.
    private List<(double Time, double[] Values)> InTimeOrder(List<(string Time, double[] Values)> rows, ColumnPlan plan)
    {
        var reader = new TimeReader(plan.File.Settings, null, new(order, InfersClockChanges: false));
        reader.Begin(plan.File.Path, plan.TimeUnit, plan.File.DecimalMarkOf(plan.Time) ?? '.');
        double Seconds(string text)
        {
            try
            {
                return reader.Read(text, double.NaN, 0);
            }
            catch (InputException)
            {
                return double.NaN;
            }
        }
        var timed = rows.Select(row => (Time: Seconds(row.Time), row.Values)).Where(row => double.IsFinite(row.Time)).OrderBy(row => row.Time).ToList();
        if (timed.Count <= rows.Count / 2)
            return [.. rows.Select((row, i) => ((double)i, row.Values))];
        (HasTimes, HasDates) = (true, reader.HasDates);
        return timed;
    }

    /// <summary>A tag's last value at each of the table's times.</summary>
    private double[] Held(List<(double Time, double[] Values)> rows)
    {
        int next = 0;
        return Array.ConvertAll(Times, time =>
        {
            while (next < rows.Count && rows[next].Time <= time)
                next++;
            return next == 0 ? double.NaN : rows[next - 1].Values[0];
        });
    }

    private void ShareLabels()
    {
        var temperatures = Traces.FindAll(trace => trace.Says(Hint.Temperature) || trace.IsUnknown);
        var counts = Traces.SelectMany(trace => trace.Name.Labels.Distinct()).CountBy(label => label).ToDictionary();
        var telling = temperatures.Concat(Traces.Where(trace => trace.Says(Hint.Pressure))).SelectMany(trace => trace.Name.Labels).Distinct()
            .Where(label => counts[label] > 1 && temperatures.Count(trace => trace.Name.Labels.Contains(label)) <= CommonShare * temperatures.Count).ToHashSet();
        foreach (var trace in Traces)
            trace.Labels = [.. trace.Name.Labels.Distinct().Where(telling.Contains)];
    }

    /// <summary>Keeps evenly spaced rows, dropping every other one whenever it is full.</summary>
    private sealed class RowSample
    {
        private long seen, stride = 1;

        public List<(string Time, double[] Values)> Rows { get; private set; } = [];

        public bool WantsNext() => seen++ % stride == 0;

        public void Add(string time, double[] values)
        {
            Rows.Add((time, values));
            if (Rows.Count > MostRows)
                (Rows, stride) = ([.. Rows.Where((_, i) => i % 2 == 0)], 2 * stride);
        }
    }
}
