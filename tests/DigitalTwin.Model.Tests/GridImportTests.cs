using DigitalTwin.Import;
using DigitalTwin.Import.Matpower;
using DigitalTwin.Import.Pandapower;

namespace DigitalTwin.Model.Tests;

public sealed class GridImportTests : IDisposable
{
    private const string Case = """
        function s = odd % as people write them
        %{
        s.baseMVA = 1;
        %}
        s.baseMVA = 50/5;
        s.bus = [ 1, 3, 0, 0, 0, 0, 1, 1, 0, 20/sqrt(4), 1, 1.1, 0.9, 99
            7 1 2500 0 0 0 1 1 0 10 1 1.1 0.9 99; 9 1 -400 0 0 0 1 1 0 10 ...
              1 1.1 0.9 99
          % 11 1 999 0 0 0 1 1 0 10 1 1.1 0.9 99
            12 4 777 0 0 0 1 1 0 10 1 1.1 0.9 99];
        s.gen = [1 0 0 Inf -Inf 1 100 1 5 - 1 0; 1 0 0 0 0 1 100 0 50 0; 7 0 0 0 0 1 100 1 0 0];
        s.branch = [1 7 0 2 0 0 0 0 0 0 1; 1 7 0 1 0 3 0 0 0.95 0 1; 7 9 0 1e0 0 2 0 0 0 0 0; 9 12 0 1 0 0 0 0 0 0 1];
        s.bus_name = { 'it''s % no comment }'; 'b' };
        define_constants;
        s.branch(:, [BR_R BR_X]) = s.branch(:, [BR_R, BR_X]) / (s.bus(1, BASE_KV)^2 / s.baseMVA);
        s.bus(:, PD) = s.bus(:, PD) ./ 1e3;
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_storage_of_a_case_keeps_its_limits()
    {
        const string Storage = """

            s.storage = [7 0 0 20 100 50 70 0.8 0.9 60 0 0 0 0 0 0 1; 9 0 0 5 5 1 1 1 1 1 0 0 0 0 0 0 0];
            """;
        var draft = MatpowerImport.Read(_folder.Write("odd.m", Case + Storage));
        var store = Save(draft).Grid.Storage.Single();
        Assert.Equal(
            ("b7", 60, 100, 20, 0.9),
            (store.Bus, store.Power.Megawatts, store.CapacityMwh, store.UsualMwh, store.Efficiency)
        );
        Assert.Contains(draft.Notes, note => note.Contains("storage that is out of service"));
        Assert.Contains(draft.Notes, note => note.Contains("with which it discharges: s7"));
    }

    [Fact]
    public void A_case_is_read_as_MATLAB_would_run_it()
    {
        var draft = MatpowerImport.Read(_folder.Write("odd.m", Case));
        var grid = Save(draft).Grid;
        Assert.Equal(["b1", "b7", "b9"], grid.Buses);
        Assert.Equal([("d7", 2.5)], grid.Loads.Select(load => (load.Id, load.Demand.Megawatts)));
        Assert.Equal(
            [("d9-infeed", 0.4), ("g1", 4)],
            grid.Generators.Select(unit => (unit.Id, unit.Capacity.Megawatts))
        );
        Assert.Equal(
            [("l1-7", 0.2, null, false), ("l1-7.2", 0.095, 3, false), ("l7-9", 0.1, 2, true)],
            grid.Branches.Select(line => (line.Id, line.Reactance, line.Rating?.Megawatts, line.Open))
        );
        Assert.All(["lines: 15, 16.", "isolated buses", "out of service", "negative loads"], note =>
            Assert.Contains(note, string.Join('\n', draft.Notes))
        );
    }

    [Theory]
    [InlineData("for i = 1:2, s.bus(i, PD) = 0; end")]
    [InlineData("s = scale_load(2, s);")]
    [InlineData("s.bus(s.bus(:, PD) > 1, PD) = 0;")]
    [InlineData("s.bus(2, :) = [];")]
    [InlineData("s.bus(9, PD) = 1;")]
    [InlineData("s.gen = s.gen';")]
    [InlineData("s.bus = s.bus * s.bus;")]
    [InlineData("if 1, s.baseMVA = 5; end")]
    [InlineData("if 0, x = 1; else s.baseMVA = 5; end")]
    [InlineData("s.gen = [1 0 0 0 0 1 100 1 5 0; 1 0 0 0 0 1 100 1 5,5 0];")]
    [InlineData("s.gen = [8 0 0 0 0 1 100 1 5 0];")]
    [InlineData("s.gen = [1 0 0 0 0 1 100 1 NaN 0];")]
    [InlineData("s.gen = [1 0 0 0 0 1 100 1 5 0")]
    public void Anything_else_is_refused_by_line(string statement) =>
        Assert.Equal(
            17,
            Assert
                .Throws<InputException>(() => MatpowerImport.Read(_folder.Write("odd.m", $"{Case}\n{statement}")))
                .Diagnostics[0]
                .Location.Line
        );

    [Fact]
    public void A_damaged_case_is_read_or_refused_and_never_crashes()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 1500; trial++)
        {
            var text = Case.Remove(random.Next(Case.Length - 9), random.Next(9));
            var error = Record.Exception(() =>
                MatpowerImport.Read(
                    _folder.Write(
                        "odd.m",
                        text.Insert(random.Next(text.Length), $"{"()[]{};,'=-^:0x "[random.Next(16)]}")
                    )
                )
            );
            Assert.True(error is null or InputException, $"{error}");
        }
    }

    [Fact]
    public void A_pandapower_network_keeps_its_switches_and_transformers()
    {
        string[] tables =
        [
            Table("bus", "vn_kv in_service", "110, true", "20, true", "20, true", "20, true", "10, true", "20, false"),
            Table("ext_grid", "bus", "0"),
            Table(
                "load",
                "name bus p_mw scaling in_service",
                "\"Mill\", 2, 4, 0.5, true",
                "\"Farm\", 3, 1, 1, false",
                "\"Gone\", 5, 9, 1, true"
            ),
            Table("sgen", "bus p_mw max_p_mw q_mvar", "3, 0.3, null, 0.1"),
            Table(
                "line",
                "from_bus to_bus length_km x_ohm_per_km max_i_ka parallel",
                "1, 2, 2, 0.4, 0.2, 2",
                "1, 3, 1, 0.4, 99999, 1"
            ),
            Table(
                "trafo",
                "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent tap_side tap_pos tap_neutral tap_step_percent",
                "0, 1, 40, 110, 20, 13, 5, \"hv\", 2, 0, 2.5"
            ),
            Table(
                "trafo3w",
                "hv_bus mv_bus lv_bus sn_hv_mva sn_mv_mva sn_lv_mva vk_hv_percent vk_mv_percent vk_lv_percent vkr_hv_percent vkr_mv_percent vkr_lv_percent",
                "0, 1, 4, 20, 10, 10, 10, 12, 14, 0, 0, 0"
            ),
            Table("switch", "bus element et closed", "3, 1, \"l\", false", "2, 3, \"b\", true", "4, 0, \"t3\", false"),
            Table(
                "storage",
                "bus p_mw min_p_mw max_e_mwh min_e_mwh soc_percent",
                "1, 0.1, -0.5, 2, 0.2, 75",
                "2, 0, 0, 2, 0, 50"
            ),
            Table("shunt", "bus", "1"),
        ];
        var draft = PandapowerImport.Read(
            _folder.Write(
                "net.json",
                $$$"""{"_object": {"sn_mva": 10, "f_hz": NaN, {{{string.Join(", ", tables)}}}}}"""
            )
        );
        var grid = Save(draft).Grid;
        Assert.Equal([("Mill", 2)], grid.Loads.Select(load => (load.Id, load.Demand.Megawatts)));
        Assert.Equal([0.3, 2], grid.Generators.Select(unit => unit.Capacity.Megawatts));
        Assert.Equal(
            [
                (0.02, 6.93, false),
                (0.02, 6.93, false),
                (0.01, 0, true),
                (0.0315, 40, false),
                (0, 0, false),
                (0.06, 20, false),
                (0.04, 10, false),
                (0.08, 10, true),
            ],
            grid.Branches.Select(line => (line.Reactance, Math.Round(line.Rating?.Megawatts ?? 0, 2), line.Open))
        );
        Assert.Contains("Dropped these tables: shunt (1).", draft.Notes);
        var store = grid.Storage.Single();
        Assert.Equal((0.5, 2, 0.2, 1.5), (store.Power.Megawatts, store.CapacityMwh, store.LeastMwh, store.UsualMwh));
        Assert.Contains("Dropped storage that has no power or no capacity: storage1.", draft.Notes);
        Assert.Contains("Did not use these columns of 'sgen': q_mvar.", draft.Notes);
    }

    [Fact]
    public void A_case_keeps_its_capacitors_ties_phase_shifts_and_DC_lines()
    {
        var text =
            Case
            + """

                s.branch = [1 7 0 -0.02 0 0 0 0 0 0 1; 1 7 0 0 0 9 0 0 0 0 1; 7 9 0 1e-7 0 0 0 0 1 -11.4 1];
                s.dcline = [1 9 1 10 9 0 0 1 1 -30 80; 7 9 0 0 0 0 0 1 1 5 20];
                """;
        var branches = Save(MatpowerImport.Read(_folder.Write("odd.m", text))).Grid.Branches;
        Assert.Equal(
            [(-0.02, 0), (0, 0), (1e-7, -11.4)],
            branches.Where(line => !line.IsDc).Select(line => (line.Reactance, line.PhaseShiftDegrees))
        );
        Assert.Equal(
            [("dc1-9", 80, 30, false), ("dc7-9", 20, 0, true)],
            branches
                .Where(line => line.IsDc)
                .Select(line => (line.Id, line.Rating.Value.Megawatts, line.ReverseRating.Value.Megawatts, line.Open))
        );
    }

    [Fact]
    public void A_pandapower_network_keeps_its_phase_shifters_and_DC_lines()
    {
        string[] tables =
        [
            Table("bus", "vn_kv", "110", "110"),
            Table(
                "trafo",
                "hv_bus lv_bus sn_mva vn_hv_kv vn_lv_kv vk_percent vkr_percent shift_degree "
                    + "tap_side tap_pos tap_neutral tap_step_percent tap_step_degree tap_changer_type",
                "0, 1, 10, 110, 110, 10, 0, 150, null, null, null, null, null, null",
                "0, 1, 10, 110, 110, 10, 0, 0, \"lv\", 3, 0, null, 2, \"Ideal\"",
                "0, 1, 10, 110, 110, 10, 0, 0, \"hv\", 10, 0, 10, 90, \"Ratio\""
            ),
            Table("dcline", "from_bus to_bus p_mw max_p_mw", "0, 1, -20, 50"),
        ];
        var json = $$$"""{"_object": {"sn_mva": 10, {{{string.Join(", ", tables)}}}}}""";
        var branches = Save(PandapowerImport.Read(_folder.Write("net.json", json))).Grid.Branches;

        // The third adds its own voltage at a right angle, which makes the diagonal of a square.
        Assert.Equal(
            [(0.1, 150), (0.1, -6), (0.141421, 45)],
            branches.Take(3).Select(line => (Math.Round(line.Reactance, 6), line.PhaseShiftDegrees))
        );
        Assert.Equal(
            (true, new Power(0), new Power(50)),
            (branches[3].IsDc, branches[3].Rating, branches[3].ReverseRating)
        );
    }

    [Fact]
    public void Merging_keeps_comments_and_what_the_user_added()
    {
        _folder.Write(
            "model.yaml",
            """
            # Ours.
            name: "Town: east"
            grid:
              buses: [{id: b1}]
              generators:
                # The old one.
                - id: g1
                  bus: b1
                  capacity: 1MW   # to be checked
                  mttf: 5y
            """
        );
        var model = Save(MatpowerImport.Read(_folder.Write("odd.m", Case)));
        Assert.Equal(
            ("Town: east", 4, 5 * 8760),
            (model.Name, model.Grid.Generators[0].Capacity.Megawatts, model.Grid.Generators[0].Outage.Mttf.Value.Hours)
        );
        var text = File.ReadAllText(_folder["model.yaml"]);
        Assert.StartsWith("# Ours.\n", text);
        Assert.Contains("    # The old one.\n    - {id: g1, bus: b1, capacity: 4MW, mttf: 5y}", text);
        Assert.Contains("# to be checked", text);
        Assert.Contains("capacity: 1MW", File.ReadAllText(_folder["model.yaml.bak"]));
    }

    private static string Table(string name, string columns, params string[] rows) =>
        $"\"{name}\": "
        + System.Text.Json.JsonSerializer.Serialize(
            new
            {
                _class = "DataFrame",
                _object = $$"""{"columns": ["{{columns.Replace(" ", "\", \"")}}"], "index": [{{string.Join(',', rows.Select((_, i) => i))}}], "data": [[{{string.Join("], [", rows)}}]]}""",
            }
        );

    private TwinModel Save(Draft draft)
    {
        var document = new ModelDocument(_folder["model.yaml"], "imported");
        document.Add(draft);
        document.Save();
        return ModelFile.Read(_folder["model.yaml"]).OrThrow();
    }
}
