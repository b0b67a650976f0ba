using Google.OrTools.LinearSolver;

namespace DigitalTwin.Reliability.Curtailment;

/// <summary>The DC optimal power flow of one island as a linear program (Falahati et al. 2012, eq. 20–26).</summary>
internal sealed class SheddingProgram : IDisposable
{
    private readonly Solver _solver = Solver.CreateSolver("GLOP");
    private readonly Constraint[] _balances;
    private readonly Variable[] _shed;
    private readonly double[] _demand;

    // The optima of earlier stages, which later ones must keep.
    private readonly List<Constraint> _kept = [];

    public SheddingProgram(double[] supply, Line[] lines, IslandLoad[] loads, double[] demand)
    {
        _demand = demand;
        var busDemand = new double[supply.Length];
        for (var load = 0; load < loads.Length; load++)
        {
            busDemand[loads[load].Bus] += demand[load];
        }

        _balances = [.. busDemand.Select(mw => _solver.MakeConstraint(mw, mw))];
        _shed = [.. loads.Select((load, i) => Injection(load.Bus, demand[i]))];
        foreach (var (bus, capacity) in supply.Index().Where(bus => bus.Item > 0))
        {
            Injection(bus, capacity);
        }

        var angles = supply.Select((_, bus) => bus == 0
            ? _solver.MakeNumVar(0, 0, "")
            : _solver.MakeNumVar(double.NegativeInfinity, double.PositiveInfinity, "")).ToArray();
        foreach (var line in lines)
        {
            var flow = _solver.MakeNumVar(-line.RatingMw, line.RatingMw, "");
            _balances[line.From].SetCoefficient(flow, -1);
            _balances[line.To].SetCoefficient(flow, 1);
            var ohm = _solver.MakeConstraint(0, 0);
            ohm.SetCoefficient(flow, 1 / line.Susceptance);
            ohm.SetCoefficient(angles[line.From], -1);
            ohm.SetCoefficient(angles[line.To], 1);
        }
    }

    public (double TotalMw, double[] Prices) LeastTotal() => (Minimise(_shed), [.. _balances.Select(balance => balance.DualValue())]);

    /// <summary>Splits the least total: higher priorities are spared first, then the largest fraction shed is made least, then the next.</summary>
    public void Share(double totalMw, int[][] lowestPriorityFirst, double[] shed)
    {
        Keep(_shed, totalMw);
        foreach (var equals in lowestPriorityFirst.Skip(1).Reverse())
        {
            Variable[] variables = [.. equals.Select(load => _shed[load])];
            Keep(variables, Minimise(variables));
        }

        var fraction = _solver.MakeNumVar(0, double.PositiveInfinity, "");
        var open = Enumerable.Range(0, shed.Length).Where(load => _demand[load] > 0).ToDictionary(load => load, load =>
        {
            var cap = _solver.MakeConstraint(double.NegativeInfinity, 0);
            cap.SetCoefficient(_shed[load], 1);
            cap.SetCoefficient(fraction, -_demand[load]);
            return cap;
        });
        Array.Clear(shed);
        while (open.Count > 0 && Minimise([fraction]) is var least and > 1e-10)
        {
            // A cap with a price binds in every optimum, so its load is settled.
            var weights = open.ToDictionary(cap => cap.Key, cap => -cap.Value.DualValue() * _demand[cap.Key]);
            var floor = Math.Min(1e-7, weights.Values.Max());
            foreach (var load in weights.Keys.Where(load => weights[load] >= floor))
            {
                open.Remove(load, out var cap);
                shed[load] = Math.Min(least, 1) * _demand[load];
                cap!.SetCoefficient(fraction, 0);
                cap.SetUb(shed[load]);
                _kept.Add(cap);
            }
        }
    }

    public void Dispose() => _solver.Dispose();

    private Variable Injection(int bus, double mostMw)
    {
        var injection = _solver.MakeNumVar(0, mostMw, "");
        _balances[bus].SetCoefficient(injection, 1);
        return injection;
    }

    private void Keep(Variable[] variables, double most)
    {
        _kept.Add(_solver.MakeConstraint(double.NegativeInfinity, most));
        Array.ForEach(variables, variable => _kept[^1].SetCoefficient(variable, 1));
    }

    private double Minimise(Variable[] variables)
    {
        var objective = _solver.Objective();
        objective.Clear();
        Array.ForEach(variables, variable => objective.SetCoefficient(variable, 1));
        objective.SetMinimization();

        // Shedding everything is always feasible, so a failure is numerical: try afresh, giving the kept optima some room.
        for (var slack = 1e-10; _solver.Solve() is var status && status != Solver.ResultStatus.OPTIMAL; slack *= 10)
        {
            if (slack > 1e-4)
            {
                throw new InvalidOperationException($"The power flow solver returned {status}. Check for reactances that differ by many orders of magnitude.");
            }

            _kept.ForEach(constraint => constraint.SetUb(constraint.Ub() + slack));
            _solver.Reset();
            _solver.SetSolverSpecificParametersAsString(slack < 1e-8 ? "" : "use_preprocessing:false use_dual_simplex:true");
        }

        return objective.Value();
    }
}
