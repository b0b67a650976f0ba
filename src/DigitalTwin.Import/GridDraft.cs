using static DigitalTwin.Import.Draft;

namespace DigitalTwin.Import;

/// <summary>The rules that every grid import shares, for what a power flow case may hold and the twin's model may not.</summary>
internal sealed class GridDraft
{
    private const double LeastReactance = 1e-5;

    // Case files write "unlimited" as a huge number.
    private const double UnlimitedMw = 1e6;
    private const double LeastMw = 1e-9;

    private readonly HashSet<string> _ids = [];
    private readonly List<(string Id, string Bus, SourceLocation At)> _unlimited = [];
    private double _loadMw;
    private double _capacityMw;

    public GridDraft(double baseMva, SourceLocation at) =>
        Draft.Settings["grid.baseMva"] = baseMva is > 0 and < UnlimitedMw
            ? new ScalarNode(at, Number(baseMva))
            : throw Refusal(at, "The base power must be a positive number of MVA. Correct it.");

    public Draft Draft { get; } = new() { Kinds = { ComponentKind.Branch, ComponentKind.Generator } };

    public void Bus(string id, SourceLocation at) => Draft.Add("grid.buses", at, ("id", id));

    public void Branch(string id, SourceLocation at, string from, string to, double reactance, double ratingMw, bool isOpen, bool canFail = true)
    {
        Check(at, id = Unused(id), reactance, ratingMw);
        if (from == to)
        {
            Draft.Note("Dropped branches that join a bus to itself", id);
            return;
        }

        if (reactance < LeastReactance && canFail)
        {
            Draft.Note($"Took a reactance that is negative or nearly zero as {Number(LeastReactance)}, so flows nearby will differ", id);
        }

        Draft.Add(
            "grid.branches",
            at,
            ("id", id),
            ("from", from),
            ("to", to),
            ("reactance", Number(Math.Max(LeastReactance, reactance))),
            ("rating", ratingMw is > 0 and < UnlimitedMw ? Number(ratingMw, "MW") : ""),
            ("open", isOpen ? "true" : ""),
            ("mttf", canFail ? null : "never"));
    }

    public void Generator(string id, SourceLocation at, string bus, double capacityMw, bool canFail = true)
    {
        Check(at, id = Unused(id), capacityMw);
        if (capacityMw >= UnlimitedMw)
        {
            _unlimited.Add((id, bus, at));
        }
        else if (capacityMw < LeastMw)
        {
            Draft.Note("Dropped generators that can give no active power", id);
        }
        else
        {
            _capacityMw += capacityMw;
            Draft.Add("grid.generators", at, ("id", id), ("bus", bus), ("capacity", Number(capacityMw, "MW")), ("mttf", canFail ? null : "never"));
        }
    }

    public void Load(string id, SourceLocation at, string bus, double demandMw)
    {
        Check(at, id, double.IsFinite(demandMw) ? demandMw : double.NaN);
        if (demandMw <= -LeastMw)
        {
            Draft.Note("Took negative loads as generators that never fail", id);
            Generator($"{id}-infeed", at, bus, -demandMw, canFail: false);
        }
        else if (demandMw >= LeastMw)
        {
            _loadMw += demandMw;
            Draft.Add("grid.loads", at, ("id", Unused(id)), ("bus", bus), ("demand", Number(demandMw, "MW")));
        }
    }

    public Draft Finish()
    {
        foreach (var (id, bus, at) in _unlimited)
        {
            Draft.Note("Gave sources without a limit the capacity of the whole load, and no failures", id);
            Draft.Add("grid.generators", at, ("id", id), ("bus", bus), ("capacity", Number(_loadMw, "MW")), ("mttf", "never"));
        }

        Draft.Summary.Add($"Load {Number(_loadMw, " MW")}, capacity {Number(_capacityMw, " MW")}{(_unlimited.Count > 0 ? $" and {_unlimited.Count} without a limit" : "")}.");
        Draft.Note("Took ratings in MVA as MW, and demand as constant. Reactive power, losses, costs and least outputs are not modelled.");
        return Draft;
    }

    private static void Check(SourceLocation at, string id, params double[] numbers)
    {
        if (numbers.Any(double.IsNaN))
        {
            throw Refusal(at, $"'{id}' lacks a number that the model needs, or it is not finite. Fill it in.");
        }
    }

    private string Unused(string id) => Enumerable.Range(1, int.MaxValue - 1).Select(number => number == 1 ? id : $"{id}.{number}").First(_ids.Add);
}
