namespace DigitalTwin.Edge.Simulation;

/// <summary>Shares a model's components out among its agents.</summary>
/// <remarks>
/// An agent that lists components watches just those. Every component that no agent lists goes to the nearest of the
/// agents without a list, counted in hops. If none of them reaches it, as with all of the grid, it goes to the first.
/// Nothing probes a duct or a room, so a risk group goes only to an agent that lists it.
/// </remarks>
internal static class AgentShares
{
    /// <summary>For each agent, the indices in <see cref="TwinModel.Components"/> of what it watches.</summary>
    /// <param name="model">It must have an agent.</param>
    public static IReadOnlyDictionary<Agent, int[]> Of(TwinModel model)
    {
        var indices = model.Components.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        IEnumerable<int> ListedBy(Agent agent) => agent.Components.Select(id => indices[id]);

        var agentsWithoutList = model.Agents.Where(agent => agent.Components.Count == 0).ToArray();
        var nearest = FindNearestAgents(new IctGraph(model.Ict), agentsWithoutList, indices);
        var fallback = agentsWithoutList.FirstOrDefault();
        var groups = model.RiskGroups.Select(group => indices[group.Id]);
        var unlisted = indices.Values.Except(model.Agents.SelectMany(ListedBy)).Except(groups);
        var unlistedByAgent = unlisted.ToLookup(index => (nearest[index] ?? fallback)?.Id);

        Dictionary<Agent, int[]> shares = [];
        foreach (var agent in model.Agents)
        {
            shares.Add(agent, [.. ListedBy(agent), .. unlistedByAgent[agent.Id]]);
        }

        return shares;
    }

    /// <summary>Searches breadth first from all agents at once. Each component goes to the first to reach it.</summary>
    private static Agent?[] FindNearestAgents(IctGraph graph, Agent[] agents, Dictionary<string, int> indices)
    {
        var nearest = new Agent?[indices.Count];
        Queue<int> pending = [];
        foreach (var agent in agents.Where(agent => agent.At is not null).DistinctBy(agent => agent.At))
        {
            var node = indices[agent.At!];
            nearest[node] = agent;
            pending.Enqueue(node);
        }

        while (pending.TryDequeue(out var current))
        {
            foreach (var (link, node) in graph.Neighbours(current))
            {
                nearest[link] ??= nearest[current];
                if (nearest[node] is not null)
                {
                    continue;
                }

                nearest[node] = nearest[current];
                if (graph.Forwards(node))
                {
                    pending.Enqueue(node);
                }
            }
        }

        return nearest;
    }
}
