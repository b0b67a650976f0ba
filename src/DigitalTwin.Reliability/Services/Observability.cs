using DigitalTwin.Reliability.Curtailment;
using DigitalTwin.Reliability.Structure;
using MathNet.Numerics.LinearAlgebra;

namespace DigitalTwin.Reliability.Services;

/// <summary>
/// The true rank of a DC measurement Jacobian. A row that ties just two angles adds one to the rank and merges their
/// columns, exactly; singular values decide only what that leaves, which is usually little.
/// </summary>
internal sealed class Observability
{
    private readonly GridNetwork _network;
    private readonly bool[] _branchOut;
    private readonly DisjointSets _tied;
    private readonly List<int> _injections = [];
    private readonly bool[] _hasInjection;
    private readonly int _islands;

    public Observability(GridNetwork network, bool[] branchOut)
    {
        (_network, _branchOut) = (network, branchOut);
        (_tied, _hasInjection) = (new DisjointSets(network.BusCount), new bool[network.BusCount]);
        _islands = network.Islands(branchOut).Count;
    }

    public void Measure(int bus, bool injection, bool flows)
    {
        if (injection && !_hasInjection[bus])
        {
            _hasInjection[bus] = true;
            _injections.Add(bus);
        }

        foreach (var (branch, other) in flows ? _network.BranchesAt[bus] : [])
        {
            if (!_branchOut[branch])
            {
                _tied.Join(bus, other);
            }
        }
    }

    /// <summary>Buses minus islands minus the rank.</summary>
    public int RankShortfall()
    {
        for (var before = int.MaxValue; _tied.Count < before && _tied.Count > _islands;)
        {
            before = _tied.Count;
            _injections.RemoveAll(TryTie);
        }

        return _tied.Count == _islands ? 0 : Math.Max(0, _tied.Count - _islands - RankByBlocks(_injections.ConvertAll(InjectionRow)));
    }

    // False if the injection involves more than one group of angles besides its own.
    private bool TryTie(int bus)
    {
        var own = _tied.Find(bus);
        var only = own;
        foreach (var (branch, other) in _network.BranchesAt[bus])
        {
            if (!_branchOut[branch] && _tied.Find(other) is var group && group != own && group != only)
            {
                if (only != own)
                {
                    return false;
                }

                only = group;
            }
        }

        _tied.Join(own, only);
        return true;
    }

    private Dictionary<int, double> InjectionRow(int bus)
    {
        Dictionary<int, double> row = [];
        var own = _tied.Find(bus);
        foreach (var (branch, other) in _network.BranchesAt[bus])
        {
            if (!_branchOut[branch] && _tied.Find(other) is var group && group != own)
            {
                row[own] = row.GetValueOrDefault(own) + _network.Branches[branch].Susceptance;
                row[group] = row.GetValueOrDefault(group) - _network.Branches[branch].Susceptance;
            }
        }

        return row;
    }

    private int RankByBlocks(List<Dictionary<int, double>> rows)
    {
        var blocks = new DisjointSets(_network.BusCount);
        foreach (var row in rows)
        {
            foreach (var column in row.Keys)
            {
                blocks.Join(column, row.Keys.First());
            }
        }

        return rows.GroupBy(row => blocks.Find(row.Keys.First())).Sum(block => Rank([.. block]));
    }

    private static int Rank(Dictionary<int, double>[] rows)
    {
        if (rows.Length == 1)
        {
            return 1;
        }

        // Every row sums to zero, so one column is redundant. Without it, rounding cannot suggest a rank above the full one.
        var columns = rows.SelectMany(row => row.Keys).Distinct().Skip(1).ToArray();
        var matrix = Matrix<double>.Build.Dense(rows.Length, columns.Length, (row, column) => rows[row].GetValueOrDefault(columns[column]));
        var values = matrix.NormalizeRows(2).Svd(computeVectors: false).S;
        var tolerance = values[0] * Math.Max(rows.Length, columns.Length) * 1e-14;
        return values.Count(value => value > tolerance);
    }
}
