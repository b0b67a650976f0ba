namespace DigitalTwin.Reliability;

/// <summary>A model bound to a starting state: the one input that every engine works from.</summary>
/// <remarks>
/// Engines never change a scenario, so threads may share it. Only its sole owner may call <see cref="Replace"/> or
/// write to its arrays. <see cref="InitialConditions"/> holds the rules that turn what is known into those arrays.
/// </remarks>
internal sealed class Scenario
{
    private readonly InitialConditions _conditions;

    /// <exception cref="InputException">
    /// The start names a component, a state or a hazard that the model lacks.
    /// </exception>
    public Scenario(
        CompiledModel model,
        StartingState start,
        NetworkModel network = NetworkModel.Dc,
        bool longRun = false
    )
    {
        Model = model;
        StartingState = start;
        Network = network;
        IsLongRun = longRun;

        _conditions = new InitialConditions(model, start);
        Start = _conditions.States;
        Shown = model.Risks.Show(Start);
        Ages = _conditions.Ages;
        DemandMw = _conditions.DemandMw;
        LatencyMs = _conditions.Latencies.UsualMs;
        SlowLatencyMs = _conditions.Latencies.SlowMs;
        CanBeSlow = _conditions.Latencies.CanBeSlow;
        if (longRun)
        {
            // After an infinite time, every variable is in its steady state whatever it began in.
            Array.Fill(Ages, double.PositiveInfinity);
        }

        Hazards = [.. start.Hazards.Select(window => (model.RequireHazard(window.Hazard), window))];
        BatteryNodes = [.. Enumerable.Range(0, model.Graph.NodeCount).Where(MayLosePower)];
        HasStorage = HasLoads && model.Source.Grid.Storage.Count > 0;
        RandomVariables = [.. Enumerable.Range(0, Start.Length).Where(IsRandom)];
    }

    public CompiledModel Model { get; }

    /// <summary>What the caller knew, by id. <see cref="Start"/> holds the same as a state of each variable.</summary>
    public StartingState StartingState { get; }

    public NetworkModel Network { get; private set; }

    /// <summary>Whether every variable is in its steady state, and reserves are already committed.</summary>
    public bool IsLongRun { get; }

    /// <inheritdoc cref="StartingState.Time"/>
    public DateTimeOffset? Time => StartingState.Time;

    /// <inheritdoc cref="InitialConditions.States"/>
    public int[] Start { get; }

    /// <summary>
    /// <see cref="Start"/> with the members of failed risk groups down. It is the same array in a model without groups.
    /// </summary>
    public int[] Shown { get; }

    /// <inheritdoc cref="InitialConditions.Ages"/>
    public double[] Ages { get; }

    /// <inheritdoc cref="IctLatencies.UsualMs"/>
    public double[] LatencyMs { get; }

    /// <inheritdoc cref="IctLatencies.SlowMs"/>
    public double[] SlowLatencyMs { get; }

    /// <inheritdoc cref="IctLatencies.CanBeSlow"/>
    public bool[] CanBeSlow { get; }

    /// <inheritdoc cref="InitialConditions.DemandMw"/>
    public double[] DemandMw { get; }

    public IReadOnlyList<PlannedOutage> Planned => StartingState.Planned;

    /// <summary>The hazards that are in force or forecast, each with its window.</summary>
    public (Hazard Hazard, HazardWindow Window)[] Hazards { get; }

    /// <summary>The variables that can leave their starting state.</summary>
    public int[] RandomVariables { get; }

    /// <summary>The ICT nodes that have a supply to lose, or are reported to be on battery.</summary>
    public int[] BatteryNodes { get; private set; }

    /// <summary>Whether the grid has storage that can run empty.</summary>
    public bool HasStorage { get; private set; }

    /// <summary>
    /// Whether there is <i>backup power</i> that can run out: batteries of nodes, or the grid's storage.
    /// </summary>
    public bool HasBackup => BatteryNodes.Length > 0 || HasStorage;

    /// <summary>
    /// Whether nothing is left to chance, so that every sample is the same and a sampled figure is exact.
    /// </summary>
    public bool IsCertain => RandomVariables.Length == 0 && Model.Feeders?.MayNeedCrew(Shown) != true;

    /// <summary>Where a run notes that it met a state whose load shed could only be bounded.</summary>
    public UnsolvedStates Unsolved { get; private set; } = new();

    /// <summary>How many loads the grid has. The load points of a distribution system do not count.</summary>
    public int LoadCount => DemandMw.Length;

    public bool HasLoads => LoadCount > 0;

    /// <summary>
    /// The index of the whole system among the <i>subjects</i>, which are all that have a LOLP and an EENS of their
    /// own. Each load of the grid is the subject with its own index, and the whole system comes after them.
    /// </summary>
    public int SystemSubject => LoadCount;

    /// <summary>The length of an array by subject. See <see cref="SystemSubject"/>.</summary>
    public int SubjectCount => LoadCount + 1;

    /// <summary>The same scenario, but every generator reaches every load.</summary>
    public Scenario OnCopperPlate()
    {
        var copy = (Scenario)MemberwiseClone();
        copy.Network = NetworkModel.Copper;
        return copy;
    }

    /// <summary>The same scenario, but no node ever stops for want of power, and storage never runs empty.</summary>
    public Scenario WithEndlessBackup()
    {
        var copy = (Scenario)MemberwiseClone();
        copy.BatteryNodes = [];
        copy.HasStorage = false;
        return copy;
    }

    /// <summary>
    /// The same scenario, but a state that cannot be solved sheds the most that it might, not the least.
    /// </summary>
    public Scenario WithUpperBounds() => With(new UnsolvedStates(takesUpperBound: true));

    /// <summary>The same scenario, for work that outlives this run and so must note its own unsolved states.</summary>
    public Scenario WithOwnUnsolvedStates() => With(new UnsolvedStates(Unsolved.TakesUpperBound));

    /// <summary>
    /// Whether each state of the variables has the same outcome in both, so that they can share answers.
    /// </summary>
    public bool DiffersOnlyInStart(Scenario other)
    {
        var hasSameLatencies =
            LatencyMs.SequenceEqual(other.LatencyMs) && SlowLatencyMs.SequenceEqual(other.SlowLatencyMs);
        return Model == other.Model
            && Network == other.Network
            && IsLongRun == other.IsLongRun
            && Time == other.Time
            && (hasSameLatencies || !Model.LatencyMatters)
            && DemandMw.SequenceEqual(other.DemandMw);
    }

    /// <inheritdoc cref="InitialConditions.Known"/>
    public ComponentStart? Known(int component) => _conditions.Known(component);

    /// <summary>For how many hours a component has been faulty by itself.</summary>
    public double DownFor(int component) => Known(component)?.DownFor.Hours ?? 0;

    /// <summary>For how many hours a component has been faulty, by itself or through a risk group.</summary>
    public double ShownDownFor(int component) =>
        Model.Risks.Exist ? FailedGroupsOf(component).Append(component).Max(DownFor) : DownFor(component);

    /// <summary>The risk groups that hold a component down at the start.</summary>
    public IEnumerable<int> FailedGroupsOf(int component) =>
        Model.Risks.GroupsOf(component).Where(group => Start[group] != Mode.Up);

    /// <summary>
    /// What lies behind a component's fault: the failed groups above it, and itself unless they explain it.
    /// </summary>
    public IEnumerable<int> FaultsBehind(int component)
    {
        int[] groups = [.. FailedGroupsOf(component)];
        return groups.Length > 0 && Mode.Works(Start[component]) ? groups : groups.Append(component);
    }

    /// <summary>The hour at which a faulty component is expected back, or null if nobody has said.</summary>
    public double? BackAt(int variable) => Mode.Works(Start[variable]) ? null : Known(variable)?.BackIn?.Hours;

    /// <summary>Whether the course of a variable depends on how long it has been in its state.</summary>
    public bool HasMemory(int variable) =>
        variable < Model.Components.Count
        && (Model.Components[variable].Outage.Repair is not null || BackAt(variable) is not null);

    public MarkovChain Chain(int variable) => Model.Variables.All[variable].Chain;

    /// <summary>Whether a variable can leave its starting state.</summary>
    public bool IsRandom(int variable) => Chain(variable).ExitRate(Start[variable]) > 0 || BackAt(variable) is not null;

    /// <summary>The probabilities of a variable's states at hour 0.</summary>
    public double[] InitialDistribution(int variable) => Chain(variable).From(Start[variable], Ages[variable]);

    /// <summary>
    /// Forgets what was known of a component, and applies this instead. Nothing else may be using the scenario, and
    /// <see cref="RandomVariables"/> is not brought up to date.
    /// </summary>
    public void Replace(int index, ComponentStart known)
    {
        _conditions.Replace(index, known);
        Model.Risks.Show(Start, Shown);
    }

    private bool MayLosePower(int node) =>
        Model.Source.Ict.Nodes[node].PoweredBy is not null || Known(node)?.Readings.BatteryLeft is not null;

    private Scenario With(UnsolvedStates unsolved)
    {
        var copy = (Scenario)MemberwiseClone();
        copy.Unsolved = unsolved;
        return copy;
    }
}
