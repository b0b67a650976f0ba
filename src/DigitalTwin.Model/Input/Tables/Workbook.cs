using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace DigitalTwin.Model.Input;

/// <summary>Reads an Excel workbook as text, within limits that a small but highly packed file cannot evade.</summary>
internal sealed class Workbook
{
    private const int MostMegabytesUnpacked = 256;
    private const int MostBytesUnpacked = MostMegabytesUnpacked * 1024 * 1024;
    private const int MostCells = 10_000_000;
    private const int FirstYear = 1900;

    private readonly string _path;
    private long _cellCount;

    private Workbook(string path) => _path = path;

    /// <summary>An xlsx file is a zip archive, and begins like one.</summary>
    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3];

    /// <summary>An xls file, and an xlsx file with a password, is an OLE compound file.</summary>
    private static ReadOnlySpan<byte> CompoundFileSignature => [0xD0, 0xCF, 0x11];

    /// <summary>Whether a file exists and begins as a workbook does.</summary>
    public static bool IsWorkbook(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var file = File.OpenRead(path);
        var signature = ReadSignature(file);
        return ZipSignature.SequenceEqual(signature) || CompoundFileSignature.SequenceEqual(signature);
    }

    /// <summary>Reads every sheet.</summary>
    /// <exception cref="InputException">The workbook is too large, damaged or locked.</exception>
    public static List<Sheet> Read(string path)
    {
        // The library needs the Windows code pages, which .NET does not offer until they are registered.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return new Workbook(path).ReadSheets();
        }
        catch (Exception error) when (error is not InputException)
        {
            // A damaged file can make the library throw nearly anything.
            throw new InputException(
                new SourceLocation(path, 0),
                "This workbook is damaged, or locked with a password. Save it again as xlsx or CSV."
            );
        }
    }

    private static byte[] ReadSignature(FileStream file)
    {
        var signature = new byte[ZipSignature.Length];
        file.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        return signature;
    }

    private static long UnpackedSize(FileStream file)
    {
        if (!ZipSignature.SequenceEqual(ReadSignature(file)))
        {
            return file.Length;
        }

        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.Sum(entry => entry.Length);
    }

    private static string[] ReadCells(IExcelDataReader reader)
    {
        var cells = new string[reader.FieldCount];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = TextOf(reader[column]);
        }

        return cells;
    }

    private static string TextOf(object? cell) =>
        cell switch
        {
            // A time of day alone is stored as a time on the day before the workbook's calendar begins.
            DateTime { Year: < FirstYear } time => ToSecond(time).ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            DateTime time => ToSecond(time).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            TimeSpan span => FormattableString.Invariant($"{span.TotalHours:0.######}h"),
            _ => Nfc.Of(Convert.ToString(cell, CultureInfo.InvariantCulture)!.Trim()),
        };

    // Times are stored as fractions of a day, and a column that was filled by adding one drifts by milliseconds.
    private static DateTime ToSecond(DateTime time) =>
        new((time.Ticks + (TimeSpan.TicksPerSecond / 2)) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond);

    private List<Sheet> ReadSheets()
    {
        using var file = File.OpenRead(_path);
        if (UnpackedSize(file) > MostBytesUnpacked)
        {
            throw TooLarge();
        }

        file.Position = 0;
        using var reader = ExcelReaderFactory.CreateReader(file);
        List<Sheet> sheets = [];
        do
        {
            var rows = ReadRows(reader);
            sheets.Add(new Sheet($"{_path} ({reader.Name})", rows, Separator: null));
        } while (reader.NextResult());
        return sheets;
    }

    private List<SheetRow> ReadRows(IExcelDataReader reader)
    {
        List<SheetRow> rows = [];
        var number = 0;
        while (reader.Read())
        {
            number++;
            _cellCount += reader.FieldCount;
            if (_cellCount > MostCells)
            {
                throw TooLarge();
            }

            var cells = ReadCells(reader);
            if (!cells.All(string.IsNullOrEmpty))
            {
                rows.Add(new SheetRow(number, cells));
            }
        }

        return rows;
    }

    private InputException TooLarge() =>
        new InputException(
            new SourceLocation(_path, 0),
            $"The workbook is larger than {MostMegabytesUnpacked} MB unpacked, or {MostCells:N0} cells. "
                + "Save the sheets that matter as CSV."
        );
}
