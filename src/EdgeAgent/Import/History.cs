namespace EdgeAgent.Import;

/// <summary>One exchanger's samples from a history file, in time order and SI units. Times count from the earliest row.</summary>
internal sealed class History : IDisposable
{
    private const double LearningShare = 0.15;
    private const int FewestLearningRows = 20, MostRowsHeld = 60;

    private readonly TableScan scan;
    private readonly bool isLong;
    private readonly Sample constants;
    private readonly double start;

    public History(HistoryFile file, ColumnPlan plan, ExchangerConfig exchanger, double interval, Progress progress)
    {
        var bound = plan.Bind(exchanger);
        var spec = ExchangerReader.WithSignals(exchanger.Spec, bound.ConvertAll(b => b.Binding));
        if (SignalNeeds.Lacking(spec) is var (lacking, instead))
            throw new UnknownColumnsException($"{file.Path}:{file.Header.Line}: no column is known for {string.Join(", ", lacking)}. Name {(lacking.Length == 1 ? "it" : "them")} under [exchanger.signals], such as {lacking[0]} = {{ column = \"...\", unit = \"degC\" }}.{instead}");
        SignalNeeds.Require(spec, exchanger.Source);
        constants = default;
        foreach (var (binding, _) in bound.Where(b => b.Column == null))
            constants[binding.Signal] = binding.ToSi(((ConstantSource)binding.Source!).Value);

        var columns = bound.Where(b => b.Column != null).Select(b => (b.Binding, b.Column!)).ToList();
        TableScan Scan(DateOrder order, bool inferClockChanges)
        {
            var pass = new TableScan(file, plan, exchanger, columns, interval, order, new LocalClock(file.Settings.TimeZone, inferClockChanges));
            pass.Run(progress);
            if (!pass.Times.Local.InferredWrongly)
                return pass;
            pass.Dispose();
            return Scan(order, inferClockChanges: false);
        }
        (isLong, scan) = (plan.Long != null, ScanInRightOrder(file, order => Scan(order, inferClockChanges: true)));
        if (scan.Times.DoubtfulSerial is var (line, text))
            throw scan.Times.NeedsUnit(line, text);
        if (scan.Spool.Count == 0)
            throw new InputException($"{file.Path}: there are no rows of data for {Safe.Quote(spec.Name)}{(scan.SkippedNote is { } why ? $": {why}" : "")}.");
        var unusable = scan.Values.FindAll(value => !value.HasValues);
        var (needed, without) = (spec.Required, SignalSet.Of(unusable.Select(value => value.Signal)));
        spec = spec with { Signals = spec.Signals.Except(without), Totals = spec.Totals.Except(without) };
        if (SignalNeeds.Lacking(spec) != null && unusable.Find(value => needed.Has(value.Signal)) is { } empty)
            throw new InputException($"{file.Path}: the column {Safe.Quote(empty.Column.Title)} for {empty.Signal.Name()} holds no numbers{(empty.Note is { } note ? $": {note}" : "")}.");
        SignalNeeds.Require(spec, exchanger.Source);

        Span<double> first = stackalloc double[1 + scan.Values.Count];
        scan.Spool.Read(0, first);
        (start, Spec) = (first[0], spec);
        Columns = columns.ConvertAll(c => (c.Binding.Signal, c.Item2.Title, c.Binding.Unit!.Name));
        Notes =
        [
            .. new[]
            {
                plan.Time == null ? $"the file has no time column, so rows are taken as {HealthText.Duration(interval)} apart (sample_interval)" : null,
                scan.SkippedNote,
                exchanger.Source.Has("area") || spec.Area == null ? null : "no area is given, so UA is that of one square metre, and equals U",
                scan.Times.Local.InferredChanges is > 0 and var changes ? $"{changes} jump{(changes == 1 ? "" : "s")} of one hour taken for daylight-saving changes; set timezone under [import] to be sure" : null,
            }.Concat(scan.Values.Select(value => value.Note)).OfType<string>(),
            .. unusable.Select(value => $"{value.Signal.Name()} is left out, as its column holds no numbers"),
        ];
        if (!exchanger.LearnForIsGiven)
            Spec = spec with { LearnFor = UsualLearningTime(spec) };
    }

    public ExchangerSpec Spec { get; }

    /// <summary>What was assumed or passed over while reading.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<(Signal Signal, string Title, string Unit)> Columns { get; }

    /// <summary>Roughly how many samples there are, for showing progress.</summary>
    public long Length => scan.Spool.Count / (isLong ? scan.Values.Count : 1);

    /// <summary>The first row's time in seconds since 1970; null if the file has no dates.</summary>
    public double? StartDate => scan.Times.HasDates ? start : null;

    /// <summary>ISO 8601, with Z only where the zone is known; null if the file has no dates.</summary>
    public string? DateAt(double elapsed) =>
        !scan.Times.HasDates ? null : Show.Date(Math.Clamp(scan.Times.Local.ToLocal(start + elapsed), -2e9, 7e9)) + (scan.Times.IsUtc ? "Z" : "");

    /// <summary>Rows that repeat the one before exactly are left out.</summary>
    public IEnumerable<Sample> Samples()
    {
        double[] row = new double[1 + scan.Values.Count], previous = new double[row.Length];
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
                sample[scan.Values[i - 1].Signal] = row[i];
            (row, previous) = (previous, row);
            yield return sample;
        }
    }

    public void Dispose() => scan.Dispose();

    /// <summary>Reads dates day first, and again month first if the file turns out to need that.</summary>
    private static TableScan ScanInRightOrder(HistoryFile file, Func<DateOrder, TableScan> run)
    {
        var dayFirst = run(DateOrder.DMY);
        var proven = dayFirst.Times.Proven;
        if (file.Settings.DateOrder != null || dayFirst.Times.Ambiguous is not var (line, text) || (proven.Count == 1 && proven.ContainsKey(DateOrder.DMY)))
            return dayFirst;
        if (proven.Count == 1 || (proven.Count == 0 && dayFirst.Times.HasAnchors))
        {
            // Among dates written in other styles, only one reading may keep the rows in order.
            var monthFirst = run(DateOrder.MDY);
            var (right, wrong) = proven.Count == 1 || monthFirst.Spool.IsOrdered ? (monthFirst, dayFirst) : (dayFirst, monthFirst);
            wrong.Dispose();
            if (proven.Count == 1 || right.Spool.IsOrdered != wrong.Spool.IsOrdered)
                return right;
            right.Dispose();
        }
        dayFirst.Dispose();
        throw InputException.At(file.Path, line, $"the date {Safe.Quote(text)} could be day first or month first, and " + (proven.Count == 2
            ? $"the file has both kinds (lines {proven[DateOrder.DMY]} and {proven[DateOrder.MDY]}). Write all dates one way, and set date_order under [import]."
            : "nothing in the file settles it. Set date_order = \"DMY\" or \"MDY\" under [import]."));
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
            row[i] = heldFor[i] == 0 ? row[i] : (heldFor[i] <= MostRowsHeld || Rests(scan.Values[i - 1].Signal)) && !double.IsNaN(previous[0]) ? previous[i] : double.NaN;
        }
    }

    // A state, a valve's position and an idle counter may go unchanged for months.
    private bool Rests(Signal signal) => signal.Kind() is SignalKind.State or SignalKind.Number || Spec.Totals.Has(signal);

    /// <summary>The running time of the first 15 % of the usable rows.</summary>
    private double UsualLearningTime(ExchangerSpec spec)
    {
        (long Rows, double Seconds) Usable(long most)
        {
            var (screen, rows, seconds) = (new Screen(spec), 0L, 0.0);
            foreach (var sample in Samples().TakeWhile(_ => rows < most))
            {
                screen.Apply(sample);
                (rows, seconds) = screen.Pause is Pause.None or Pause.CloseApproach
                    ? (rows + 1, seconds + screen.Interval)
                    : (rows, seconds);
            }
            return (rows, seconds);
        }
        var learning = Usable(Math.Max(FewestLearningRows, (long)Math.Ceiling(LearningShare * Usable(long.MaxValue).Rows)));
        return learning.Seconds > 0 ? learning.Seconds * Math.Max(1, (double)FewestLearningRows / learning.Rows) : spec.LearnFor;
    }
}
