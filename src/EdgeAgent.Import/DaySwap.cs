namespace EdgeAgent.Import;

/// <summary>
/// A spreadsheet that expects the other order of day and month turns days 1 to 12 into dates with the two swapped, and
/// leaves days 13 to 31 as text. This looks for that pattern, and can undo it.
/// </summary>
/// <param name="undoes">Whether to swap them back.</param>
internal sealed class DaySwap(bool undoes)
{
    private const double Day = 86400;

    private Style leftovers, converted;

    [Flags]
    internal enum Style { None = 0, Slashes = 1, Dots = 2, Unambiguous = 4 }

    /// <summary>False once a date has shown that this did not happen.</summary>
    public bool IsPossible { get; private set; } = true;

    /// <summary>Whether there are dates that the spreadsheet would have left as text.</summary>
    public bool HasLeftovers => leftovers != Style.None;

    /// <summary>Whether days 1 to 12 are written otherwise than those.</summary>
    public bool StylesDiffer => (leftovers & converted) == Style.None;

    /// <summary>The rows whose date a swap changes.</summary>
    public long Rows { get; private set; }

    public (Place Place, string Was, string Is)? Example { get; private set; }

    public string? Note => undoes && Example is var (place, was, now)
        ? $"day and month were swapped back in {Rows:N0} dates, such as {was} to {now} at {place}: a spreadsheet that expected the other order "
            + "had turned days 1 to 12 round. If that is wrong, set date_order = \"YMD\" under [import]"
        : null;

    /// <summary>Takes a date as it was written and read, and returns it as it is to be read.</summary>
    public double Add(in DateText date, double seconds, Place place)
    {
        IsPossible &= date.ZoneOffset == null;
        var style = !date.NeedsOrder ? Style.Unambiguous : date.IsDotted ? Style.Dots : Style.Slashes;
        if (!date.NeedsOrder || date.ProvenOrder == null)
            return AddConverted(seconds, place, style);
        leftovers |= style;
        return seconds;
    }

    /// <summary>Takes a date that a spreadsheet has understood, in seconds since 1970, and returns it as it is to be read.</summary>
    public double AddConverted(double seconds, Place place, Style style = Style.Unambiguous)
    {
        if (!IsPossible)
            return seconds;
        converted |= style;
        var date = DateTime.UnixEpoch.AddDays(Math.Floor(seconds / Day));
        IsPossible = date.Day <= 12;
        if (!IsPossible || date.Day == date.Month)
            return seconds;
        var swapped = new DateTime(date.Year, date.Day, date.Month, 0, 0, 0, DateTimeKind.Utc);
        Rows++;
        Example ??= (place, $"{date:yyyy-MM-dd}", $"{swapped:yyyy-MM-dd}");
        return undoes ? seconds + (swapped - date).TotalSeconds : seconds;
    }
}

/// <summary>A line of a file.</summary>
internal readonly record struct Place(string Path, long Line)
{
    public InputException Error(string problem) => InputException.At(Path, Line, problem);

    public override string ToString() => $"line {Line} of {System.IO.Path.GetFileName(Path)}";
}
