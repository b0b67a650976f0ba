namespace DigitalTwin.Import.Pandapower;

/// <summary>A pandapower network as a grid, by the element models of its documentation.</summary>
internal sealed class PandapowerImport
{
    private static readonly string[] Windings = ["hv", "mv", "lv"];

    private readonly Network _network;
    private readonly GridDraft _grid;
    private readonly HashSet<string> _read = [];
    private readonly Dictionary<string, Element> _buses;
    private readonly HashSet<(string Kind, string Element, string Bus)> _open;

    private PandapowerImport(Network network)
    {
        (_network, _grid) = (network, new GridDraft(network.BaseMva, network.Location));
        _buses = Table("bus", keepsIdle: true).DistinctBy(bus => bus.Index).ToDictionary(bus => bus.Index);
        _open = [.. Table("switch").Where(one => one.IsFalse("closed")).Select(one => (one.Text("et"), one.Text("element"), one.Text("bus")))];
    }

    /// <exception cref="InputException">With the element that cannot be read.</exception>
    public static Draft Read(string path) => new PandapowerImport(new Network(path)).Read();

    private static double Scaled(Element one, params string[] columns) => columns.Sum(column => one[column]) * (one.Number("scaling") ?? 1);

    private static double Reactive(double percent, double resistivePercent) =>
        Math.CopySign(Math.Sqrt((percent * percent) - (resistivePercent * resistivePercent)), percent) / 100;

    private static double Usable(Element one) => (one.Number("df") ?? 1) * (one.Number("max_loading_percent") ?? 100) / 100;

    // The winding's voltage at the present tap, against that of its bus.
    private static double Ratio(Element trafo, string side, Element bus) => trafo[$"vn_{side}_kv"] / bus["vn_kv"]
        * (1 + (trafo.Text("tap_side") == side && trafo.Text("tap_changer_type") != "Ideal"
            ? (trafo.Number("tap_pos") - trafo.Number("tap_neutral")) * trafo.Number("tap_step_percent") / 100 ?? 0
            : 0));

    private Draft Read()
    {
        _buses.Values.Where(bus => bus.IsInService).ToList().ForEach(bus => _grid.Bus(bus.Id, _network.Location));
        _buses.Values.Where(bus => !bus.IsInService).ToList()
            .ForEach(bus => _grid.Draft.Note("Dropped buses that are out of service, with all that is at them", bus.Id));
        AddInjections();
        AddBranches();
        AddThreeWindings();
        foreach (var (name, rows) in _network.Tables.Where(table => table.Value.Length > 0 && !_read.Contains(table.Key)))
        {
            _grid.Draft.Note("Dropped these tables", $"{name} ({rows.Length})");
        }

        return _grid.Finish();
    }

    private void AddInjections()
    {
        void Each(string table, Action<Element, string> add) =>
            Table(table).Where(one => BusOf(one, "bus").IsInService).ToList().ForEach(one => add(one, BusOf(one, "bus").Id));
        void Loads(string table, Func<Element, double> mw) => Each(table, (one, bus) => _grid.Load(one.Id, _network.Location, bus, mw(one)));
        void Units(string table, Func<Element, double> mw) => Each(table, (one, bus) =>
        {
            var capacity = one.Number("max_p_mw") ?? (one.Text("slack") == "True" ? double.PositiveInfinity : mw(one));
            _grid.Draft.NoteIf(one.Number("max_p_mw") is null, "Took the present output as the capacity where max_p_mw is absent", one.Id);
            if (capacity < 0)
            {
                _grid.Draft.Note("Took generators that only consume as loads", one.Id);
                _grid.Load(one.Id, _network.Location, bus, -capacity);
            }
            else
            {
                _grid.Generator(one.Id, _network.Location, bus, capacity);
            }
        });

        Loads("load", one => Scaled(one, "p_mw"));
        Loads("asymmetric_load", one => Scaled(one, "p_a_mw", "p_b_mw", "p_c_mw"));
        Loads("motor", one => Scaled(one, "pn_mech_mw") * one["loading_percent"] / one["efficiency_percent"]);
        Loads("ward", one => Scaled(one, "ps_mw", "pz_mw"));
        Loads("xward", one => Scaled(one, "ps_mw", "pz_mw"));
        Units("gen", one => Scaled(one, "p_mw"));
        Units("sgen", one => Scaled(one, "p_mw"));
        Units("asymmetric_sgen", one => Scaled(one, "p_a_mw", "p_b_mw", "p_c_mw"));
        Each("ext_grid", (one, bus) => _grid.Generator(one.Id, _network.Location, bus, one.Number("max_p_mw") ?? double.PositiveInfinity));
    }

    private void AddBranches()
    {
        void Each(string table, string kind, string fromColumn, string toColumn, Func<Element, Element, Element, (double Reactance, double RatingMw)> model)
        {
            foreach (var one in Table(table, keepsIdle: true).Where(one => table != "switch" || one.Text("et") == "b"))
            {
                var (from, to) = (BusOf(one, fromColumn), BusOf(one, toColumn));
                var isOpen = !one.IsInService || one.IsFalse("closed")
                    || _open.Contains((kind, one.Index, from.Index)) || _open.Contains((kind, one.Index, to.Index));
                for (var circuit = 0; from.IsInService && to.IsInService && circuit < Math.Min(100, one.Number("parallel") ?? 1); circuit++)
                {
                    _grid.Branch(one.Id, _network.Location, from.Id, to.Id,
                        model(one, from, to).Reactance, model(one, from, to).RatingMw, isOpen, canFail: table != "switch");
                }

                _grid.Draft.NoteIf(isOpen, "Kept as open what is switched off or out of service", one.Id);
                _grid.Draft.NoteIf((one.Number("shift_degree") ?? 0) % 30 != 0, "Dropped phase shifts", one.Id);
            }
        }

        Each("line", "l", "from_bus", "to_bus", (line, from, _) => (
            line["x_ohm_per_km"] * line["length_km"] * _network.BaseMva / Math.Pow(from["vn_kv"], 2),
                Math.Sqrt(3) * from["vn_kv"] * (line.Number("max_i_ka") ?? 0) * Usable(line)));
        Each("trafo", "t", "hv_bus", "lv_bus", (trafo, high, low) => (
            Reactive(trafo["vk_percent"], trafo["vkr_percent"]) * _network.BaseMva / trafo["sn_mva"] * Ratio(trafo, "lv", low) * Ratio(trafo, "hv", high),
                trafo["sn_mva"] * Usable(trafo)));
        Each("impedance", "", "from_bus", "to_bus", (one, _, _) => (one["xft_pu"] * _network.BaseMva / one["sn_mva"], 0));
        Each("switch", "", "bus", "element", (_, _, _) => (0, 0));
    }

    // As a star. Each vk belongs to a winding and the next, on the lesser of their ratings.
    private void AddThreeWindings()
    {
        foreach (var trafo in Table("trafo3w"))
        {
            var pairs = Windings.Select((side, i) => Reactive(trafo[$"vk_{side}_percent"], trafo[$"vkr_{side}_percent"]) * _network.BaseMva
                / Math.Min(trafo[$"sn_{side}_mva"], trafo[$"sn_{Windings[(i + 1) % 3]}_mva"])).ToArray();
            _grid.Bus($"{trafo.Id}-star", _network.Location);
            _grid.Draft.Note("Took three-winding transformers as stars at their neutral tap", trafo.Id);
            foreach (var (i, side, bus) in Windings.Select((side, i) => (i, side, Bus: BusOf(trafo, $"{side}_bus"))).Where(winding => winding.Bus.IsInService))
            {
                var reactance = (pairs.Sum() / 2) - pairs[(i + 1) % 3];
                _grid.Branch($"{trafo.Id}-{side}", _network.Location, bus.Id, $"{trafo.Id}-star",
                    reactance, trafo[$"sn_{side}_mva"] * Usable(trafo), _open.Contains(("t3", trafo.Index, bus.Index)));
            }
        }
    }

    private Element BusOf(Element one, string column) => _buses.GetValueOrDefault(one.Text(column))
        ?? throw Draft.Refusal(_network.Location,
            $"Row {one.Index} of '{one.Table}' names the bus {one.Text(column)}, which does not exist. Correct it in pandapower.");

    /// <summary>Elements keep their names if all in their table have different ones that are more than numbers.</summary>
    private Element[] Table(string name, bool keepsIdle = false)
    {
        var rows = _network.Tables.GetValueOrDefault(name, []);
        var names = Array.ConvertAll(rows, row => row.Text("name").Trim());
        if (_read.Add(name) && names.Distinct().Count() == rows.Length && names.All(own => own.Any(char.IsLetter) && !own.Any(char.IsControl)))
        {
            Array.ForEach([.. rows.Zip(names)], one => one.First.Id = one.Second);
        }

        Array.ForEach(rows, row => _grid.Draft.NoteIf(!keepsIdle && !row.IsInService, "Dropped what is out of service", row.Id));
        return keepsIdle ? rows : Array.FindAll(rows, row => row.IsInService);
    }
}
