namespace DigitalTwin.Import.Pandapower;

/// <summary>
/// Hands out a network's elements with their ids for the model, and remembers which tables were asked for, so that the
/// user can be told of the others.
/// </summary>
internal sealed class ElementTables
{
    private readonly Network _network;
    private readonly Draft _draft;
    private readonly HashSet<string> _usedTables = [];
    private readonly Dictionary<string, Element> _busesByIndex;

    public ElementTables(Network network, Draft draft)
    {
        _network = network;
        _draft = draft;
        _busesByIndex = All("bus").DistinctBy(bus => bus.Index).ToDictionary(bus => bus.Index);
    }

    /// <summary>Every bus, whether in service or not.</summary>
    public IEnumerable<Element> Buses => _busesByIndex.Values;

    /// <summary>All rows of a table. One that the file lacks has none.</summary>
    public Element[] All(string table)
    {
        var elements = _network.Tables.GetValueOrDefault(table, []);
        if (_usedTables.Add(table))
        {
            UseNamesAsIds(elements);
        }

        return elements;
    }

    /// <summary>The rows of a table that are in service. The others are noted as dropped.</summary>
    public Element[] InService(string table)
    {
        var elements = All(table);
        foreach (var element in elements.Where(element => !element.IsInService))
        {
            _draft.Note("Dropped what is out of service", element.Id);
        }

        return Array.FindAll(elements, element => element.IsInService);
    }

    /// <summary>The bus that one of an element's columns refers to.</summary>
    /// <exception cref="InputException">There is no such bus.</exception>
    public Element BusOf(Element element, string column)
    {
        var index = element.Text(column);
        if (!_busesByIndex.TryGetValue(index, out var bus))
        {
            throw Draft.Refusal(
                _network.Location,
                $"Row {element.Index} of '{element.Table}' names the bus {index}, which does not exist. "
                    + "Correct it in pandapower."
            );
        }

        return bus;
    }

    /// <summary>
    /// Notes as dropped each table that has rows, but has not been asked for, and the unused columns of the others.
    /// </summary>
    public void NoteUnusedTables()
    {
        foreach (var (name, rows) in _network.Tables)
        {
            if (rows.Length > 0 && !_usedTables.Contains(name))
            {
                _draft.Note("Dropped these tables", $"{name} ({rows.Length})");
            }
            else
            {
                _draft.NoteAll($"Did not use these columns of '{name}'", UnusedColumns(rows));
            }
        }
    }

    private static IEnumerable<string> UnusedColumns(Element[] rows)
    {
        var cells = rows.SelectMany(row => row.Cells);
        var filled = cells
            .Where(cell => cell.Value.ValueKind != System.Text.Json.JsonValueKind.Null)
            .Select(cell => cell.Key);
        return filled.Except(rows.SelectMany(row => row.AskedColumns));
    }

    /// <summary>A table's names become its ids only if all of them differ, and each is more than a number.</summary>
    private static void UseNamesAsIds(Element[] elements)
    {
        var names = Array.ConvertAll(elements, element => Nfc.Of(element.Text("name").Trim()));
        var areDistinct = names.Distinct().Count() == names.Length;
        var areWords = names.All(name => name.Any(char.IsLetter) && !name.Any(char.IsControl));
        if (!areDistinct || !areWords)
        {
            return;
        }

        foreach (var (element, name) in elements.Zip(names))
        {
            element.Id = name;
        }
    }
}
