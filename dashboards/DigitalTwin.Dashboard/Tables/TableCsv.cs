using System.Buffers;
using System.Globalization;
using System.Text;
using CsvHelper;

namespace DigitalTwin.Dashboard.Tables;

/// <summary>A table as a CSV file that a spreadsheet can open safely.</summary>
public static class TableCsv
{
    // Some spreadsheets split at semicolons or tabs, where a formula could then begin.
    private static readonly SearchValues<char> NeedQuoting = SearchValues.Create(",;\t\r\n\"");

    /// <summary>UTF-8 with a byte order mark, without which Excel would misread names that are not ASCII.</summary>
    public static byte[] Write<TRow>(IEnumerable<TRow> rows, IReadOnlyList<Column<TRow>> columns)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(new StreamWriter(bytes, Encoding.UTF8), CultureInfo.InvariantCulture))
        {
            WriteRecord(csv, columns.Select(column => AsText(column.ExportHeader ?? column.Header)));
            foreach (var row in rows)
            {
                WriteRecord(csv, columns.Select(column => Cell(row, column)));
            }
        }

        return bytes.ToArray();
    }

    private static void WriteRecord(CsvWriter csv, IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            csv.WriteField(cell, shouldQuote: cell.AsSpan().ContainsAny(NeedQuoting));
        }

        csv.NextRecord();
    }

    private static string Cell<TRow>(TRow row, Column<TRow> column) =>
        column switch
        {
            { Number: { } number } => number(row)?.ToString("G9", CultureInfo.InvariantCulture) ?? "",
            { Time: { } time } => time(row)?.ToString("yyyy-MM-ddTHH:mm:ssK", CultureInfo.InvariantCulture) ?? "",
            _ => AsText(column.Text(row)),
        };

    // The library's own guard against formulas would also turn negative numbers into text.
    private static string AsText(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
