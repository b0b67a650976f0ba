namespace DigitalTwin.Model;

/// <summary>A continuous-time Markov chain of output levels. Each user gets its own independent copy.</summary>
public sealed record Chain(string Id, IReadOnlyList<ChainState> States, IReadOnlyList<ChainTransition> Transitions)
{
    /// <summary>The index of the first state with the highest level.</summary>
    public int Best => States.Index().MaxBy(state => state.Item.Level).Index;

    /// <summary>The index of a state, or -1.</summary>
    public int IndexOf(string stateId) => States.Select(state => state.Id).ToList().IndexOf(stateId);
}

/// <param name="Level">A fraction of the user's capacity, from 0 to 1.</param>
public sealed record ChainState(string Id, double Level);

/// <summary>Between states, by index.</summary>
public sealed record ChainTransition(int From, int To, Rate Rate);

/// <param name="Initial">The state in which it starts unless another is reported.</param>
public sealed record ChainUse(Chain Chain, int Initial);
