using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Search;

/// <summary>Something that the search box can go to.</summary>
/// <param name="Name">What it is listed as.</param>
/// <param name="About">What it is and where, which is searched too.</param>
internal sealed record SearchEntry(string Name, string About, string Link)
{
    /// <summary>Its id, if that is not its name.</summary>
    public string? Alias { get; init; }

    /// <summary>Its place among the model's components; null if it is none of them.</summary>
    public int? Component { get; init; }

    /// <summary>Its place among the model's services; null if it is none of them.</summary>
    public int? Service { get; init; }

    /// <summary>Null unless it is an alarm.</summary>
    public Alarm? Alarm { get; init; }
}

/// <summary>Finds components, services, microgrids and alarms by any words of their names, kinds and places.</summary>
internal static class SearchIndex
{
    // All that does not change is described once for each model.
    private static readonly ConditionalWeakTable<CompiledModel, SearchEntry[]> EntriesByModel = [];

    private enum Fit
    {
        WholeName,
        StartOfName,
        WithinName,
        Elsewhere,
    }

    /// <summary>All that holds every word of a text. The better its name fits, the earlier it comes.</summary>
    public static SearchEntry[] Find(Snapshot snapshot, string text)
    {
        var words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        if (words.Length == 0)
        {
            return [];
        }

        var entries = snapshot.Alarms.Select(EntryOf).Concat(EntriesByModel.GetValue(snapshot.Model, EntriesOf));
        var matches = entries.Where(entry => words.All(word => Holds(entry, word)));
        var phrase = string.Join(' ', words);
        return [.. matches.OrderBy(entry => FitOf(entry, phrase)).ThenBy(entry => entry.Name.Length)];
    }

    private static bool Holds(SearchEntry entry, string word) =>
        entry.Name.Contains(word, StringComparison.OrdinalIgnoreCase)
        || entry.About.Contains(word, StringComparison.OrdinalIgnoreCase)
        || entry.Alias?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;

    private static Fit FitOf(SearchEntry entry, string phrase)
    {
        Fit[] fits = [FitOf(entry.Name, phrase), FitOf(entry.Alias ?? "", phrase)];
        return fits.Min();
    }

    private static Fit FitOf(string name, string phrase) =>
        name.IndexOf(phrase, StringComparison.OrdinalIgnoreCase) switch
        {
            0 when name.Length == phrase.Length => Fit.WholeName,
            0 => Fit.StartOfName,
            > 0 => Fit.WithinName,
            _ => Fit.Elsewhere,
        };

    private static SearchEntry EntryOf(Alarm alarm) =>
        new($"Alarm on {alarm.Subject}", alarm.Message, Links.Alarm(alarm.Id)) { Alias = alarm.Id, Alarm = alarm };

    private static SearchEntry[] EntriesOf(CompiledModel model)
    {
        static SearchEntry OfService(Service service, int index) =>
            new(service.Name ?? service.Id, "service", Links.Service(service.Id))
            {
                Alias = service.Id,
                Service = index,
            };

        static SearchEntry OfMicrogrid(Area microgrid) =>
            new(microgrid.Name ?? microgrid.Id, "microgrid", "microgrids") { Alias = microgrid.Id };

        SearchEntry OfComponent(Component component, int index)
        {
            var about = $"{component.Kind.Word()} {PlaceWords.Of(component, model)}".TrimEnd();
            var name = (component as IctNode)?.Place?.Name;
            return new SearchEntry(component.Id, about, Links.Component(component.Id))
            {
                Alias = name,
                Component = index,
            };
        }

        return
        [
            .. model.Source.Services.Select(OfService),
            .. (model.Source.Distribution?.Microgrids ?? []).Select(OfMicrogrid),
            .. model.Components.Select(OfComponent),
        ];
    }
}
