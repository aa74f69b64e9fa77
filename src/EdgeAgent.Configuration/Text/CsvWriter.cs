namespace EdgeAgent.Configuration.Text;

/// <summary>Writes CSV cell by cell, without allocating for numbers. An unknown number is an empty cell.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private bool inRow;

    public CsvWriter Text(string text)
    {
        Separate();
        output.Write(Safe.Cell(text));
        return this;
    }

    public CsvWriter Number(double value, string format = "G7")
    {
        Separate();
        Span<char> digits = stackalloc char[64];
        if (double.IsFinite(value) && value.TryFormat(digits, out int length, format))
            output.Write(digits[..length]);
        return this;
    }

    public CsvWriter Seconds(double value) => Number(Math.Round(value, 6), "R");

    public void Row(IEnumerable<string> texts)
    {
        foreach (string text in texts)
            Text(text);
        EndRow();
    }

    public void EndRow()
    {
        output.Write('\n');
        inRow = false;
    }

    private void Separate()
    {
        if (inRow)
            output.Write(',');
        inRow = true;
    }
}
