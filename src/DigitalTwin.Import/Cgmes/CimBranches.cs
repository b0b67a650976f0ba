namespace DigitalTwin.Import.Cgmes;

/// <summary>Adds the lines, transformers and switches of a CGMES model.</summary>
internal sealed class CimBranches(CimTopology topology, Dictionary<CimObject, string> ids, GridDraft grid)
{
    public const double BaseMva = 100;

    public static readonly string[] LineClasses = ["ACLineSegment", "SeriesCompensator", "EquivalentBranch"];

    public static readonly string[] LimitClasses =
    [
        "OperationalLimitSet",
        "OperationalLimitType",
        "CurrentLimit",
        "ApparentPowerLimit",
        "ActivePowerLimit",
    ];

    private const double KwPerMw = 1000;

    public void AddLine(CimObject line)
    {
        if (PlaceOf(line, isOpen: !CimTopology.IsInService(line)) is not { } place)
        {
            return;
        }

        // A boundary node is left out here, so that the figures are the same with and without the boundary set.
        var terminals = CimTopology.TerminalsOf(line);
        var inner = terminals.Select(topology.NodeOf).Where(node => !CimTopology.IsBoundary(node));
        var voltages = inner
            .Select(node => topology.NominalKv(node!))
            .Where(kv => kv > 0)
            .DefaultIfEmpty(line["BaseVoltage"]?.Number("nominalVoltage"))
            .ToArray();
        if (voltages is not [{ } fromKv, ..] || voltages[^1] is not { } toKv)
        {
            throw line.Fault("has no nominal voltage. If its BaseVoltage is in the boundary set, import that too.");
        }

        var ratingMw = terminals.Append(line).Min(limited => PermanentLimitMw(limited, Math.Min(fromKv, toKv)));
        grid.AddAcBranch(place, new AcBranch(line.Required("x") * BaseMva / (fromKv * toKv), ratingMw ?? 0));
    }

    /// <summary>A switch within a bus has done its work already.</summary>
    public void AddSwitch(CimObject powerSwitch)
    {
        var buses = CimTopology.TerminalsOf(powerSwitch).Select(topology.NodeOf).Distinct();
        if (buses.Count() > 1 && PlaceOf(powerSwitch, isOpen: !CimTopology.IsClosed(powerSwitch)) is { } place)
        {
            grid.AddAcBranch(place, new AcBranch(Reactance: 0, RatingMw: 0, CanFail: false));
        }
    }

    /// <remarks>
    /// Each end gives its part of the reactance in ohms at its own rated voltage, and so they add up per unit. With
    /// more than two ends they are the arms of a star.
    /// </remarks>
    public void AddTransformer(CimObject transformer)
    {
        var ends = transformer
            .ReferredToAs("PowerTransformer")
            .OrderBy(end => end.Number("endNumber"))
            .Select(ReadEnd)
            .OfType<End>()
            .ToArray();
        var id = ids[transformer];
        var isOut = transformer.Is("inService", false);
        if (ends.Length < 2)
        {
            NoteUnconnected(transformer);
        }
        else if (ends is [var from, var to])
        {
            var reactance = (from.Reactance + to.Reactance) * from.Ratio * to.Ratio;
            var ratingMw = ends.Min(end => end.LimitMw) ?? ends.Min(end => end.RatedMw) ?? 0;
            var place = new BranchPlace(id, transformer.At, from.Bus, to.Bus, isOut || from.IsOpen || to.IsOpen);
            Add(place, new AcBranch(reactance, ratingMw, from.ShiftDegrees - to.ShiftDegrees));
        }
        else
        {
            grid.Draft.Note("Took three-winding transformers as stars", id);
            grid.AddBus($"{id}-star", transformer.At);
            foreach (var (index, end) in ends.Index())
            {
                var place = new BranchPlace(
                    $"{id}-w{index + 1}",
                    transformer.At,
                    end.Bus,
                    $"{id}-star",
                    isOut || end.IsOpen
                );
                Add(place, new AcBranch(end.Reactance * end.Ratio, end.LimitMw ?? end.RatedMw ?? 0, end.ShiftDegrees));
            }
        }
    }

    // The lowest limit that may be held for ever (PATL) on a terminal or a piece of equipment, or null if it has none.
    private static double? PermanentLimitMw(CimObject limited, double nominalKv)
    {
        static bool IsPermanent(CimObject limit) =>
            limit["OperationalLimitType"] is { } type
            && (
                type.Values.GetValueOrDefault("limitType") ?? type.Values.GetValueOrDefault("kind") ?? type.Name ?? ""
            ).Equals("patl", StringComparison.OrdinalIgnoreCase);

        double? Megawatts(CimObject limit)
        {
            var value = limit.Number("value") ?? limit.Number("normalValue");
            return limit.Class == "CurrentLimit" ? Math.Sqrt(3) * nominalKv * value / KwPerMw : value;
        }

        var sets = limited.Referrers.Where(other =>
            other.Class == "OperationalLimitSet" && (other["Terminal"] ?? other["Equipment"]) == limited
        );
        var limits = sets.SelectMany(set => set.Referrers)
            .Where(limit => LimitClasses.Contains(limit.Class) && IsPermanent(limit));
        return limits.Select(Megawatts).Where(megawatts => megawatts > 0).Min();
    }

    private End? ReadEnd(CimObject end)
    {
        if (end["Terminal"] is not { } terminal || topology.NodeOf(terminal) is not { } bus || !topology.Has(bus))
        {
            return null;
        }

        var ratedKv = end.Required("ratedU");
        var nominalKv = topology.NominalKv(bus) ?? ratedKv;
        var tap = CimTaps.VoltageFactor(end);
        return new End(topology.IdOf(bus), IsOpen: terminal.Is("connected", false))
        {
            Reactance = (end.Number("x") ?? 0) * BaseMva / (ratedKv * ratedKv),
            Ratio = tap.Magnitude * ratedKv / nominalKv,
            ShiftDegrees = double.RadiansToDegrees(tap.Phase),
            LimitMw = PermanentLimitMw(terminal, nominalKv),
            RatedMw = end.Number("ratedS"),
        };
    }

    private void Add(BranchPlace place, AcBranch branch)
    {
        NoteIfOpen(place);
        grid.AddAcBranch(place, branch);
    }

    private BranchPlace? PlaceOf(CimObject equipment, bool isOpen)
    {
        if (Array.ConvertAll(CimTopology.TerminalsOf(equipment), topology.NodeOf) is not [{ } from, { } to])
        {
            NoteUnconnected(equipment);
            return null;
        }

        var place = new BranchPlace(ids[equipment], equipment.At, topology.IdOf(from), topology.IdOf(to), isOpen);
        NoteIfOpen(place);
        return place;
    }

    private void NoteIfOpen(BranchPlace place)
    {
        if (place.IsOpen)
        {
            grid.Draft.Note("Kept as open what is switched off or out of service", place.Id);
        }
    }

    private void NoteUnconnected(CimObject equipment) =>
        grid.Draft.Note("Dropped branches that lack a node at one end", ids[equipment]);

    /// <summary>
    /// One end of a transformer. Its reactance is per unit, and its ratio relative to its bus's voltage.
    /// </summary>
    private sealed record End(string Bus, bool IsOpen)
    {
        public double Reactance { get; init; }

        public double Ratio { get; init; }

        public double ShiftDegrees { get; init; }

        public double? LimitMw { get; init; }

        public double? RatedMw { get; init; }
    }
}
