namespace DigitalTwin.Model.Input;

/// <summary>A CSV file or one sheet of a workbook, before its header is known.</summary>
/// <param name="Source">Its name in messages.</param>
/// <param name="Rows">Those that are not empty. Each enumeration may parse them again.</param>
/// <param name="Separator">Null for a workbook.</param>
internal sealed record Sheet(string Source, IEnumerable<SheetRow> Rows, char? Separator);

/// <summary>
/// A row, with its line or its number as a spreadsheet shows it, and its cells as trimmed text in NFC.
/// </summary>
/// <param name="HasOpenQuote">Whether a quote in it is not closed, and so has swallowed the lines below.</param>
internal readonly record struct SheetRow(int Number, string[] Cells, bool HasOpenQuote = false);
