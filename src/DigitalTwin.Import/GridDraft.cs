using static DigitalTwin.Import.Draft;

namespace DigitalTwin.Import;

/// <summary>What a DC power flow needs to know of an AC branch.</summary>
/// <param name="Reactance">Per unit, times the ratio of any tap.</param>
/// <param name="RatingMw">Zero if it is unlimited.</param>
/// <param name="ShiftDegrees">Its fixed phase shift.</param>
/// <param name="CanFail">False for a branch that only stands for a closed switch.</param>
internal readonly record struct AcBranch(
    double Reactance,
    double RatingMw,
    double ShiftDegrees = 0,
    bool CanFail = true
);

/// <summary>What a file says of a store of energy. NaN stands for a number that it lacks.</summary>
/// <param name="PowerMw">The most that it can give.</param>
/// <param name="StoredMwh">What it holds.</param>
/// <param name="Efficiency">The share that is left after charging, and again after discharging.</param>
internal readonly record struct StoredEnergy(
    double PowerMw,
    double CapacityMwh,
    double StoredMwh,
    double LeastMwh = 0,
    double Efficiency = 1
);

/// <summary>Where a branch lies in the grid and in the imported file.</summary>
/// <param name="Id">The id that it should have. A number is added if that is taken.</param>
/// <param name="At">Where the imported file gives it.</param>
/// <param name="From">The id of the bus at its first end.</param>
/// <param name="To">The id of the bus at its second end.</param>
/// <param name="IsOpen">Whether it is switched off or out of service.</param>
internal readonly record struct BranchPlace(string Id, SourceLocation At, string From, string To, bool IsOpen);

/// <summary>
/// Builds the draft of a grid for any importer. It has the rules for what a power flow case may hold but a model may
/// not, such as negative loads and sources without a limit.
/// </summary>
/// <remarks>NaN stands for a number that the file lacks. Adding one throws <see cref="InputException"/>.</remarks>
internal sealed class GridDraft
{
    // Below this, a number is what rounding has left of a zero, as in the star of a three-winding transformer.
    private const double RoundingNoise = 1e-15;

    // Case files write "unlimited" as a huge number.
    private const double UnlimitedMw = 1e6;
    private const double NegligibleMw = 1e-9;

    private readonly UniqueIds _ids = new();
    private readonly List<UnlimitedSource> _unlimitedSources = [];
    private double _totalLoadMw;
    private double _totalCapacityMw;

    public GridDraft(double baseMva, SourceLocation at)
    {
        if (baseMva is not (> 0 and < UnlimitedMw))
        {
            throw Refusal(at, "The base power must be a positive number of MVA. Correct it.");
        }

        Draft.Settings["grid.baseMva"] = new ScalarNode(at, Number(baseMva));
    }

    /// <summary>The draft so far, to which an importer may add notes. <see cref="Finish"/> completes it.</summary>
    public Draft Draft { get; } =
        new()
        {
            Kinds = { ComponentKind.Branch, ComponentKind.Generator },
            CoveredLists = { "grid.buses", "grid.branches", "grid.generators", "grid.storage", "grid.loads" },
        };

    public void AddBus(string id, SourceLocation at, Place? place = null) =>
        Draft.Add("grid.buses", at, [("id", id), .. KeysOf(place)]);

    /// <summary>Adds a line, transformer or tie. Its reactance is kept even where it is zero or negative.</summary>
    public void AddAcBranch(BranchPlace place, AcBranch branch)
    {
        place = place with { Id = _ids.Claim(place.Id) };
        RequireFinite(place.At, place.Id, branch.Reactance, "reactance");
        RequireNumber(place.At, place.Id, branch.RatingMw, "rating");
        RequireFinite(place.At, place.Id, branch.ShiftDegrees, "phase shift");

        var reactance = Math.Abs(branch.Reactance) < RoundingNoise ? 0 : branch.Reactance;
        var hasShift = Math.Abs(branch.ShiftDegrees) >= RoundingNoise;
        var hasRating = branch.RatingMw is > 0 and < UnlimitedMw;
        AddBranchEntry(
            place,
            ("reactance", Number(reactance)),
            ("phaseShift", hasShift ? Number(branch.ShiftDegrees) : RemoveKey),
            ("rating", hasRating ? Number(branch.RatingMw, "MW") : RemoveKey),
            ("mttf", branch.CanFail ? KeepKey : "never")
        );
    }

    /// <summary>Adds a DC line whose flow may lie between two limits. A negative flow runs backwards.</summary>
    public void AddDcLine(BranchPlace place, double leastMw, double mostMw)
    {
        place = place with { Id = _ids.Claim(place.Id) };
        RequireNumber(place.At, place.Id, leastMw, "least flow");
        RequireNumber(place.At, place.Id, mostMw, "greatest flow");
        Draft.Note("Took DC lines as free of losses, and able to carry nothing", place.Id);

        // Subtracting from zero, unlike negating, never gives a zero that is written as "-0".
        var forwardMw = Math.Clamp(mostMw, 0, UnlimitedMw);
        var backwardMw = Math.Clamp(0 - leastMw, 0, UnlimitedMw);
        AddBranchEntry(
            place,
            ("dc", "true"),
            ("reactance", RemoveKey),
            ("rating", Number(forwardMw, "MW")),
            ("reverseRating", Number(backwardMw, "MW"))
        );
    }

    /// <summary>Adds a DC grid as a star: a new bus, and a DC line to it from each converter.</summary>
    /// <param name="converters">For each, the AC bus, and the most that it can convert either way.</param>
    public void AddDcStar(
        string id,
        SourceLocation at,
        IEnumerable<(string Bus, double LimitMw)> converters,
        bool isOpen
    )
    {
        Draft.Note("Took DC grids as stars, which only their converters limit", id);
        AddBus($"{id}-star", at);
        foreach (var (bus, limitMw) in converters)
        {
            AddDcLine(new BranchPlace($"{id}-{bus}", at, bus, $"{id}-star", isOpen), -limitMw, limitMw);
        }
    }

    /// <summary>Adds a generator. One without a limit waits for <see cref="Finish"/>, when the load is known.</summary>
    public void AddGenerator(string id, SourceLocation at, string bus, double capacityMw, bool canFail = true)
    {
        id = _ids.Claim(id);
        RequireNumber(at, id, capacityMw, "capacity");
        if (capacityMw >= UnlimitedMw)
        {
            _unlimitedSources.Add(new UnlimitedSource(id, at, bus));
        }
        else if (capacityMw < NegligibleMw)
        {
            Draft.Note("Dropped generators that can give no active power", id);
        }
        else
        {
            _totalCapacityMw += capacityMw;
            AddGeneratorEntry(id, at, bus, capacityMw, canFail);
        }
    }

    /// <summary>Adds a store of energy. One whose size the file does not give is dropped, with a note.</summary>
    public void AddStorage(string id, SourceLocation at, string bus, StoredEnergy store)
    {
        id = _ids.Claim(id);
        if (
            store
            is not {
                PowerMw: > NegligibleMw and < UnlimitedMw,
                CapacityMwh: > NegligibleMw and < double.PositiveInfinity
            }
        )
        {
            Draft.Note("Dropped storage that has no power or no capacity", id);
            return;
        }

        if (double.IsNaN(store.StoredMwh))
        {
            Draft.Note("Took storage as full where its charge is not given", id);
        }

        var leastMwh = Math.Clamp(store.LeastMwh, 0, store.CapacityMwh);
        var usualMwh = Math.Clamp(store.StoredMwh, leastMwh, store.CapacityMwh);
        Draft.Kinds.Add(ComponentKind.Storage);
        Draft.Add(
            "grid.storage",
            at,
            ("id", id),
            ("bus", bus),
            ("power", Number(store.PowerMw, "MW")),
            ("capacity", Number(store.CapacityMwh, "MWh")),
            ("least", leastMwh > 0 ? Number(leastMwh, "MWh") : RemoveKey),
            ("usual", usualMwh < store.CapacityMwh ? Number(usualMwh, "MWh") : RemoveKey),
            ("efficiency", store.Efficiency == 1 ? KeepKey : Number(store.Efficiency))
        );
    }

    /// <summary>Adds a load. A negative one becomes a generator, and one of zero is left out.</summary>
    public void AddLoad(string id, SourceLocation at, string bus, double demandMw)
    {
        RequireFinite(at, id, demandMw, "demand");
        if (demandMw <= -NegligibleMw)
        {
            Draft.Note("Took negative loads as generators that never fail", id);
            AddGenerator($"{id}-infeed", at, bus, -demandMw, canFail: false);
        }
        else if (demandMw >= NegligibleMw)
        {
            _totalLoadMw += demandMw;
            Draft.Add("grid.loads", at, ("id", _ids.Claim(id)), ("bus", bus), ("demand", Number(demandMw, "MW")));
        }
    }

    /// <summary>Completes the draft. Call it once, after everything has been added.</summary>
    public Draft Finish()
    {
        foreach (var source in _unlimitedSources)
        {
            Draft.Note("Gave sources without a limit the capacity of the whole load, and no failures", source.Id);
            AddGeneratorEntry(source.Id, source.At, source.Bus, _totalLoadMw, canFail: false);
        }

        var unlimited = _unlimitedSources.Count > 0 ? $" and {_unlimitedSources.Count} without a limit" : "";
        Draft.Summary.Add($"Load {Number(_totalLoadMw)} MW, capacity {Number(_totalCapacityMw)} MW{unlimited}.");
        Draft.Note(
            "Took ratings in MVA as MW, and demand as constant. "
                + "Reactive power, losses, costs and least outputs are not modelled."
        );
        return Draft;
    }

    /// <summary>Allows infinity, which in a limit means that there is none.</summary>
    private static void RequireNumber(SourceLocation at, string id, double number, string what)
    {
        if (double.IsNaN(number))
        {
            throw LacksNumber(at, id, what);
        }
    }

    private static void RequireFinite(SourceLocation at, string id, double number, string what)
    {
        if (!double.IsFinite(number))
        {
            throw LacksNumber(at, id, what);
        }
    }

    private static InputException LacksNumber(SourceLocation at, string id, string what) =>
        Refusal(at, $"'{id}' lacks a number for its {what}, or it is not finite. Fill it in.");

    private void AddGeneratorEntry(string id, SourceLocation at, string bus, double capacityMw, bool canFail) =>
        Draft.Add(
            "grid.generators",
            at,
            ("id", id),
            ("bus", bus),
            ("capacity", Number(capacityMw, "MW")),
            ("mttf", canFail ? KeepKey : "never")
        );

    private void AddBranchEntry(BranchPlace place, params (string Key, object? Value)[] electricalKeys)
    {
        if (place.From == place.To)
        {
            Draft.Note("Dropped branches that join a bus to itself", place.Id);
            return;
        }

        var open = place.IsOpen ? "true" : RemoveKey;
        Draft.Add(
            "grid.branches",
            place.At,
            [("id", place.Id), ("from", place.From), ("to", place.To), .. electricalKeys, ("open", open)]
        );
    }

    private sealed record UnlimitedSource(string Id, SourceLocation At, string Bus);
}
