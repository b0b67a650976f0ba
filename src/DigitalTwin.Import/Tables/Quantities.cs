namespace DigitalTwin.Import.Tables;

/// <summary>Reads times and rates from a row, with the unit in the cell or in the column's heading.</summary>
internal static class Quantities
{
    /// <summary>The words by which a heading or a cell can give a unit, by that unit in a model file.</summary>
    private static readonly Dictionary<string, string[]> WordsByUnit = new()
    {
        ["ms"] = ["ms", "msec", "millisecond", "milliseconds"],
        ["s"] = ["s", "sec", "secs", "second", "seconds"],
        ["min"] = ["min", "mins", "minute", "minutes"],
        ["h"] = ["h", "hr", "hrs", "hour", "hours"],
        ["d"] = ["d", "day", "days"],
        ["y"] = ["y", "a", "yr", "yrs", "year", "years", "annum"],
    };

    /// <summary>What may stand between a quantity's name and its unit, as in "MTTR in hours" or "rate (1/y)".</summary>
    private static readonly string[] Joints = ["", "in", "per", "1", "f", "failures", "failuresper", "occ"];

    private static readonly string[] MttfNames = ["mttf", "mtbf", "meantimetofailure", "meantimebetweenfailures"];
    private static readonly string[] MttrNames = ["mttr", "repairtime", "meantimetorepair"];
    private static readonly string[] RateNames = ["failurerate"];

    /// <summary>
    /// Whether a column, by its simplified name, says how often something fails or how long a repair takes.
    /// </summary>
    public static bool IsFailureData(string column) =>
        MttfNames.Concat(MttrNames).Concat(RateNames).Any(name => column.StartsWith(name, StringComparison.Ordinal));

    /// <summary>A time as a model file needs it, from the first column of such a name that is filled in.</summary>
    /// <exception cref="InputException">A heading has a unit that is not known.</exception>
    public static string? Time(this Row row, params string[] names) => Read(row, names, prefixOfUnit: "");

    /// <summary>The row's failure data, as keys for <see cref="Draft.Map"/>.</summary>
    /// <remarks>An entry may not have both a mean time and its rate, so each that is given removes the other.</remarks>
    public static (string Key, object? Value)[] FailureKeys(this Row row)
    {
        List<(string Key, object? Value)> keys = [];
        if (row.Time(MttfNames) is { } mttf)
        {
            keys.Add(("mttf", mttf));
            keys.Add(("failureRate", Draft.RemoveKey));
        }
        else if (Read(row, RateNames, prefixOfUnit: "/") is { } failureRate)
        {
            keys.Add(("mttf", Draft.RemoveKey));
            keys.Add(("failureRate", failureRate));
        }

        if (row.Time(MttrNames) is { } mttr)
        {
            keys.Add(("mttr", mttr));
            keys.Add(("repairRate", Draft.RemoveKey));
        }

        return [.. keys];
    }

    private static string? Read(Row row, string[] names, string prefixOfUnit)
    {
        foreach (var name in names)
        {
            foreach (var (column, heading) in row.Table.Names.Index())
            {
                var isFilledIn = column < row.Cells.Length && Row.IsFilledIn(row.Cells[column]);
                if (!isFilledIn || !heading.StartsWith(name, StringComparison.Ordinal))
                {
                    continue;
                }

                var rest = heading[name.Length..];
                var unit = UnitAfterJoint(rest);
                if (unit is not null || rest.Length == 0)
                {
                    return WithUnit(row[column]!, unit, prefixOfUnit);
                }

                // A column such as "MTTR source" holds words, and is merely not used.
                if (char.IsAsciiDigit(row.Cells[column][0]))
                {
                    throw new InputException(
                        row.Table.At,
                        $"The unit of the column '{row.Table.Headings[column]}' is not known. "
                            + "Head it as in \"MTTR (h)\", "
                            + $"with one of {string.Join(", ", WordsByUnit.Keys)}, or rename it if it is "
                            + "not to be used."
                    );
                }
            }
        }

        return null;
    }

    private static string? UnitAfterJoint(string text) =>
        Joints
            .Where(joint => text.StartsWith(joint, StringComparison.Ordinal))
            .Select(joint => UnitCalled(text[joint.Length..]))
            .FirstOrDefault(unit => unit is not null);

    private static string? UnitCalled(string word) =>
        WordsByUnit.FirstOrDefault(unit => unit.Value.Contains(word, StringComparer.OrdinalIgnoreCase)).Key;

    // What cannot be read is left as it is, for the model's check to refuse at its line.
    private static string WithUnit(string cell, string? unitOfColumn, string prefixOfUnit)
    {
        var text = Numbers.WithDecimalPoint(string.Concat(cell.Where(letter => !char.IsWhiteSpace(letter))));
        var endOfNumber = text.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        var ownUnit = text[endOfNumber..];
        if (ownUnit.Length == 0)
        {
            return unitOfColumn is null ? text : text + prefixOfUnit + unitOfColumn;
        }

        return UnitCalled(ownUnit) is { } unit ? text[..endOfNumber] + unit : text;
    }
}
