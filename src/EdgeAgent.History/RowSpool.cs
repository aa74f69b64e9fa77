using System.Runtime.InteropServices;

namespace EdgeAgent.Import;

/// <summary>
/// Parsed rows of doubles, time first, which can be walked in time order as often as needed. Past one block they go to a temporary
/// file, so memory stays the same however long a file is, provided it is in order, forwards or backwards.
/// </summary>
internal sealed class RowSpool(int width, string source) : IDisposable
{
    public const int MostUnorderedRows = 20_000_000;
    private const int BlockValues = 1 << 17;

    private readonly int rowsPerBlock = BlockValues / width;
    private readonly double[] block = new double[BlockValues / width * width];
    private FileStream? file;
    private long loadedBlock;
    private bool unsaved = true, rises, falls;
    private double lastTime = double.NaN, earliest = double.PositiveInfinity, latest = double.NegativeInfinity;
    private int[]? order;

    public long Count { get; private set; }

    public bool IsOrdered => !(rises && falls);

    public bool IsNewestFirst => falls && !rises;

    /// <summary>Seconds from the earliest row to the latest.</summary>
    public double Span => latest - earliest;

    /// <summary>The most seconds between two rows, as they were added.</summary>
    public double LongestStep { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        if (Count / rowsPerBlock != loadedBlock)
        {
            Save();
            (loadedBlock, unsaved) = (Count / rowsPerBlock, true);
        }
        row.CopyTo(block.AsSpan((int)(Count++ % rowsPerBlock) * width));
        LongestStep = double.MaxNumber(LongestStep, Math.Abs(row[0] - lastTime));
        (earliest, latest) = (Math.Min(earliest, row[0]), Math.Max(latest, row[0]));
        (rises, falls, lastTime) = (rises || row[0] > lastTime, falls || row[0] < lastTime, row[0]);
    }

    /// <summary>Copies out the row that is at a place in time order. No row may be added afterwards.</summary>
    public void Read(long place, Span<double> row)
    {
        long index = IsOrdered ? falls ? Count - 1 - place : place : (order ??= Sort())[place];
        if (IsOrdered || index / rowsPerBlock == loadedBlock)
            Load(index).CopyTo(row);
        else
            RandomAccess.Read(file!.SafeFileHandle, MemoryMarshal.AsBytes(row), index * width * sizeof(double));
    }

    public void Dispose() => file?.Dispose();

    private ReadOnlySpan<double> Load(long index)
    {
        if (index / rowsPerBlock != loadedBlock)
        {
            Save();
            loadedBlock = index / rowsPerBlock;
            RandomAccess.Read(file!.SafeFileHandle, MemoryMarshal.AsBytes(block.AsSpan()), loadedBlock * block.Length * sizeof(double));
        }
        return block.AsSpan((int)(index % rowsPerBlock) * width, width);
    }

    private void Save()
    {
        if (unsaved)
            RandomAccess.Write((file ??= HistoryFile.TemporaryFile()).SafeFileHandle, MemoryMarshal.AsBytes(block.AsSpan()), loadedBlock * block.Length * sizeof(double));
        unsaved = false;
    }

    private int[] Sort()
    {
        if (Count > MostUnorderedRows)
            throw new InputException($"{source}: the rows are not in time order, and we sort up to {MostUnorderedRows:N0}. Sort the file by time.");
        var keys = new (double Time, int Index)[Count];
        for (int i = 0; i < keys.Length; i++)
            keys[i] = (Load(i)[0], i);
        Array.Sort(keys);
        return Array.ConvertAll(keys, key => key.Index);
    }
}
