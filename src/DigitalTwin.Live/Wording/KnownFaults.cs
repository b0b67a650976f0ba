namespace DigitalTwin.Live;

/// <summary>All that is wrong in one snapshot, in the order in which a <see cref="Briefing"/> tells it.</summary>
internal sealed class KnownFaults
{
    private readonly Snapshot _snapshot;

    public KnownFaults(Snapshot snapshot)
    {
        _snapshot = snapshot;
        var standing = snapshot.Alarms.Where(alarm => alarm is { Active: true, Hold: null });
        Alarms = [.. standing.OrderByDescending(alarm => alarm.Priority)];

        var roots = new RootCauses(snapshot);
        Ids = [.. roots.FaultIds];
        Derated = [.. DeratedUnits(snapshot, Ids)];
        Advice = AdviceFor(snapshot, [.. Ids, .. Derated.Select(view => view.Id)]);
        var inServiceFirst = roots.Among([]).OrderBy(IsOutOfService);
        Causes = [.. inServiceFirst.ThenByDescending(RestoredMw).ThenBy(PlaceInAdvice).ThenByDescending(Gravity)];
    }

    /// <summary>Of the components that are down, corrupt, or so slow that a service suffers.</summary>
    public HashSet<string> Ids { get; }

    /// <summary>Those faults, the nodes on battery and the hazards. What costs most load comes first.</summary>
    public Cause[] Causes { get; }

    /// <summary>The generators that run, but are reported to give less than they could.</summary>
    public ComponentView[] Derated { get; }

    /// <summary>The alarms that stand and are not kept quiet, gravest first.</summary>
    public Alarm[] Alarms { get; }

    /// <summary>Null while there is none for the present faults.</summary>
    public AdviceSheet? Advice { get; }

    /// <summary>The repairs that matter, best first. Empty while there is no advice.</summary>
    public IEnumerable<AdviceLine> Repairs => (Advice?.Repairs.Groups ?? []).SelectMany(group => group);

    public bool Any => Causes.Length > 0 || Derated.Length > 0 || _snapshot.Discharging is not null;

    public IEnumerable<Alarm> AlarmsOfAgentsAndTwin =>
        Alarms.Where(alarm => alarm.Key.Split('/')[0] is "agent" or "agents" or "twin");

    // A hold that has an end is a shelved alarm instead.
    public bool IsOutOfService(Cause cause) => _snapshot.Holds.Any(hold => hold.Key == cause.Key && hold.Until is null);

    // The engine knows which readings mean a derating, since it advises a repair for them.
    private static IEnumerable<ComponentView> DeratedUnits(Snapshot snapshot, HashSet<string> faults)
    {
        var advised = (snapshot.Advice?.Advice.Repairs ?? []).SelectMany(repair => repair.Components).Except(faults);
        return advised
            .Select(snapshot.Model.IndexOf)
            .Where(index => snapshot.Model.Components[index] is Generator)
            .Select(index => snapshot.Components[index])
            .Where(view => view.UnitsDown > 0 || view.State is not null || view.PowerMw is not null);
    }

    // Advice lags behind the state, but still holds if it is about the very same faults.
    private static AdviceSheet? AdviceFor(Snapshot snapshot, HashSet<string> faults)
    {
        if (snapshot.Advice is not { } tagged)
        {
            return null;
        }

        var advised = tagged.Advice.Repairs.SelectMany(repair => repair.Components);
        return tagged.Revision == snapshot.Revision || faults.SetEquals(advised) ? AdviceSheet.Of(snapshot) : null;
    }

    private double RestoredMw(Cause cause) =>
        Repairs.Where(repair => repair.Components.Contains(cause.Subject)).Max(repair => (double?)repair.RestoredMw)
        ?? 0;

    private int PlaceInAdvice(Cause cause) =>
        Repairs.TakeWhile(repair => !repair.Components.Contains(cause.Subject)).Count();

    // Before an alarm is raised, a fault that degrades a service still comes before one that does not.
    private (Priority? OfAlarm, bool HarmsService) Gravity(Cause cause) =>
        (
            Array.Find(Alarms, alarm => alarm.Key == cause.Key)?.Priority,
            _snapshot.Services.Any(service => service.Causes.Contains(cause.Subject))
        );
}
