using System.Collections.Concurrent;
using System.CommandLine;
using static DigitalTwin.Commands.CommandRunner;

namespace DigitalTwin.Host.Commands;

/// <summary>A stretch of history. It is never empty.</summary>
internal readonly record struct HistoryWindow(DateTimeOffset From, DateTimeOffset To);

/// <summary>The options that choose a history and a window in it.</summary>
internal sealed class HistoryOptions
{
    private readonly Option<string?> _dataFolder = new("--data")
    {
        HelpName = "DIR",
        Description = "Read the journal in this folder. The twin may be running.",
    };
    private readonly Option<InfluxTarget?> _influx = InfluxOption("Read InfluxDB.");
    private readonly Option<string?> _outageLog = new("--events")
    {
        HelpName = "FILE",
        Description = "Read an outage log (.csv or .xlsx) of events or outages, or an export of Zabbix or Icinga.",
    };
    private readonly Option<DatesOption?> _dateOrder = Parsed<DatesOption?>(
        "--dates",
        "dmy|mdy",
        "Whether the log's 01/02/2026 has the day or the month first.",
        text => Parse.Choice<DatesOption>(text)
    );
    private readonly Option<string?> _from = new("--from")
    {
        HelpName = "TIME",
        Description = "The window's start, such as 2026-03-01T10:00Z or now-7d. Default: the history's.",
    };
    private readonly Option<string?> _to = new("--to")
    {
        HelpName = "TIME",
        Description = "The window's end. Default: the history's.",
    };

    private enum DatesOption
    {
        Dmy,
        Mdy,
    }

    public static Option<InfluxTarget?> InfluxOption(string description) =>
        Parsed<InfluxTarget?>("--influx", "URL", description, text =>
            InfluxTarget.Parse(text, Environment.GetEnvironmentVariable)
        );

    public void AddTo(Command command) => command.AddOptions(_dataFolder, _influx, _outageLog, _dateOrder, _from, _to);

    /// <summary>Opens the one history that was named. The caller disposes of it, if it is disposable.</summary>
    /// <exception cref="InputException">None was named, or several were.</exception>
    public IHistory Open(ParseResult parsed, CompiledModel model)
    {
        var folder = parsed.GetValue(_dataFolder);
        var influx = parsed.GetValue(_influx);
        var outageLog = parsed.GetValue(_outageLog);
        return (folder, influx, outageLog) switch
        {
            (not null, null, null) => OpenJournal(folder, parsed),
            (null, not null, null) => new InfluxHistory(influx, model.Source.Site),
            (null, null, not null) => OpenOutageLog(outageLog, parsed, model),
            _ => throw new InputException(
                "Say where the history is with exactly one of --data DIR, --influx URL and --events FILE."
            ),
        };
    }

    /// <summary>Takes each end from the command line, or else from the scenario, or else from the history.</summary>
    /// <exception cref="InputException">An end is not known, or the window is empty.</exception>
    public HistoryWindow ReadWindow(ParseResult parsed, TwinModel model, IHistory history, WhatIf? scenario = null)
    {
        var now = DateTimeOffset.UtcNow;
        var from = Parse.Time("--from", parsed.GetValue(_from), model, now) ?? scenario?.From ?? history.Extent()?.From;
        var to = Parse.Time("--to", parsed.GetValue(_to), model, now) ?? scenario?.To ?? history.Extent()?.To;
        if (from is null || to is null)
        {
            throw new InputException("The history is empty, so the window is not known. Give --from and --to.");
        }

        if (from >= to)
        {
            var start = Words.Time(from.Value, model.TimeZone);
            var end = Words.Time(to.Value, model.TimeZone);
            throw new InputException($"The window from {start} to {end} is empty. Give a --to after --from.");
        }

        return new HistoryWindow(from.Value, to.Value);
    }

    private static JournalFile OpenJournal(string folder, ParseResult parsed)
    {
        // A replay may read an entry more than once, and on more than one thread.
        var told = new ConcurrentDictionary<long, bool>();
        void Warn(long id)
        {
            if (told.TryAdd(id, true))
            {
                parsed.InvocationConfiguration.Error.WriteLine(
                    $"warning: Entry {id} of the journal in '{folder}' is damaged, and is left out. "
                        + "See 'gridtwin check'."
                );
            }
        }

        return new JournalFile(folder) { SkipDamagedEntry = Warn };
    }

    private OutageLog OpenOutageLog(string path, ParseResult parsed, CompiledModel model)
    {
        var order = parsed.GetValue(_dateOrder) switch
        {
            DatesOption.Dmy => DateOrder.DayFirst,
            DatesOption.Mdy => DateOrder.MonthFirst,
            _ => DateOrder.Unsettled,
        };
        var log = new OutageLog(path, model, order);
        foreach (var note in log.Notes)
        {
            parsed.InvocationConfiguration.Error.WriteLine($"note: {note}");
        }

        return log;
    }
}
