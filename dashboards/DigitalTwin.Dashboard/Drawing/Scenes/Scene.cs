using System.Text.Json;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>How one snapshot differs from the plain <see cref="NetworkMap"/>, as diagram/scene.js reads it.</summary>
/// <remarks>
/// A <i>row</i> has one letter for each component or site, and is cut into chunks. Blazor sends a browser only the
/// chunks that have changed, so a change costs about the same on any size of grid.
/// </remarks>
public sealed class Scene
{
    public const int ChunkLength = 256;

    private const char Plain = '.';
    private const char Dark = 'd';
    private const char Islanded = 'i';
    private const char Unobserved = 'u';
    private const char Open = 'o';
    private const char Closed = 'c';
    private const char Detour = 'd';
    private const char Lit = 'l';

    // The view is framed on at most this many components of each kind, taken evenly from all.
    private const int MostFramedOfKind = 40;
    private const int MostLossesFramed = 3;

    private readonly Snapshot _snapshot;
    private readonly NetworkMap _map;
    private readonly Incident _incident;

    internal Scene(Snapshot snapshot, Highlight? highlight)
    {
        _snapshot = snapshot;
        _map = NetworkMap.For(snapshot.Model);
        _incident = Incident.Of(snapshot);

        var components = Enumerable.Range(0, snapshot.Components.Count);
        var marker = new StatusMarker(snapshot, _incident);
        StatusMark?[] marks = [.. components.Select(marker.MarkFor)];
        Marked = components.ToLookup(component => marks[component]);

        var shifted = _incident.Shifts.Select(shift => snapshot.Model.IndexOf(shift.Branch));
        Detours = [.. _incident.Detours.Concat(shifted).Where(IsWire)];

        var siteStates = FindSiteStates();
        DarkCount = siteStates.Count(Dark);
        IslandedCount = siteStates.Count(Islanded);
        UnobservedCount = siteStates.Count(Unobserved);

        var powerStates = FindPowerStates();
        OperatedSwitches = [.. components.Where(component => powerStates[component] is Open or Closed)];
        Rows = new Dictionary<string, string[]>
        {
            ["marks"] = Chunks([.. marks.Select(mark => mark?.Code ?? Plain)]),
            ["routes"] = Chunks(FindRoutes(highlight)),
            ["power"] = Chunks(powerStates),
            ["sites"] = Chunks(siteStates),
        };
        Notes = WriteNotes(highlight);
    }

    /// <summary>The indices of the components that have each mark.</summary>
    public ILookup<StatusMark?, int> Marked { get; }

    /// <summary>The links and branches that carry traffic or power in place of a fault.</summary>
    public int[] Detours { get; }

    /// <summary>The switches of the feeders that are not in their normal position.</summary>
    public int[] OperatedSwitches { get; }

    public int DarkCount { get; }

    public int IslandedCount { get; }

    /// <summary>How many energised sites have a bus that state estimation does not observe.</summary>
    public int UnobservedCount { get; }

    /// <summary>The chunks of each row, by its name. Plain letters at the end of a chunk are left out.</summary>
    public IReadOnlyDictionary<string, string[]> Rows { get; }

    /// <summary>JSON with the callouts, the risks of the areas, and what the view should be framed on.</summary>
    public string Notes { get; }

    private static string[] Chunks(char[] row) =>
        [.. row.Chunk(ChunkLength).Select(chunk => new string(chunk).TrimEnd(Plain))];

    private static char LetterOf(OperatingMode mode) =>
        mode switch
        {
            OperatingMode.Normal => Plain,
            OperatingMode.Shutdown => Dark,
            _ => Islanded,
        };

    private static IEnumerable<int> Sample(IEnumerable<int> components)
    {
        int[] all = [.. components];
        var step = 1 + (all.Length / MostFramedOfKind);
        return all.Where((_, place) => place % step == 0);
    }

    private bool IsWire(int component) => _map.SitesOf(component).Count > 1;

    private char[] PlainRow() => [.. Enumerable.Repeat(Plain, _snapshot.Components.Count)];

    private char[] FindRoutes(Highlight? highlight)
    {
        var routes = PlainRow();
        foreach (var component in Detours)
        {
            routes[component] = Detour;
        }

        foreach (var component in highlight?.Lit ?? Enumerable.Empty<int>())
        {
            routes[component] = Lit;
        }

        return routes;
    }

    private char[] FindSiteStates()
    {
        var state = _incident.State;
        var unobserved = _snapshot.Services.SelectMany(service => service.Unobservable?.Buses ?? []).ToHashSet();
        char StateOf(Site site)
        {
            var modes = site.Buses.Select(bus =>
                site.IsOnFeeder ? state.ModeOfFeederBus(bus) : state.ModeOfGridBus(bus)
            );
            var worst = modes.DefaultIfEmpty().Max();
            var isUnobserved = !site.IsOnFeeder && site.Buses.Exists(unobserved.Contains);
            return worst == OperatingMode.Normal && isUnobserved ? Unobserved : LetterOf(worst);
        }

        return [.. _map.Sites.Select(StateOf)];
    }

    private char[] FindPowerStates()
    {
        var model = _snapshot.Model;
        var state = _incident.State;
        var states = PlainRow();
        foreach (var branch in model.Source.Grid.Branches)
        {
            // A branch whose ends differ is not in service, and has a mark that says why.
            var mode = state.ModeOfGridBus(branch.From);
            states[model.IndexOf(branch.Id)] = mode == state.ModeOfGridBus(branch.To) ? LetterOf(mode) : Plain;
        }

        foreach (var section in model.Source.Distribution?.Sections ?? [])
        {
            states[model.IndexOf(section.Id)] = LetterOf(state.ModeOfSection(section.Id));
        }

        foreach (var (place, powerSwitch) in (model.Source.Distribution?.Switches ?? []).Index())
        {
            var isOpen = state.PositionOfSwitch(place) == SwitchPosition.Open;
            var isNormallyOpen = powerSwitch.Kind == ComponentKind.Tie;
            if (isOpen != isNormallyOpen)
            {
                states[model.IndexOf(powerSwitch.Id)] = isOpen ? Open : Closed;
            }
        }

        return states;
    }

    private string WriteNotes(Highlight? highlight)
    {
        var risks = new AreaRisks(_snapshot);
        var ofIncident = new Callouts(_snapshot, _incident, Marked).All(OperatedSwitches);
        var isLit = highlight?.Lit.Count > 0;
        var notes = new
        {
            Callouts = isLit ? CalloutsBeside(highlight!, ofIncident) : ofIncident,
            Areas = _map.Areas.Select(risks.Of),
            Core = isLit ? [] : FindCore(),
            Fringe = isLit ? [] : FindFringe(),
        };
        return JsonSerializer.Serialize(notes, JsonSerializerOptions.Web);
    }

    // Faults always keep their callouts. Their effects would crowd out those of what is lit.
    private static IEnumerable<Callout> CalloutsBeside(Highlight highlight, IEnumerable<Callout> ofIncident) =>
        ofIncident.Where(callout => callout.CssClass == StatusMark.Down.CssClass).Concat(highlight.Callouts);

    /// <summary>What the view must show: the faults and what they have cut off, or else what is in doubt.</summary>
    private int[] FindCore()
    {
        var faults = StatusMark.All.Where(mark => mark.IsFault).SelectMany(mark => Marked[mark]);
        var effects = Marked[StatusMark.CutOff].Concat(Marked[StatusMark.OnBattery]).Concat(OperatedSwitches);
        var largestLosses = _snapshot.ShedMw.OrderByDescending(shed => shed.Value).Take(MostLossesFramed);
        var loads = largestLosses.Select(shed => _snapshot.Model.IndexOf(shed.Key));
        int[] core = [.. Sample(faults), .. Sample(effects), .. loads];
        return core.Length > 0 ? core : [.. Sample(Marked[StatusMark.InDoubt])];
    }

    /// <summary>What the view shows too, if it is near.</summary>
    private int[] FindFringe() =>
        [.. Sample(Detours), .. Sample(Marked[StatusMark.NoControl]), .. Sample(Marked[StatusMark.SinglePoint])];
}
