using System.IO.Compression;
using ExcelDataReader;

namespace EdgeAgent.Import;

/// <summary>One sheet of an Excel workbook.</summary>
internal sealed class WorkbookRows : IRows
{
    private const long LargestUnpacked = 2_000_000_000, LargestStrings = 300_000_000;

    private readonly IExcelDataReader reader;
    private readonly string file;

    /// <param name="stream">The workbook.</param>
    /// <param name="file">Its name, for errors.</param>
    /// <param name="sheet">Which sheet, from 0.</param>
    public WorkbookRows(Stream stream, string file, int sheet)
    {
        this.file = file;
        reader = Guarded(() =>
        {
            RefuseIfHuge(stream, file);
            var western = TextFile.Windows1252; // registers the code pages, which the configuration's constructor already needs
            var opened = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { FallbackEncoding = western, LeaveOpen = true });
            for (int i = 0; i < sheet; i++)
                opened.NextResult();
            return opened;
        });
    }

    public int Sheets => reader.ResultsCount;

    public string SheetName => reader.Name;

    public long Line { get; private set; }

    public int Count => reader.FieldCount;

    public double Share => (double)Line / Math.Max(1, reader.RowCount);

    public ReadOnlySpan<char> this[int column] => (column < Count ? reader.GetValue(column) : null) switch
    {
        // A time of day alone comes as a date at the workbook's epoch, which is in 1900 or, on a Mac, 1904.
        DateTime date => date.Year < 1905 ? date.ToString("HH:mm:ss.fff") : date.ToString("yyyy-MM-dd HH:mm:ss.fff"),
        TimeSpan span => $"{(int)span.TotalHours:00}:{span:mm\\:ss\\.fff}",
        var other => (other?.ToString()).AsSpan().Trim(),
    };

    public static bool IsWorkbook(ReadOnlySpan<byte> start) => start.StartsWith("PK\x03\x04"u8) || start.StartsWith((ReadOnlySpan<byte>)[0xD0, 0xCF, 0x11, 0xE0]);

    public double Number(int column) => (column < Count ? reader.GetValue(column) : null) switch { double number => number, int whole => whole, _ => double.NaN };

    public bool Next()
    {
        Line++;
        return Guarded(reader.Read);
    }

    public void Dispose() => reader.Dispose();

    public static void RefuseIfHuge(Stream stream, string file)
    {
        stream.Position = 0;
        if (stream.ReadByte() == 'P')
        {
            using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            if (zip.Entries.Any(entry => entry.Length > (entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase) ? LargestUnpacked : LargestStrings)))
                throw new InputException($"{file}: the workbook unpacks to more than we read (2 GB a sheet, 300 MB of text). Save the sheet as CSV.");
        }
        stream.Position = 0;
    }

    // The library reports a broken file through whatever exception it runs into.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"{file}: this is not a workbook that we can read ({Safe.Line(e.Message)}). Save it as xlsx without a password, or as CSV.");
        }
    }
}
