using EdgeAgent.Core.Trains;

namespace EdgeAgent.Import;

/// <summary>One exchanger's samples from a history's files, in time order and SI units. Times count from the earliest row.</summary>
internal sealed class History
{
    private readonly HistoryScan scan;
    private readonly RowSpool rows;
    private readonly Signal[] signals;

    /// <param name="scan">Finished, with its dates settled.</param>
    /// <param name="others">By their places in the configuration. Those that it has a temperature from must be there.</param>
    public History(HistoryScan scan, IReadOnlyList<History?> others)
    {
        this.scan = scan;
        var (exchanger, spec, plan) = (scan.Columns.Exchanger, scan.Columns.Spec, scan.Columns.Parts[0].Plan);
        if (scan.Times.DoubtfulSerial is var (place, text))
            throw TimeReader.NeedsUnit(place, text);
        string? orderNote = scan.OrderNote;
        (rows, var joinNotes) = scan.Finish();
        if (rows.Count == 0)
            throw new InputException($"{plan.File.Path}: there are no rows of data for {Safe.Quote(spec.Name)}{(scan.SkippedNote is { } why ? $": {why}" : "")}.");
        var unusable = scan.Columns.Signals.FindAll(signal => !scan.ColumnsOf(signal).Exists(value => value.HasValues));
        Spec = SpecWithout(unusable);
        (Start, signals) = (rows[0][0], [.. scan.Columns.Loans.Select(loan => loan.Signal), .. scan.Columns.Signals]);
        if (scan.Columns.Loans.Count > 0)
            rows = scan.Replace(WithLoans(others));
        Notes =
        [
            .. new[]
            {
                scan.Columns.Parts.Count > 1 ? $"{scan.Columns.Parts.Count} files are read as one history" : null,
                plan.File.SheetNote,
                plan.UntimedNote(scan.Interval),
                scan.SkippedNote,
                orderNote,
                exchanger.Source.Has("area") || spec.Area == null ? null : "no area is given, so UA is that of one square metre, and equals U",
            }.Concat(scan.Times.Notes).Concat(joinNotes)
                .Concat(scan.Columns.Signals.Select(scan.ColumnsOf).SelectMany(own => new[] { ValueColumn.NoteOn(own), ValueColumn.QualityNoteOn(own), ValueColumn.SelectorNoteOn(own) })).OfType<string>(),
            .. unusable.Select(signal => $"{signal.Name()} is left out, as its column holds no numbers"),
        ];
        Spec = LearningTime.Settle(this, exchanger);
    }

    public ExchangerSpec Spec { get; }

    /// <summary>What was assumed or passed over while reading.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<(Signal Signal, string Title, string Unit)> Columns => scan.Columns.Read;

    /// <summary>How many samples there are, for showing progress.</summary>
    public long Length => rows.Count;

    /// <summary>Whether a row says all without those before it, as a counter's reading does not.</summary>
    public bool CanSkip => Spec.Totals.IsEmpty;

    /// <summary>Seconds from the first row to the last.</summary>
    public double Span => rows.Span;

    /// <summary>The first row's time as the file has it, in seconds.</summary>
    public double Start { get; }

    /// <summary>The temperatures that it has from its neighbours in a train.</summary>
    public IReadOnlyList<Loan> Loans => scan.Columns.Loans;

    /// <summary>The column of each signal, in words that are another exchanger's only if the instrument is the same.</summary>
    public Dictionary<Signal, string> Places => scan.Columns.Parts[0].Plan.Exchanger != null ? [] : Columns.ToDictionary(column => column.Signal, column => column.Title);

    /// <summary>The first row's time in seconds since 1970; null if the file has no dates.</summary>
    public double? StartDate => scan.Times.HasDates ? Start : null;

    /// <summary>The order of day and month that its dates have shown, if any.</summary>
    public DateOrder? ProvenOrder => scan.Times.Proven.Count == 1 ? scan.Times.Proven.Keys.Single() : null;

    /// <summary>ISO 8601, with Z only where the zone is known; null if the file has no dates.</summary>
    public string? DateAt(double elapsed) =>
        !scan.Times.HasDates ? null : Show.Date(Math.Clamp(scan.Times.Local.ToLocal(Start + elapsed), -2e9, 7e9)) + (scan.Times.IsUtc ? "Z" : "");

    /// <summary>The seconds from the first row to a date that is written as <see cref="DateAt"/> writes them; null if the file has no dates.</summary>
    public double? ElapsedAt(double date) => scan.Times.HasDates ? date - Start - (scan.Times.Local.ToLocal(date) - date) : null;

    public SampleCursor Walk() => new(rows, signals, scan.Columns.Constants, Start);

    /// <summary>Simpler than <see cref="Walk"/>, and slower, as each sample is copied.</summary>
    public IEnumerable<Sample> Samples()
    {
        for (var cursor = Walk(); cursor.Next();)
            yield return cursor.Current;
    }

    private RowSpool WithLoans(IReadOnlyList<History?> others)
    {
        var (lenders, wider) = (new Tandem(others, Loans.SelectMany(loan => loan.Lenders)), new RowSpool(rows.Width + Loans.Count, scan.Columns.Parts[0].File.Path));
        double[] row = new double[wider.Width];
        var lent = new Sample();
        for (long place = 0; place < rows.Count; place++)
        {
            rows[place][1..].CopyTo(row.AsSpan(1 + Loans.Count));
            var screens = lenders.At(row[0] = rows[place][0]);
            for (int i = 0; i < Loans.Count; i++)
            {
                Loans[i].AddTo(ref lent, screens);
                row[1 + i] = lent[Loans[i].Signal];
            }
            wider.Add(row);
        }
        return wider;
    }

    private ExchangerSpec SpecWithout(List<Signal> unusable)
    {
        var (whole, without) = (scan.Columns.Spec, SignalSet.Of(unusable));
        var spec = whole with { Signals = whole.Signals.Except(without), Totals = whole.Totals.Except(without) };
        if (SignalNeeds.Lacking(spec) != null && unusable.Where(whole.Required.Has).Select(scan.ColumnsOf).FirstOrDefault() is [var empty, ..] columns)
        {
            throw new InputException($"{scan.Columns.Parts[0].File.Path}: the column {Safe.Quote(empty.Column.Title)} for {empty.Signal.Name()} holds no numbers"
                + ((ValueColumn.NoteOn(columns) ?? ValueColumn.QualityNoteOn(columns)) is { } note ? $": {note}." : "."));
        }
        SignalNeeds.Require(spec, scan.Columns.Exchanger.Source);
        return spec;
    }
}
