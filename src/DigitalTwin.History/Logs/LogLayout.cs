using DigitalTwin.Model.Input;

namespace DigitalTwin.History;

/// <summary>What one row of a log says, still as text.</summary>
/// <param name="End">When what it reports was over. Null if the row does not say.</param>
internal readonly record struct LogText(string Component, string Status, string Time, string? End);

/// <summary>Knows where a log of one layout has its components, times and statuses. One for each table.</summary>
internal sealed class LogLayout
{
    /// <summary>Tells the user what a header must name.</summary>
    public const string ColumnsNeeded = "the columns time, component and status, or component, start and end";

    private static readonly string[] Components =
    [
        "component",
        "componentid",
        "hostname",
        "host",
        "device",
        "node",
        "element",
        "asset",
        "name",
        "id",
    ];
    private static readonly string[] Times =
    [
        "time",
        "eventtime",
        "timestamp",
        "datetime",
        "start",
        "starttime",
        "startdate",
        "started",
        "begin",
        "from",
        "downat",
        "failedat",
        "outagestart",
        "date",
    ];
    private static readonly string[] Ends =
    [
        "end",
        "endtime",
        "enddate",
        "ended",
        "recoverytime",
        "until",
        "to",
        "upat",
        "restored",
        "restoredat",
        "repaired",
        "repairedat",
        "outageend",
    ];
    private static readonly string[] Statuses = ["status", "state"];

    private readonly int _component;
    private readonly int _time;
    private readonly int _end;
    private readonly int _status;

    // These are -1 unless a date has a column of its own beside the time of day.
    private readonly int _date;
    private readonly int _endDate;

    public LogLayout(Table table)
    {
        _component = table.Find(Components);
        _time = table.Find(Times);
        _end = table.Find(Ends);
        _status = table.Find(Statuses);
        _date = table.Find("startdate", "date");
        _endDate = table.Find("enddate");
        DurationColumn = _end >= 0 ? -1 : Array.FindIndex(table.Names, IsDuration);
        IsZabbix = table.Has("recoverytime") && table.Has("problem");
        IsIcinga = IsOfIcinga(table.Names);
        table.HashBeginsComment = true;
    }

    /// <summary>Whether it is a monitor's export, which also has hosts that are not in the model.</summary>
    public bool IsOfMonitor => IsZabbix || IsIcinga;

    /// <summary>The column that says how long each outage lasted, or -1. It counts only without an end.</summary>
    public int DurationColumn { get; }

    private bool IsZabbix { get; }

    private bool IsIcinga { get; }

    public static bool IsHeader(string[] names)
    {
        var saysWhat = names.Intersect([.. Statuses, .. Ends]).Any() || IsOfIcinga(names) || names.Any(IsDuration);
        return saysWhat && names.Intersect(Components).Any() && names.Intersect(Times).Any();
    }

    /// <summary>Why a row of a monitor's export is no outage, or null if it may be one.</summary>
    public string? ReasonToSkip(Row row)
    {
        if (IsZabbix)
        {
            // Zabbix's own templates tag each problem with its scope. A full disk or a busy processor is no outage.
            var tags = row["tags"] ?? "";
            var hasOtherScope = tags.Contains("scope:") && !tags.Contains("scope: availability");
            return hasOtherScope ? "problems whose scope is not availability" : null;
        }

        if (!IsIcinga)
        {
            return null;
        }

        bool Says(string column, string word) =>
            row[column] is not { } cell || cell.Equals(word, StringComparison.OrdinalIgnoreCase);
        if (!Says("objecttype", "host") || !Says("eventtype", "state_change"))
        {
            return "events other than a host's change of state";
        }

        return Says("statestatetype", "hard") && IcingaState(row) is "0" or "1" ? null : "soft and pending states";
    }

    public LogText Read(Row row)
    {
        var endDate = _endDate >= 0 ? _endDate : _date;
        var end = row[_end] is null ? null : WithDate(row, endDate, _end);
        return new LogText(row[_component] ?? "", StatusOf(row), WithDate(row, _date, _time), end);
    }

    /// <summary>What Zabbix calls the problem in a row. Null for other layouts.</summary>
    public string? ProblemOf(Row row) => IsZabbix ? row["problem"] : null;

    private static bool IsDuration(string name) => name.StartsWith("duration", StringComparison.Ordinal);

    private static bool IsOfIcinga(string[] names) =>
        names.Contains("statehardstate") || names.Contains("statesoftstate");

    private static string? IcingaState(Row row) => row["statehardstate", "statesoftstate"];

    private static string WithDate(Row row, int dateColumn, int timeColumn)
    {
        const int LongestTimeOfDay = 11;
        var time = row[timeColumn] ?? "";
        var lacksDate =
            dateColumn >= 0 && dateColumn != timeColumn && time.Contains(':') && time.Length <= LongestTimeOfDay;
        return lacksDate ? $"{row[dateColumn]?.Replace(" 00:00:00", "")} {time}" : time;
    }

    private string StatusOf(Row row)
    {
        if (IsIcinga)
        {
            return IcingaState(row) == "0" ? "up" : "down";
        }

        // In a table of outages, a status such as "resolved" is that of the ticket, and not of the component.
        var listsOutages = _end >= 0 || DurationColumn >= 0;
        var status = row[_status] ?? "";
        var isOfTicket = status.ToLowerInvariant() is "" or "resolved" or "closed" or "problem" or "open" or "ongoing";
        return listsOutages && (isOfTicket || IsZabbix) ? "down" : status;
    }
}
