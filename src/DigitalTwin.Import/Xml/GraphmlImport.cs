using System.Globalization;
using DigitalTwin.Import.Tables;

namespace DigitalTwin.Import.Xml;

/// <summary>Turns a GraphML file into an ICT network. Each node becomes a node, and each edge a link.</summary>
/// <remarks>
/// The data of nodes and of edges are read as two tables, by the same names of columns as an inventory's.
/// </remarks>
public sealed class GraphmlImport
{
    private readonly Draft _draft = new() { CoveredLists = { "ict.nodes", "ict.links" } };
    private readonly List<XmlItem> _top = [];
    private readonly Dictionary<string, string> _idsByNode = [];
    private readonly UniqueIds _ids = new();

    private GraphmlImport() { }

    /// <exception cref="InputException">Names the line that cannot be read.</exception>
    public static Draft Read(string path)
    {
        var import = new GraphmlImport();
        using var file = XmlInput.Open(path);
        XmlInput.Read(file, path, "graphml", isSkipped: _ => false, import._top.Add);
        return import.Build(path);
    }

    // The editor yEd keeps labels and positions in elements of its own within the data.
    private static XmlItem? Drawn(XmlItem item, string name) =>
        item.All("data").SelectMany(data => data.Descendants()).FirstOrDefault(part => part.Name == name);

    // The ids that programs make up, such as 7 and n7, say less than a label.
    private static bool IsMadeUp(string id) =>
        id.All(letter => char.IsAsciiDigit(letter) || letter is 'n' or 'e' or ':');

    private Draft Build(string path)
    {
        var graphs = _top.FindAll(item => item.Name == "graph");
        var items = graphs.SelectMany(graph => graph.Descendants()).ToLookup(item => item.Name);
        var groups = items["node"].Where(node => node.All("graph").Any()).ToArray();
        XmlItem[] nodes = [.. items["node"].Where(node => !node.All("graph").Any())];
        if (nodes.Length == 0)
        {
            throw Draft.Refusal(
                new SourceLocation(path, 0),
                "This file has no graph with nodes. Check that it is the right file."
            );
        }

        var nodeTable = TableOf("node", nodes, path);
        var edgeTable = TableOf("edge", [.. items["edge"]], path);
        AddNodes(nodes, [.. nodeTable.Rows]);
        AddEdges(items["edge"].Zip(edgeTable.Rows), isDirected: graphs[0]["edgedefault"] == "directed");

        _draft.NoteAll("Took nodes that hold a graph as mere groups", groups.Select(group => group["id"] ?? ""));
        _draft.NoteAll("Dropped hyperedges, on lines", items["hyperedge"].Select(edge => $"{edge.At.Line}"));
        _draft.NoteAll("Did not use these data of nodes", nodeTable.UnusedColumns);
        _draft.NoteAll("Did not use these data of edges", edgeTable.UnusedColumns);
        return _draft;
    }

    private Table TableOf(string domain, XmlItem[] items, string path)
    {
        var keys = _top.FindAll(key => key.Name == "key" && (key["for"] == domain || key["for"] is null or "all"));
        string Cell(XmlItem item, XmlItem key)
        {
            var data = item.All("data").FirstOrDefault(candidate => candidate["key"] == key["id"]);
            return Draft.Tidy((data ?? key.All("default").FirstOrDefault())?.Text ?? "");
        }

        // The first cell keeps a row from looking like a comment or like the header.
        var rows = items.Select(item => new SheetRow(item.At.Line, ["-", .. keys.Select(key => Cell(item, key))]));
        var header = new SheetRow(Number: 0, ["", .. keys.Select(key => key["attr.name"] ?? key["id"] ?? "")]);
        return new Table(new Sheet(path, rows, Separator: null), header);
    }

    private void AddNodes(XmlItem[] nodes, Row[] rows)
    {
        var labels = nodes
            .Zip(rows, (node, row) =>
                row["label", "name", "hostname"] ?? Draft.Tidy(Drawn(node, "NodeLabel")?.Text ?? "")
            )
            .ToArray();
        var labelCounts = labels.CountBy(label => label).ToDictionary();
        foreach (var (node, row, label) in nodes.Zip(rows, labels))
        {
            var own = node["id"] ?? throw Draft.Refusal(node.At, "This node has no id. Add one.");
            var ofLabel = labelCounts[label] == 1 ? label : $"{label}~{own}";
            var id = _ids.Claim(IsMadeUp(own) && label.Length > 0 ? ofLabel : Draft.Tidy(own));
            if (!_idsByNode.TryAdd(own, id))
            {
                throw Draft.Refusal(node.At, $"Two nodes have the id '{own}'. Rename one.");
            }

            _draft.AddNode(row, id, KindOf(row, id), PlaceOf(node, row) with { Name = label == id ? null : label });
        }
    }

    private static Place PlaceOf(XmlItem node, Row row)
    {
        var place = NodeRows.PlaceOf(row);
        var geometry = Drawn(node, "Geometry");
        double? Coordinate(string axis) =>
            double.TryParse(geometry?[axis], CultureInfo.InvariantCulture, out var number) ? number : null;

        // In yEd, y runs downwards.
        return geometry is null ? place : place with { X = Coordinate("x"), Y = -Coordinate("y") };
    }

    // In a topology, a node that says nothing of itself is a place where traffic passes.
    private ComponentKind KindOf(Row row, string id)
    {
        if (
            row[InventoryColumns.RoleOrType] is { } role
            && DeviceRoles.TryGuess(role, out var guess)
            && guess is { } kind
        )
        {
            return kind;
        }

        _draft.Note("Took nodes without a known kind as routers", id);
        return ComponentKind.Router;
    }

    private void AddEdges(IEnumerable<(XmlItem Edge, Row Row)> edges, bool isDirected)
    {
        // In a directed graph one cable may be drawn as two edges, which are no spares for each other.
        Dictionary<(string From, string To), int> awaitingReturn = [];
        foreach (var (edge, row) in edges)
        {
            var from = EndOf(edge, "source");
            var to = EndOf(edge, "target");
            if (from == to)
            {
                _draft.Note("Dropped edges that join a node to itself", from);
            }
            else if (awaitingReturn.GetValueOrDefault((to, from)) > 0)
            {
                awaitingReturn[(to, from)]--;
                _draft.Note("Took directed edges there and back as one link", $"{to}~{from}");
            }
            else
            {
                var hasDirection = edge["directed"] is { } flag ? flag == "true" : isDirected;
                awaitingReturn[(from, to)] = awaitingReturn.GetValueOrDefault((from, to)) + (hasDirection ? 1 : 0);
                AddLink(edge, row, from, to);
            }
        }
    }

    private void AddLink(XmlItem edge, Row row, string from, string to)
    {
        var id = _ids.Claim(edge["id"] is { } own && !IsMadeUp(own) ? Draft.Tidy(own) : $"{from}~{to}");
        _draft.Kinds.Add(ComponentKind.Link);
        _draft.Add(
            "ict.links",
            edge.At,
            [("id", id), ("from", from), ("to", to), ("latency", row.Time("latency")), .. row.FailureKeys()]
        );
    }

    private string EndOf(XmlItem edge, string attribute) =>
        _idsByNode.GetValueOrDefault(edge[attribute] ?? "")
        ?? throw Draft.Refusal(
            edge.At,
            $"The {attribute} '{edge[attribute]}' of this edge is no node, or is a group. Correct it."
        );
}
