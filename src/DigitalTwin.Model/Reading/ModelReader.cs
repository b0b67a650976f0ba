using DigitalTwin.Model.Input;

namespace DigitalTwin.Model.Reading;

/// <summary>Reads the top level of a model file, and hands each section to its own reader.</summary>
/// <remarks>
/// No reader stops at an error. It reports the error, and goes on with a placeholder for the bad value, so that one
/// run finds every fault. A model that was read with errors must therefore never be used.
/// </remarks>
internal sealed class ModelReader
{
    private static readonly TwinModel Defaults = new();

    private readonly IdTable _ids = new();

    /// <summary>Reads and checks a model whose layers have been merged. Null if its format is too new.</summary>
    public static TwinModel? Read(MapNode root, DiagnosticBag diagnostics)
    {
        var model = Fields.Read(root, "the model", diagnostics, new ModelReader().ReadModel);
        if (model is not null)
        {
            ModelChecks.Run(model, diagnostics);
        }

        return model;
    }

    private TwinModel? ReadModel(Fields fields)
    {
        if (!fields.HasFormatUpTo(ModelFile.FormatVersion))
        {
            return null;
        }

        CheckLayerKeys(fields);
        fields.List("imports", "import", CheckImport);
        var chains = new ChainReader(fields, _ids);
        var traitsByKind = fields.Section("defaults", ComponentTraits.ReadDefaults) ?? [];
        var components = new ComponentReader(_ids, chains, traitsByKind);
        var agents = new AgentReader(_ids);
        var risks = new RiskReader(_ids, components);
        var zone = ReadTimeZone(fields.Optional("timeZone")) ?? Defaults.TimeZone;
        var model = new TwinModel
        {
            Name = fields.Optional("name")?.Text ?? Path.GetFileNameWithoutExtension(fields.Location.File),
            Site = fields.Optional("site")?.AsTopicLevel() ?? Defaults.Site,
            TimeZone = zone,
            Ict = fields.Section("ict", components.ReadIct) ?? new(),
            Grid = fields.Section("grid", components.ReadGrid) ?? new(),
            Distribution = fields.Section("distribution", new DistributionReader(_ids, components).Read),
            Services = new ServiceReader(_ids).Read(fields),
            Profiles = fields.List("profiles", "profile", profile => ProfileReader.Read(profile, _ids, zone)),
            Couplings = fields.List("couplings", "a coupling", ReadCoupling),
            RiskGroups = fields.List("riskGroups", "risk group", risks.ReadGroup),
            Hazards = fields.List("hazards", "hazard", risks.ReadHazard),
            Crews = fields.List("crews", "crew", risks.ReadCrews),
            Agents = fields.List("agents", "agent", agents.ReadAgent),
            Sparkplug = fields.Section("sparkplug", agents.ReadSparkplug),
            Alarms = new AlarmReader(_ids).Read(fields),
            Notifications = fields.List("notifications", "notification", new NotificationReader(_ids).Read),
            Weights = fields.Section("weights", ReadWeights) ?? Defaults.Weights,
        };
        _ids.CheckUses();
        return model;
    }

    /// <summary><see cref="ModelLayers"/> has applied these two keys, but they must not count as unknown.</summary>
    private static void CheckLayerKeys(Fields fields)
    {
        var extends = fields.Optional("extends");
        var removals = fields.Values("remove");
        if (removals.Count > 0 && extends is null)
        {
            fields.Error("remove", "'remove' has no model to remove from. Add 'extends', or delete it.");
        }
    }

    /// <summary>Importers note there what each of them brought. It means nothing to the model.</summary>
    private static Value? CheckImport(Fields fields)
    {
        fields.Required("kind");
        fields.Values("entries");
        return fields.Required("id");
    }

    private Coupling ReadCoupling(Fields fields)
    {
        var element = _ids.Use(fields.Required("element"), "generator", "load", "branch", "demand response", "storage");

        // Only a coupling that depends on a service and on nothing else can do without a controller.
        var needsController = !fields.Has("service") || fields.Has("hosts") || fields.Has("sources");
        var controller = _ids.UseIfGiven(fields.Single("controller", required: needsController), "node");
        var sources = ReadSources(fields);
        var indirect = ReadIndirectEffect(fields);
        return new Coupling
        {
            Element = element,
            Controller = controller,
            Sources = [.. sources.Select(spares => _ids.UseAll(spares, "node"))],
            Service = _ids.UseIfGiven(fields.Optional("service"), "service"),
            Indirect = indirect,
            Location = fields.Location,
        };
    }

    /// <summary>The key <c>hosts</c> is a short way to write one more list of spares, which comes first.</summary>
    private static IEnumerable<IReadOnlyList<Value>> ReadSources(Fields fields)
    {
        // Requiring a key that is present refuses an empty list.
        var hosts = fields.Values("hosts", required: fields.Has("hosts"));
        var sources = fields.ValueLists("sources");
        if (sources.Any(spares => spares.Count == 0))
        {
            fields.Error("sources", "One of this coupling's 'sources' is empty. Name a node in it, or remove it.");
        }

        return sources.Prepend(hosts).Where(spares => spares.Count > 0);
    }

    private static IndirectEffect? ReadIndirectEffect(Fields fields)
    {
        var failureRateFactor = fields.Optional("failureRateFactor")?.AsNumber();
        var repairTimeFactor = fields.Optional("repairTimeFactor")?.AsNumber();
        if (failureRateFactor is null && repairTimeFactor is null)
        {
            return null;
        }

        return new IndirectEffect(failureRateFactor ?? 1, repairTimeFactor ?? 1);
    }

    private static ResilienceWeights ReadWeights(Fields fields) =>
        new(
            Normal: fields.Optional("normal")?.AsFraction() ?? Defaults.Weights.Normal,
            Limited: fields.Optional("limited")?.AsFraction() ?? Defaults.Weights.Limited,
            Failed: fields.Optional("failed")?.AsFraction() ?? Defaults.Weights.Failed
        );

    private static TimeZoneInfo? ReadTimeZone(Value? value)
    {
        if (value is null)
        {
            return null;
        }

        if (!TimeZoneInfo.TryFindSystemTimeZoneById(value.Text, out var zone))
        {
            var known = TimeZoneInfo.GetSystemTimeZones().Select(candidate => candidate.Id);
            var remedy = Spelling.Suggest(value.Text, known, "Use a name such as Europe/Berlin.");
            value.Error($"'{value.Text}' is not a time zone on this machine. {remedy}");
        }

        return zone;
    }
}
