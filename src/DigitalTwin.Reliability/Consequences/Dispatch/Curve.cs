namespace DigitalTwin.Reliability;

/// <summary>A repeating profile whose mean over any stretch is found in constant time. Immutable.</summary>
internal sealed class Curve
{
    // A time within this share of a step from the step's edge is taken to lie on that edge.
    private const double EdgeTolerance = 1e-7;

    private readonly double[] _values;
    private readonly double _stepHours;

    // By step, and one more: the sum of all earlier values.
    private readonly double[] _sumsBefore;

    public Curve(Profile profile)
    {
        _values = [.. profile.Values];
        _stepHours = profile.Step.Hours;
        Period = profile.Period.Hours;
        Peak = profile.Values.Max();
        Least = profile.Values.Min();
        _sumsBefore = new double[_values.Length + 1];
        for (var step = 0; step < _values.Length; step++)
        {
            _sumsBefore[step + 1] = _sumsBefore[step] + _values[step];
        }
    }

    /// <summary>The hours after which it repeats.</summary>
    public double Period { get; }

    /// <summary>Its highest value.</summary>
    public double Peak { get; }

    /// <summary>Its lowest value.</summary>
    public double Least { get; }

    /// <summary>The hours from a place until the value changes, or the most to look at if it does not.</summary>
    public double HoursUnchanged(double from, double mostHours)
    {
        var firstStep = (long)((from / _stepHours) + EdgeTolerance);
        var value = _values[firstStep % _values.Length];
        for (var step = firstStep + 1; (step * _stepHours) - from < mostHours; step++)
        {
            if (_values[step % _values.Length] != value)
            {
                return (step * _stepHours) - from;
            }
        }

        return mostHours;
    }

    /// <summary>The mean over some hours, or for zero hours the value at their beginning.</summary>
    /// <param name="from">Hours since the profile's first value began.</param>
    public double Mean(double from, double hours)
    {
        var fromSteps = from / _stepHours;
        var toSteps = (from + hours) / _stepHours;
        var firstStep = (long)(fromSteps + EdgeTolerance);
        var liesInOneStep = toSteps <= firstStep + 1 + EdgeTolerance;
        if (liesInOneStep)
        {
            return _values[firstStep % _values.Length];
        }

        return Math.Max(0, (IntegralTo(toSteps) - IntegralTo(fromSteps)) * _stepHours / hours);
    }

    private double IntegralTo(double steps)
    {
        var (cycles, step) = Math.DivRem((long)steps, _values.Length);
        var partOfStep = steps - Math.Floor(steps);
        return (cycles * _sumsBefore[^1]) + _sumsBefore[step] + (partOfStep * _values[step]);
    }
}
