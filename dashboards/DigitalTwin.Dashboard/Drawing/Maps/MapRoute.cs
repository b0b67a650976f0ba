using System.IO.Compression;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>The route from which the diagram fetches the part of its picture that never changes.</summary>
public static class MapRoute
{
    // The layout of a model with more components than this takes long enough to keep the first viewer waiting.
    private const int MostComponentsLaidOutOnDemand = 500;

    /// <summary>Adds the route. For a large model it also starts on the layout, in the background.</summary>
    public static void Map(IEndpointRouteBuilder site)
    {
        site.MapGet("/diagram/maps/{fingerprint}", AnswerAsync).ExcludeFromDescription();

        var snapshot = site.ServiceProvider.GetRequiredService<Feed<Snapshot>>().Current;
        if (snapshot.Components.Count > MostComponentsLaidOutOnDemand)
        {
            // If this fails, so does the first request for the map, which reports why.
            _ = Task.Run(() => PrepareAsync(snapshot));
        }
    }

    /// <summary>The address of a map, relative to the site's base.</summary>
    internal static string AddressOf(NetworkMap map) => $"diagram/maps/{map.Document.Fingerprint}";

    // Showing a supposed fault finds the usual ICT paths and compiles the code, so that the first real one need not
    // wait.
    private static async Task PrepareAsync(Snapshot snapshot)
    {
        var model = snapshot.Model;
        await NetworkMap.For(model).Document.GzippedAsync();

        var views = ComponentView.AllUnmonitored(model);
        var relay = model.Source.Ict.Nodes.FirstOrDefault(node => node.Kind.Forwards());
        var failed = relay is null ? 0 : model.IndexOf(relay.Id);
        views[failed] = views[failed] with
        {
            Status = ComponentStatus.Down,
            Health = Health.Down,
            Since = snapshot.Time,
        };
        var supposed = Situation.Assess(model, views, blind: false, revision: 0, snapshot.Time);
        _ = new Scene(supposed, highlight: null);
        _ = new Briefing(supposed);
    }

    private static async Task<IResult> AnswerAsync(string fingerprint, HttpContext context)
    {
        if (MapDocument.Find(fingerprint) is not { } document)
        {
            const string Why = "No model in use has this map. Reload the page.";
            return Results.Text(Why, statusCode: StatusCodes.Status404NotFound);
        }

        var gzipped = await document.GzippedAsync();
        var headers = context.Response.Headers;
        headers.CacheControl = "private, max-age=31536000, immutable";
        headers.Vary = "Accept-Encoding";
        if (!context.Request.GetTypedHeaders().AcceptEncoding.Any(coding => coding.Value == "gzip"))
        {
            var plain = new GZipStream(new MemoryStream(gzipped), CompressionMode.Decompress);
            return Results.Stream(plain, "application/json");
        }

        headers.ContentEncoding = "gzip";
        return Results.Bytes(gzipped, "application/json");
    }
}
