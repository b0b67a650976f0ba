namespace DigitalTwin.Reliability;

/// <summary>
/// Adds what <see cref="RunOutSums"/> has found on some paths to the figures with endless backup power.
/// </summary>
/// <param name="endless">Its samples are independent of the paths.</param>
internal sealed class RunOutFigures(
    AdequacyFigures endless,
    ProjectionSums sums,
    LoadSchedule schedule,
    double horizon,
    long paths
)
{
    // Once the paths add less than this share to an error, more of them would not help.
    private const double NegligibleShareOfError = 0.3;

    private int System => endless.EnergyMwh.Length - 1;

    /// <summary>Whether the system's figures are precise, or as precise as paths can make them.</summary>
    public bool ArePrecise(Func<Estimate, bool> isLolpPrecise, Func<Estimate, bool> isEnergyPrecise)
    {
        static bool IsDone(Estimate first, Estimate added, Func<Estimate, bool> isPrecise) =>
            isPrecise(Sum(first, added, double.MaxValue)) || added.Error() <= NegligibleShareOfError * first.Error();

        return IsDone(endless.SystemEnergyMwh, AddedEnergy(System), isEnergyPrecise)
            && endless
                .SystemLolp.Index()
                .All(lolp => IsDone(lolp.Item, sums.RunOut.Lolp(System, lolp.Index, paths), isLolpPrecise));
    }

    /// <param name="byPathsAlone">The same paths' own figures. Any of them that is exact is kept.</param>
    public AdequacyFigures Join(AdequacyFigures byPathsAlone)
    {
        Estimate LolpOf(int subject, int step)
        {
            var alone = byPathsAlone.Lolp[subject][step];
            return alone.Error() == 0
                ? alone
                : Sum(endless.Lolp[subject][step], sums.RunOut.Lolp(subject, step, paths), most: 1);
        }

        var subjects = Enumerable.Range(0, endless.EnergyMwh.Length);
        var steps = Enumerable.Range(0, endless.SystemLolp.Length);
        return new AdequacyFigures(
            Method.Sample,
            $"{endless.Detail}; and {paths} paths for what running out of backup power adds",
            [.. subjects.Select(subject => steps.Select(step => LolpOf(subject, step)).ToArray())],
            [.. subjects.Select(subject => Sum(endless.EnergyMwh[subject], AddedEnergy(subject), double.MaxValue))]
        );
    }

    // The errors of independent estimates add in squares, on each side.
    private static Estimate Sum(Estimate first, Estimate second, double most)
    {
        var value = Math.Clamp(first.Value + second.Value, 0, most);
        var below = double.Hypot(first.Value - first.Low, second.Value - second.Low);
        var above = double.Hypot(first.High - first.Value, second.High - second.Value);
        return new Estimate(value, Math.Max(0, value - below), Math.Min(most, value + above));
    }

    // A kind of difference that no path has shown is taken to be as large as the mean loss of the paths that had any.
    private Estimate AddedEnergy(int subject)
    {
        var losses = sums.Energy[System];
        var meanLossMwh = losses.Hits > 0 ? losses.Sum / losses.Hits : double.PositiveInfinity;
        var peakMw = subject == System ? schedule.PeakMw() : schedule.PeakMw(subject);
        return sums.RunOut.Energy(subject, Math.Min(meanLossMwh, horizon * peakMw), paths);
    }
}
