namespace DigitalTwin.History;

/// <summary>The first items of a series, and how many there are in all.</summary>
public sealed class Excerpt<T>
{
    private const int MostListed = 300;

    private readonly List<T> _listed = [];

    public IReadOnlyList<T> Listed => _listed;

    public int Count { get; private set; }

    /// <summary>How many are only counted.</summary>
    public int Omitted => Count - _listed.Count;

    internal void Add(T item)
    {
        Count++;
        if (_listed.Count < MostListed)
        {
            _listed.Add(item);
        }
    }
}
