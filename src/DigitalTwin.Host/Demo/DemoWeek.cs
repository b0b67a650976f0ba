using DigitalTwin.Edge.Simulation;
using DigitalTwin.Host.Server;
using Microsoft.Extensions.Logging.Abstractions;

namespace DigitalTwin.Host.Demo;

/// <summary>Gives the demo a past: a simulated week, run through the real twin on a clock of its own.</summary>
/// <remarks>All hours here count from midnight UTC, seven days ago.</remarks>
internal sealed class DemoWeek
{
    // The twin is off for a while, so that the replay has a gap to show.
    private const double TwinOffHour = 98;
    private const double TwinBackHour = 100.5;

    // The window of the saved scenario, around the fifth evening.
    private const double IncidentFromHour = 104;
    private const double IncidentToHour = 128;

    // Each change is reported again this much later, which is long enough for its alarm to be raised or cleared.
    private const double AlarmDelayHours = 0.01;

    // The crew reaches a fault, and gives its estimate, this long after it began.
    private const double TravelHours = 0.75;

    // Between changes the agents report every three hours. So many reports span the seven days and today.
    private const double RoutineReportHours = 3;
    private const int RoutineReports = 64;

    private const double MillisecondsPerHour = 3_600_000;

    private readonly DemoStory _story;
    private readonly DateTimeOffset _midnight;
    private readonly SettableClock _clock;
    private readonly SimulatedField _field;
    private readonly TwinCore _twin;

    private DemoWeek(CompiledModel model, DemoStory story, SqliteJournal journal, DateTimeOffset midnight)
    {
        _story = story;
        _midnight = midnight;
        _clock = new SettableClock { Now = midnight };
        _field = new SimulatedField(model.Source);
        _twin = new TwinCore(model, journal, _clock, new Refusals(NullLogger.Instance, _clock));
    }

    /// <summary>Writes the week and a saved scenario. Does nothing if the folder has a history already.</summary>
    public static void Write(CompiledModel model, DemoStory story, string folder, DateTimeOffset now)
    {
        using var journal = new SqliteJournal(folder);
        if (journal.LastId > 0)
        {
            return;
        }

        var midnight = new DateTimeOffset(now.UtcDateTime.Date.AddDays(-7));
        new DemoWeek(model, story, journal, midnight).PlayUntil(now);

        var incident = new WhatIf([])
        {
            Name = story.IncidentName,
            From = midnight.AddHours(IncidentFromHour),
            To = midnight.AddHours(IncidentToHour),
        };
        new ScenarioStore(ServerSettings.ScenariosIn(folder)).Save(incident);
    }

    private void PlayUntil(DateTimeOffset end)
    {
        foreach (var hour in ReportingHours(end))
        {
            Play(hour);
        }

        _twin.Stop();
        _twin.Commit();
    }

    /// <summary>The hours at which the twin hears from the agents, in order. The last is the end.</summary>
    private IEnumerable<double> ReportingHours(DateTimeOffset end)
    {
        List<double> hours = [TwinOffHour, TwinBackHour];
        foreach (var fault in _story.Week)
        {
            hours.AddRange(fault.FromHour, fault.FromHour + AlarmDelayHours);
            hours.AddRange(fault.ToHour, fault.ToHour + AlarmDelayHours);
            hours.Add(fault.FromHour + TravelHours);
        }

        hours.AddRange(Enumerable.Range(0, RoutineReports).Select(report => report * RoutineReportHours));
        hours.RemoveAll(hour => hour is > TwinOffHour and < TwinBackHour);
        hours.RemoveAll(hour => _midnight.AddHours(hour) >= end);
        hours.Add((end - _midnight).TotalHours);
        return hours.Distinct().Order();
    }

    private void Play(double hour)
    {
        _clock.Now = _midnight.AddMilliseconds(Math.Round(hour * MillisecondsPerHour));
        foreach (var fault in _story.Week)
        {
            var isPresent = fault.FromHour <= hour && hour < fault.ToHour;
            _field.Set(fault.Component, isPresent ? fault.Condition : Condition.Up);
        }

        if (hour == TwinBackHour)
        {
            _twin.WasPausedFor(TimeSpan.FromHours(TwinBackHour - TwinOffHour));
        }

        foreach (var agent in _field.Agents)
        {
            _twin.Receive(agent.Id, new HealthMessage(_field.Reports(agent)));
        }

        _twin.Tick();
        AcknowledgeClearedAlarms();
        EnterEstimates(hour);
    }

    private void EnterEstimates(double hour)
    {
        foreach (var fault in _story.Week.Where(fault => fault.FromHour + TravelHours == hour))
        {
            if (fault.ExpectedBackHour is { } back)
            {
                new CrewEstimate(AfterSeconds: 0, fault.Component, BackInHours: back - hour).Enter(_twin);
            }
        }
    }

    // Otherwise the visitor would be met by a week of old alarms.
    private void AcknowledgeClearedAlarms()
    {
        var snapshot = _twin.Publish();
        foreach (var alarm in snapshot.Alarms.Where(alarm => !alarm.Active))
        {
            _twin.Alarms.Acknowledge(alarm.Id, new Signature(DemoStory.Operator, _clock.Now, Comment: null));
        }
    }

    private sealed class SettableClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override DateTimeOffset GetUtcNow() => Now;

        public override long GetTimestamp() => Now.UtcTicks;
    }
}
