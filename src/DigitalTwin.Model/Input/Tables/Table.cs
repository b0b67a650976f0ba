namespace DigitalTwin.Model.Input;

/// <summary>The rows below a header. It keeps count of what is read, so that nothing is left out in silence.</summary>
internal sealed class Table
{
    private const int MostLinesNamed = 5;

    private readonly Sheet _sheet;
    private readonly int _headerLine;
    private readonly ILookup<string, int> _columnsByName;

    // By column.
    private readonly bool[] _isFilled;
    private readonly bool[] _isUsed;
    private readonly SortedSet<int> _skippedLines = [];

    /// <param name="header">For a table without one: blank cells, with the number of the row before the first.</param>
    public Table(Sheet sheet, SheetRow header)
    {
        _sheet = sheet;
        _headerLine = header.Number;
        Headings = header.Cells;
        Names = Array.ConvertAll(header.Cells, CsvTable.Simplify);
        _columnsByName = Names.Index().ToLookup(column => column.Item, column => column.Index);
        _isFilled = new bool[Names.Length];
        _isUsed = new bool[Names.Length];
    }

    /// <summary>The columns' headings as they are written.</summary>
    public string[] Headings { get; }

    /// <summary>The headings as <see cref="CsvTable.Simplify"/> leaves them.</summary>
    public string[] Names { get; }

    /// <summary>Where the header is.</summary>
    public SourceLocation At => new(_sheet.Source, Math.Max(1, _headerLine));

    /// <summary>Null for a workbook.</summary>
    public char? Separator => _sheet.Separator;

    /// <summary>
    /// Whether every row that begins with # is a comment. Otherwise a label such as #2 begins a row like any other.
    /// </summary>
    public bool HashBeginsComment { get; set; }

    /// <summary>The rows that are not comments. A CSV file is parsed as they are asked for.</summary>
    /// <exception cref="InputException">A row has an open quote, or more cells than the header.</exception>
    public IEnumerable<Row> Rows
    {
        get
        {
            foreach (var row in _sheet.Rows.Where(row => row.Number != _headerLine || row.HasOpenQuote))
            {
                var at = new SourceLocation(_sheet.Source, row.Number);
                if (row.HasOpenQuote)
                {
                    throw new InputException(
                        at,
                        "A quote in this row is not closed, and would swallow the rows below. Close it."
                    );
                }

                if (row.Number < _headerLine || IsComment(row.Cells))
                {
                    _skippedLines.Add(row.Number);
                }
                else if (!row.Cells.AsSpan().SequenceEqual(Headings))
                {
                    // A header that comes again, as where two exports were joined, says nothing new.
                    NoteFilledCells(row.Cells, at);
                    yield return new Row(this, row.Cells, at);
                }
            }
        }
    }

    /// <summary>The headings of the columns that hold something and were never read.</summary>
    public IEnumerable<string> UnusedColumns =>
        Enumerable.Range(0, Names.Length).Where(column => _isFilled[column] && !_isUsed[column]).Select(Describe);

    /// <summary>Sentences on the columns that hold something and were never read, and on the lines skipped.</summary>
    public IEnumerable<string> Unused
    {
        get
        {
            if (UnusedColumns.Any())
            {
                yield return $"Did not use these columns of {_sheet.Source}: {string.Join(", ", UnusedColumns)}.";
            }

            if (_skippedLines.Count > 0)
            {
                var more =
                    _skippedLines.Count > MostLinesNamed ? $" and {_skippedLines.Count - MostLinesNamed} more" : "";
                var lines = string.Join(", ", _skippedLines.Take(MostLinesNamed));
                yield return $"Took these lines of {_sheet.Source} as a title or comments: {lines}{more}.";
            }
        }
    }

    /// <summary>Whether it has any of these columns.</summary>
    public bool Has(params ReadOnlySpan<string> names) => Find(names) >= 0;

    /// <summary>The first of these columns that it has, or -1.</summary>
    public int Find(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (_columnsByName.Contains(name))
            {
                return _columnsByName[name].First();
            }
        }

        return -1;
    }

    /// <summary>A column's heading, or its number if it has none.</summary>
    public string Describe(int column) => Headings[column].Length > 0 ? Headings[column] : $"column {column + 1}";

    /// <summary>Notes that a column has been read.</summary>
    public void MarkUsed(int column) => _isUsed[column] = true;

    private bool IsComment(string[] cells)
    {
        if (!cells[0].StartsWith('#'))
        {
            return false;
        }

        var standsAlone = cells.Skip(1).All(string.IsNullOrEmpty);
        return HashBeginsComment || standsAlone || cells[0].StartsWith("# ", StringComparison.Ordinal);
    }

    private void NoteFilledCells(string[] cells, SourceLocation at)
    {
        for (var column = 0; column < cells.Length; column++)
        {
            if (column < _isFilled.Length)
            {
                _isFilled[column] |= Row.IsFilledIn(cells[column]);
            }
            else if (cells[column].Length > 0)
            {
                throw new InputException(
                    at,
                    "This row has more cells than the header. Put quotes around any cell that holds the separator."
                );
            }
        }
    }
}
