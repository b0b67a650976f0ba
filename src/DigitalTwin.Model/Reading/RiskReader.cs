using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>
/// Reads the sections that tie failures or repairs together: <c>riskGroups</c>, <c>hazards</c> and <c>crews</c>.
/// </summary>
internal sealed class RiskReader(IdTable ids, ComponentReader components)
{
    private const int MostCrews = 10_000;

    // A projection follows every single failure, so this limit also bounds its work.
    private const double LargestFactor = 1e6;

    public RiskGroup ReadGroup(Fields fields)
    {
        var group = new RiskGroup
        {
            Id = ids.Declare(fields, "risk group"),
            Members = ids.UseComponents(fields.Values("members", required: true)),
        };
        return components.WithTraits(group, fields);
    }

    public Hazard ReadHazard(Fields fields)
    {
        var id = ids.Declare(fields, "hazard");
        var exposed = ReadSet(fields);
        var failureRateFactor = fields.Single("failureRateFactor", required: !fields.Has("repairTimeFactor"));
        var repairTimeFactor = fields.Optional("repairTimeFactor");
        return new Hazard(id, exposed, ReadFactor(failureRateFactor), ReadFactor(repairTimeFactor))
        {
            Location = fields.Location,
        };
    }

    public CrewPool ReadCrews(Fields fields)
    {
        var id = ids.Declare(fields, "crew");
        var count = fields.Required("count")?.AsInteger(least: 1, MostCrews) ?? 1;
        return new CrewPool(id, count, ReadSet(fields)) { Location = fields.Location };
    }

    private static double ReadFactor(Value? value)
    {
        var factor = value?.AsNumber() ?? 1;
        if (factor is > LargestFactor or < 1 / LargestFactor)
        {
            value!.Error($"{value.Text} is impossible. Give a factor from 0.000001 to 1000000.");
        }

        return factor;
    }

    private ComponentSet ReadSet(Fields fields)
    {
        var members = ids.UseComponents(fields.Values("members", required: !fields.Has("kinds")));
        var kinds = fields.Values("kinds").Select(kind => kind.AsEnum<ComponentKind>());
        return new ComponentSet(members, [.. kinds.OfType<ComponentKind>()]);
    }
}
