namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// One place in the diagram: a substation with its ICT and its power equipment, a bus of a feeder, or an ICT node that
/// stands alone. It changes only while its <see cref="NetworkMap"/> is built.
/// </summary>
internal sealed class Site(int index, string name)
{
    /// <summary>Its place in <see cref="NetworkMap.Sites"/>.</summary>
    public int Index => index;

    public string Name => name;

    /// <summary>The ids of its buses. Empty where only ICT stands.</summary>
    public List<string> Buses { get; } = [];

    /// <summary>Whether its bus is one of the distribution system, and not of the grid.</summary>
    public bool IsOnFeeder { get; init; }

    /// <summary>What the model says of its buses and nodes.</summary>
    public List<Place> Places { get; } = [];

    /// <summary>The indices of the components that stand in it.</summary>
    public List<int> Components { get; } = [];

    /// <summary>Null if it is in none.</summary>
    public MapArea? Area { get; set; }
}

/// <summary>A line, a link or a switch between two sites.</summary>
/// <param name="Component">Its index in the model.</param>
internal sealed record Wire(int Component, Site From, Site To, bool IsIct, bool IsNormallyOpen);

/// <summary>A switch that sits on a wire.</summary>
/// <param name="Component">Its index in the model.</param>
/// <param name="End">The site beside which it sits. Null if it is the whole wire, and so sits in the middle.</param>
internal sealed record WireSwitch(int Component, Wire Wire, Site? End);

/// <summary>A region of the grid, a feeder or a microgrid.</summary>
/// <param name="Index">Its place in <see cref="NetworkMap.Areas"/>.</param>
/// <param name="Microgrid">Its place among the model's microgrids, if it is one.</param>
internal sealed record MapArea(int Index, string Name, int? Microgrid = null);
