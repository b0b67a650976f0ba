using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// A <see cref="NetworkMap"/> with its layout, as the JSON that diagram/map.js reads. It is named by a fingerprint of
/// all that it is made from, so browsers keep it for good, and a model that changes only its rates keeps its layout.
/// </summary>
internal sealed class MapDocument
{
    private const int FingerprintBytes = 12;

    // By fingerprint. A document lives as long as some map uses it.
    private static readonly Dictionary<string, WeakReference<MapDocument>> Known = [];

    private readonly Lazy<Task<byte[]>> _gzipped;

    private MapDocument(string fingerprint, NetworkMap map, object contents)
    {
        Fingerprint = fingerprint;
        _gzipped = new(() => Task.Run(() => Compress(new { contents, layout = Describe(MapLayout.Of(map)) })));
    }

    public string Fingerprint { get; }

    public static MapDocument For(NetworkMap map)
    {
        var contents = Describe(map);
        var build = typeof(MapDocument).Module.ModuleVersionId;
        var sources = JsonSerializer.SerializeToUtf8Bytes(new[] { contents, map.Sites.Select(Coordinates.At), build });
        var fingerprint = Convert.ToHexStringLower(SHA256.HashData(sources), 0, FingerprintBytes);
        lock (Known)
        {
            foreach (var unused in Known.Keys.Where(key => Find(key) is null).ToArray())
            {
                Known.Remove(unused);
            }

            var document = Find(fingerprint) ?? new MapDocument(fingerprint, map, contents);
            Known[fingerprint] = new WeakReference<MapDocument>(document);
            return document;
        }
    }

    /// <summary>Returns null if no model in use has this fingerprint.</summary>
    public static MapDocument? Find(string fingerprint)
    {
        lock (Known)
        {
            return Known.TryGetValue(fingerprint, out var known) && known.TryGetTarget(out var found) ? found : null;
        }
    }

    /// <summary>The JSON, compressed with gzip. The first call works out the layout.</summary>
    public Task<byte[]> GzippedAsync() => _gzipped.Value;

    private static object Describe(NetworkMap map)
    {
        var components = map.Model.Components;
        var kinds = Enum.GetValues<ComponentKind>();
        return new
        {
            Ids = components.Select(component => component.Id),
            Kinds = components.Select(component => (int)component.Kind),
            Symbols = kinds.Select(kind => new
            {
                Word = kind.Word(),
                Outline = Symbols.Outline(kind),
                IsIct = kind <= ComponentKind.Link,
            }),
            Marks = StatusMark.All.Select(mark => new
            {
                mark.Code,
                mark.CssClass,
                mark.Sign,
                mark.Meaning,
                mark.IsWidespread,
            }),
            Sites = map.Sites.Select(site => new
            {
                site.Name,
                site.Components,
                HasBus = site.Buses.Count > 0,
                site.IsOnFeeder,
                Area = site.Area?.Index,
            }),
            Wires = map.Wires.Select(wire => new
            {
                wire.Component,
                From = wire.From.Index,
                To = wire.To.Index,
                wire.IsNormallyOpen,
            }),
            Switches = map.Switches.Select(powerSwitch => new
            {
                powerSwitch.Component,
                Wire = powerSwitch.Wire.Component,
                End = powerSwitch.End?.Index,
            }),
            Areas = map.Areas.Select(area => area.Name),
        };
    }

    private static object Describe(MapLayout layout)
    {
        static double[] Pair(Spot spot) => [Math.Round(spot.X, 3), Math.Round(spot.Y, 3)];
        return new
        {
            layout.Style,
            Spots = layout.Spots.Select(Pair),
            layout.Feeders,
            Outlines = layout.Outlines.Select(outline => new
            {
                Centre = Pair(outline.Centre),
                Rings = outline.Rings.Select(ring => ring.Select(Pair)),
            }),
        };
    }

    private static byte[] Compress(object document)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
        {
            JsonSerializer.Serialize(gzip, document, JsonSerializerOptions.Web);
        }

        return bytes.ToArray();
    }
}
