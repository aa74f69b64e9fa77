using System.IO.Compression;
using System.Text;

namespace EdgeAgent.Import;

/// <summary>
/// ExcelDataReader 3.6 knows neither Strict Open XML nor date1904="true", which LibreOffice writes: it finds no sheet in the
/// one, and reads the other four years early. Both differ only in a few words at the head of each part, which are changed in a copy.
/// </summary>
internal static class WorkbookMender
{
    private const int HeadBytes = 1 << 16;

    private static readonly (string Found, string Known)[] Words =
    [
        ("http://purl.oclc.org/ooxml/spreadsheetml/main", "http://schemas.openxmlformats.org/spreadsheetml/2006/main"),
        ("http://purl.oclc.org/ooxml/officeDocument/relationships", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"),
        ("date1904=\"true\"", "date1904=\"1\""),
        ("date1904='true'", "date1904='1'"),
    ];

    /// <summary>The same stream, or else a mended copy in its place.</summary>
    public static FileStream Mended(FileStream workbook, string path)
    {
        FileStream? copy = null;
        try
        {
            WorkbookRows.RefuseIfHuge(workbook, path);
            using (var zip = new ZipArchive(workbook, ZipArchiveMode.Read, leaveOpen: true))
            {
                if (zip.GetEntry("xl/workbook.xml") is not { } main || !NeedsMending(main))
                    return workbook;
                using var mended = new ZipArchive(copy = TemporaryFolder.NewFile(), ZipArchiveMode.Create, leaveOpen: true);
                foreach (var entry in zip.Entries.Where(entry => entry.Name.EndsWith(".xml", StringComparison.Ordinal) || entry.Name.EndsWith(".rels", StringComparison.Ordinal)))
                {
                    using Stream from = entry.Open(), to = mended.CreateEntry(entry.FullName, CompressionLevel.Fastest).Open();
                    to.Write(Encoding.Latin1.GetBytes(Words.Aggregate(Head(from), (head, word) => head.Replace(word.Found, word.Known, StringComparison.Ordinal))));
                    from.CopyTo(to);
                }
            }
            workbook.Dispose();
            return copy;
        }
        catch (InvalidDataException)
        {
            // An old .xls, or a broken file, which the reader explains.
            copy?.Dispose();
            return workbook;
        }
    }

    private static bool NeedsMending(ZipArchiveEntry main)
    {
        using var content = main.Open();
        return Head(content) is var head && Array.Exists(Words, word => head.Contains(word.Found, StringComparison.Ordinal));
    }

    // Latin-1 gives each byte back as it was.
    private static string Head(Stream part)
    {
        byte[] head = new byte[HeadBytes];
        return Encoding.Latin1.GetString(head, 0, part.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }
}
