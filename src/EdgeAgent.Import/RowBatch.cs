namespace EdgeAgent.Import;

/// <summary>A copy of some of a table's rows, which several threads may read at once.</summary>
/// <param name="plainColumns">Those whose plain numbers are parsed as it is filled, which evens out the threads' work.</param>
internal sealed class RowBatch((int Index, char DecimalMark)[] plainColumns)
{
    // Enough that handing a batch to another thread costs little beside parsing it, and small enough for a processor's cache.
    private const int UsualCharacters = 1 << 17, UsualCells = 1 << 14;

    private readonly List<(long Line, int FirstCell, int Cells, int FirstCharacter)> rows = [];
    private char[] text = [];
    private Cell[] cells = [];
    private double[] numbers = [];
    private int characters, cellCount;

    /// <summary>Replaces its rows by a table's next ones; false when there are no more after these.</summary>
    public bool Fill(IRows table)
    {
        rows.Clear();
        characters = cellCount = 0;
        while (characters < UsualCharacters && cellCount + rows.Count < UsualCells)
        {
            if (!table.Next())
                return false;
            rows.Add((table.Line, cellCount, table.Count, characters));
            if (table is DelimitedRows delimited)
                AddText(delimited.Text, delimited.Split);
            else
                AddCellByCell(table);
        }
        return true;
    }

    public IRows Rows() => new Reader(this);

    private static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
            Array.Resize(ref array, length + length / 4);
    }

    private void Add(ReadOnlySpan<char> line, ReadOnlySpan<Cell> split)
    {
        Reserve(ref text, characters + line.Length);
        Reserve(ref cells, cellCount + split.Length);
        line.CopyTo(text.AsSpan(characters));
        split.CopyTo(cells.AsSpan(cellCount));
        characters += line.Length;
        cellCount += split.Length;
    }

    private void AddText(ReadOnlySpan<char> line, ReadOnlySpan<Cell> split)
    {
        Reserve(ref numbers, cellCount + split.Length);
        var parsed = numbers.AsSpan(cellCount, split.Length);
        for (int column = 0; column < parsed.Length; column++)
            parsed[column] = double.NaN;
        foreach (var (column, mark) in plainColumns)
        {
            if (column < split.Length)
                parsed[column] = NumberReader.Plain(line.Slice(split[column].Start, split[column].Length), mark);
        }
        Add(line, split);
    }

    private void AddCellByCell(IRows table)
    {
        Reserve(ref numbers, cellCount + table.Count);
        for (int column = 0, first = characters; column < table.Count; column++)
        {
            var cell = table[column];
            numbers[cellCount] = table.Number(column);
            Add(cell, [new(characters - first, cell.Length)]);
        }
    }

    private sealed class Reader(RowBatch batch) : IRows
    {
        private readonly char[] text = batch.text;
        private readonly Cell[] cells = batch.cells;
        private readonly double[] numbers = batch.numbers;
        private (long Line, int FirstCell, int Cells, int FirstCharacter) row;
        private int next;

        public long Line => row.Line;

        public int Count => row.Cells;

        public double Share => (double)next / Math.Max(1, batch.rows.Count);

        public ReadOnlySpan<char> this[int column] => column < row.Cells ? cells[row.FirstCell + column].In(text.AsSpan(row.FirstCharacter)) : [];

        public double Number(int column) => column < row.Cells ? numbers[row.FirstCell + column] : double.NaN;

        public bool Next()
        {
            if (next == batch.rows.Count)
                return false;
            row = batch.rows[next++];
            return true;
        }

        public void Dispose()
        {
        }
    }
}
