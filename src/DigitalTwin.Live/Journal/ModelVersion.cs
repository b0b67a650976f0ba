using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace DigitalTwin.Live;

/// <summary>Tells which model was in force at some point of the journal.</summary>
/// <param name="Fingerprint">A hash of what the model means. Comments, layout and file names do not change it.</param>
public sealed record ModelVersion(string Name, string Fingerprint)
{
    private const int FingerprintDigits = 12;

    // A model that uses none of these must keep the fingerprint that stored journals have for it.
    private static readonly string[] AddedSinceFirstRelease =
    [
        nameof(Profile.FirstStamp),
        nameof(FailureMode.Repair),
        nameof(IctNode.PoweredBy),
    ];

    private static readonly JsonSerializerOptions MeaningOnly = new()
    {
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(SkipLocationsAndDerivedValues),
    };

    /// <summary>Fingerprints a model. Stored journals depend on the parts below, and on their order.</summary>
    public static ModelVersion Of(TwinModel model)
    {
        List<object> parts =
        [
            model.TimeZone.Id,
            model.Weights,
            model.Grid.Buses,
            .. model.Components,
            .. model.Services,
            .. model.Profiles,
            .. model.Couplings,
            .. model.Agents,
            .. model.Hazards,
            .. model.Crews,
        ];
        if (model.Distribution is { } distribution)
        {
            parts.Add(distribution);
        }

        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts, MeaningOnly));
        return new ModelVersion(model.Name, Convert.ToHexStringLower(hash)[..FingerprintDigits]);
    }

    private static void SkipLocationsAndDerivedValues(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            var isDerived = property.Set is null;
            var isOnlyShown = property.Name is nameof(IctNode.Place) or nameof(PowerGrid.Places);
            if (isDerived || isOnlyShown || property.PropertyType == typeof(SourceLocation))
            {
                property.ShouldSerialize = (_, _) => false;
            }
            else if (AddedSinceFirstRelease.Contains(property.Name))
            {
                property.ShouldSerialize = (_, value) => value is not null;
            }
        }
    }
}
