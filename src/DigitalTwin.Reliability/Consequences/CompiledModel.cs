namespace DigitalTwin.Reliability;

/// <summary>A model with its ids resolved to indices. Build it once: it is safe to share between threads.</summary>
public sealed class CompiledModel
{
    private readonly Dictionary<string, int> _indices;

    // By host: a list of nodes for each service and coupling for which it must hear some.
    private readonly ILookup<int, int[]> _heardBy;

    /// <summary>Resolves the ids of a model, and prepares what every analysis of it shares.</summary>
    /// <param name="model">A valid model, in which every id that is referred to exists.</param>
    /// <exception cref="ArgumentException">A service is of a kind that has no automaton.</exception>
    public CompiledModel(TwinModel model)
    {
        Source = model;
        Components = [.. model.Components];
        _indices = Components.Index().ToDictionary(component => component.Item.Id, component => component.Index);
        Graph = new IctGraph(model.Ict);
        Network = new GridNetwork(model.Grid, Graph.Count);
        Variables = new VariableTable(Components, _indices, model.Distribution?.Protection);

        Risks = new SharedRisks(model.RiskGroups, _indices);
        Crews = [.. model.Crews.Select(pool => IndicesOf(pool.Served))];

        var serviceIndices = model.Services.Index().ToDictionary(service => service.Item.Id, service => service.Index);
        var context = new ServiceContext(_indices, serviceIndices, Network);
        Services = [.. model.Services.Select(service => ServiceRule.For(service, context))];
        Couplings = [.. model.Couplings.Select(coupling => CouplingRule.For(coupling, _indices, serviceIndices))];
        Order = new ServiceOrder(Services);

        var hasLatencyLimit = Services.Any(service => double.IsFinite(service.MaxLatencyMs));
        var controlsReserve = Couplings.Any(coupling => coupling.Element >= Network.FirstResponse);
        LatencyMatters = hasLatencyLimit || controlsReserve;

        _heardBy = FindNodesByHost();
        Hosts = [.. _heardBy.Select(host => host.Key)];
        ServicesHearing = FindServicesByNode();

        HealthyDispatch = new(FindHealthyDispatch);
        Feeders = model.Distribution is null ? null : new FeederNetwork(this, model.Distribution);
        Lifetimes = new Lifetimes(Components, Variables, Feeders?.LeastRepairHours);
    }

    /// <summary>The model from which this was built.</summary>
    public TwinModel Source { get; }

    /// <summary>All components, in the order of <see cref="TwinModel.Components"/>. The ICT comes first.</summary>
    public IReadOnlyList<Component> Components { get; }

    /// <summary>The ICT network, whose nodes and links have the same indices as in <see cref="Components"/>.</summary>
    public IctGraph Graph { get; }

    internal GridNetwork Network { get; }

    /// <summary>The same network with one more load for each storage, which stands for its charging.</summary>
    internal GridNetwork ChargingNetwork => field ??= BuildChargingNetwork();

    /// <summary>Null if the model has no distribution system.</summary>
    internal FeederNetwork? Feeders { get; }

    internal VariableTable Variables { get; }

    internal Lifetimes Lifetimes { get; }

    internal SharedRisks Risks { get; }

    /// <summary>By pool of crews: the components that it repairs.</summary>
    internal int[][] Crews { get; }

    internal ServiceRule[] Services { get; }

    internal CouplingRule[] Couplings { get; }

    internal ServiceOrder Order { get; }

    /// <summary>Whether latency can change an outcome: a service limits it, or it delays a reserve.</summary>
    internal bool LatencyMatters { get; }

    /// <summary>The nodes that host a service or are the source of a coupling.</summary>
    internal int[] Hosts { get; }

    /// <summary>By ICT node: the services whose hosts must hear it.</summary>
    internal int[][] ServicesHearing { get; }

    /// <summary>The first guess at a dispatch wherever no better one is at hand.</summary>
    internal Lazy<InitialDispatch?> HealthyDispatch { get; }

    /// <summary>Latencies seldom change, so the paths found for the last ones usually serve again.</summary>
    internal UsualPaths? LastUsualPaths { get; set; }

    /// <summary>The nodes that a host must hear: those of its services, and the controllers that it feeds.</summary>
    internal HashSet<int> HeardBy(int host) => [.. _heardBy[host].SelectMany(nodes => nodes)];

    /// <summary>A component's place in <see cref="Components"/>, or -1 if no component has that id.</summary>
    public int IndexOf(string id) =>
        _indices.TryGetValue(id, out var index) ? index : _indices.GetValueOrDefault(Nfc.Of(id), -1);

    /// <summary>A component's place in <see cref="Components"/>.</summary>
    /// <exception cref="InputException">No component has that id. The message suggests a similar one.</exception>
    public int Require(string id)
    {
        var index = IndexOf(id);
        if (index < 0)
        {
            var advice = Spelling.Suggest(id, _indices.Keys, "Check the id.");
            throw new InputException($"The model has no component '{id}'. {advice}");
        }

        return index;
    }

    /// <summary>The hazard with this id.</summary>
    /// <exception cref="InputException">The model has none. The message suggests a similar one.</exception>
    public Hazard RequireHazard(string id)
    {
        var hazard = Source.Hazards.FirstOrDefault(candidate => candidate.Id == Nfc.Of(id));
        if (hazard is null)
        {
            var advice = Spelling.Suggest(id, Source.Hazards.Select(other => other.Id), "Declare it under 'hazards'.");
            throw new InputException($"The model has no hazard '{id}'. {advice}");
        }

        return hazard;
    }

    internal int[] IndicesOf(ComponentSet set) =>
        [.. set.Among(Components).Select(component => _indices[component.Id])];

    private ILookup<int, int[]> FindNodesByHost()
    {
        var ofServices = from service in Services from host in service.Hosts select (Host: host, service.Nodes);
        var ofCouplings =
            from coupling in Couplings
            from host in coupling.SourceNodes
            select (Host: host, Nodes: new[] { coupling.Controller });
        return ofServices.Concat(ofCouplings).ToLookup(hearing => hearing.Host, hearing => hearing.Nodes);
    }

    private int[][] FindServicesByNode()
    {
        var hearings =
            from service in Enumerable.Range(0, Services.Length)
            from node in Services[service].Nodes
            select (Node: node, Service: service);
        var byNode = hearings.ToLookup(hearing => hearing.Node, hearing => hearing.Service);
        return [.. Enumerable.Range(0, Graph.NodeCount).Select(node => byNode[node].ToArray())];
    }

    private GridNetwork BuildChargingNetwork()
    {
        var grid = Source.Grid;
        var charging = grid.Storage.Select(storage => new Load
        {
            Id = storage.Id,
            Bus = storage.Bus,
            Demand = storage.Power,
        });
        return new GridNetwork(grid with { Loads = [.. grid.Loads, .. charging] }, Graph.Count);
    }

    private InitialDispatch? FindHealthyDispatch()
    {
        var healthy = new Scenario(this, StartingState.Healthy);
        var condition = new GridCondition(healthy);
        condition.Set(healthy.Start, new CyberOutcome(this), hours: 0);
        return InitialDispatch.For(Network, condition, healthy.DemandMw);
    }
}
