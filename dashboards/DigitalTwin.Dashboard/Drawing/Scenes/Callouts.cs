namespace DigitalTwin.Dashboard.Drawing;

/// <summary>A label that says what is wrong with a component. The browser finds room for it nearby.</summary>
/// <param name="Component">Its index in the model.</param>
/// <param name="CssClass">Gives it its colour.</param>
internal sealed record Callout(int Component, string Text, string CssClass);

/// <summary>Words the callouts of an incident. Where there is no room for all, the first are shown.</summary>
/// <param name="marked">The indices of the components that have each mark.</param>
internal sealed class Callouts(Snapshot snapshot, Incident incident, ILookup<StatusMark?, int> marked)
{
    private const int MostFaults = 24;
    private const int MostLosses = 3;
    private const int MostOfOtherKind = 4;
    private const int MostSinglePoints = 2;
    private const int MostShifts = 2;

    private readonly NetworkMap _map = NetworkMap.For(snapshot.Model);

    /// <param name="operatedSwitches">The indices of the switches that are not in their normal position.</param>
    public IEnumerable<Callout> All(IEnumerable<int> operatedSwitches) =>
        [
            .. StatusMark.All.Where(mark => mark.IsFault).SelectMany(OfFaults).Take(MostFaults),
            .. OfLostLoad().Take(MostLosses),
            .. OfBatteries().Take(MostOfOtherKind),
            .. BySite(StatusMark.Discharging, "store").Take(MostOfOtherKind),
            .. operatedSwitches.Select(OfSwitch).Take(MostOfOtherKind),
            .. BySite(StatusMark.CutOff, "device").Take(MostOfOtherKind),
            .. BySite(StatusMark.NoControl, "unit").Take(MostOfOtherKind),
            .. incident.Shifts.Take(MostShifts).Select(OfShift),
            .. OfSinglePoints().Take(MostSinglePoints),
        ];

    private string IdOf(int component) => snapshot.Model.Components[component].Id;

    private IEnumerable<Callout> OfFaults(StatusMark mark)
    {
        foreach (var component in marked[mark].Where(component => _map.SitesOf(component).Count > 0))
        {
            // A risk group has no place of its own, so its members name it.
            string[] groups = [.. incident.State.FailedGroupsOf(component).Select(IdOf)];
            var what = groups.Length > 0 ? $"down with {groups[0]}" : mark.Meaning;
            yield return new Callout(component, $"{IdOf(component)} {what}", mark.CssClass);
        }
    }

    // The label of a feeder or a microgrid already says what it has lost.
    private IEnumerable<Callout> OfLostLoad() =>
        from shed in snapshot.ShedMw
        group shed by _map.SitesOf(snapshot.Model.IndexOf(shed.Key))[0] into atSite
        where atSite.Key is not { IsOnFeeder: true, Area: not null }
        let megawatts = atSite.Sum(shed => shed.Value)
        orderby megawatts descending
        let text = $"{AdviceWords.Megawatts(megawatts)} lost at {atSite.Key.Name}"
        select new Callout(snapshot.Model.IndexOf(atSite.First().Key), text, "loss");

    private IEnumerable<Callout> OfBatteries()
    {
        var stillRunning = marked[StatusMark.OnBattery].Select(IdOf).ToHashSet();
        foreach (var node in (snapshot.OnBattery ?? []).Where(node => stillRunning.Contains(node.Id)))
        {
            var stop = Words.Clock(node.StopsAt, snapshot.Model.Source.TimeZone, "HH:mm");
            var isSoon = node.StopsAt > snapshot.Time && node.StopsAt - snapshot.Time < TimeSpan.FromDays(1);
            var text = isSoon ? $"{node.Id} on battery until {stop}" : $"{node.Id} on battery";
            yield return new Callout(snapshot.Model.IndexOf(node.Id), text, StatusMark.OnBattery.CssClass);
        }
    }

    private Callout OfSwitch(int component)
    {
        var isTie = snapshot.Model.Components[component].Kind == ComponentKind.Tie;
        return new Callout(component, isTie ? $"{IdOf(component)} closed" : $"{IdOf(component)} open", "detour");
    }

    private IEnumerable<Callout> BySite(StatusMark mark, string noun)
    {
        foreach (var atSite in marked[mark].GroupBy(component => _map.SitesOf(component)[0]))
        {
            var count = atSite.Count();
            var subject = count == 1 ? IdOf(atSite.First()) : Words.Count(count, noun);
            yield return new Callout(atSite.First(), $"{subject} {mark.Meaning}", mark.CssClass);
        }
    }

    private Callout OfShift(FlowShift shift)
    {
        var text = $"{shift.Branch} takes {Math.Round(100 * shift.Share)} % of the lost flow";
        return new Callout(snapshot.Model.IndexOf(shift.Branch), text, "detour");
    }

    private IEnumerable<Callout> OfSinglePoints()
    {
        var worstFirst = SinglePoints.All(snapshot);
        return worstFirst
            .Intersect(marked[StatusMark.SinglePoint])
            .Select(component => new Callout(component, $"{IdOf(component)} single point", "exposed"));
    }
}
