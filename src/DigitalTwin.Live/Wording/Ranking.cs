namespace DigitalTwin.Live;

/// <summary>Options in order, with those that the samples cannot tell apart in one group.</summary>
/// <param name="Groups">The options that matter. No group is empty, and its members share one rank.</param>
/// <param name="Lesser">The others, which are shown only on request.</param>
public sealed record Ranking<T>(IReadOnlyList<IReadOnlyList<T>> Groups, IReadOnlyList<T> Lesser)
{
    /// <summary>How many options there are, the lesser ones included.</summary>
    public int Count => Groups.Sum(group => group.Count) + Lesser.Count;

    /// <summary>The first groups, cut short so that they hold no more options than there is room for.</summary>
    /// <param name="most">How many options there is room for in all. Null for any number.</param>
    public IEnumerable<T[]> Leading(int? most)
    {
        const int MostOfOneRank = 5;
        var room = most ?? int.MaxValue;
        foreach (var group in Groups.TakeWhile(_ => room > 0))
        {
            T[] shown = [.. group.Take(Math.Min(room, MostOfOneRank))];
            room -= shown.Length;
            yield return shown;
        }
    }
}

/// <summary>Makes a <see cref="Ranking{T}"/> from one of the engine's lists.</summary>
public static class Ranking
{
    /// <summary>A run of options that are each tied with the next makes one group.</summary>
    /// <param name="options">Best first.</param>
    public static Ranking<TLine> Of<TOption, TLine>(
        IEnumerable<TOption> options,
        Func<TOption, bool> isTiedWithNext,
        Func<TOption, bool> matters,
        Func<TOption, TLine> describe
    )
    {
        List<List<TLine>> groups =
        [
            [],
        ];
        List<TLine> lesser = [];
        foreach (var option in options)
        {
            var list = matters(option) ? groups[^1] : lesser;
            list.Add(describe(option));
            if (!isTiedWithNext(option))
            {
                groups.Add([]);
            }
        }

        return new Ranking<TLine>([.. groups.Where(group => group.Count > 0)], lesser);
    }
}
