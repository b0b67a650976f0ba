using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>The properties that a component may take from the defaults of its kind.</summary>
/// <remarks>The same keys are read twice: under <c>defaults</c>, and then in each component's own entry.</remarks>
internal sealed record ComponentTraits(FailureMode Outage, Duration Latency, FailureMode Corruption, SlowMode? Slow)
{
    /// <summary>One second, less a little for the rounding in its conversion to hours.</summary>
    private const double ShortestMttfMs = 999.999;

    /// <summary>The traits of a kind without defaults: it never fails, and adds no latency.</summary>
    public static ComponentTraits None { get; } =
        new(Outage: FailureMode.Never, Latency: default, Corruption: FailureMode.Never, Slow: null);

    /// <summary>Reads the <c>defaults</c> section.</summary>
    public static Dictionary<ComponentKind, ComponentTraits> ReadDefaults(Fields fields)
    {
        Dictionary<ComponentKind, ComponentTraits> defaults = [];
        foreach (var kind in Enum.GetValues<ComponentKind>().Where(kind => kind != ComponentKind.Wind))
        {
            defaults[kind] = fields.Section(kind.Word(), section => None.Override(section, kind)) ?? None;
        }

        return defaults;
    }

    /// <summary>These traits, changed by whatever keys the entry gives.</summary>
    public ComponentTraits Override(Fields fields, ComponentKind kind)
    {
        var meanTimes = ReadMode(fields, Outage);
        var repair = fields.Section("repair", ReadRepair) ?? Outage.Repair;
        var outage = meanTimes with { Repair = repair?.Law == RepairLaw.Exponential ? null : repair };
        if (!kind.IsIct())
        {
            return this with { Outage = outage };
        }

        return new ComponentTraits(
            outage,
            Latency: fields.Optional("latency")?.AsDuration(zeroAllowed: true) ?? Latency,
            Corruption: fields.Section("corrupt", section => ReadMode(section, Corruption)) ?? Corruption,
            Slow: fields.Section("slow", ReadSlowMode) ?? Slow
        );
    }

    private static RepairShape ReadRepair(Fields fields)
    {
        var law = fields.Required("distribution")?.AsEnum<RepairLaw>();
        var sigma = fields.Single("sigma", required: law == RepairLaw.Lognormal);
        var shape = fields.Single("shape", required: law == RepairLaw.Weibull);
        if (law is not (null or RepairLaw.Lognormal))
        {
            sigma?.Error("only a lognormal has it. Remove it.");
        }

        if (law is not (null or RepairLaw.Weibull))
        {
            shape?.Error("only a Weibull has it. Remove it.");
        }

        var parameter = law switch
        {
            RepairLaw.Lognormal => ReadParameter(sigma, RepairShape.Sigmas),
            RepairLaw.Weibull => ReadParameter(shape, RepairShape.Shapes),
            _ => 0,
        };
        return new RepairShape(law ?? RepairLaw.Exponential, parameter);
    }

    private static double ReadParameter(Value? value, (double Least, double Most) range)
    {
        var parameter = value?.AsNumber() ?? range.Least;
        if (parameter < range.Least || parameter > range.Most)
        {
            var allowed = FormattableString.Invariant($"from {range.Least} to {range.Most}");
            value!.Error($"{value.Text} is impossible for repair times. Give a number {allowed}.");
        }

        return parameter;
    }

    private SlowMode ReadSlowMode(Fields fields)
    {
        var spells = ReadMode(fields, Slow?.Spells ?? FailureMode.Never);
        var latency = fields.Single("latency", required: Slow is null)?.AsDuration() ?? Slow?.Latency;
        return new SlowMode(spells, latency ?? default);
    }

    private static FailureMode ReadMode(Fields fields, FailureMode inherited)
    {
        var mttf = ReadMeanTime(fields, "mttf", "failureRate", inherited.Mttf);

        // A projection follows every single failure, so this limit also bounds its work.
        if (mttf.Time?.Milliseconds < ShortestMttfMs)
        {
            mttf.Source?.Error("a failure more often than once a second is impossible to follow. Check the unit.");
        }

        var mttr = ReadMeanTime(fields, "mttr", "repairRate", inherited.Mttr);
        return new FailureMode(mttf.Time, mttr.Time);
    }

    /// <summary>Reads a mean time that may be given either as such or as its reciprocal, a rate.</summary>
    private static MeanTime ReadMeanTime(Fields fields, string timeKey, string rateKey, Duration? inherited)
    {
        var time = fields.Optional(timeKey);
        var rate = fields.Optional(rateKey);
        if (time is not null)
        {
            rate?.Error($"'{timeKey}' is given too. Keep one of them.");
            var isNever = time.Text.Equals("never", StringComparison.OrdinalIgnoreCase);
            return new MeanTime(isNever ? null : time.AsDuration(), Source: time);
        }

        if (rate is not null)
        {
            var perHour = rate.AsRate()?.PerHour ?? 0;
            return new MeanTime(perHour > 0 ? new Duration(1 / perHour) : null, Source: rate);
        }

        return new MeanTime(inherited, Source: null);
    }

    /// <summary>A mean time, which is null for "never", and the value that gave it, unless it is inherited.</summary>
    private readonly record struct MeanTime(Duration? Time, Value? Source);
}
