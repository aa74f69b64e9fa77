namespace EdgeAgent.Import;

/// <summary>A table's rows, one at a time, as trimmed text.</summary>
internal interface IRows : IDisposable
{
    /// <summary>The line in the file, or row in the sheet, from 1.</summary>
    long Line { get; }

    int Count { get; }

    /// <summary>How much has been read, from 0 to 1.</summary>
    double Share { get; }

    /// <summary>Empty past the end of the row. Valid until <see cref="Next"/>.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    /// <summary>A workbook's numeric cell, which needs no parsing and has no decimal mark to doubt; NaN for text.</summary>
    double Number(int column);

    bool Next();
}

internal static class Rows
{
    public static string[] Cells(this IRows rows)
    {
        var cells = new string[rows.Count];
        for (int i = 0; i < cells.Length; i++)
            cells[i] = rows[i].ToString();
        return cells;
    }
}
