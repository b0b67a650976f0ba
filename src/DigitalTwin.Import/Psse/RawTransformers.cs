namespace DigitalTwin.Import.Psse;

/// <summary>Adds the transformers of a RAW file, in any of the units that its codes CW and CZ allow.</summary>
/// <remarks>
/// PSS/E puts a transformer's impedance between ideal transformers, whose ratios t are per unit of their buses' base
/// voltages. In a DC power flow that is a reactance of x · t₁ · t₂. With three windings, each arm of a star has one t.
/// </remarks>
internal sealed class RawTransformers(
    RawFile file,
    RawBuses buses,
    RawBranches branches,
    GridDraft grid,
    double baseMva
)
{
    private const double WattsPerMw = 1e6;

    // By winding: the value of STAT that takes only this winding out of service.
    private static readonly int[] StatusWithout = [4, 2, 3];

    /// <summary>Adds the transformer that begins with a record, and takes its further records from the file.</summary>
    public void Add(RawRecord first)
    {
        var impedances = file.Take();
        var count = first.Number(2, "K", 0) == 0 ? 2 : 3;
        var windings = Enumerable.Range(0, count).Select(index => ReadWinding(first, index)).ToArray();
        var id = PsseImport.WithCircuit(
            $"t{string.Join('-', windings.Select(winding => winding.Bus.Number))}",
            first.Text(3)
        );
        var status = first.Integer(11, "STAT", 1);
        if (windings is [var from, var to])
        {
            var reactance = Reactance(first, impedances, pair: 0) * from.Ratio * to.Ratio;
            branches.Add(
                id,
                first.At,
                from.Bus,
                to.Bus,
                isOpen: status == 0,
                new AcBranch(reactance, from.RatingMw, from.ShiftDegrees)
            );
            return;
        }

        // Each pair's reactance is the sum of two arms. So an arm is half the sum of all pairs, less the opposite pair.
        var pairs = Enumerable.Range(0, count).Select(pair => Reactance(first, impedances, pair)).ToArray();
        var star = $"{id}-star";
        grid.AddBus(star, first.At);
        grid.Draft.Note("Took three-winding transformers as stars", id);
        foreach (var (index, winding) in windings.Index().Where(winding => !winding.Item.Bus.IsIsolated))
        {
            var arm = (pairs.Sum() / 2) - pairs[(index + 1) % count];
            var isOpen = status == 0 || status == StatusWithout[index];
            var place = new BranchPlace($"{id}-w{index + 1}", first.At, winding.Bus.Id, star, isOpen);
            grid.AddAcBranch(place, new AcBranch(arm * winding.Ratio, winding.RatingMw, winding.ShiftDegrees));
        }
    }

    private Winding ReadWinding(RawRecord first, int index)
    {
        var record = file.Take();
        var bus = buses.At(first, index);
        var nominalKv = record.Number(1, "NOMV", 0);
        double BaseKv() =>
            bus.BaseKv > 0
                ? bus.BaseKv
                : throw Draft.Refusal(
                    record.At,
                    $"This winding is given in kV, but bus {bus.Number} has no BASKV. Fill it in."
                );

        var ratio = first.Integer(4, "CW", 1) switch
        {
            0 or 1 => record.Number(0, "WINDV", 1),
            2 => record.Number(0, "WINDV", bus.BaseKv) / BaseKv(),
            3 => record.Number(0, "WINDV", 1) * (nominalKv > 0 ? nominalKv / BaseKv() : 1),
            _ => throw Draft.Refusal(first.At, "CW must be 1, 2 or 3. Correct it."),
        };
        return new Winding(bus, ratio, record.Number(2, "ANG", 0), record.Number(3, "RATE1", 0));
    }

    // Between windings 1 and 2, 2 and 3, or 3 and 1, per unit of the system's base.
    private double Reactance(RawRecord first, RawRecord impedances, int pair)
    {
        var field = 3 * pair;
        var x = impedances.Number(field + 1, "X");
        var ownMva = impedances.Number(field + 2, "SBASE", baseMva);
        switch (first.Integer(5, "CZ", 1))
        {
            case 0 or 1:
                return x;
            case 2:
                return x * baseMva / ownMva;
            case 3:
                // R is the load loss in watts, and X the magnitude of the impedance.
                var r = impedances.Number(field, "R", 0) / WattsPerMw / ownMva;
                return Math.Sqrt((x * x) - (r * r)) * baseMva / ownMva;
            default:
                throw Draft.Refusal(first.At, "CZ must be 1, 2 or 3. Correct it.");
        }
    }

    private sealed record Winding(RawBus Bus, double Ratio, double ShiftDegrees, double RatingMw);
}
