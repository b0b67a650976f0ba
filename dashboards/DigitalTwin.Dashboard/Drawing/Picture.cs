using System.Runtime.CompilerServices;
using System.Text;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>A model drawn as SVG, with the ICT network above the grid. It never changes, so viewers share it.</summary>
/// <remarks>
/// The healthy picture is made once for each model. A state is shown by drawing again, on top of it, only the
/// components that differ.
/// </remarks>
/// <param name="shapes">By the id of each component.</param>
internal sealed class Picture(
    CompiledModel model,
    double width,
    double height,
    string healthyMarkup,
    IReadOnlyDictionary<string, ComponentShape> shapes
)
{
    private const int ComponentsInChunk = 100;
    private const double SelectionRadius = 14;

    private static readonly ConditionalWeakTable<CompiledModel, Picture> Cache = [];

    public double Width => width;

    public double Height => height;

    public string HealthyMarkup => healthyMarkup;

    public static Picture For(CompiledModel model) => Cache.GetValue(model, PictureBuilder.Build);

    /// <summary>The markup of the components that are not simply up, each with its state's style and sign.</summary>
    /// <returns>
    /// Chunks that each cover a fixed range of components, so that one change resends only one chunk to the browser.
    /// All the chunks of lines come before those of symbols, which are thus drawn on top.
    /// </returns>
    public string[] Differences(Snapshot snapshot)
    {
        var marker = new StatusMarker(snapshot);
        List<string> lineChunks = [];
        List<string> symbolChunks = [];
        foreach (var views in snapshot.Components.Chunk(ComponentsInChunk))
        {
            var lines = new StringBuilder();
            var symbols = new StringBuilder();
            foreach (var view in views)
            {
                var component = model.Components[model.IndexOf(view.Id)];

                // A risk group has no place of its own in the picture.
                if (component is not RiskGroup && marker.MarkFor(component, view) is { } mark)
                {
                    var layer = component is IctLink or Branch or Section ? lines : symbols;
                    layer.Append(Marked(view.Id, mark));
                }
            }

            lineChunks.Add(lines.ToString());
            symbolChunks.Add(symbols.ToString());
        }

        return [.. lineChunks, .. symbolChunks];
    }

    /// <summary>A ring around a component. Empty if there is no such component.</summary>
    public string SelectionMarkup(string? id)
    {
        if (id is null || !shapes.TryGetValue(id, out var shape))
        {
            return "";
        }

        return Svg.Circle("selected", shape.MarkSpot, SelectionRadius);
    }

    private string Marked(string id, StatusMark mark)
    {
        var shape = shapes[id];
        var sign = mark.Sign.Length == 0 ? "" : Svg.Sign(mark.Sign, shape.MarkSpot);
        return Svg.ComponentGroup(mark.CssClass, id, shape.MarkSpot, shape.Markup + sign);
    }
}
