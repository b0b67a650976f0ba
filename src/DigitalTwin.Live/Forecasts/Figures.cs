using System.Diagnostics.CodeAnalysis;

namespace DigitalTwin.Live;

/// <summary>A projection, and the revision that it starts from.</summary>
public sealed record TaggedProjection : Projection
{
    /// <summary>Copies a projection, and tags it with the revision and time of its snapshot.</summary>
    [SetsRequiredMembers]
    public TaggedProjection(Projection projection, long revision, DateTimeOffset time)
        : base(projection)
    {
        Revision = revision;
        Time = time;
    }

    public long Revision { get; }

    public DateTimeOffset Time { get; }
}

/// <summary>The headline figures of a projection. Stored in the journal.</summary>
/// <param name="Lolp">The highest loss of load probability in the horizon. Null if supply was not projected.</param>
/// <param name="EensMwh">The expected energy not supplied over the horizon. Null in the same case.</param>
public sealed record Figures(
    double HorizonHours,
    double StepHours,
    IReadOnlyList<ServiceFigures> Services,
    Estimate? Lolp,
    Estimate? EensMwh
)
{
    /// <summary>Kept for the healthy figures alone, which are drawn beside the projection.</summary>
    public IReadOnlyList<LolpPoint>? LolpCurve { get; init; }

    /// <summary>Null if the model has none.</summary>
    public IReadOnlyList<MicrogridFigures>? Microgrids { get; init; }

    /// <summary>Picks the headline figures out of a projection.</summary>
    public static Figures Of(Projection projection)
    {
        var adequacy = projection.Adequacy;
        var services = projection.Services?.Select(service => new ServiceFigures(service.Id, service.R, service.RMop)
        {
            RWithoutE = service.E == 0 ? service.RWithoutE : null,
        });
        var microgrids = adequacy?.Microgrids?.Select(microgrid => new MicrogridFigures(
            microgrid.Id,
            microgrid.Peak().ToEstimate(),
            microgrid.EensMwh
        ));
        var highestLolp = adequacy?.Peak().ToEstimate();
        return new Figures(
            projection.HorizonHours,
            projection.StepHours,
            [.. services ?? []],
            highestLolp,
            adequacy?.EensMwh
        )
        {
            Microgrids = microgrids?.ToArray(),
        };
    }

    /// <summary>The figures of the services and of supply, each with its label for a table.</summary>
    public IEnumerable<(string Name, Estimate Value)> Named()
    {
        foreach (var service in Services)
        {
            yield return ($"R of {service.Id}", service.R);
            if (service.RWithoutE is { } rWithoutE)
            {
                yield return ($"R without e of {service.Id}", rWithoutE);
            }

            yield return ($"R^MOP of {service.Id}", service.RMop);
        }

        if (Lolp is { } lolp && EensMwh is { } eens)
        {
            yield return ("Highest LOLP", lolp);
            yield return ("EENS, MWh", eens);
        }
    }

    /// <summary>The figures of the service with an id, or null if there are none.</summary>
    public ServiceFigures? Find(string service) => Services.FirstOrDefault(candidate => candidate.Id == service);
}

/// <summary>The projected resilience of one service.</summary>
public sealed record ServiceFigures(string Id, Estimate R, Estimate RMop)
{
    /// <summary>Null where the factor e is 1, and so makes no difference.</summary>
    public Estimate? RWithoutE { get; init; }
}

/// <summary>The highest loss of load probability of one microgrid, and its expected energy not supplied.</summary>
public sealed record MicrogridFigures(string Id, Estimate Lolp, Estimate EensMwh);
