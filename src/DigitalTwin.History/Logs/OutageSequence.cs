namespace DigitalTwin.History;

/// <summary>A change of one component in an outage log.</summary>
/// <param name="Component">Its id, spelt as in the model.</param>
internal readonly record struct OutageRow(DateTimeOffset Time, string Component, ReportStatus Status);

/// <summary>Puts the events and outages of a log, which may come in any order, into one sequence of changes.</summary>
/// <remarks>
/// Outages may overlap, so a component is down while any of them, or its last event, says so. Logs are often kept to
/// the minute, and the order of their rows says nothing. So where a component goes both down and up at one time, it is
/// taken to have left the state that it was in, and come back to it.
/// </remarks>
internal sealed class OutageSequence
{
    private readonly List<Mark> _marks = [];

    private enum MarkKind
    {
        Start,
        Event,
        End,
    }

    public void AddEvent(OutageRow row) => _marks.Add(new Mark(row, MarkKind.Event));

    public void AddOutage(OutageRow start, DateTimeOffset end)
    {
        _marks.Add(new Mark(start, MarkKind.Start));
        _marks.Add(new Mark(start with { Time = end }, MarkKind.End));
    }

    /// <summary>One change for each event, and each start and end of an outage, in order of time.</summary>
    public OutageRow[] ToChanges()
    {
        var marks = _marks.OrderBy(mark => mark.Row.Time).ToArray();
        Dictionary<string, Condition> conditions = [];
        var changes = new OutageRow[marks.Length];
        var endOfInstant = 0;
        for (var index = 0; index < marks.Length; index++)
        {
            if (index == endOfInstant)
            {
                endOfInstant = OrderInstant(marks, index, conditions);
            }

            var row = marks[index].Row;
            var condition = conditions.GetValueOrDefault(row.Component, Condition.Up).After(marks[index]);
            conditions[row.Component] = condition;
            changes[index] = row with { Status = condition.Status };
        }

        return changes;
    }

    // Sorts the marks that have the time of the first, and returns the index of the next later one.
    private static int OrderInstant(Mark[] marks, int first, Dictionary<string, Condition> conditions)
    {
        var end = first + 1;
        while (end < marks.Length && marks[end].Row.Time == marks[first].Row.Time)
        {
            end++;
        }

        bool ComesBack(Mark mark) =>
            mark.Row.Status == conditions.GetValueOrDefault(mark.Row.Component, Condition.Up).LastEvent;
        if (end > first + 1)
        {
            marks[first..end].OrderBy(mark => mark.Kind).ThenBy(ComesBack).ToArray().CopyTo(marks, first);
        }

        return end;
    }

    private readonly record struct Mark(OutageRow Row, MarkKind Kind);

    /// <param name="Down">How many outages hold it down.</param>
    /// <param name="Corrupt">How many hold it corrupt.</param>
    private readonly record struct Condition(ReportStatus LastEvent, int Down, int Corrupt)
    {
        public static Condition Up => new(ReportStatus.Up, Down: 0, Corrupt: 0);

        public ReportStatus Status
        {
            get
            {
                if (Down > 0 || LastEvent == ReportStatus.Down)
                {
                    return ReportStatus.Down;
                }

                return Corrupt > 0 ? ReportStatus.Corrupt : LastEvent;
            }
        }

        public Condition After(Mark mark)
        {
            var added = mark.Kind == MarkKind.Start ? 1 : -1;
            return (mark.Kind, mark.Row.Status) switch
            {
                (MarkKind.Event, var status) => this with { LastEvent = status },
                (_, ReportStatus.Corrupt) => this with { Corrupt = Corrupt + added },
                _ => this with { Down = Down + added },
            };
        }
    }
}
