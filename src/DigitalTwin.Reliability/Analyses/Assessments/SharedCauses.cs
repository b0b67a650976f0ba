namespace DigitalTwin.Reliability;

/// <summary>Puts the failures of components down to the risk groups that explain them.</summary>
/// <remarks>
/// Nobody monitors a duct: agents see its fibres fail. Taken as separate failures, the first of two repairs would
/// restore the path, which is too hopeful. Independent failures hardly ever come within minutes of each other, so a
/// group is taken to be down if at least two members have, and no member is known to work.
/// </remarks>
public static class SharedCauses
{
    private const double TogetherHours = 5.0 / 60;
    private const int FewestTogether = 2;

    /// <summary>
    /// The same state, with such groups down, and the members that a failed group explains sound in themselves.
    /// </summary>
    /// <param name="model">A group to which it gives no repair time is never inferred.</param>
    /// <param name="start">What was reported, with how long each fault has lasted.</param>
    public static StartingState Attribute(CompiledModel model, StartingState start)
    {
        if (!model.Risks.Exist || start.Components.Values.All(known => known.Health != Health.Down))
        {
            return start;
        }

        var known = new Dictionary<string, ComponentStart>(start.Components);
        string[] MembersOf(int group) =>
            Array.ConvertAll(model.Risks.MembersOf(group), member => model.Components[member].Id);

        // A group that was reported comes first, and then the one that explains most with the fewest members.
        var groups = model
            .Risks.Groups.OrderByDescending(group => IsDown(known, model.Components[group].Id))
            .ThenByDescending(group => MembersOf(group).Count(member => IsDown(known, member)))
            .ThenBy(group => model.Risks.MembersOf(group).Length)
            .ToArray();
        foreach (var group in groups)
        {
            var id = model.Components[group].Id;
            var members = MembersOf(group);
            var mayBeInferred =
                !IsDown(known, id)
                && model.Components[group].Outage.Mttr is not null
                && !members.Append(id).Any(start.IsSeenWorking);
            if (mayBeInferred && Infer(members, known) is { } inferred)
            {
                known[id] = inferred;
            }

            if (IsDown(known, id))
            {
                Excuse(members, known[id], known);
            }
        }

        return start with
        {
            Components = known,
        };
    }

    private static bool IsDown(Dictionary<string, ComponentStart> known, string id) =>
        known.GetValueOrDefault(id)?.Health == Health.Down;

    // The group's failure is the latest, because a member that was down before has failed by itself.
    private static ComponentStart? Infer(string[] members, Dictionary<string, ComponentStart> known)
    {
        ComponentStart[] down = [.. members.Where(member => IsDown(known, member)).Select(member => known[member])];
        var latest = down.MinBy(member => member.DownFor.Hours);
        var together = Array.FindAll(down, member => member.DownFor.Hours <= latest!.DownFor.Hours + TogetherHours);
        if (together.Length < FewestTogether)
        {
            return null;
        }

        return new ComponentStart
        {
            Health = Health.Down,
            DownFor = together.MaxBy(member => member.DownFor.Hours)!.DownFor,
            Age = together.MinBy(member => member.Age.Hours)!.Age,
        };
    }

    private static void Excuse(string[] members, ComponentStart group, Dictionary<string, ComponentStart> known)
    {
        foreach (var member in members)
        {
            if (IsDown(known, member) && known[member].DownFor.Hours <= group.DownFor.Hours + TogetherHours)
            {
                known[member] = known[member] with { Health = Health.Up, DownFor = default };
            }
        }
    }
}
