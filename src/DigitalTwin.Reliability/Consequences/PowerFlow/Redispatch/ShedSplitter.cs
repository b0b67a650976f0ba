namespace DigitalTwin.Reliability;

/// <summary>
/// Proves that a solved <see cref="RedispatchProgram"/> sheds the least, and splits that among the loads.
/// </summary>
/// <remarks>
/// The least total often leaves its split open. The split is decided in stages, each of which keeps the optima of those
/// before it. The shed of the highest priority is made least, then that of the next, and last
/// <see cref="ProportionalShedding"/> lets equals share alike.
/// </remarks>
internal sealed class ShedSplitter(RedispatchProgram program, TrialDispatch dispatch, RedispatchColumns columns)
{
    // A shed counts as the least if it is proven to be within this of it.
    private const double MostGapMw = 1e-3;

    // A reduced cost up to this is rounding, or comes from the tie-breaking costs.
    private const double PriceTie = 1e-7;

    // A shed that follows no free variable faster than this is decided.
    private const double LeastSensitivity = 10 * PriceTie;

    private readonly DualSimplex _simplex = program.Simplex;

    // By column.
    private readonly double[] _costs = new double[RedispatchColumns.MostFor(dispatch.Network)];

    // By load: the split after the last stage that succeeded.
    private readonly double[] _provenShedMw = new double[dispatch.ShedMw.Length];

    /// <summary>
    /// Returns whether the total is proven to be the least, and leaves its split as it happens to be.
    /// </summary>
    public bool TryProve() => TryKeepLeastShed(priority: null);

    /// <summary>
    /// Leaves the split in the dispatch. Returns false if the total could not be proven to be the least.
    /// </summary>
    public bool TryProveAndSplit()
    {
        var totalMw = columns.ShedMw;
        if (!TryProve())
        {
            return false;
        }

        // The total is proven. Should rounding spoil a later stage, the split of the stage before it stands.
        dispatch.ShedMw.CopyTo(_provenShedMw, 0);
        var isSplit = TrySplit();
        if (!isSplit || Math.Abs(columns.ShedMw - totalMw) > MostGapMw)
        {
            _provenShedMw.CopyTo(dispatch.ShedMw, 0);
        }

        return true;
    }

    private bool TrySplit()
    {
        var shedColumns = Enumerable.Range(columns.FirstShed, columns.Count - columns.FirstShed);
        var undecided = shedColumns.Where(CanMove).ToList();

        // The lowest priority needs no stage, because it takes whatever the others leave.
        var priorities = undecided.Select(PriorityOf).Distinct().OrderDescending().SkipLast(1).ToArray();
        foreach (var priority in priorities)
        {
            if (!TrySpare(priority))
            {
                return false;
            }

            dispatch.ShedMw.CopyTo(_provenShedMw, 0);
            undecided.RemoveAll(column => !CanMove(column));
        }

        var loads = undecided.ConvertAll(column => new ShedColumn(column, dispatch.DemandMw[LoadOf(column)]));
        return ProportionalShedding.TryShare(program, loads);
    }

    // Makes the shed of one priority least, and keeps it so.
    private bool TrySpare(int priority)
    {
        for (var column = 0; column < columns.Count; column++)
        {
            _costs[column] = CostOfShedding(column, priority) + RedispatchColumns.TieBreakCost(column);
        }

        _simplex.SetCosts(_costs.AsSpan(0, columns.Count));
        var result = program.SolveWithinRatings();
        if (result != SimplexResult.Optimal)
        {
            return false;
        }

        return TryKeepLeastShed(priority);
    }

    // Keeps only the solutions that shed as little as the present one, of one priority or, for null, of all loads.
    // Returns false if that is not proven to be the least.
    private bool TryKeepLeastShed(int? priority)
    {
        for (var column = 0; column < columns.Count; column++)
        {
            _costs[column] = CostOfShedding(column, priority);
        }

        var gapMw = _simplex.KeepOptimaOf(_costs.AsSpan(0, columns.Count), PriceTie);
        return gapMw <= MostGapMw;
    }

    private int CostOfShedding(int column, int? priority)
    {
        var counts = column >= columns.FirstShed && (priority is null || PriorityOf(column) == priority);
        return counts ? 1 : 0;
    }

    private int LoadOf(int shedColumn) => columns.All[shedColumn].Index;

    private int PriorityOf(int shedColumn) => dispatch.Network.Loads[LoadOf(shedColumn)].Priority;

    private bool CanMove(int column) => _simplex.CanMove(column, LeastSensitivity);
}
