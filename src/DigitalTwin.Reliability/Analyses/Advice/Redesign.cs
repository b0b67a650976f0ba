namespace DigitalTwin.Reliability;

/// <summary>Changes to a model's design. Each returns a new model, and leaves the old one as it is.</summary>
public static class Redesign
{
    /// <summary>Whether it is clear what a second component beside this one would mean.</summary>
    public static bool CanHaveSpare(Component component) =>
        component switch
        {
            IctNode node => node.Kind != ComponentKind.Controller,
            IctLink or Branch or Generator or LocalUnit or Storage => true,
            _ => false,
        };

    /// <summary>
    /// Adds a copy of a component beside it, with copies of its links, its roles as host or sensor, and its couplings.
    /// The copy shares its risk groups, hazards and crews.
    /// </summary>
    /// <exception cref="InputException">There is no such component, or it cannot have a spare.</exception>
    public static TwinModel WithSpare(this TwinModel model, string id)
    {
        var original = Find(model, id);
        if (!CanHaveSpare(original))
        {
            throw new InputException(
                $"A spare for the {original.Kind.Word()} '{id}' has no clear meaning. "
                    + "Describe the new design in a model that extends this one."
            );
        }

        var spare = new Spare(original, UnusedId(model, $"{id}-spare"));
        var couplings = model.Couplings.Select(coupling =>
            coupling with
            {
                Sources = [.. coupling.Sources.Select(spare.AddToHosts)],
            }
        );
        var couplingsOfSpare = model
            .Couplings.Where(coupling => coupling.Element == id)
            .Select(coupling => coupling with { Element = spare.Id });
        return model with
        {
            Ict = new IctNetwork
            {
                Nodes = spare.AddTo(model.Ict.Nodes),
                Links = [.. spare.AddTo(model.Ict.Links), .. LinksOfSpare(model, id, spare.Id)],
            },
            Grid = model.Grid with
            {
                Branches = spare.AddTo(model.Grid.Branches),
                Generators = spare.AddTo(model.Grid.Generators),
                Storage = spare.AddTo(model.Grid.Storage),
            },
            Distribution = model.Distribution is { } system ? AddSpare(system, spare) : null,
            Services = [.. model.Services.Select(service => service.WithSpare(id, spare.Id))],
            Couplings = [.. couplings, .. couplingsOfSpare],
            RiskGroups =
            [
                .. model.RiskGroups.Select(group => group with { Members = spare.AddToHosts(group.Members) }),
            ],
            Hazards = [.. model.Hazards.Select(hazard => hazard with { Exposed = spare.AddTo(hazard.Exposed) })],
            Crews = [.. model.Crews.Select(pool => pool with { Served = spare.AddTo(pool.Served) })],
        };
    }

    /// <summary>Adds a link. To be cautious, it has the rates and the latency of the model's slowest.</summary>
    /// <exception cref="InputException">The ids are not those of two different ICT nodes.</exception>
    public static TwinModel WithLink(this TwinModel model, string from, string to)
    {
        if (from == to || Find(model, from) is not IctNode || Find(model, to) is not IctNode)
        {
            throw new InputException($"A link cannot join '{from}' and '{to}'. Name two different ICT nodes.");
        }

        var id = UnusedId(model, $"{from}-to-{to}");
        var slowest = model.Ict.Links.MaxBy(link => (link.Latency.Hours, link.Outage.FailureRate.PerHour));
        var added = slowest is null
            ? new IctLink
            {
                Id = id,
                From = from,
                To = to,
            }
            : slowest with
            {
                Id = id,
                From = from,
                To = to,
            };
        return model with { Ict = model.Ict with { Links = [.. model.Ict.Links, added] } };
    }

    /// <summary>Changes how often one component fails, or how long its repair takes.</summary>
    /// <exception cref="InputException">There is no such component.</exception>
    public static TwinModel WithOutage(this TwinModel model, string id, Func<FailureMode, FailureMode> change)
    {
        var original = Find(model, id);
        return model.WithEach(component =>
            component == original ? component with { Outage = change(component.Outage) } : component
        );
    }

    /// <summary>Replaces every component but the winds. The change must keep a component's type.</summary>
    internal static TwinModel WithEach(this TwinModel model, Func<Component, Component> change)
    {
        T[] Changed<T>(IEnumerable<T> components)
            where T : Component => [.. components.Select(component => (T)change(component))];
        DistributionSystem ChangedSystem(DistributionSystem system) =>
            system with
            {
                Supplies = Changed(system.Supplies),
                Sections = Changed(system.Sections),
                Switches = Changed(system.Switches),
                Transformers = Changed(system.Transformers),
                LoadPoints = Changed(system.LoadPoints),
                Units = Changed(system.Units),
                Storage = Changed(system.Storage),
            };

        var grid = model.Grid;
        return model with
        {
            Ict = new IctNetwork { Nodes = Changed(model.Ict.Nodes), Links = Changed(model.Ict.Links) },
            RiskGroups = Changed(model.RiskGroups),
            Grid = grid with
            {
                Branches = Changed(grid.Branches),
                Generators = Changed(grid.Generators),
                Storage = Changed(grid.Storage),
                Loads = Changed(grid.Loads),
                DemandResponse = Changed(grid.DemandResponse),
            },
            Distribution = model.Distribution is null ? null : ChangedSystem(model.Distribution),
        };
    }

    private static IEnumerable<IctLink> LinksOfSpare(TwinModel model, string id, string spareId)
    {
        foreach (var link in model.Ict.Links.Where(link => link.From == id || link.To == id))
        {
            yield return link with
            {
                Id = UnusedId(model, $"{link.Id}-to-{spareId}"),
                From = link.From == id ? spareId : link.From,
                To = link.To == id ? spareId : link.To,
            };
        }
    }

    private static DistributionSystem AddSpare(DistributionSystem system, Spare spare)
    {
        Area AddToControllers(Area microgrid) =>
            microgrid with
            {
                Controllers = spare.AddToHosts(microgrid.Controllers),
            };

        return system with
        {
            Units = spare.AddTo(system.Units),
            Storage = spare.AddTo(system.Storage),
            Microgrids = [.. system.Microgrids.Select(AddToControllers)],
            Control = system.Control with { Dms = spare.AddToHosts(system.Control.Dms) },
        };
    }

    private static Component Find(TwinModel model, string id)
    {
        var found = model.Components.FirstOrDefault(component => component.Id == id);
        if (found is null)
        {
            var hint = Spelling.Suggest(id, model.Components.Select(component => component.Id), "Check the id.");
            throw new InputException($"The model has no component '{id}'. {hint}");
        }

        return found;
    }

    // The wanted id, with a number after it if the model has that id already.
    private static string UnusedId(TwinModel model, string wanted)
    {
        var id = wanted;
        for (var number = 2; model.Components.Any(component => component.Id == id); number++)
        {
            id = $"{wanted}-{number}";
        }

        return id;
    }

    /// <summary>A copy of a component under a new id.</summary>
    private sealed record Spare(Component Original, string Id)
    {
        /// <summary>The components with the spare, if its original is among them.</summary>
        public IReadOnlyList<T> AddTo<T>(IReadOnlyList<T> components)
            where T : Component =>
            components.Any(component => component.Id == Original.Id)
                ? [.. components, (T)(Original with { Id = Id })]
                : components;

        /// <summary>The set with the spare, if it names the original.</summary>
        public ComponentSet AddTo(ComponentSet set) => set with { Members = AddToHosts(set.Members) };

        /// <summary>The ids with the spare's, if they hold the original's.</summary>
        public IReadOnlyList<string> AddToHosts(IReadOnlyList<string> hosts) =>
            hosts.Contains(Original.Id) ? [.. hosts, Id] : hosts;
    }
}
