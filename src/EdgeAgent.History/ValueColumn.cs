namespace EdgeAgent.Import;

/// <summary>Reads one signal's cells into SI values, and keeps count of what was not a value.</summary>
internal sealed class ValueColumn(HistoryFile file, SignalBinding binding, Column column, char? decimalMark)
{
    public static readonly double[] UsualSentinels = [-999, -999.9, -999.25, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -32767, -32768];

    private static readonly System.Buffers.SearchValues<char> NumberCharacters = System.Buffers.SearchValues.Create("0123456789.,-+ ");

    private readonly NumberReader numbers = new(decimalMark);
    private readonly double[] sentinels = [.. UsualSentinels, .. file.Settings.Missing, .. binding.Missing];
    private readonly double smallestSentinel = file.Settings.Missing.Concat(binding.Missing).Concat(UsualSentinels).Min(Math.Abs);
    private long values, others;
    private (Place Place, string Text) example;

    public Signal Signal => binding.Signal;

    /// <summary>The column, or in long format the tag.</summary>
    public Column Column => column;

    public char? DecimalMark => decimalMark;

    public bool HasValues => values > 0;

    /// <summary>What one signal's columns, in all of a history's files, held that was not a value.</summary>
    public static string? NoteOn(List<ValueColumn> columns) => columns.Find(value => value.others > 0) is { } first && columns.Sum(value => value.others) is var count
        ? $"{count:N0} cell{(count == 1 ? "" : "s")} of {Safe.Quote(first.Column.Title)} held no value, such as {Safe.Quote(first.example.Text)} on "
            + (columns.Count == 1 ? $"line {first.example.Place.Line}" : first.example.Place)
        : null;

    /// <summary>NaN for a blank, a word or a sentinel.</summary>
    public double Read(IRows rows, int index)
    {
        double number = rows.Number(index);
        if (double.IsNaN(number))
        {
            var text = rows[index];
            number = numbers.Read(text);
            if (double.IsNaN(number) || numbers.IsInDoubt)
                number = ParseUnusual(text, number, rows.Line);
        }
        if (!double.IsNaN(number) && Math.Abs(number) < 1e30 && (Math.Abs(number) < smallestSentinel || !sentinels.AsSpan().Contains(number)))
        {
            values++;

            // A word says on or off, whatever number a state must otherwise be above.
            bool isWord = binding.Above != SignalBinding.UsuallyAbove && !double.IsNaN(StateWords.Read(rows[index]));
            return (isWord ? binding with { Above = SignalBinding.UsuallyAbove } : binding).ToSi(number);
        }
        if (!rows[index].IsEmpty && others++ == 0)
            example = (new(file.Path, rows.Line), rows[index].ToString());
        return double.NaN;
    }

    private double WithoutUnit(ReadOnlySpan<char> text) =>
        text.IndexOfAnyExcept(NumberCharacters) is > 0 and var end && !text[end..].ContainsAnyInRange('0', '9')
            ? numbers.Read(text[..end].Trim())
            : StateWords.Read(text);

    private double ParseUnusual(ReadOnlySpan<char> text, double number, long line)
    {
        if (double.IsNaN(number) && binding.Unit == Unit.None)
            return WithoutUnit(text);

        // Some exports repeat the unit in every cell.
        if (double.IsNaN(number) && text.Length < 40 && text.IndexOfAnyExcept(NumberCharacters) is > 0 and var end && Units.Find(text[end..].ToString()) is { } unit)
        {
            number = unit.Name == binding.Unit!.Name ? numbers.Read(text[..end].Trim())
                : throw InputException.At(file.Path, line, $"{Safe.Quote(text)} is in {unit.Name}, but {Signal.Name()} is read in {binding.Unit.Name}. Make the units agree.");
        }
        return !numbers.IsInDoubt ? number : throw InputException.At(file.Path, line,
            $"in the column {Safe.Quote(column.Title)}, at {Safe.Quote(text)}, a mark before three digits could be a decimal mark or a thousands separator. Set decimal = \".\" or \",\" under [import], and use only that one for decimals.");
    }
}
