namespace DigitalTwin.Model.Input;

/// <summary>One row of a table. Reading a cell counts its column as used.</summary>
/// <param name="Cells">The trimmed cells, which may be fewer than the columns.</param>
internal readonly record struct Row(Table Table, string[] Cells, SourceLocation At)
{
    /// <summary>The cell of the first of these columns that is filled in, or null if none is.</summary>
    /// <param name="names">As <see cref="CsvTable.Simplify"/> leaves them.</param>
    public string? this[params ReadOnlySpan<string> names]
    {
        get
        {
            foreach (var name in names)
            {
                if (this[Table.Find(name)] is { } cell)
                {
                    return cell;
                }
            }

            return null;
        }
    }

    /// <summary>The cell in a column, or null if it is not filled in or the column is -1.</summary>
    public string? this[int column]
    {
        get
        {
            if (column < 0 || column >= Cells.Length || !IsFilledIn(Cells[column]))
            {
                return null;
            }

            Table.MarkUsed(column);
            return Cells[column];
        }
    }

    /// <summary>NetBox and others write an empty cell as a dash.</summary>
    public static bool IsFilledIn(string cell) => cell is not ("" or "-" or "—");
}
