using DigitalTwin.Model.Input;

namespace DigitalTwin.History;

/// <summary>Reads the file of an <see cref="OutageLog"/>, once, and collects its faults.</summary>
/// <param name="givenOrder">If it is unsettled, the dates in the file decide.</param>
internal sealed class OutageLogReader(string path, CompiledModel model, DateOrder givenOrder)
{
    private const int MostFaultyRows = 50;
    private const int MostNamed = 8;
    private const int DigitsOfYear = 4;

    private static readonly (string, ReportStatus)[] Statuses =
    [
        ("up", ReportStatus.Up),
        ("down", ReportStatus.Down),
        ("corrupt", ReportStatus.Corrupt),
    ];

    private readonly DiagnosticBag _diagnostics = new();
    private readonly OutageSequence _sequence = new();
    private readonly Dictionary<string, int> _skippedByReason = [];
    private readonly SortedSet<string> _unknownHosts = new(StringComparer.Ordinal);
    private readonly SortedSet<string> _problems = new(StringComparer.Ordinal);
    private readonly ILookup<string, string> _idsInAnyCase = model.Components.ToLookup(
        known => known.Id,
        known => known.Id,
        StringComparer.OrdinalIgnoreCase
    );

    // Settling the order of day and month may take a pass over the file, which most files never need.
    private Lazy<DateOrder> _dateOrder = new(givenOrder);

    /// <summary>Sentences on what was not used. They are complete once the file has been read.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>The changes in order of time.</summary>
    /// <exception cref="InputException">With the faults in the file.</exception>
    public OutageRow[] Read()
    {
        var file = TableFile.Read(path, LogLayout.IsHeader, LogLayout.ColumnsNeeded);
        if (givenOrder == DateOrder.Unsettled)
        {
            _dateOrder = new(() => Timestamps.OrderOf(file.Rows.SelectMany(row => row.Cells)));
        }

        foreach (var table in file.Tables)
        {
            ReadTable(table);
        }

        if (_diagnostics.HasErrors)
        {
            throw new InputException(_diagnostics.InFileOrder());
        }

        Notes.AddRange(
            _skippedByReason.Select(skipped => $"Skipped {Words.Count(skipped.Value, "row")} of {path}: {skipped.Key}.")
        );
        NoteAny("Skipped the hosts that the model lacks", _unknownHosts);
        NoteAny("Took these problems as outages", _problems);
        Notes.AddRange(file.Unused);
        return _sequence.ToChanges();
    }

    private void NoteAny(string words, SortedSet<string> names)
    {
        if (names.Count > 0)
        {
            Notes.Add($"{words}: {Words.List([.. names], MostNamed)}.");
        }
    }

    private void ReadTable(Table table)
    {
        var layout = new LogLayout(table);
        var faultyRows = 0;
        foreach (var row in table.Rows)
        {
            if (layout.ReasonToSkip(row) is { } reason)
            {
                _skippedByReason[reason] = _skippedByReason.GetValueOrDefault(reason) + 1;
                continue;
            }

            faultyRows += TryAdd(row, layout) ? 0 : 1;
            if (faultyRows == MostFaultyRows)
            {
                return;
            }
        }
    }

    // Returns false if the row has a fault, which is then noted.
    private bool TryAdd(Row row, LogLayout layout)
    {
        var text = layout.Read(row);
        var component = FindComponent(text.Component);
        if (component is null && layout.IsOfMonitor)
        {
            _unknownHosts.Add(text.Component);
            return true;
        }

        var status = new Value(text.Status, row.At, "status", _diagnostics).AsChoice(Statuses);
        if (ParseTime(text.Time, row.At) is not { } time || status is null)
        {
            return false;
        }

        if (component is null)
        {
            var ids = model.Components.Select(known => known.Id);
            var remedy = Spelling.Suggest(text.Component, ids, "Add it to the model, or remove the row.");
            _diagnostics.Error(row.At, $"The model has no component '{text.Component}'. {remedy}");
            return false;
        }

        if (layout.ProblemOf(row) is { } problem)
        {
            _problems.Add(problem);
        }

        var change = new OutageRow(time, component, status.Value);
        var hasEnd = text.End is not null || row[layout.DurationColumn] is not null;
        if (!hasEnd || status == ReportStatus.Up)
        {
            _sequence.AddEvent(change);
            return true;
        }

        var end = text.End is null ? time + ParseDuration(row, layout.DurationColumn) : ParseTime(text.End, row.At);
        if (end < time)
        {
            _diagnostics.Error(row.At, "This outage ends before it begins. Correct its start or its end.");
        }
        else if (end is not null)
        {
            _sequence.AddOutage(change, end.Value);
        }

        return end >= time;
    }

    private TimeSpan? ParseDuration(Row row, int column)
    {
        var cell = row[column]!;
        var unitOfColumn = row.Table.Names[column]["duration".Length..] switch
        {
            "h" or "hours" => "h",
            "min" or "minutes" => "min",
            "s" or "seconds" => "s",
            _ => "",
        };
        var text = char.IsAsciiDigit(cell[^1]) ? cell + unitOfColumn : cell;
        var duration = new Value(text, row.At, "duration", _diagnostics).AsDuration(zeroAllowed: true);

        // No log covers more, and a time must stay within the calendar.
        const double MostHours = 100 * Duration.HoursPerYear;
        return duration is { } given ? TimeSpan.FromHours(Math.Min(given.Hours, MostHours)) : null;
    }

    private DateTimeOffset? ParseTime(string text, SourceLocation at)
    {
        var beginning = text.AsSpan(0, Math.Min(DigitsOfYear, text.Length));
        var beginsWithYear = !beginning.ContainsAnyExceptInRange('0', '9');
        var order = beginsWithYear ? DateOrder.Unsettled : _dateOrder.Value;
        var isValid = Timestamps.TryParse(text, model.Source.TimeZone, out var time, out var problem, order);
        if (isValid)
        {
            return time;
        }

        if (problem.Contains(Timestamps.Ambiguous))
        {
            problem = $"'{text}' {Timestamps.Ambiguous}. Say which with --dates dmy or --dates mdy.";
        }

        _diagnostics.Error(at, problem);
        return null;
    }

    // Spreadsheets change letter case. It is ignored only where that leaves no doubt.
    private string? FindComponent(string id)
    {
        var index = model.IndexOf(id);
        if (index >= 0)
        {
            return model.Components[index].Id;
        }

        return _idsInAnyCase[id].ToArray() is [var only] ? only : null;
    }
}
