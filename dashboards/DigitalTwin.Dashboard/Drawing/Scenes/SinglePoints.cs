namespace DigitalTwin.Dashboard.Drawing;

/// <summary>The components that present faults have made single points of failure.</summary>
/// <remarks>
/// In a stressed grid nearly every line is one, and marking all would hide the incident. So only the worst of all are
/// marked, and the worst beside the faults.
/// </remarks>
internal static class SinglePoints
{
    private const int MostOfAll = 2;
    private const int MostBesideFaults = 4;

    // A site is beside a fault if at most this many wires lie between them.
    private const int StepsBeside = 2;

    /// <summary>Their indices, worst first. The N-1 list may still be that of the model before a reload.</summary>
    public static int[] All(Snapshot snapshot)
    {
        var failures = (snapshot.Contingencies?.Failures ?? []).Where(failure => failure.IsNew);
        return [.. failures.Select(failure => snapshot.Model.IndexOf(failure.Component)).Where(index => index >= 0)];
    }

    /// <summary>The indices of those to mark, worst first.</summary>
    public static int[] ToMark(Snapshot snapshot, NetworkState state)
    {
        int[] all = [.. All(snapshot).Where(state.Works)];
        if (all.Length <= MostOfAll + MostBesideFaults)
        {
            return all;
        }

        var map = NetworkMap.For(snapshot.Model);
        var faults = Enumerable.Range(0, snapshot.Components.Count).Where(component => !state.Works(component));
        HashSet<Site> near = [.. faults.SelectMany(map.SitesOf)];
        for (var step = 0; step < StepsBeside; step++)
        {
            near.UnionWith([.. near.SelectMany(site => map.WiresFrom[site]).Select(wire => wire.To)]);
        }

        var beside = all.Skip(MostOfAll).Where(component => map.SitesOf(component).All(near.Contains));
        return [.. all.Take(MostOfAll), .. beside.Take(MostBesideFaults)];
    }
}
