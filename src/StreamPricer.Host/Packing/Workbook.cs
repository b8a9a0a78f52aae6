using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace StreamPricer.Host.Packing;

/// <summary>The sheets of an Excel workbook (.xlsx, .xlsb or .xls) as CSV. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    private const string Advice = "; save it as CSV";

    public static bool IsOne(ZipArchive archive) => archive.GetEntry("[Content_Types].xml") is not null;

    /// <summary>A zip gives no more of a file than its list says, so the sizes there can be trusted.</summary>
    public static void CheckSizes(ZipArchive archive)
    {
        long Size(params string[] names) => archive.Entries
            .Where(entry => names.Any(name => entry.Name.Contains(name, StringComparison.OrdinalIgnoreCase)))
            .Sum(entry => long.Clamp(entry.Length, 0, int.MaxValue));

        PackLimits.RequireBytes(Size(""), PackLimits.WorkbookBytes, "an unpacked workbook", Advice);
        PackLimits.RequireBytes(Size("sharedStrings"), PackLimits.SharedTextBytes, "a workbook's shared text", Advice);
        PackLimits.RequireBytes(Size("styles", "workbook"), PackLimits.WorkbookIndexBytes, "a workbook's styles", Advice);
    }

    /// <summary>The sheets that have anything in them.</summary>
    public static List<Part> Sheets(Stream file, Scratch scratch)
    {
        PackLimits.RequireBytes(file.Length, PackLimits.WorkbookBytes, "a workbook", Advice);
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Position = 0;
        using var reader = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
        PackLimits.Require(reader.ResultsCount, PackLimits.Parts, "sheets");
        var (sheets, cells, characters) = (new List<Part>(), 0L, 0L);
        do
        {
            PackLimits.Require(reader.FieldCount, PackLimits.Columns, "columns", Advice);
            PackLimits.Require(cells += (long)reader.RowCount * reader.FieldCount, PackLimits.WorkbookCells, "cells", Advice);
            long before = characters;
            var text = reader.FieldCount == 0 ? null : scratch.Keep(to => Write(reader, to, ref characters));
            if (characters > before)
                sheets.Add(new Part($"sheet {reader.Name}", text!, IsConverted: true));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static void Write(IExcelDataReader sheet, Stream to, ref long characters)
    {
        using var csv = new StreamWriter(to, leaveOpen: true);
        while (sheet.Read())
        {
            for (int column = 0; column < sheet.FieldCount; column++)
            {
                string cell = CellText.Of(sheet.GetValue(column));

                // Any number of cells can share one long text.
                PackLimits.RequireBytes(characters += cell.Length, PackLimits.WorkbookBytes, "a workbook's text", Advice);
                csv.Write(cell);
                csv.Write(column + 1 < sheet.FieldCount ? ',' : '\n');
            }
        }
    }
}
