using System.Runtime.CompilerServices;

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

    /// <summary>A cell that is already a number, as in a workbook, and has no decimal mark to doubt; NaN for one to be parsed.</summary>
    double Number(int column);

    bool Next();
}

/// <summary>Where a cell is in the text of its row.</summary>
internal readonly record struct Cell(int Start, int Length)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<char> In(ReadOnlySpan<char> row)
    {
        var text = row.Slice(Start, Length);
        // Nearly every cell begins and ends in printable ASCII, which is quicker to see than white space.
        return text is [> ' ' and <= '~', .., > ' ' and <= '~'] ? text : text.Trim();
    }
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
