namespace EdgeAgent.Import;

/// <summary>One exchanger's samples from a history's files, in time order and SI units. Times count from the earliest row.</summary>
internal sealed class History : IDisposable
{
    private const int MostRowsHeld = 60;

    private readonly HistoryScan scan;
    private readonly bool isLong;
    private readonly Sample constants;
    private readonly double start;

    /// <param name="plans">One for each file.</param>
    /// <param name="exchanger">What to read.</param>
    /// <param name="interval">Seconds between rows that have no time.</param>
    /// <param name="progress">Where to show it.</param>
    public History(IReadOnlyList<ColumnPlan> plans, ExchangerConfig exchanger, double interval, Progress progress)
    {
        var (file, bound) = (plans[0].File, plans.Select(plan => plan.Bind(exchanger)).ToList());
        var parts = plans.Zip(bound, (plan, own) => new HistoryPart(plan, [.. own.Where(b => b.Column != null).Select(b => (b.Binding, b.Column!))])).ToList();
        var all = bound.SelectMany(own => own).OrderBy(b => b.Binding.Signal).ThenBy(b => b.Column == null).DistinctBy(b => b.Binding.Signal).ToList();
        var spec = ExchangerReader.WithSignals(exchanger.Spec, all.ConvertAll(b => b.Binding));
        RequireAlike(parts, exchanger.Spec, spec);
        SignalNeeds.Require(spec, exchanger.Source);
        constants = default;
        foreach (var (binding, _) in all.Where(b => b.Column == null))
            constants[binding.Signal] = binding.ToSi(((ConstantSource)binding.Source!).Value);

        var read = all.FindAll(b => b.Column != null);
        var signals = read.ConvertAll(b => b.Binding.Signal);
        isLong = plans[0].Long != null;
        scan = DateSettler.Settle(file.Settings, reading => new HistoryScan(file.Settings, exchanger, signals, interval, reading, file.Path).Run(parts, progress));
        if (scan.Times.DoubtfulSerial is var (place, text))
            throw TimeReader.NeedsUnit(place, text);
        if (scan.Spool.Count == 0)
            throw new InputException($"{file.Path}: there are no rows of data for {Safe.Quote(spec.Name)}{(scan.SkippedNote is { } why ? $": {why}" : "")}.");
        var unusable = signals.FindAll(signal => !scan.ColumnsOf(signal).Exists(value => value.HasValues));
        var (needed, without) = (spec.Required, SignalSet.Of(unusable));
        spec = spec with { Signals = spec.Signals.Except(without), Totals = spec.Totals.Except(without) };
        if (SignalNeeds.Lacking(spec) != null && unusable.Where(needed.Has).Select(scan.ColumnsOf).FirstOrDefault() is [var empty, ..] columns)
            throw new InputException($"{file.Path}: the column {Safe.Quote(empty.Column.Title)} for {empty.Signal.Name()} holds no numbers{(ValueColumn.NoteOn(columns) is { } note ? $": {note}" : "")}.");
        SignalNeeds.Require(spec, exchanger.Source);

        Span<double> first = stackalloc double[1 + signals.Count];
        scan.Spool.Read(0, first);
        (start, Spec) = (first[0], spec);
        Columns = read.ConvertAll(b => (b.Binding.Signal, b.Column!.Title, b.Binding.Unit!.Name));
        Notes =
        [
            .. new[]
            {
                plans.Count > 1 ? $"{plans.Count} files are read as one history" : null,
                file.SheetNote,
                plans[0].UntimedNote(interval),
                scan.SkippedNote,
                scan.OrderNote,
                exchanger.Source.Has("area") || spec.Area == null ? null : "no area is given, so UA is that of one square metre, and equals U",
            }.Concat(scan.Times.Notes).Concat(signals.Select(signal => ValueColumn.NoteOn(scan.ColumnsOf(signal)))).OfType<string>(),
            .. unusable.Select(signal => $"{signal.Name()} is left out, as its column holds no numbers"),
        ];
        Spec = LearningTime.Settle(this, exchanger);
    }

    public ExchangerSpec Spec { get; }

    /// <summary>What was assumed or passed over while reading.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<(Signal Signal, string Title, string Unit)> Columns { get; }

    /// <summary>Roughly how many samples there are, for showing progress.</summary>
    public long Length => scan.Spool.Count / (isLong ? scan.Signals.Count : 1);

    /// <summary>Seconds from the first row to the last.</summary>
    public double Span => scan.Spool.Span;

    /// <summary>The first row's time in seconds since 1970; null if the file has no dates.</summary>
    public double? StartDate => scan.Times.HasDates ? start : null;

    /// <summary>The order of day and month that its dates have shown, if any.</summary>
    public DateOrder? ProvenOrder => scan.Times.Proven.Count == 1 ? scan.Times.Proven.Keys.Single() : null;

    /// <summary>ISO 8601, with Z only where the zone is known; null if the file has no dates.</summary>
    public string? DateAt(double elapsed) =>
        !scan.Times.HasDates ? null : Show.Date(Math.Clamp(scan.Times.Local.ToLocal(start + elapsed), -2e9, 7e9)) + (scan.Times.IsUtc ? "Z" : "");

    /// <summary>The seconds from the first row to a date that is written as <see cref="DateAt"/> writes them; null if the file has no dates.</summary>
    public double? ElapsedAt(double date) => scan.Times.HasDates ? date - start - (scan.Times.Local.ToLocal(date) - date) : null;

    /// <summary>Rows that repeat the one before exactly are left out.</summary>
    public IEnumerable<Sample> Samples()
    {
        double[] row = new double[1 + scan.Signals.Count], previous = new double[row.Length];
        int[] heldFor = new int[row.Length];
        var sample = constants;
        previous[0] = double.NaN;
        for (long place = 0; place < scan.Spool.Count;)
        {
            scan.Spool.Read(place++, row);
            if (isLong)
                CompleteScan(row, previous, heldFor, ref place);
            if (row[0] == previous[0] && row.AsSpan().SequenceEqual(previous))
                continue;
            sample.Time = row[0] - start;
            for (int i = 1; i < row.Length; i++)
                sample[scan.Signals[i - 1]] = row[i];
            (row, previous) = (previous, row);
            yield return sample;
        }
    }

    public void Dispose() => scan.Dispose();

    /// <summary>Each file must have what the exchanger needs, and in the same form.</summary>
    private static void RequireAlike(List<HistoryPart> parts, ExchangerSpec configured, ExchangerSpec whole)
    {
        foreach (var (plan, columns) in parts)
        {
            var header = new Place(plan.File.Path, plan.File.Header.Line);
            var own = ExchangerReader.WithSignals(configured, columns.ConvertAll(c => c.Binding));
            if (SignalNeeds.Lacking(own with { Signals = own.Signals.Union(configured.Signals.Within(whole.Signals)) }) is var (lacking, instead))
            {
                throw new UnknownColumnsException($"{header.Path}:{header.Line}: no column is known for {string.Join(", ", lacking)}. "
                    + $"Name {(lacking.Length == 1 ? "it" : "them")} under [exchanger.signals], such as {lacking[0]} = {{ column = \"...\", unit = \"degC\" }}.{instead}");
            }
            string first = parts[0].File.Path;
            if ((plan.Long == null) != (parts[0].Plan.Long == null) || (plan.Time == null) != (parts[0].Plan.Time == null))
                throw header.Error($"this file and {first} differ in whether they have a time column, or a row for each tag. Export them alike.");
            if (own.Volumetric != whole.Volumetric.Within(own.Signals))
                throw header.Error($"a flow is by mass in one of this file and {first}, and by volume in the other. Export them alike.");
        }
    }

    /// <summary>
    /// In long format, gathers rows into one until a tag comes round again. A historian stores a value only when it changes,
    /// so a tag that did not come keeps its last value for a while.
    /// </summary>
    private void CompleteScan(double[] row, double[] previous, int[] heldFor, ref long place)
    {
        Span<double> next = stackalloc double[row.Length];
        for (double latest = row[0]; place < scan.Spool.Count; (latest, place) = (next[0], place + 1))
        {
            scan.Spool.Read(place, next);
            int tag = 1 + next[1..].IndexOfAnyExcept(TableScan.NotInRow);
            bool nextScan = next[0] != latest && (row[tag] != TableScan.NotInRow || next[0] - row[0] > 0.9 * (row[0] - previous[0]));
            if (nextScan)
                break;
            for (; tag < row.Length; tag++)
                row[tag] = next[tag] == TableScan.NotInRow ? row[tag] : next[tag];
        }
        for (int i = 1; i < row.Length; i++)
        {
            heldFor[i] = row[i] == TableScan.NotInRow ? heldFor[i] + 1 : 0;
            row[i] = heldFor[i] == 0 ? row[i] : (heldFor[i] <= MostRowsHeld || Rests(scan.Signals[i - 1])) && !double.IsNaN(previous[0]) ? previous[i] : double.NaN;
        }
    }

    // A state, a valve's position and an idle counter may go unchanged for months.
    private bool Rests(Signal signal) => signal.Kind() is SignalKind.State or SignalKind.Number || Spec.Totals.Has(signal);
}
