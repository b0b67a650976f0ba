using System.Runtime.InteropServices;

namespace DigitalTwin.Reliability;

/// <summary>
/// All that load shedding depends on, apart from demand. States with equal conditions are equivalent. One per thread.
/// </summary>
/// <remarks>
/// It is one vector, to which each element of the grid adds in its <i>slot</i>. The slots hold, in this order: the
/// megawatts of supply at each bus, 1 for each load that is out, 1 for each branch that is out, and the share of demand
/// that each demand response relieves. A copper plate has one slot for all supply, and none for branches.
/// </remarks>
internal sealed class GridCondition
{
    /// <summary>
    /// Amounts are rounded to whole multiples of this wherever they are compared, so that the order of a sum cannot
    /// matter.
    /// </summary>
    public const double Quantum = 1e-9;

    private readonly Scenario _scenario;
    private readonly GridNetwork _network;
    private readonly int _firstLoadSlot;
    private readonly int _firstBranchSlot;
    private readonly int _firstReserveSlot;

    // The elements that add to their slots while in service: the generators and the demand responses.
    private readonly GridElement[] _suppliers;
    private readonly List<int> _loadsOut = [];
    private readonly List<int> _branchesOut = [];

    public GridCondition(Scenario scenario)
    {
        _scenario = scenario;
        _network = scenario.Model.Network;
        var isCopperPlate = scenario.Network == NetworkModel.Copper;
        _firstLoadSlot = isCopperPlate ? 1 : _network.BusCount;
        _firstBranchSlot = _firstLoadSlot + _network.Loads.Length;
        _firstReserveSlot = _firstBranchSlot + (isCopperPlate ? 0 : _network.Branches.Length);
        Values = new double[_firstReserveSlot + _network.Responses.Length];
        Elements = ListElements();
        _suppliers = Array.FindAll(Elements, element => !element.CountsWhenOut);
    }

    /// <summary>By slot.</summary>
    public double[] Values { get; }

    /// <summary>Every component that has a slot.</summary>
    public GridElement[] Elements { get; }

    /// <summary>The megawatts available, by bus. A copper plate has a single entry.</summary>
    public ReadOnlySpan<double> Supply => Values.AsSpan(0, _firstLoadSlot);

    private int BranchSlotCount => _firstReserveSlot - _firstBranchSlot;

    /// <summary>In ascending order, without the normally open ones. The next call overwrites the list.</summary>
    public List<int> BranchesOut() => NonZeroSlots(Values.AsSpan(_firstBranchSlot.._firstReserveSlot), _branchesOut);

    /// <summary>A new array by branch: whether it is out or normally open.</summary>
    public bool[] OutOrOpenByBranch()
    {
        var isOut = Array.ConvertAll(_network.Branches, line => line.Open);
        foreach (var branch in BranchesOut())
        {
            isOut[branch] = true;
        }

        return isOut;
    }

    /// <summary>In ascending order. The next call overwrites the list.</summary>
    public List<int> LoadsOut() => NonZeroSlots(Values.AsSpan(_firstLoadSlot.._firstBranchSlot), _loadsOut);

    public bool IsLoadOut(int load) => Values[_firstLoadSlot + load] > 0;

    /// <summary>
    /// The hour from which an element is in service. That is infinity if it is out, the end of its delay for a reserve,
    /// and minus infinity for anything else.
    /// </summary>
    public double InServiceFrom(int component, int[] state, CyberOutcome outcome)
    {
        // Mostly nothing is taken out, and the count is cheaper to test than the list is to search.
        if (state[component] != Mode.Up || (outcome.TakenOut.Count > 0 && outcome.TakenOut.Contains(component)))
        {
            return double.PositiveInfinity;
        }

        var response = component - _network.FirstResponse;
        return response >= 0 ? outcome.ReserveFrom[response] - LoadSchedule.Instant : double.NegativeInfinity;
    }

    /// <summary>Makes this the condition of a state.</summary>
    /// <param name="outcome">What the structure function says of that state.</param>
    /// <param name="hours">The time, which decides which reserves have arrived.</param>
    public void Set(int[] state, CyberOutcome outcome, double hours)
    {
        Array.Clear(Values);
        var variables = _scenario.Model.Variables;
        foreach (var element in _suppliers)
        {
            if (hours >= InServiceFrom(element.Component, state, outcome))
            {
                var amount = element.Amount;
                foreach (var variable in variables.Scaling[element.Component])
                {
                    amount *= variables.All[variable].Levels[state[variable]];
                }

                Values[element.Slot] += amount;
            }
        }

        // Few loads and branches are out at a time, so only those are visited.
        var modes = state.AsSpan(0, _network.FirstLoad + _network.Loads.Length);
        var next = modes.NextOtherThan(Mode.Up, _network.FirstBranch);
        while (next >= 0)
        {
            MarkOut(next);
            next = modes.NextOtherThan(Mode.Up, next + 1);
        }

        foreach (var component in outcome.TakenOut)
        {
            MarkOut(component);
        }
    }

    /// <summary>The slot to which the supply at a bus adds.</summary>
    public int SupplySlot(int bus) => _scenario.Network == NetworkModel.Copper ? 0 : bus;

    /// <summary>
    /// Lowers demand by the reserves. A load that is out keeps its whole demand, all of which is shed.
    /// </summary>
    public void Relieve(ReadOnlySpan<double> demand, Span<double> relieved)
    {
        demand.CopyTo(relieved);
        for (var response = 0; response < _network.Responses.Length; response++)
        {
            var share = Values[_firstReserveSlot + response];
            foreach (var load in _network.Responses[response].Loads)
            {
                if (!IsLoadOut(load))
                {
                    relieved[load] = Math.Max(0, relieved[load] - (demand[load] * share));
                }
            }
        }
    }

    /// <summary>A fingerprint of the values, each rounded to the <see cref="Quantum"/>.</summary>
    public StateKey Key()
    {
        var key = default(StateKey);
        var bits = MemoryMarshal.Cast<double, long>(Values.AsSpan());
        for (var slot = bits.NextOtherThan(0, 0); slot >= 0; slot = bits.NextOtherThan(0, slot + 1))
        {
            key ^= StateKey.Of(slot, (long)Math.Round(Values[slot] / Quantum));
        }

        return key;
    }

    // The values are searched as whole numbers, which is faster. A slot to which nothing was added has no bit set.
    private static List<int> NonZeroSlots(ReadOnlySpan<double> slots, List<int> found)
    {
        found.Clear();
        var bits = MemoryMarshal.Cast<double, long>(slots);
        for (var slot = bits.NextOtherThan(0, 0); slot >= 0; slot = bits.NextOtherThan(0, slot + 1))
        {
            found.Add(slot);
        }

        return found;
    }

    private GridElement[] ListElements()
    {
        List<GridElement> elements = [];
        foreach (var (index, generator) in _network.Generators.Index())
        {
            var slot = SupplySlot(generator.Bus);
            elements.Add(GridElement.Supplying(_network.FirstGenerator + index, slot, generator.CapacityMw));
        }

        for (var load = 0; load < _network.Loads.Length; load++)
        {
            elements.Add(GridElement.MarkingOutage(_network.FirstLoad + load, _firstLoadSlot + load));
        }

        for (var branch = 0; branch < BranchSlotCount; branch++)
        {
            if (!_network.Branches[branch].Open)
            {
                elements.Add(GridElement.MarkingOutage(_network.FirstBranch + branch, _firstBranchSlot + branch));
            }
        }

        foreach (var (index, response) in _network.Responses.Index())
        {
            elements.Add(
                GridElement.Supplying(_network.FirstResponse + index, _firstReserveSlot + index, response.Share)
            );
        }

        return [.. elements];
    }

    // Any component other than a load or a branch is ignored.
    private void MarkOut(int component)
    {
        var branch = component - _network.FirstBranch;
        var load = component - _network.FirstLoad;
        if (branch < BranchSlotCount && !_network.Branches[branch].Open)
        {
            Values[_firstBranchSlot + branch] = 1;
        }
        else if (load >= 0 && load < _network.Loads.Length)
        {
            Values[_firstLoadSlot + load] = 1;
        }
    }
}

/// <summary>A component's part in a <see cref="GridCondition"/>.</summary>
/// <param name="Amount">What it adds to its slot, before its levels scale that.</param>
/// <param name="CountsWhenOut">Whether it adds that while it is out, rather than while it is in service.</param>
internal readonly record struct GridElement(int Component, int Slot, double Amount, bool CountsWhenOut)
{
    /// <summary>A generator or a demand response, which adds its amount while it is in service.</summary>
    public static GridElement Supplying(int component, int slot, double amount) =>
        new(component, slot, amount, CountsWhenOut: false);

    /// <summary>A load or a branch, which adds 1 while it is out.</summary>
    public static GridElement MarkingOutage(int component, int slot) =>
        new(component, slot, Amount: 1, CountsWhenOut: true);
}
