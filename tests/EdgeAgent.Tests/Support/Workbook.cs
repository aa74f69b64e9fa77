using System.IO.Compression;
using System.Xml.Linq;

namespace EdgeAgent.Tests.Support;

internal static class Workbook
{
    private const string Schemas = "http://schemas.openxmlformats.org";
    private static readonly XNamespace Main = $"{Schemas}/spreadsheetml/2006/main";

    /// <summary>Writes the smallest xlsx with one sheet. Cells are text, numbers or dates.</summary>
    public static string Write(string path, IEnumerable<object[]> rows) => Write(path, ("Data", rows));

    public static string Write(string path, params (string Name, IEnumerable<object[]> Rows)[] sheets)
    {
        static XElement Cell(object value) => value switch
        {
            string text => new(Main + "c", new XAttribute("t", "inlineStr"), new XElement(Main + "is", new XElement(Main + "t", text))),
            DateTime date => new(Main + "c", new XAttribute("s", 1), new XElement(Main + "v", date.ToOADate())),
            _ => new(Main + "c", new XElement(Main + "v", value)),
        };
        static string Link(string id, string type, string target) => $"<Relationship Id='{id}' Type='{Schemas}/officeDocument/2006/relationships/{type}' Target='{target}'/>";
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        string listed = string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>"));
        string linked = string.Concat(sheets.Select((_, i) => Link($"s{i}", "worksheet", $"worksheets/sheet{i + 1}.xml")));
        foreach (var (name, xml) in ((string, string)[])
        [
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Schemas}/officeDocument/2006/relationships'><sheets>{listed}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schemas}/package/2006/relationships'>{linked}{Link("b", "styles", "styles.xml")}</Relationships>"),
            ("xl/styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='22' applyNumberFormat='1'/></cellXfs></styleSheet>"),
            .. sheets.Select((sheet, i) => ($"xl/worksheets/sheet{i + 1}.xml",
                new XElement(Main + "worksheet", new XElement(Main + "sheetData", sheet.Rows.Select(row => new XElement(Main + "row", row.Select(Cell))))).ToString())),
        ])
        {
            using var entry = new StreamWriter(zip.CreateEntry(name).Open());
            entry.Write(xml);
        }
        return path;
    }
}
