namespace DigitalTwin.Dashboard;

/// <summary>
/// Lets the parts of a page tell by reference what has changed. The twin builds some of a snapshot's lists anew each
/// time, so where such a list says what it said before, the earlier list is put in its place.
/// </summary>
internal static class SteadySnapshots
{
    /// <summary>The newer snapshot, sharing with the one before every list whose content is the same.</summary>
    public static Snapshot Following(this Snapshot newer, Snapshot before)
    {
        if (newer.Model != before.Model)
        {
            return newer;
        }

        return newer with
        {
            Components = Steady(before.Components, newer.Components),
            Services = Steady(before.Services, newer.Services, AreSame),
            OutOfControl = Steady(before.OutOfControl, newer.OutOfControl),
            Alarms = Steady(before.Alarms, newer.Alarms, AreSame),
            Holds = Steady(before.Holds, newer.Holds),
            Microgrids = SteadyOrNull(before.Microgrids, newer.Microgrids, AreSame),
            Expectations = SteadyOrNull(
                before.Expectations,
                newer.Expectations,
                EqualityComparer<Expectation>.Default.Equals
            ),
            ShedMw = before.ShedMw.SequenceEqual(newer.ShedMw) ? before.ShedMw : newer.ShedMw,
        };
    }

    private static IReadOnlyList<T> Steady<T>(IReadOnlyList<T> before, IReadOnlyList<T> newer) =>
        Steady(before, newer, EqualityComparer<T>.Default.Equals);

    private static IReadOnlyList<T> Steady<T>(IReadOnlyList<T> before, IReadOnlyList<T> newer, Func<T, T, bool> areSame)
    {
        var isSame =
            ReferenceEquals(before, newer)
            || (before.Count == newer.Count && before.Zip(newer, areSame).All(same => same));
        return isSame ? before : newer;
    }

    private static IReadOnlyList<T>? SteadyOrNull<T>(
        IReadOnlyList<T>? before,
        IReadOnlyList<T>? newer,
        Func<T, T, bool> areSame
    ) => before is null || newer is null ? newer : Steady(before, newer, areSame);

    // A record compares its lists by reference, so each of these compares them itself and then sets them aside.
    private static bool AreSame(ServiceView before, ServiceView newer) =>
        before.Causes.SequenceEqual(newer.Causes)
        && AreSame(before.Unobservable, newer.Unobservable)
        && before == newer with { Causes = before.Causes, Unobservable = before.Unobservable };

    private static bool AreSame(UnobservableBuses? before, UnobservableBuses? newer)
    {
        if (before is null || newer is null)
        {
            return before == newer;
        }

        return before.Buses.SequenceEqual(newer.Buses) && before == newer with { Buses = before.Buses };
    }

    private static bool AreSame(MicrogridAssessment before, MicrogridAssessment newer) =>
        before.Causes.SequenceEqual(newer.Causes) && before == newer with { Causes = before.Causes };

    private static bool AreSame(Alarm before, Alarm newer) =>
        before.Consequences.SequenceEqual(newer.Consequences)
        && before == newer with { Consequences = before.Consequences, Told = before.Told };
}
