namespace EdgeAgent.Import;

/// <summary>The columns of a file in long format, where each row holds one tag's value.</summary>
internal sealed record LongColumns(Column Tag, Column Value, Column? Unit, Column? Quality);

/// <summary>Which of a file's columns, or tags, stands for which signal of one exchanger, and where the time is.</summary>
internal sealed class ColumnPlan
{
    private const int MostTags = 10_000;

    private readonly HistoryFile file;

    public ColumnPlan(HistoryFile file, TimeBinding time)
    {
        this.file = file;
        var header = file.Header;
        if (header.Keyed("tag", "tagname", "tag_name", "signal", "point", "variable", "item", "channel", "sensor", "parameter", "name") is { } tag
            && header.Keyed("value", "val", "reading", "wert") is { } value)
            Long = new(tag, value, header.Keyed("unit", "units", "uom"), header.Keyed("quality", "status"));
        Exchanger = header.Keyed("exchanger");
        Sources = Long == null ? header.Columns : Distinct(Long.Tag, Long.Unit);

        Time = time.Column != null ? Only(header.Columns, time.Column, "time") : TimeColumn.Find(header);
        if (Time != null && TimeColumn.DateAndClock(header, Time) is var (date, clock))
            (Time, TimeOfDay) = (date, clock);
        TimeUnit = time.Unit ?? (Time?.Unit is { Dimension: Dimension.Time } unit ? unit : Time?.Key is "elapsed_s" or "time_s" ? Units.Find("s") : null);
        if (Long != null && Time == null)
            throw InputException.At(file.Path, header.Line, "a file of tags and values needs a time column. Name it with time = { column = \"...\" } under [exchanger.signals].");
    }

    public HistoryFile File => file;

    /// <summary>The columns that may hold signals; in long format, the tags.</summary>
    public IReadOnlyList<Column> Sources { get; }

    public LongColumns? Long { get; }

    /// <summary>Names the exchanger that each row belongs to, as in an export of several.</summary>
    public Column? Exchanger { get; }

    public Column? Time { get; }

    public Column? TimeOfDay { get; }

    public Unit? TimeUnit { get; }

    /// <summary>Names that help to find the header.</summary>
    public static List<string> Wanted(AgentConfig? config) =>
    [
        .. Signals.AllNames, .. TimeColumn.Keys, "tag", "value",
        .. (config?.Exchangers ?? []).SelectMany(exchanger => exchanger.Bindings.Select(binding => binding.Column).Append(exchanger.Time.Column)).OfType<string>(),
    ];

    /// <summary>A row's time as one text, also where the date and the clock have a column each.</summary>
    public ReadOnlySpan<char> TimeText(IRows rows) => TimeOfDay is null ? rows[Time!.Index] : TimeColumn.Joined(rows[Time!.Index], rows[TimeOfDay.Index]);

    public string TimeText(string[] cells) => cells.ElementAtOrDefault(Time!.Index) is not { } time ? ""
        : TimeOfDay == null ? time : TimeColumn.Joined(time, cells.ElementAtOrDefault(TimeOfDay.Index));

    /// <summary>Null if the rows have times.</summary>
    public string? UntimedNote(double interval) => Time != null ? null
        : $"the file has no time column, so rows are taken as {HealthText.Duration(interval)} apart (sample_interval)"
            + (TimeColumn.Counting(file.Header) is { } likely ? $"; if {Safe.Quote(likely.Title)} is the time, name it and its unit with time under [exchanger.signals]" : "");

    /// <summary>Each signal with its column. Besides those configured, any column that is named as a signal is taken. A constant has none.</summary>
    public List<(SignalBinding Binding, Column? Column)> Bind(ExchangerConfig exchanger)
    {
        var bound = new List<(SignalBinding Binding, Column? Column)>();
        for (Signal signal = 0; (int)signal < Signals.Count; signal++)
        {
            var configured = exchanger.Bindings.FirstOrDefault(binding => binding.Signal == signal);
            if (configured?.Column is { } name)
                bound.Add(WithUnit(configured, Only(Sources, name, signal.Name()), exchanger));
            else if (MayBeNamed(signal, exchanger, bound) && Header.Matching(Sources, signal.Name()).Count > 0
                && Only(Sources, signal.Name(), signal.Name()) is var named && !IsTaken(named, exchanger))
                bound.Add(WithUnit(new(signal), named, exchanger)); // as an export has it: already calibrated, in its own unit
            else if (configured?.Source is ConstantSource)
                bound.Add((configured, null));
        }
        bool lacksSteam = exchanger.Spec.Arrangement == Arrangement.Condensing
            && !bound.Exists(b => b.Binding.Signal is Signal.HotIn or Signal.HotPressure or Signal.Ua);
        if (lacksSteam && Sources.Where(column => column.Key is "backpressure" or "back_pressure").ToList() is [var backpressure])
            bound.Add(WithUnit(new(Signal.HotPressure), backpressure, exchanger));
        return bound;
    }

    /// <summary>The different texts in a column, in the order in which they first appear.</summary>
    public List<Column> Distinct(Column column, Column? unit = null)
    {
        var found = new Dictionary<string, Column>();
        var bySpan = found.GetAlternateLookup<ReadOnlySpan<char>>();
        using var rows = file.Body();
        while (rows.Next())
        {
            var text = rows[column.Index];
            if (text.IsEmpty || bySpan.ContainsKey(text) || text.SequenceEqual(column.Title))
                continue;
            if (found.Count == MostTags)
                throw InputException.At(file.Path, rows.Line, $"the column {Safe.Quote(column.Title)} has more than {MostTags:N0} different names. Export fewer.");
            bySpan[text] = Column.Of(found.Count, text.ToString(), unit == null || rows[unit.Index].IsEmpty ? null : rows[unit.Index].ToString());
        }
        return [.. found.Values];
    }

    private Column Only(IReadOnlyList<Column> among, string name, string purpose) => Header.Matching(among, name) switch
    {
        [var only] => only,
        [] => throw InputException.At(file.Path, file.Header.Line,
            $"there is no {(Long == null || purpose == "time" ? "column" : "tag")} {Safe.Quote(name)} for {purpose}. {Spelling.Suggest(name, among.Select(column => column.Title))}"
            + (name.All(char.IsAscii) ? "" : " If the names look garbled, set encoding under [import], such as \"windows-1251\".")),
        var several => throw InputException.At(file.Path, file.Header.Line,
            $"{string.Join(" and ", several.Select(column => $"{Safe.Quote(column.Title)} (column {column.Index + 1})"))} could each be {purpose}. Name one exactly with column = \"...\", or rename the other."),
    };

    // Many exports have a UA of their own beside the temperatures, and ours is to be preferred.
    private static bool MayBeNamed(Signal signal, ExchangerConfig exchanger, List<(SignalBinding Binding, Column? Column)> bound) =>
        signal != Signal.Ua || exchanger.Bindings.Any(binding => binding.Signal == signal)
        || ExchangerReader.WithSignals(exchanger.Spec, bound.ConvertAll(b => b.Binding)).Instrumentation == Instrumentation.Insufficient;

    private bool IsTaken(Column column, ExchangerConfig exchanger) =>
        exchanger.Bindings.Any(other => other.Column != null && Header.Matching(Sources, other.Column).Contains(column));

    private (SignalBinding, Column) WithUnit(SignalBinding binding, Column column, ExchangerConfig exchanger)
    {
        var (signal, dimensions) = (binding.Signal, Units.DimensionsOf(binding.Signal, binding.IsTotal));
        if (dimensions is [Dimension.None])
            return (binding with { Unit = Unit.None }, column);
        var stated = column.Unit is { } unit && dimensions.Contains(unit.Dimension) ? unit : null;
        InputException Refusal(string problem) => InputException.At(file.Path, file.Header.Line, problem);
        if (binding.Unit is { } given)
        {
            return stated == null || Agree(stated, given) ? (binding, column)
                : throw Refusal($"the column {Safe.Quote(column.Title)} is in {stated.Name}, but the configuration reads {signal.Name()} in {given.Name}. Correct the unit, or leave it out.");
        }
        if (stated != null)
            return (binding.In(stated, exchanger.Atmosphere).For(exchanger.Spec, Refusal), column);
        throw new UnknownColumnsException($"{file.Path}:{file.Header.Line}: "
            + (column.UnitText == null ? $"the column {Safe.Quote(column.Title)} has no unit." : $"{Safe.Quote(column.UnitText)} in the column {Safe.Quote(column.Title)} is not a unit for {signal.Name()}.")
            + (binding.IsTotal ? " Give" : $"{Units.CounterHint(signal, column.UnitText)} Write it as \"{signal.Name()} [{Show.UnitOf(signal).Name}]\", or give")
            + $" its unit in the configuration. Units: {string.Join(", ", Units.Names(dimensions))}.");
    }

    // A header that says only "bar" or "inHg" may well be over a gauge pressure or a vacuum.
    private static bool Agree(Unit stated, Unit given) => stated.Name == given.Name
        || (stated is { Dimension: Dimension.Pressure, IsGauge: false } && stated.Factor == Math.Abs(given.Factor));
}

/// <summary>The header does not say enough by itself. Without a configuration, one can be proposed.</summary>
internal sealed class UnknownColumnsException(string message) : InputException(message);
