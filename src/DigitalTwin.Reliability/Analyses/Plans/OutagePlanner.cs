namespace DigitalTwin.Reliability;

/// <summary>Says what risk planned outages add, and when they would best begin.</summary>
public static class OutagePlanner
{
    private const int MostStarts = 48;
    private const int UsualPaths = 4000;

    // Risk is counted at up to this many instants of each step.
    private const int MostPartsOfStep = 60;

    // The projections that are shown may have this many times fewer steps than the engine allows.
    private const int CoarsenessOfCurves = 10;

    // Hours, or counts of steps, that differ by less than this are equal.
    private const double Rounding = 1e-9;

    // The options that are compared: doing nothing, the plan as it is, and then the plan at each other start.
    private const int Nothing = 0;
    private const int AsPlanned = 1;
    private const int FirstOtherStart = 2;

    /// <summary>Compares a plan with doing nothing. The horizon is lengthened to cover plan and window.</summary>
    /// <param name="start">The present state, with the plan as its <see cref="StartingState.Planned"/>.</param>
    /// <param name="window">The time, from now, within which the whole plan may be moved.</param>
    /// <exception cref="InputException">The plan does not fit the model or the window.</exception>
    public static PlanOutlook Assess(
        CompiledModel model,
        StartingState start,
        EngineSettings settings,
        (Duration From, Duration Until)? window = null,
        RunControl? control = null
    )
    {
        control ??= RunControl.Unlimited;
        CheckPlan(start.Planned);
        var planBegins = start.Planned.Min(outage => outage.From.Hours);
        var planEnds = start.Planned.Max(outage => outage.Until.Hours);
        var step = settings.Step.Hours;
        var otherStarts = window is { } allowed
            ? StartsWithin(allowed.From, allowed.Until, planEnds - planBegins, step)
            : [];

        var lastHour = Math.Max(planEnds, window?.Until.Hours ?? 0);
        var horizon = Math.Max(settings.Horizon.Hours, step * (1 + Math.Ceiling(lastHour / step)));
        var sampling = settings with
        {
            Method = Method.Sample,
            Horizon = new Duration(horizon),
            Samples = settings.Samples ?? UsualPaths,
        };
        var mostPartsOfStep = step / (horizon / EngineSettings.MostSteps);

        var withoutPlan = start with { Planned = [] };
        var ofCurves = sampling with { Step = StepOfCurves(start.Planned, step, mostPartsOfStep) };
        var nothing = Projector.Project(model, withoutPlan, ofCurves, control);
        var planned = Projector.Project(model, start, ofCurves, control);

        // The risk of an outage must not depend on where the steps fall, so it is counted on finer ones. Hour 0 is not
        // counted, so every outage is judged half a fine step later.
        var fineStep = step / Math.Max(1, Math.Min(MostPartsOfStep, Math.Floor(mostPartsOfStep)));
        Variant BegunAt(double hours) => new(model, Postpone(start, hours - planBegins + (fineStep / 2)));
        Variant[] variants = [new(model, withoutPlan), BegunAt(planBegins), .. otherStarts.Select(BegunAt)];
        var comparison = OptionComparison.Run(variants, sampling with { Step = new Duration(fineStep) }, control);
        var planHours = planEnds - planBegins;
        var added = comparison.Increase(Nothing, AsPlanned, planHours);
        return new PlanOutlook(nothing, planned, added, Rate(otherStarts, planHours, comparison));
    }

    private static void CheckPlan(IReadOnlyList<PlannedOutage> plan)
    {
        if (plan.Count == 0 || plan.Any(outage => outage.Until.Hours <= Math.Max(0, outage.From.Hours)))
        {
            throw new InputException(
                "A plan needs at least one outage, and each must end after it begins and after now."
            );
        }
    }

    // Evenly spaced hours, a whole number of steps apart, at which a plan can begin and still end within the window.
    private static double[] StartsWithin(Duration from, Duration until, double planHours, double step)
    {
        var earliest = Math.Max(0, from.Hours);
        var latest = until.Hours - planHours;
        if (latest < earliest - Rounding)
        {
            throw new InputException(
                $"The plan takes {new Duration(planHours)}, which is longer than what is left of the window. "
                    + "Widen the window."
            );
        }

        var spacing = step * Math.Max(1, Math.Ceiling((latest - earliest) / step / (MostStarts - 1)));
        var count = (int)(((latest - earliest) / spacing) + Rounding) + 1;
        return [.. Enumerable.Range(0, count).Select(i => earliest + (i * spacing))];
    }

    // The step is divided so that, as far as the number of steps allows, no outage slips between two observations.
    private static Duration StepOfCurves(IReadOnlyList<PlannedOutage> plan, double step, double mostPartsOfStep)
    {
        var shortestOutage = plan.Min(outage => outage.Until.Hours - outage.From.Hours);
        var partsNeeded = Math.Ceiling((step / shortestOutage) - Rounding);
        var partsAllowed = Math.Max(1, Math.Floor(mostPartsOfStep / CoarsenessOfCurves));
        return new Duration(step / Math.Clamp(partsNeeded, 1, partsAllowed));
    }

    private static StartingState Postpone(StartingState start, double hours)
    {
        PlannedOutage Later(PlannedOutage outage) =>
            outage with
            {
                From = new Duration(outage.From.Hours + hours),
                Until = new Duration(outage.Until.Hours + hours),
            };

        return start with
        {
            Planned = [.. start.Planned.Select(Later)],
        };
    }

    private static StartOption[] Rate(double[] starts, double planHours, OptionComparison comparison)
    {
        if (starts.Length == 0)
        {
            return [];
        }

        var options = Enumerable.Range(FirstOtherStart, starts.Length);
        var best = options.MinBy(option => comparison.Risk(option).Value);
        StartOption Describe(double hours, int option) =>
            new(
                hours,
                comparison.Increase(Nothing, option, planHours),
                AsGoodAsBest: !comparison.CanTellApart(option, best)
            );

        return [.. starts.Zip(options, Describe)];
    }
}
