namespace DigitalTwin.Reliability;

/// <summary>
/// Finds the least shed of some demands on a network (Falahati et al. 2012, eq. 20–26). The answer never depends on
/// what was asked before. One per thread.
/// </summary>
/// <remarks>
/// Most states are settled by one power flow of a <see cref="TrialDispatch"/>, and nearly all others by the small
/// <see cref="RedispatchProgram"/>. The plain <see cref="SheddingProgram"/> takes what is left. A state that even this
/// cannot solve gets a bound in place of its shed, as <see cref="UnsolvedStates"/> describes.
/// </remarks>
/// <param name="network">The scenario's, or one that differs from it only in its loads.</param>
/// <param name="start">A first guess that suits the conditions to come.</param>
/// <param name="findsTotalOnly">As <see cref="RedispatchProgram.FindsTotalOnly"/>.</param>
internal sealed class ShedSolver(
    Scenario scenario,
    GridNetwork network,
    Lazy<InitialDispatch?> start,
    bool findsTotalOnly
)
{
    /// <summary>By load. Set it before <see cref="Solve"/>.</summary>
    public double[] DemandMw { get; } = new double[network.Loads.Length];

    /// <summary>By load: the answer of the last <see cref="Solve"/>.</summary>
    public double[] ShedMw { get; } = new double[network.Loads.Length];

    /// <summary>How many states have needed the plain program.</summary>
    public long PlainSolves { get; private set; }

    private TrialDispatch Trial => field ??= new TrialDispatch(network);

    private RedispatchProgram Redispatch => field ??= new RedispatchProgram(Trial) { FindsTotalOnly = findsTotalOnly };

    /// <param name="condition">Only its supply and its branches are read.</param>
    public void Solve(GridCondition condition)
    {
        if (scenario.Network == NetworkModel.Copper)
        {
            Array.Clear(ShedMw);
            var shortfallMw = Vectors.Sum(DemandMw) - condition.Supply[0];
            PriorityShedding.Share(network, shortfallMw, islandOf: [], island: 0, DemandMw, ShedMw);
        }
        else if (!TryRedispatch(condition))
        {
            SolvePlainly(condition);
        }
    }

    private bool TryRedispatch(GridCondition condition)
    {
        DemandMw.CopyTo(Trial.DemandMw, 0);
        var guess = start.Value;
        if (TrySolveFrom(guess?.Basis, guess, condition))
        {
            return true;
        }

        // A known basis only saves time, so if it leads to no answer, the program gets another try without it.
        if (guess?.Basis is null)
        {
            return false;
        }

        return TrySolveFrom(basis: null, guess, condition);
    }

    private bool TrySolveFrom(Basis? basis, InitialDispatch? guess, GridCondition condition)
    {
        Trial.Guess(condition, guess);
        if (!Trial.Flow.IsSound)
        {
            return false;
        }

        if (!Redispatch.TryCorrect(basis))
        {
            return false;
        }

        Trial.ShedMw.CopyTo(ShedMw, 0);
        return true;
    }

    private void SolvePlainly(GridCondition condition)
    {
        PlainSolves++;
        if (SheddingProgram.TrySolve(network, condition, DemandMw, ShedMw))
        {
            return;
        }

        scenario.Unsolved.Note();
        var isOut = condition.OutOrOpenByBranch();
        if (scenario.Unsolved.TakesUpperBound)
        {
            // With every branch out, each bus is an island.
            Array.Fill(isOut, true);
        }

        ShedWithoutRatings(network.Islands(isOut, acrossDcLines: true), condition);
    }

    // Sheds what each island lacks, as if each were a copper plate.
    private void ShedWithoutRatings(DisjointSets islands, GridCondition condition)
    {
        int[] islandOf = [.. Enumerable.Range(0, network.BusCount).Select(islands.Find)];
        var shortfallsMw = new double[network.BusCount];
        for (var bus = 0; bus < islandOf.Length; bus++)
        {
            var busDemandMw = network.LoadsAt[bus].Sum(load => DemandMw[load]);
            shortfallsMw[islandOf[bus]] += busDemandMw - condition.Supply[bus];
        }

        Array.Clear(ShedMw);
        foreach (var (island, shortfallMw) in shortfallsMw.Index().Where(island => island.Item > 0))
        {
            PriorityShedding.Share(network, shortfallMw, islandOf, island, DemandMw, ShedMw);
        }
    }
}
