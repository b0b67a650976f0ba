namespace DigitalTwin.Import.Pandapower;

/// <summary>Adds the elements that join buses: lines, transformers, impedances, bus couplers and DC lines.</summary>
internal sealed class BranchImport
{
    private const string KeptOpenNote = "Kept as open what is switched off or out of service";

    /// <summary>Each parallel circuit becomes a branch, so an absurd number of them must not fill the memory.</summary>
    private const int MostCircuits = 100;

    // The table of switches says by these codes, in its column "et", what sort of element a switch connects to its bus.
    private const string LineSwitch = "l";
    private const string TransformerSwitch = "t";
    private const string ThreeWindingSwitch = "t3";
    private const string BusSwitch = "b";
    private const string NoSwitch = "";

    private static readonly string[] Windings = ["hv", "mv", "lv"];

    private readonly double _baseMva;
    private readonly SourceLocation _at;
    private readonly ElementTables _tables;
    private readonly GridDraft _grid;
    private readonly HashSet<SwitchPlace> _openSwitches = [];

    public BranchImport(Network network, ElementTables tables, GridDraft grid)
    {
        _baseMva = network.BaseMva;
        _at = network.Location;
        _tables = tables;
        _grid = grid;
        foreach (var open in tables.InService("switch").Where(element => element.IsFalse("closed")))
        {
            _openSwitches.Add(new SwitchPlace(open.Text("et"), open.Text("element"), open.Text("bus")));
        }
    }

    /// <summary>Works out one circuit of an element from its row and the buses at its ends.</summary>
    private delegate AcBranch BranchModel(Element element, Element from, Element to);

    public void AddAll()
    {
        AddEach(_tables.All("line"), LineSwitch, "from_bus", "to_bus", Line);
        AddEach(_tables.All("trafo"), TransformerSwitch, "hv_bus", "lv_bus", Transformer);
        AddEach(_tables.All("impedance"), NoSwitch, "from_bus", "to_bus", Impedance);
        var couplers = _tables.All("switch").Where(element => element.Text("et") == BusSwitch);
        AddEach(couplers, NoSwitch, "bus", "element", Coupler);

        foreach (var line in _tables.All("dcline"))
        {
            AddDcLine(line);
        }

        foreach (var trafo in _tables.InService("trafo3w"))
        {
            AddThreeWindingTransformer(trafo);
        }
    }

    /// <summary>
    /// A transformer's reactance per unit on its own rating, x = √(vk² − vkr²), from its short-circuit voltage and
    /// the resistive part of that, both in per cent. It takes the sign of vk.
    /// </summary>
    private static double ShortCircuitReactance(double vk, double vkr) =>
        Math.CopySign(Math.Sqrt((vk * vk) - (vkr * vkr)), vk) / 100;

    private void AddEach(
        IEnumerable<Element> elements,
        string switchCode,
        string fromColumn,
        string toColumn,
        BranchModel model
    )
    {
        foreach (var element in elements)
        {
            var from = _tables.BusOf(element, fromColumn);
            var to = _tables.BusOf(element, toColumn);
            var isSwitchedOff = IsOpenAt(switchCode, element, from) || IsOpenAt(switchCode, element, to);
            var isOpen = !element.IsInService || element.IsFalse("closed") || isSwitchedOff;
            if (from.IsInService && to.IsInService)
            {
                var place = new BranchPlace(element.Id, _at, from.Id, to.Id, isOpen);
                var circuits = Math.Min(MostCircuits, element.Number("parallel") ?? 1);
                for (var circuit = 0; circuit < circuits; circuit++)
                {
                    _grid.AddAcBranch(place, model(element, from, to));
                }
            }

            if (isOpen)
            {
                _grid.Draft.Note(KeptOpenNote, element.Id);
            }
        }
    }

    private bool IsOpenAt(string switchCode, Element element, Element bus) =>
        _openSwitches.Contains(new SwitchPlace(switchCode, element.Index, bus.Index));

    /// <summary>Divides by the base impedance at a bus, which is V² / S.</summary>
    private double PerUnit(double ohms, Element bus) =>
        bus["vn_kv"] > 0
            ? ohms * _baseMva / Math.Pow(bus["vn_kv"], 2)
            : throw Draft.Refusal(
                _at,
                $"The bus '{bus.Id}' has no vn_kv, which is needed for a reactance in ohms there. Fill it in."
            );

    // Cases that were converted from per unit may have no voltages at all. Each winding then fits its bus.
    private static double NominalRatio(double windingKv, Element bus) =>
        bus["vn_kv"] > 0 && windingKv != 0 ? windingKv / bus["vn_kv"] : 1;

    private AcBranch Line(Element line, Element from, Element to)
    {
        var reactance = PerUnit(line["x_ohm_per_km"] * line["length_km"], from);

        // Three-phase power is √3 · V · I. A line without a largest current gets zero, which means no limit.
        var nominalMw = Math.Sqrt(3) * from["vn_kv"] * (line.Number("max_i_ka") ?? 0);
        return new AcBranch(reactance, nominalMw * line.UsableShareOfRating);
    }

    private AcBranch Transformer(Element trafo, Element high, Element low)
    {
        // Each ratio is the winding's voltage at its present tap, relative to the nominal voltage of its bus.
        var highTap = TapChanger.VoltageFactor(trafo, "hv");
        var lowTap = TapChanger.VoltageFactor(trafo, "lv");
        var highRatio = NominalRatio(trafo["vn_hv_kv"], high) * highTap.Magnitude;
        var lowRatio = NominalRatio(trafo["vn_lv_kv"], low) * lowTap.Magnitude;
        var reactance = ShortCircuitReactance(trafo["vk_percent"], trafo["vkr_percent"]) * _baseMva / trafo["sn_mva"];
        var shiftDegrees = (trafo.Number("shift_degree") ?? 0) + double.RadiansToDegrees(highTap.Phase - lowTap.Phase);
        if (trafo.IsTrue("tap_dependency_table"))
        {
            _grid.Draft.Note("Took taps from their steps, not from their tables of characteristics", trafo.Id);
        }

        // Referring x to the low bus takes lowRatio², and the DC model multiplies by the tap, highRatio / lowRatio.
        var ratingMw = trafo["sn_mva"] * trafo.UsableShareOfRating;
        return new AcBranch(reactance * lowRatio * highRatio, ratingMw, shiftDegrees);
    }

    private AcBranch Impedance(Element impedance, Element from, Element to) =>
        new(Reactance: impedance["xft_pu"] * _baseMva / impedance["sn_mva"], RatingMw: 0);

    /// <summary>A switch between two buses. Without <c>z_ohm</c> it has no reactance, and makes them one.</summary>
    private AcBranch Coupler(Element coupler, Element from, Element to)
    {
        // By default pandapower takes the resistance as twice the reactance, so that z = √5 · x.
        var reactanceOhms = (coupler.Number("z_ohm") ?? 0) / Math.Sqrt(5);
        var reactance = reactanceOhms > 0 ? PerUnit(reactanceOhms, from) : 0;
        return new AcBranch(reactance, RatingMw: 0, CanFail: false);
    }

    private void AddDcLine(Element line)
    {
        var from = _tables.BusOf(line, "from_bus");
        var to = _tables.BusOf(line, "to_bus");
        var givenLimitMw = line.Number("max_p_mw");
        if (givenLimitMw is null)
        {
            _grid.Draft.Note(PandapowerImport.OutputAsCapacityNote, line.Id);
        }

        if (!line.IsInService)
        {
            _grid.Draft.Note(KeptOpenNote, line.Id);
        }

        if (!from.IsInService || !to.IsInService)
        {
            return;
        }

        // In pandapower a DC line works in one direction only, which is that of its set point.
        var limitMw = Math.Abs(givenLimitMw ?? line["p_mw"]);
        var fullFlowMw = line["p_mw"] < 0 ? -limitMw : limitMw;
        var place = new BranchPlace(line.Id, _at, from.Id, to.Id, IsOpen: !line.IsInService);
        _grid.AddDcLine(place, leastMw: Math.Min(0, fullFlowMw), mostMw: Math.Max(0, fullFlowMw));
    }

    /// <summary>Adds a three-winding transformer as a star: a new bus, and a branch to it for each winding.</summary>
    /// <remarks>
    /// The file gives the reactance between each pair of windings, which in the star is the sum of two arms. So the arm
    /// of winding 1 is (x₁₂ + x₂₃ + x₃₁) / 2 − x₂₃: half the sum of all pairs, less the pair of the other two.
    /// </remarks>
    private void AddThreeWindingTransformer(Element trafo)
    {
        static int Next(int winding) => (winding + 1) % Windings.Length;

        var toNextWinding = Windings.Select((side, i) => PairReactance(trafo, side, Windings[Next(i)])).ToArray();
        var starBus = $"{trafo.Id}-star";
        _grid.AddBus(starBus, _at);
        _grid.Draft.Note("Took three-winding transformers as stars at their neutral tap", trafo.Id);
        foreach (var (i, side) in Windings.Index())
        {
            var bus = _tables.BusOf(trafo, $"{side}_bus");
            if (!bus.IsInService)
            {
                continue;
            }

            var reactance = (toNextWinding.Sum() / 2) - toNextWinding[Next(i)];
            var ratingMw = trafo[$"sn_{side}_mva"] * trafo.UsableShareOfRating;

            // The file gives each shift from the star towards the winding, and this branch runs the other way.
            var shiftDegrees = 0 - (trafo.Number($"shift_{side}_degree") ?? 0);
            var isOpen = IsOpenAt(ThreeWindingSwitch, trafo, bus);
            var place = new BranchPlace($"{trafo.Id}-{side}", _at, bus.Id, starBus, isOpen);
            _grid.AddAcBranch(place, new AcBranch(reactance, ratingMw, shiftDegrees));
        }
    }

    /// <summary>A winding's vk is that between it and the next winding, on the lesser of their ratings.</summary>
    private double PairReactance(Element trafo, string side, string nextSide)
    {
        var onOwnRating = ShortCircuitReactance(trafo[$"vk_{side}_percent"], trafo[$"vkr_{side}_percent"]);
        var ratingMva = Math.Min(trafo[$"sn_{side}_mva"], trafo[$"sn_{nextSide}_mva"]);
        return onOwnRating * _baseMva / ratingMva;
    }

    /// <summary>Where a switch lies: between the element of this sort and index, and the bus of this index.</summary>
    private readonly record struct SwitchPlace(string Code, string ElementIndex, string BusIndex);
}
