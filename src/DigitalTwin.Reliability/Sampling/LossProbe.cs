using DigitalTwin.Reliability.Enumeration;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>Finds the load shed of single states, and the minimal cuts inside those that shed. One per thread.</summary>
internal sealed class LossProbe(Scenario scenario, StateSpace space, Instants instants)
{
    private readonly StateMapper _mapper = new(scenario, space, instants);
    private readonly OpfOperator _opf = new(scenario, instants);
    private readonly Dictionary<StateKey, Exposure[][]?> _known = [];
    private readonly int _mostKnown = 100 + (5_000_000 / ((scenario.DemandMw.Length + 10) * instants.Mixes.Length));

    /// <summary>The phases of a state in which it sheds, with the instants that each covers; null stands for all.</summary>
    public List<(double[]? Instants, Exposure[][] Exposures)>? Losses(List<Choice> departures)
    {
        List<(double[]?, Exposure[][])>? losses = null;
        foreach (var phase in _mapper.Phases(departures))
        {
            var key = _mapper.Condition.Key();
            if (!_known.TryGetValue(key, out var exposures))
            {
                if (_known.Count >= _mostKnown)
                {
                    _known.Clear();
                }

                _known[key] = exposures = _opf.Apply(_mapper.Condition);
            }

            if (exposures is not null)
            {
                (losses ??= []).Add((phase, exposures));
            }
        }

        return losses;
    }

    /// <summary>Undoes departures, the least probable first, as long as load is still shed. What is left is a likely cut.</summary>
    public Choice[] Reduce(List<Choice> departures, double[][] nominal)
    {
        var cut = departures.ToList();
        foreach (var choice in departures.OrderBy(choice => nominal[choice.Factor][choice.Term]))
        {
            var place = cut.IndexOf(choice);
            cut.RemoveAt(place);
            if (Losses(cut) is null)
            {
                cut.Insert(place, choice);
            }
        }

        return [.. cut];
    }
}
