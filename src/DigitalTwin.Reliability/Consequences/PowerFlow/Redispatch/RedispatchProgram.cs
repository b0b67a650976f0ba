namespace DigitalTwin.Reliability;

/// <summary>
/// Corrects a <see cref="TrialDispatch"/> so that it overloads no line and sheds the least load. One per thread.
/// </summary>
/// <remarks>
/// This is the program of Falahati et al. 2012, eq. 20–26, with the angles eliminated. Its
/// <see cref="RedispatchColumns"/> are changes to the trial. Its <see cref="RedispatchRows"/> hold each island's
/// balance, but a line's rating only once that line has been seen overloaded. Leaving rows out can only lower the
/// optimum, so a solution that overloads nothing is optimal for the whole program. An answer is accepted only when a
/// fresh power flow shows it feasible and its duality gap shows it optimal. It depends on the trial alone, and not on
/// earlier solves.
/// </remarks>
internal sealed class RedispatchProgram
{
    // A line that has a row may exceed its rating by this much through rounding.
    private const double MostErrorMw = 1e-5;

    // The dense inverse grows with the square of this. A state that needs more rows goes to the plain program.
    private const int MostRows = 1000;

    private readonly TrialDispatch _dispatch;
    private readonly RedispatchScope _scope;
    private readonly RedispatchColumns _columns;
    private readonly RedispatchRows _rows;
    private readonly ShedSplitter _splitter;

    public RedispatchProgram(TrialDispatch dispatch)
    {
        var network = dispatch.Network;
        var mostRows = Math.Min(MostRows, network.BusCount + network.Branches.Length);
        Simplex = new DualSimplex(RedispatchColumns.MostFor(network), mostRows);
        _dispatch = dispatch;
        _scope = new RedispatchScope(dispatch);
        _columns = new RedispatchColumns(dispatch, _scope, Simplex);
        _rows = new RedispatchRows(dispatch, _scope, _columns, Simplex);
        _splitter = new ShedSplitter(this, dispatch, _columns);
    }

    public DualSimplex Simplex { get; }

    /// <summary>Whether any split of the least shed among the loads will do, which saves most of the work.</summary>
    public bool FindsTotalOnly { get; init; }

    /// <summary>Corrects the dispatch in place.</summary>
    /// <param name="similar">The optimum of a similar trial, which only saves time.</param>
    /// <returns>False if no answer could be proven. The dispatch is then in no useful state.</returns>
    public bool TryCorrect(Basis? similar = null)
    {
        FindScope();
        if (_scope.IsEmpty)
        {
            return true;
        }

        if (!TryFindLeastShed(similar))
        {
            return false;
        }

        if (_columns.ShedMw <= Shed.NegligibleMw)
        {
            return true;
        }

        return FindsTotalOnly ? _splitter.TryProve() : _splitter.TryProveAndSplit();
    }

    /// <summary>
    /// Solves for the least shed of the trial, and returns what binds and what moves freely in it. Null if the trial
    /// needs no correction, or none was found.
    /// </summary>
    public Basis? FindBasis()
    {
        FindScope();
        if (_scope.IsEmpty)
        {
            return null;
        }

        if (!TryFindLeastShed(similar: null))
        {
            return null;
        }

        var basicColumns = Enumerable.Range(0, _columns.Count).Where(Simplex.IsBasic);
        return new Basis(_rows.BindingLines(), [.. basicColumns.Select(column => _columns.All[column])]);
    }

    /// <summary>
    /// Solves, adding rows until no line is overloaded, and writes an optimal solution into the dispatch.
    /// </summary>
    public SimplexResult SolveWithinRatings()
    {
        while (true)
        {
            var result = Simplex.Solve();
            if (result != SimplexResult.Optimal)
            {
                return result;
            }

            _columns.ApplySolution();
            _dispatch.SolveFlows();
            if (_rows.CoverAllOverloads())
            {
                var isOnlyRounding = _dispatch.Overloads.TrueForAll(line => _dispatch.ExcessMw(line) <= MostErrorMw);
                return isOnlyRounding ? SimplexResult.Optimal : SimplexResult.Stalled;
            }

            if (!_rows.TryLimitOverloadedLines())
            {
                return SimplexResult.Stalled;
            }
        }
    }

    private void FindScope()
    {
        _dispatch.SolveFlows();
        _scope.Update();
    }

    private bool TryFindLeastShed(Basis? similar)
    {
        _columns.Rebuild();
        if (!TryAddFirstRows(similar))
        {
            return false;
        }

        return SolveWithinRatings() == SimplexResult.Optimal;
    }

    private bool TryAddFirstRows(Basis? similar)
    {
        if (!_rows.TryBeginWithBalances(out var isBalanced))
        {
            return false;
        }

        // A line's row is measured from the flows of the simplex's solution. A trial that already sheds load has other
        // flows than that, so its lines get their rows only after the first solve.
        if (!isBalanced)
        {
            return true;
        }

        if (similar is null)
        {
            return _rows.TryLimitOverloadedLines();
        }

        if (!_rows.TryLimit(Array.FindAll(similar.Lines, _scope.IncludesBranch)))
        {
            return false;
        }

        Simplex.StartFrom(_columns.Matching(similar));
        return true;
    }
}
