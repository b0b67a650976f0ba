using Google.OrTools.LinearSolver;
using SolverVariable = Google.OrTools.LinearSolver.Variable;

namespace DigitalTwin.Reliability;

/// <summary>Solves a <see cref="DispatchProblem"/> as a linear program.</summary>
/// <remarks>
/// It minimises the cost of output, storage, transfers and shed load, less the value of the energy that is stored. At
/// each node and in each slot, output + discharging − charging + import + shed ≥ demand. That is an inequality because
/// a surplus may be spilled. So charging and discharging at once never pays, and the binary variables of Farzin's
/// eq. 13 are not needed to prevent it.
/// </remarks>
internal sealed class DispatchProgram : IDisposable
{
    // Shedding costs this share less in each further slot. So of two slots that are alike the earlier is served,
    // because the outage may end before the later.
    private const double DiscountPerSlot = 1e-5;

    // Shedding a firm load costs this many times the dearest demand more, so that it is served before any other.
    private const double FirmLoadPenalty = 10;

    // Output and charging are never quite free, so that neither happens for nothing.
    private const double LeastCost = DispatchProblem.TieBreakCost / 10;

    // The signs with which a variable enters the balance of its node.
    private const double Gives = 1;
    private const double Takes = -1;

    // These programs are small, so the solver's preparations would take longer than they save.
    private const string FastSettings =
        "use_preprocessing: false use_dual_simplex: true use_scaling: false initial_basis: NONE";
    private const string DefaultSettings = "";

    private readonly Solver _solver = Solver.CreateSolver("GLOP");
    private readonly DispatchProblem _problem;
    private readonly Objective _cost;

    // By node, and then by slot.
    private readonly Dictionary<int, Constraint[]> _balances = [];

    private DispatchProgram(DispatchProblem problem)
    {
        _problem = problem;
        _cost = _solver.Objective();
    }

    private int Slots => _problem.Hours.Length;

    /// <summary>The cheapest schedule.</summary>
    /// <exception cref="InvalidOperationException">The solver found none.</exception>
    public static Schedule Solve(DispatchProblem problem)
    {
        if (problem.Sources.Length + problem.Stores.Length == 0)
        {
            return Schedule.Blank(problem) with { Shed = [.. problem.Demands.Select(demand => demand.Mw.ToArray())] };
        }

        using var program = new DispatchProgram(problem);
        return program.Solve();
    }

    public void Dispose() => _solver.Dispose();

    private static double[][] Read(IEnumerable<SolverVariable[]> parts) =>
        [.. parts.Select(bySlot => Array.ConvertAll(bySlot, ReadMw))];

    private static double ReadMw(SolverVariable variable)
    {
        var mw = variable.SolutionValue();
        return Math.Abs(mw) > Schedule.RoundingMw ? mw : 0;
    }

    private Schedule Solve()
    {
        var firmSurcharge = FirmLoadPenalty * _problem.Demands.Select(demand => demand.Cost).DefaultIfEmpty().Max();
        var output = Array.ConvertAll(_problem.Sources, AddSource);
        var stores = Array.ConvertAll(_problem.Stores, AddStore);
        var shed = Array.ConvertAll(_problem.Demands, demand => AddShed(demand, firmSurcharge));
        var flows = AddLines();
        RequireDemand();

        bool hasDroppedLoad;
        do
        {
            Optimise();
            hasDroppedLoad = DropPartlyServedFirmLoads(shed);
        } while (hasDroppedLoad);

        return new Schedule(
            Output: Read(output),
            Charging: Read(stores.Select(store => store.Charging)),
            Discharging: Read(stores.Select(store => store.Discharging)),
            Shed: Read(shed),
            Flows: Read(flows)
        );
    }

    private void Optimise()
    {
        _solver.SetSolverSpecificParametersAsString(FastSettings);
        var status = _solver.Solve();
        if (status == Solver.ResultStatus.OPTIMAL)
        {
            return;
        }

        var canRetry = _solver.SetSolverSpecificParametersAsString(DefaultSettings);
        status = canRetry ? _solver.Solve() : Solver.ResultStatus.NOT_SOLVED;
        if (status is not (Solver.ResultStatus.OPTIMAL or Solver.ResultStatus.FEASIBLE))
        {
            throw new InvalidOperationException(
                "The solver found no dispatch. Check the microgrids' costs and capacities for extreme numbers."
            );
        }
    }

    // A firm load is served first. In a slot where even so it is short, it is shed whole, and the rest must be planned
    // again. Returns whether that happened.
    private bool DropPartlyServedFirmLoads(SolverVariable[][] shed)
    {
        // The solution cannot be read once a bound has changed, so all of it is read first.
        List<(SolverVariable Shed, double DemandMw)> dropped = [];
        foreach (var (index, demand) in _problem.Demands.Index().Where(demand => demand.Item.IsFirm))
        {
            for (var slot = 0; slot < Slots; slot++)
            {
                var shedMw = shed[index][slot].SolutionValue();
                if (shedMw > Shed.ThresholdMw && shedMw < demand.Mw[slot] - Schedule.RoundingMw)
                {
                    dropped.Add((shed[index][slot], demand.Mw[slot]));
                }
            }
        }

        foreach (var (variable, demandMw) in dropped)
        {
            variable.SetLb(demandMw);
        }

        return dropped.Count > 0;
    }

    private SolverVariable[] AddSource(Source source)
    {
        PowerRange InSlot(int slot) =>
            new(source.LeastMw?[slot] ?? 0, source.MostMw[slot], Math.Max(source.Cost[slot], LeastCost));

        var output = AddPower(source.Node, Gives, InSlot);
        if (double.IsFinite(source.RampMw))
        {
            LimitRamp(source, output);
        }

        return output;
    }

    private void LimitRamp(Source source, SolverVariable[] output)
    {
        var beforeMw = Math.Min(source.BeforeMw, source.MostMw[0]);
        SolverVariable? endOfLastSlot = null;
        for (var slot = 0; slot < Slots; slot++)
        {
            var beginsWholeSlot = slot > 0 && (_problem.WholeSlots is not { } whole || whole[slot] != whole[slot - 1]);
            if (beginsWholeSlot)
            {
                endOfLastSlot = output[slot - 1];
            }

            if (endOfLastSlot is not null)
            {
                var ramp = _solver.MakeConstraint(-source.RampMw, source.RampMw);
                ramp.SetCoefficient(output[slot], 1);
                ramp.SetCoefficient(endOfLastSlot, -1);
            }
            else if (!double.IsNaN(beforeMw))
            {
                var firstRamp = _solver.MakeConstraint(beforeMw - source.RampMw, beforeMw + source.RampMw);
                firstRamp.SetCoefficient(output[slot], 1);
            }
        }
    }

    private StoreVariables AddStore(Store store)
    {
        var part = store.Part;
        var chargingCost = part.ChargeCost + LeastCost - (_problem.StoredValue * part.Efficiency);
        var dischargingCost = part.DischargeCost + (_problem.StoredValue / part.Efficiency);
        var charging = AddPower(store.Node, Takes, _ => new PowerRange(0, part.Power.Megawatts, chargingCost));
        var discharging = AddPower(store.Node, Gives, _ => new PowerRange(0, part.Power.Megawatts, dischargingCost));

        // charge − charge before = hours × (efficiency × charging − discharging / efficiency)
        SolverVariable? chargeBefore = null;
        foreach (var (slot, hours) in _problem.Hours.Index())
        {
            var charge = AddCharge(store, slot);
            var initialMwh = slot == 0 ? store.ChargeMwh : 0;
            var energyBalance = _solver.MakeConstraint(initialMwh, initialMwh);
            energyBalance.SetCoefficient(charge, 1);
            energyBalance.SetCoefficient(charging[slot], -hours * part.Efficiency);
            energyBalance.SetCoefficient(discharging[slot], hours / part.Efficiency);
            if (chargeBefore is not null)
            {
                energyBalance.SetCoefficient(chargeBefore, -1);
            }

            chargeBefore = charge;
        }

        return new StoreVariables(charging, discharging);
    }

    // The megawatt-hours in a store at the end of a slot. One that begins below its least charge may stay there.
    private SolverVariable AddCharge(Store store, int slot)
    {
        if (_problem.EndsAsItBegan && slot == Slots - 1)
        {
            return AddVariable(store.ChargeMwh, store.ChargeMwh);
        }

        return AddVariable(Math.Min(store.Part.LeastMwh, store.ChargeMwh), store.Part.CapacityMwh);
    }

    private SolverVariable[] AddShed(Demand demand, double firmSurcharge)
    {
        var cost = demand.Cost + (demand.IsFirm ? firmSurcharge : 0);
        PowerRange InSlot(int slot) => new(0, demand.Mw[slot], cost * (1 - (DiscountPerSlot * slot)));

        return AddPower(demand.Node, Gives, InSlot);
    }

    private SolverVariable[][] AddLines()
    {
        if (_problem.Lines.Length == 0)
        {
            return [];
        }

        var flows = Array.ConvertAll(_problem.Lines, line =>
            AddPower(line.To, Gives, _ => new PowerRange(-line.RatingMw, line.RatingMw, Cost: 0))
        );
        for (var node = 0; node < _problem.Nodes; node++)
        {
            for (var slot = 0; slot < Slots; slot++)
            {
                AddExchange(node, slot, flows);
            }
        }

        return flows;
    }

    // Charges a node for its net import, if that is positive, and takes the flows that leave it out of its balance.
    private void AddExchange(int node, int slot, SolverVariable[][] flows)
    {
        var bought = AddVariable(0, double.PositiveInfinity);
        var price = Math.Max(DispatchProblem.TieBreakCost, _problem.TransferCost);
        _cost.SetCoefficient(bought, _problem.Hours[slot] * price);

        // bought − flows in + flows out ≥ 0
        var purchase = _solver.MakeConstraint(0, double.PositiveInfinity);
        purchase.SetCoefficient(bought, 1);
        for (var index = 0; index < flows.Length; index++)
        {
            var line = _problem.Lines[index];
            if (line.To == node)
            {
                purchase.SetCoefficient(flows[index][slot], -1);
            }
            else if (line.From == node)
            {
                purchase.SetCoefficient(flows[index][slot], 1);
                BalancesOf(node)[slot].SetCoefficient(flows[index][slot], Takes);
            }
        }
    }

    private void RequireDemand()
    {
        foreach (var (node, balances) in _balances)
        {
            for (var slot = 0; slot < Slots; slot++)
            {
                var demandMw = _problem.Demands.Sum(demand => demand.Node == node ? demand.Mw[slot] : 0);
                balances[slot].SetLb(demandMw);
            }
        }
    }

    private Constraint[] BalancesOf(int node)
    {
        if (!_balances.TryGetValue(node, out var balances))
        {
            balances = Array.ConvertAll(_problem.Hours, _ => _solver.MakeConstraint(0, double.PositiveInfinity));
            _balances[node] = balances;
        }

        return balances;
    }

    // Adds a variable for each slot to the balance of a node and to the objective.
    private SolverVariable[] AddPower(int node, double sign, Func<int, PowerRange> inSlot)
    {
        var balances = BalancesOf(node);
        var variables = new SolverVariable[Slots];
        for (var slot = 0; slot < Slots; slot++)
        {
            var range = inSlot(slot);
            variables[slot] = AddVariable(range.LeastMw, range.MostMw);
            balances[slot].SetCoefficient(variables[slot], sign);
            _cost.SetCoefficient(variables[slot], range.Cost * _problem.Hours[slot]);
        }

        return variables;
    }

    private SolverVariable AddVariable(double least, double most) => _solver.MakeNumVar(least, most, name: "");

    /// <summary>The bounds of a power in one slot, and its cost for each megawatt-hour.</summary>
    private readonly record struct PowerRange(double LeastMw, double MostMw, double Cost);

    /// <summary>The powers of one store, by slot.</summary>
    private readonly record struct StoreVariables(SolverVariable[] Charging, SolverVariable[] Discharging);
}
