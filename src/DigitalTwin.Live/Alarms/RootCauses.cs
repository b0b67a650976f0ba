namespace DigitalTwin.Live;

/// <summary>
/// Finds what lies at the root of a condition in one snapshot. Lists of causes have the likeliest first.
/// </summary>
internal sealed class RootCauses(Snapshot snapshot)
{
    /// <summary>The part of the twin that is in trouble while states cannot be solved.</summary>
    public const string PowerFlow = "power flow";

    private const int MostCauses = 200;

    // A fault is a main cause of lost load if its repair restores this share of what the best one does.
    private const double LeastShareOfMainCause = 0.5;

    // This many agents that fall silent together share one alarm.
    private const int FewestSilentTogether = 3;
    private const int MostAgentsNamed = 12;

    private readonly Dictionary<string, Cause> _silenceGroupCauses = [];

    /// <summary>Whether any component is down or corrupt as last known, or so slow that a service suffers.</summary>
    public bool AnyFault => Faults.Length > 0;

    /// <summary>Whether any component is unreachable or unknown.</summary>
    public bool AnyDoubt { get; } = snapshot.Components.Any(view => view.IsInDoubt);

    /// <summary>The ids of the faulty components, newest fault first.</summary>
    public IEnumerable<string> FaultIds => Faults.Select(view => view.Id);

    private ILookup<string?, string> AgentsBySilenceGroup =>
        field ??= snapshot.Agents.ToLookup(agent => agent.SilenceGroup, agent => agent.Id);

    /// <summary>The ids of the switches whose reported positions no fault explains.</summary>
    private HashSet<string> HeldSwitches => field ??= FindHeldSwitches();

    private ComponentView[] Faults => field ??= FindFaults();

    /// <summary>
    /// By component of the communication network: whether some host or control centre has a working path to it.
    /// </summary>
    private bool[] Reached => field ??= FindReached();

    /// <summary>The cause of a trouble in a part of the twin itself.</summary>
    public static Cause OfTrouble(string part)
    {
        var action = part switch
        {
            PowerFlow => "Check the model's branches.",
            TwinParts.Clock => "Check that the time of the twin's machine is right.",
            TwinParts.StoredHistory => "Check the disk, and run 'gridtwin check' on the data folder.",
            TwinParts.Partner or TwinParts.PartnerHistory => "Check the other twin, and the network between the two.",
            TwinParts.AgentNames => "Stop one of them, or give it another name.",
            TwinParts.Watchdog or TwinParts.ProjectionLoop => "See the twin's log. Restart the twin if this lasts.",
            _ => $"See the twin's log, and restore the {part}.",
        };
        return new Cause($"twin/{part}", part, Text: "", action);
    }

    /// <summary>What stands in for the cause of a condition that no fault explains.</summary>
    public static Cause Unexplained(string subject)
    {
        const string Action = "No fault explains this. Review the model, and the failures that would hurt next.";
        return new Cause($"figure/{subject}", subject, Text: "", Action);
    }

    /// <summary>
    /// The faults among some components, with roots before what they cut off. If none of them is faulty, every fault is
    /// a suspect, and so is every node on battery and every hazard.
    /// </summary>
    public IReadOnlyList<Cause> Among(IReadOnlyList<string> ids)
    {
        var named = Faults.Where(view => ids.Contains(view.Id)).ToArray();
        return named.Length > 0 ? RootsFirst(named) : [.. RootsFirst(Faults), .. OfBatteries(), .. OfHazards()];
    }

    private IEnumerable<Cause> OfBatteries() =>
        from node in (snapshot.OnBattery ?? []).Take(MostCauses)
        select new Cause(
            Cause.KeyOfComponent(node.Id),
            node.Id,
            $"{node.Id} is on battery.",
            $"Restore the supply of {node.Id}."
        );

    /// <summary>The hazards that are in force or forecast, which worsen figures without any fault.</summary>
    private IEnumerable<Cause> OfHazards() =>
        from expected in snapshot.Expectations ?? []
        where expected.Kind == ExpectationKind.Hazard
        select new Cause(
            $"hazard/{expected.Id}",
            expected.Id,
            expected.Describe(snapshot.Model.Source.TimeZone),
            "Review the failures that would hurt next, and any planned outage."
        );

    /// <summary>The id of the newest root among some components. Null if none of them is faulty any more.</summary>
    public string? RootAmong(IReadOnlyList<string> ids) =>
        Faults.Where(view => ids.Contains(view.Id)).OrderBy(IsCutOff).FirstOrDefault()?.Id;

    /// <summary>The causes of a service's state or figures.</summary>
    public IReadOnlyList<Cause> OfService(ServiceView service) => Among(service.Causes);

    /// <summary>
    /// The causes of lost or endangered load. Advice knows which repairs restore load, and a microgrid knows what has
    /// changed its mode. Failing those, the N-1 list knows which faults have cost a margin.
    /// </summary>
    public IReadOnlyList<Cause> OfSupply()
    {
        var repairs = snapshot.Advice?.Revision == snapshot.Revision ? snapshot.Advice.Advice.Repairs : [];
        string[] suspects = [.. MainRestorers(repairs).SelectMany(repair => repair.Components)];
        if (suspects.Length == 0)
        {
            suspects = [.. (snapshot.Microgrids ?? []).SelectMany(microgrid => microgrid.Causes)];
        }

        if (suspects.Length == 0)
        {
            suspects = [.. (snapshot.Contingencies?.Failures ?? []).SelectMany(failure => failure.Causes ?? [])];
        }

        return Among(suspects);
    }

    // A fault that costs a small part of the lost load must not be named as the cause of it all. Repairs that help only
    // together count only if no single one restores any.
    private static IEnumerable<RepairOption> MainRestorers(IReadOnlyList<RepairOption> repairs)
    {
        var restoring = repairs.Where(repair => repair.RestoresLoad).ToArray();
        var singles = Array.FindAll(restoring, repair => repair is { Components.Count: 1, RestoredMw: > 0 });
        if (singles.Length == 0)
        {
            return restoring;
        }

        var mostMw = singles.Max(repair => repair.RestoredMw);
        return singles.Where(repair => repair.RestoredMw >= LeastShareOfMainCause * mostMw);
    }

    /// <summary>The cause of there being no fresh report.</summary>
    public IReadOnlyList<Cause> OfBlindness()
    {
        if (snapshot.Troubles.ContainsKey(TwinParts.Broker))
        {
            return [OfTrouble(TwinParts.Broker)];
        }

        return [new Cause("twin/blind", "twin", Text: "", "Check the broker and the agents.")];
    }

    /// <summary>
    /// The causes of an agent's silence: the twin's blindness, a fault in the network, whatever silenced
    /// other agents at the same time, or the agent itself.
    /// </summary>
    public IReadOnlyList<Cause> OfSilence(AgentView agent)
    {
        if (snapshot.Blind)
        {
            // The agent stays a candidate, so that one which had its own alarm before the twin went blind keeps it.
            return [.. OfBlindness(), .. OfAgentOrItsGroup(agent)];
        }

        return IsBehindFault(agent) ? RootsFirst(Faults) : OfAgentOrItsGroup(agent);
    }

    // Both stay candidates, so that an alarm keeps its subject while other agents come and go.
    private Cause[] OfAgentOrItsGroup(AgentView agent)
    {
        if (agent.SilenceGroup is not { } group)
        {
            return [OfAgent(agent)];
        }

        var isCrowd = AgentsBySilenceGroup[group].Count() >= FewestSilentTogether;
        return isCrowd ? [OfSilenceGroup(group), OfAgent(agent)] : [OfAgent(agent), OfSilenceGroup(group)];
    }

    private Cause OfSilenceGroup(string group)
    {
        if (!_silenceGroupCauses.TryGetValue(group, out var cause))
        {
            var agents = AgentsBySilenceGroup[group].ToList();
            var text =
                agents.Count > 1
                    ? $"{agents.Count} agents are not heard. They are {Words.List(agents, MostAgentsNamed)}."
                    : "";
            cause = new Cause(
                $"agents/{group}",
                "agents",
                text,
                "Check what they share, such as a network or a password."
            );
            _silenceGroupCauses[group] = cause;
        }

        return cause;
    }

    private static Cause OfAgent(AgentView agent) =>
        new($"agent/{agent.Id}", agent.Id, Text: "", $"Check agent {agent.Id} and its way to the broker.");

    // The newest comes first, because that is the one that brought a condition about.
    private ComponentView[] FindFaults()
    {
        // A component that is up can still harm a service, by being slow.
        var harmful = snapshot.Services.SelectMany(service => service.Causes).ToHashSet();
        var faults = WithSharedCauses()
            .Where(view => view.Health != Health.Up || harmful.Contains(view.Id) || HeldSwitches.Contains(view.Id));
        return [.. faults.OrderByDescending(view => view.Since)];
    }

    // A risk group takes the place of the members whose failures it explains.
    private IEnumerable<ComponentView> WithSharedCauses()
    {
        if (snapshot.Model.Source.RiskGroups.Count == 0)
        {
            return snapshot.Components;
        }

        var known = SharedCauses
            .Attribute(snapshot.Model, ComponentView.ToStart(snapshot.Components, snapshot.Time))
            .Components;
        ComponentView AsAttributed(ComponentView view) =>
            known.TryGetValue(view.Id, out var own) && own.Health != view.Health
                ? view with
                {
                    Health = own.Health,
                    Since = snapshot.Time - own.DownFor.ToTimeSpan(),
                }
                : view;

        return snapshot.Components.Select(AsAttributed);
    }

    private HashSet<string> FindHeldSwitches()
    {
        if (snapshot.Model.Source.Distribution is null || snapshot.Components.All(view => view.State is null))
        {
            return [];
        }

        return
        [
            .. snapshot
                .ToStart()
                .Components.Where(known => known.Value.Readings.HeldIn is not null)
                .Select(known => known.Key),
        ];
    }

    private bool[] FindReached()
    {
        var graph = snapshot.Model.Graph;
        var reached = new bool[graph.Count];
        foreach (var host in HostIndices())
        {
            // A working host that an earlier one reaches is taken to reach nothing more.
            if (reached[host] && !IsNotUp(host))
            {
                continue;
            }

            var reachedFromHost = graph.ReachedFrom(host, IsNotUp);
            for (var component = 0; component < reached.Length; component++)
            {
                reached[component] |= reachedFromHost[component];
            }
        }

        return reached;
    }

    /// <summary>The components that run services, control grid elements or manage the distribution system.</summary>
    private IEnumerable<int> HostIndices()
    {
        var model = snapshot.Model.Source;
        string[] ids =
        [
            .. model.Services.SelectMany(service => service.Hosts),
            .. model.Couplings.SelectMany(coupling => coupling.Sources).SelectMany(spares => spares),
            .. model.Distribution?.Control.Dms ?? [],
        ];
        return ids.Distinct().Select(snapshot.Model.IndexOf);
    }

    private bool IsNotUp(int component) => snapshot.Components[component].Health != Health.Up;

    // A fault that lies beyond another is not a root, whoever reported it.
    private bool IsCutOff(ComponentView view)
    {
        var index = snapshot.Model.IndexOf(view.Id);
        var isInNetwork = index < Reached.Length;
        return isInNetwork && !Reached[index];
    }

    /// <summary>Whether the place from which an agent watches is faulty, or is cut off by a fault.</summary>
    private bool IsBehindFault(AgentView agent)
    {
        if (agent.At is null || !AnyFault)
        {
            return false;
        }

        // Where nothing at all is reached, as in a model without hosts, not being reached says nothing.
        var place = snapshot.Model.IndexOf(agent.At);
        return IsNotUp(place) || (!Reached[place] && Reached.Contains(true));
    }

    private Cause[] RootsFirst(ComponentView[] faults) =>
        [.. faults.OrderBy(IsCutOff).Take(MostCauses).Select(OfFault)];

    private bool HasRunOutOfPower(string id) =>
        (snapshot.OnBattery ?? []).Any(node => node.HasStopped && node.Id == id);

    private Cause OfFault(ComponentView view)
    {
        var component = snapshot.Model.Components[snapshot.Model.IndexOf(view.Id)];
        if (component is RiskGroup group && snapshot.Components[snapshot.Model.IndexOf(view.Id)].Health == Health.Up)
        {
            var failed = group
                .Members.Where(member => IsNotUp(snapshot.Model.IndexOf(member)))
                .DefaultIfEmpty("its members");
            var likely = $"{Words.Start(group)} is the likely cause: {Words.List(failed)} failed together.";
            return new Cause(Cause.KeyOfComponent(view.Id), view.Id, likely, RepairAction(view.Id));
        }

        if (HasRunOutOfPower(view.Id))
        {
            var empty = $"{Words.Start(component)} has run out of power, by the model.";
            return new Cause(Cause.KeyOfComponent(view.Id), view.Id, empty, $"Restore the supply of {view.Id}.");
        }

        var verb = view.IsInDoubt ? "was last known to be" : "is";
        if (view.Health == Health.Up && HeldSwitches.Contains(view.Id))
        {
            var position = $"{Words.Start(component)} {verb} {view.State}.";
            return new Cause(
                Cause.KeyOfComponent(view.Id),
                view.Id,
                position,
                $"Find out why {view.Id} is {view.State}."
            );
        }

        var fault =
            view.Health == Health.Up ? $"slow ({Duration.FromMilliseconds(view.LatencyMs ?? 0)})" : view.Health.Word();
        var text = $"{Words.Start(component)} {verb} {fault}.";
        return new Cause(Cause.KeyOfComponent(view.Id), view.Id, text, RepairAction(view.Id));
    }

    private string RepairAction(string component)
    {
        var repairs = snapshot.Advice?.Advice.Repairs ?? [];
        var repair = repairs.FirstOrDefault(candidate => candidate.Components.Contains(component));
        if (repair is null)
        {
            return AdviceWords.Instruction([component], snapshot.Model);
        }

        // Another repair goes first only if it is clearly better: the two intervals must not overlap.
        var best = repairs[0];
        if (best != repair && best.RiskHoursRemoved.Low > repair.RiskHoursRemoved.High)
        {
            return $"Repair {Words.List(best.Components)} first, then {component}.";
        }

        // Megawatts that were worked out for another state must not go into a notice.
        var gains = snapshot.Advice!.Revision == snapshot.Revision ? AdviceSheet.Of(snapshot)!.Gains(repair) : "";
        return $"{AdviceWords.Instruction(repair.Components, snapshot.Model)} {gains}".TrimEnd();
    }
}
