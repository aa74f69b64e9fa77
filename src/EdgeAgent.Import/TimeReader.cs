namespace EdgeAgent.Import;

/// <summary>One way of reading what a file's dates leave open.</summary>
/// <param name="Order">For dates such as 03/04/2025.</param>
/// <param name="UndoesSwap">See <see cref="DaySwap"/>.</param>
/// <param name="InfersClockChanges">See <see cref="LocalClock"/>.</param>
internal readonly record struct DateReading(DateOrder Order, bool UndoesSwap = false, bool InfersClockChanges = true);

/// <summary>Reads a history's time column, cell by cell, into seconds; since 1970 if they are dates. Styles may be mixed.</summary>
/// <param name="settings">What the user has settled.</param>
/// <param name="epoch">What plain numbers count from, if known.</param>
/// <param name="reading">The caller checks it afterwards, against <see cref="Proven"/> and <see cref="Swap"/>.</param>
internal sealed class TimeReader(ImportSettings settings, TimeEpoch? epoch, DateReading reading)
{
    private const double Day = 86400, ExcelToUnixDays = 25569;

    // Summer time moves a clock by no more than this, in seconds.
    private const double LargestZoneChange = 3600;

    private string path = "";
    private Unit? unit;
    private NumberReader numbers = new(null);
    private ZoneNames.Zone? firstZone, doubtfulZone;
    private double lastClock, midnights;
    private bool sawBareClock, sawLocal, sawOffset, serialsAreDates;

    /// <summary>Evens out times that name no zone.</summary>
    public LocalClock Local { get; } = new(settings.TimeZone, reading.InfersClockChanges);

    public DaySwap Swap { get; } = new(reading.UndoesSwap);

    public bool HasDates { get; private set; }

    /// <summary>Whether the results are UTC rather than an unknown zone's time.</summary>
    public bool IsUtc => settings.TimeZone != null || !sawLocal;

    /// <summary>The orders that some date in the file can only have, each with the first such line.</summary>
    public Dictionary<DateOrder, Place> Proven { get; } = [];

    /// <summary>The first date that could be read both ways.</summary>
    public (Place Place, string Text)? Ambiguous { get; private set; }

    /// <summary>Whether some rows are dated in a way that needs no order, and so can anchor the others.</summary>
    public bool HasAnchors { get; private set; }

    /// <summary>The first number taken for an Excel date, while all of them are whole and could as well be seconds.</summary>
    public (Place Place, string Text)? DoubtfulSerial { get; private set; }

    public IEnumerable<string> Notes => new[]
    {
        Local.InferredChanges is > 0 and var changes
            ? $"{changes} jump{(changes == 1 ? "" : "s")} of one hour taken for daylight-saving changes; set timezone under [import] to be sure" : null,
        doubtfulZone is { Offset: { } offset } ? $"{doubtfulZone.Name} is taken for the zone of {doubtfulZone.AssumedPlace}, UTC{offset / 3600:+0.#;-0.#}; for another, set timezone under [import]"
            : doubtfulZone != null ? $"the zone {doubtfulZone.Name} is not known, so times are taken as written; set timezone under [import] to be sure" : null,
        Swap.Note,
    }.OfType<string>();

    public static InputException NeedsUnit(Place place, string text) => place.Error(
        $"the time {Safe.Quote(text)} is a plain number, and its unit is unknown. Name the column \"time [s]\", or set time = {{ unit = \"s\" }} or time = {{ epoch = \"excel\" }} under [exchanger.signals].");

    /// <param name="file">The file whose cells follow.</param>
    /// <param name="plainUnit">The unit of its plain numbers, if known.</param>
    /// <param name="decimalMark">And their mark.</param>
    public void Begin(string file, Unit? plainUnit, char? decimalMark) => (path, unit, numbers) = (file, plainUnit, new(decimalMark));

    /// <summary>NaN if the cell holds no time.</summary>
    public double Read(ReadOnlySpan<char> text, double typed, long line)
    {
        var place = new Place(path, line);
        double number = double.IsNaN(typed) ? NumberReader.Plain(text, knownMark: '\0') : typed;
        if (double.IsNaN(number) && !text.Contains(':'))
            number = numbers.Read(text);
        if (numbers.IsInDoubt)
            throw place.Error($"the time {Safe.Quote(text)} could have a decimal mark or a thousands separator. Set decimal = \".\" or \",\" under [import].");
        if (!double.IsNaN(number))
            return FromNumber(number, text, place);
        if (!DateText.TryParse(text, out var date))
            return Units.Seconds(text.ToString()) ?? double.NaN;
        return date.HasDate ? FromDate(date, text, place) : FromBareClock(date.Clock);
    }

    private double FromDate(in DateText date, ReadOnlySpan<char> text, Place place)
    {
        (HasDates, serialsAreDates, DoubtfulSerial) = (true, true, null);
        var order = settings.DateOrder ?? date.ProvenOrder ?? (date.IsDotted ? DateOrder.DMY : reading.Order);
        if (!date.NeedsOrder || date.IsDotted)
            HasAnchors = true;
        else if (date.ProvenOrder is { } proven)
            Proven.TryAdd(proven, place);
        else if (date.IsAmbiguous)
            Ambiguous ??= (place, text.ToString());
        // YMD says nothing about a date that ends in a whole year.
        double seconds = date.Seconds(order) is var given && double.IsNaN(given) && order == DateOrder.YMD && date.ProvenOrder is { } only ? date.Seconds(only) : given;
        if (double.IsNaN(seconds))
            throw place.Error($"{Safe.Quote(text)} is not a date{(date.NeedsOrder ? $" in the order {order}. Check date_order under [import]" : "")}.");
        seconds = Swap.Add(date, seconds, place);
        double? offset = OffsetOf(date, place);
        (sawLocal, sawOffset) = (sawLocal || offset == null, sawOffset || offset is not (null or 0));
        if (sawLocal && sawOffset && settings.TimeZone == null)
            throw place.Error("some times carry a UTC offset and some do not. Say which zone those are in, such as timezone = \"Europe/Berlin\" under [import].");
        return offset != null ? Local.Follow(seconds - offset.Value) : Local.ToSteady(seconds);
    }

    private double? OffsetOf(in DateText date, Place place)
    {
        if (date.Zone is not { } zone)
            return date.ZoneOffset;
        bool isDoubtful = zone.AssumedPlace != null || zone.Offset == null;
        if (isDoubtful && settings.TimeZone != null)
            return null;
        firstZone ??= zone;
        doubtfulZone ??= isDoubtful ? zone : null;
        // Ireland has IST with GMT, and Israel IST with IDT.
        if (doubtfulZone != null && Math.Abs(zone.Offset - firstZone.Offset ?? 0) > LargestZoneChange)
            throw place.Error($"times are in {firstZone.Name} and in {zone.Name}, and {doubtfulZone.Name} has several meanings. Say which, such as timezone = \"Europe/Dublin\" under [import].");
        return zone.Offset;
    }

    private double FromNumber(double number, ReadOnlySpan<char> text, Place place)
    {
        if (epoch == TimeEpoch.Excel)
            return FromSerial(number, place);
        // A count of seconds that large is a Unix time, whatever it is called.
        double seconds = unit is not null ? unit.ToSi(number) : number switch
        {
            _ when epoch != null => number,
            >= 1e18 and < 4e18 => number / 1e9,
            >= 1e15 and < 4e15 => number / 1e6,
            >= 5e11 and < 4e12 => number / 1e3,
            _ => number,
        };
        if (epoch != null || seconds is >= 5e8 and < 4e9)
        {
            HasDates = HasAnchors = true;
            return seconds is > -2e9 and < 7e9 ? Local.Follow(seconds) : throw place.Error($"{Safe.Quote(text)} is not a Unix time in this unit. Check the time's unit and epoch.");
        }
        if (unit is not null)
            return seconds;
        if (number is >= 1.97e13 and < 2.1e13)
            return Read($"{text[..8]} {text[8..]}", double.NaN, place.Line);
        if (number is < 20_000 or > 80_000)
            throw NeedsUnit(place, text.ToString());
        serialsAreDates |= !double.IsInteger(number) && !double.IsInteger(Math.Round(number * 1000, 4));
        DoubtfulSerial = serialsAreDates ? null : DoubtfulSerial ?? (place, text.ToString());
        return FromSerial(number, place);
    }

    // Serial numbers are saved with few decimals, so a time within 50 ms of a whole second is that second.
    private double FromSerial(double serial, Place place)
    {
        HasDates = HasAnchors = sawLocal = true;
        double seconds = (Math.Clamp(serial, 0, 110_000) - ExcelToUnixDays) * Day;
        return Local.ToSteady(Swap.AddConverted(Math.Round(seconds, Math.Abs(seconds - Math.Round(seconds)) < 0.05 ? 0 : 3), place));
    }

    private double FromBareClock(double clock)
    {
        midnights += !sawBareClock ? 0 : clock < lastClock - Day / 2 ? 1 : clock > lastClock + Day / 2 && clock < Day ? -1 : 0;
        (lastClock, sawBareClock) = (clock, true);
        return clock + midnights * Day;
    }
}
