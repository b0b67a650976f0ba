namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Lays out feeders as a single-line diagram on a square raster, with the supply at the left.</summary>
/// <remarks>
/// With its ties open, a distribution system is a tree from each supply. From any bus, the line with the most buses
/// behind it runs straight on, as the trunk. A lateral to a single bus stands straight above or below the trunk. Any
/// other branch leaves up or down, turns right, and is a trunk of its own.
/// <para>
/// A trunk's branches are placed from its far end backwards, each in the nearest row where it clears all that is there.
/// What is placed by then lies wholly to the right of the bus in hand, so that bus's column is free for the way to the
/// branch, and no two lines of a tree cross.
/// </para>
/// </remarks>
internal sealed class SingleLineLayout
{
    private const int None = -1;

    private readonly NetworkMap _map;

    // By site: those that it feeds, and how many lie behind it, itself included.
    private readonly List<Site>[] _fed;
    private readonly int[] _sizes;

    public SingleLineLayout(NetworkMap map)
    {
        _map = map;
        _fed = [.. map.Sites.Select(_ => new List<Site>())];
        _sizes = new int[map.Sites.Count];
        Feeders = [.. map.Sites.Select(_ => None)];

        var whole = new Block();
        foreach (var root in GrowTrees())
        {
            var tree = LayOutTrunk(root);
            whole.Add(tree, column: 0, whole.NearestFreeRow(tree, column: 0, Side.Below));
        }

        Spots = new Spot?[map.Sites.Count];
        foreach (var (site, spot) in whole.Spots)
        {
            Spots[site.Index] = spot;
        }
    }

    private enum Side
    {
        Above = -1,
        Below = 1,
    }

    /// <summary>By site. Null for one that has no bus.</summary>
    public Spot?[] Spots { get; }

    /// <summary>By site: the site that feeds it while the ties are open, or -1.</summary>
    public int[] Feeders { get; }

    // Returns the roots. The supplies come first among the sites of the feeders, so each is a root unless an earlier
    // one reaches it.
    private List<Site> GrowTrees()
    {
        List<Site> roots = [];
        List<Site> nearestFirst = [];
        HashSet<Site> reached = [];
        foreach (var root in _map.Sites.Where(site => site.Buses.Count > 0 && !reached.Contains(site)))
        {
            roots.Add(root);
            reached.Add(root);
            Queue<Site> pending = new([root]);
            while (pending.TryDequeue(out var site))
            {
                nearestFirst.Add(site);
                var lines = _map.WiresFrom[site].Where(wire => wire is { IsIct: false, IsNormallyOpen: false });
                foreach (var next in lines.Select(wire => wire.To).Where(reached.Add))
                {
                    Feeders[next.Index] = site.Index;
                    _fed[site.Index].Add(next);
                    pending.Enqueue(next);
                }
            }
        }

        foreach (var site in Enumerable.Reverse(nearestFirst))
        {
            _sizes[site.Index] = 1 + _fed[site.Index].Sum(next => _sizes[next.Index]);
        }

        return roots;
    }

    private Block LayOutTrunk(Site first)
    {
        List<Site> trunk = [];
        for (var site = first; site is not null; site = _fed[site.Index].MaxBy(next => _sizes[next.Index]))
        {
            trunk.Add(site);
        }

        var block = new Block();
        for (var column = trunk.Count - 1; column >= 0; column--)
        {
            block.Add(trunk[column], column, row: 0);
            var onwards = trunk.ElementAtOrDefault(column + 1);
            AddBranches(block, column, [.. _fed[trunk[column].Index].Where(next => next != onwards)]);
        }

        return block;
    }

    private void AddBranches(Block block, int column, Site[] branches)
    {
        List<Side> freeSides = [Side.Below, Side.Above];
        Site[] laterals = [.. branches.Where(site => _sizes[site.Index] == 1)];
        var mayStandStraight = laterals.Length == branches.Length ? freeSides.Count : 1;
        Site[] straight = laterals.Length <= mayStandStraight ? laterals : [];
        foreach (var lateral in straight)
        {
            block.Add(lateral, column, (int)freeSides[0]);
            freeSides.RemoveAt(0);
        }

        foreach (var branch in branches.Except(straight).Select(LayOutTrunk))
        {
            var rows = freeSides.Select(side => block.NearestFreeRow(branch, column + 1, side));
            var row = rows.MinBy(Math.Abs);
            block.Add(branch, column + 1, row);
            block.Cover(column, row);
        }
    }

    /// <summary>Sites on the raster, with the rows that they and their lines cover in each column.</summary>
    private sealed class Block
    {
        private readonly Dictionary<int, (int Top, int Bottom)> _covered = [];

        public List<(Site Site, Spot Spot)> Spots { get; } = [];

        public void Cover(int column, int row)
        {
            var (top, bottom) = _covered.GetValueOrDefault(column, (row, row));
            _covered[column] = (Math.Min(top, row), Math.Max(bottom, row));
        }

        public void Add(Site site, int column, int row)
        {
            Spots.Add((site, new Spot(column, row)));
            Cover(column, row);
        }

        public void Add(Block other, int column, int row)
        {
            Spots.AddRange(other.Spots.Select(placed => (placed.Site, placed.Spot + new Spot(column, row))));
            foreach (var (otherColumn, rows) in other._covered)
            {
                Cover(column + otherColumn, row + rows.Top);
                Cover(column + otherColumn, row + rows.Bottom);
            }
        }

        /// <summary>The nearest row on one side of row 0 in which another block can start at a column.</summary>
        public int NearestFreeRow(Block other, int column, Side side)
        {
            var distance = 1;
            foreach (var (otherColumn, rows) in other._covered)
            {
                if (_covered.TryGetValue(column + otherColumn, out var own))
                {
                    var overlap = side == Side.Below ? own.Bottom - rows.Top : rows.Bottom - own.Top;
                    distance = Math.Max(distance, overlap + 1);
                }
            }

            return distance * (int)side;
        }
    }
}
