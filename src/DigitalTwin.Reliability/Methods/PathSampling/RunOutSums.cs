namespace DigitalTwin.Reliability;

/// <summary>
/// The mergeable sums of what paths lose because their backup power runs out: what they do lose, less what they would
/// if it were endless.
/// </summary>
/// <remarks>
/// With endless backup power the loss depends on the state alone, so sampled states find its mean far more precisely
/// than paths. Only this difference is then left to paths, and on most of them it is zero. The sum of the two parts is
/// unbiased: the loss with endless backup power is a control variate.
/// </remarks>
/// <param name="subjects">The number of loads, and one more for the whole system.</param>
internal sealed class RunOutSums(int subjects, int steps, double stepHours) : ISums
{
    // A smaller difference of two energies is the rounding of sums that were cut at different hours.
    private const double SameMwh = 1e-7;

    // By subject: a tally for each step, and a last one for energy. Null for a subject that has had no difference.
    private readonly Tally[]?[] _rows = new Tally[subjects][];

    /// <summary>Adds one path, as it went and as it would have gone.</summary>
    public void Add(ShedRecord actual, ShedRecord withEndlessBackup)
    {
        Dictionary<int, double[]> differences = [];
        Count(actual, sign: 1, differences);
        Count(withEndlessBackup, sign: -1, differences);
        foreach (var (subject, row) in differences)
        {
            foreach (var (column, difference) in row.Index().Where(cell => Math.Abs(cell.Item) > SameMwh))
            {
                RowOf(subject)[column].Add(difference);
            }
        }
    }

    public void Merge(RunOutSums other)
    {
        foreach (var (subject, row) in other._rows.Index())
        {
            if (row is not null)
            {
                Tally.MergeAll(RowOf(subject), row);
            }
        }
    }

    public void Transfer(SumsSerializer serializer)
    {
        for (var subject = 0; subject < subjects; subject++)
        {
            var hasRow = serializer.Value(_rows[subject] is not null);
            if (hasRow)
            {
                serializer.Values<Tally>(RowOf(subject));
            }
        }
    }

    /// <summary>What running out adds to a subject's LOLP at a step.</summary>
    public Estimate Lolp(int subject, int step, long paths) =>
        Mean(_rows[subject]?[step] ?? default, unseenSize: 1, paths);

    /// <summary>What running out adds to a subject's EENS.</summary>
    /// <param name="unseenMwh">By how much a path of a kind that was not drawn is taken to differ.</param>
    public Estimate Energy(int subject, double unseenMwh, long paths) =>
        Mean(_rows[subject]?[^1] ?? default, unseenMwh, paths);

    // The upper end allows for a kind of difference that no path has shown.
    private static Estimate Mean(Tally tally, double unseenSize, long paths)
    {
        var seen = tally.Skewed(paths);
        return seen with { High = seen.High + (unseenSize * Math.Min(1, Intervals.UnseenEvents / paths)) };
    }

    private Tally[] RowOf(int subject) => _rows[subject] ??= new Tally[steps + 2];

    private void Count(ShedRecord record, int sign, Dictionary<int, double[]> rows)
    {
        void CountShed(Shed shed, int firstStep, int endStep, double hours)
        {
            foreach (var (subject, mw) in shed.Loads.Append(new ShedOfLoad(subjects - 1, shed.TotalMw)))
            {
                rows.TryAdd(subject, new double[steps + 2]);
                var row = rows[subject];
                row[^1] += sign * mw * hours;
                for (var step = firstStep; step < endStep; step++)
                {
                    row[step] += sign;
                }
            }
        }

        foreach (var (from, to, shed) in record.Spells)
        {
            var firstStep = ProjectionSums.FirstStepFrom(from, steps, stepHours);
            CountShed(shed, firstStep, ProjectionSums.FirstStepFrom(to, steps, stepHours), to - from);
        }

        if (record.AtHorizon is { } last)
        {
            CountShed(last, steps, steps + 1, hours: 0);
        }
    }
}
