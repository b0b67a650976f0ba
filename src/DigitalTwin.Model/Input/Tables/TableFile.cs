namespace DigitalTwin.Model.Input;

/// <summary>
/// The one reader of tables: inventories, profiles, rates and logs, in CSV files and workbooks alike. It takes them as
/// spreadsheets save them, with any usual separator, a title, empty rows, stray spaces and any letter case.
/// </summary>
internal sealed class TableFile
{
    /// <summary>A header must be among this many rows at the top.</summary>
    public const int MostRowsAboveHeader = 30;

    private const string Separators = ",;\t|";

    // The header is looked for once with each separator, so this keeps a wrong guess cheap in a large file.
    private const int MostCharactersAboveHeader = 100_000;

    private readonly List<string> _skippedSheets = [];

    private TableFile() { }

    /// <summary>The one table of a CSV file, or one for each sheet of a workbook that has a header.</summary>
    public List<Table> Tables { get; } = [];

    public IEnumerable<Row> Rows => Tables.SelectMany(table => table.Rows);

    /// <summary>
    /// Sentences on all that the file holds and nobody has asked for. Ask once the rows have been read.
    /// </summary>
    public IEnumerable<string> Unused =>
        _skippedSheets
            .Select(sheet => $"Skipped {sheet}, which has no header that it knows.")
            .Concat(Tables.SelectMany(table => table.Unused));

    /// <summary>
    /// Reads a file whose header is known by its names. Its content decides its sort, and not its name.
    /// </summary>
    /// <param name="isHeader">Says whether a row, given as its simplified cells, is the header.</param>
    /// <param name="columnsNeeded">Tells the user what a header must name, if none is found.</param>
    /// <exception cref="InputException">The file cannot be read, or has no header.</exception>
    public static TableFile Read(string path, Func<string[], bool> isHeader, string columnsNeeded)
    {
        SheetRow? FindHeader(SheetRow[] top, char? separator) =>
            top.Cast<SheetRow?>()
                .FirstOrDefault(row => isHeader(Array.ConvertAll(row!.Value.Cells, CsvTable.Simplify)));

        var file = Read(path, Separators, FindHeader);
        if (file.Tables.Count == 0)
        {
            throw new InputException(
                new SourceLocation(path, 1),
                $"No header names {columnsNeeded}. Add one above the rows."
            );
        }

        return file;
    }

    /// <summary>Reads a file whose header the caller finds. It has no tables if none is found.</summary>
    /// <param name="separators">Those to try, in order.</param>
    /// <param name="findHeader">
    /// Is given the rows at the top and their separator, and returns the header or null.
    /// </param>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static TableFile Read(string path, string separators, Func<SheetRow[], char?, SheetRow?> findHeader)
    {
        var file = new TableFile();
        if (Workbook.IsWorkbook(path))
        {
            foreach (var sheet in Workbook.Read(path))
            {
                if (findHeader([.. sheet.Rows.Take(MostRowsAboveHeader)], null) is { } header)
                {
                    file.Tables.Add(new Table(sheet, header));
                }
                else if (sheet.Rows.Any())
                {
                    file._skippedSheets.Add(sheet.Source);
                }
            }

            return file;
        }

        var text = TextFile.ReadOrThrow(path);
        var beginning = text[..Math.Min(text.Length, MostCharactersAboveHeader)];
        foreach (var separator in separators)
        {
            if (findHeader([.. CsvTable.Rows(beginning, separator).Take(MostRowsAboveHeader)], separator) is { } header)
            {
                file.Tables.Add(new Table(new Sheet(path, CsvTable.Rows(text, separator), separator), header));
                break;
            }
        }

        return file;
    }
}
