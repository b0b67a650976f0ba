using System.Buffers.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace DigitalTwin.Web;

/// <summary>The tokens that a provider has given for one person, straight from its token endpoint.</summary>
internal sealed record ProviderTokens(string? IdToken, string? AccessToken, string? RefreshToken)
{
    /// <summary>Whether Entra has left the groups out of the ID token, because there are too many.</summary>
    public bool HasTooManyGroups =>
        PayloadOf(IdToken)?["_claim_names"] is JsonObject names && names.ContainsKey("groups");

    /// <summary>The highest role that the claim gives. Null if it gives none.</summary>
    public Role? RoleBy(OpenIdSettings settings)
    {
        // Keycloak puts roles into the access token alone, unless it is told otherwise.
        var ofAccess = PayloadOf(AccessToken);
        var isForThisClient = TextOf(ofAccess?["azp"]) == settings.ClientId;
        var claim = Find(PayloadOf(IdToken), settings.RoleClaim)
            ?? Find(isForThisClient ? ofAccess : null, settings.RoleClaim);

        var values = (claim as JsonArray)?.ToArray() ?? [claim];
        var known = values.Select(TextOf).OfType<string>().Where(settings.Roles.ContainsKey);
        return known.Max(value => (Role?)settings.Roles[value]);
    }

    /// <summary>So that a token cannot get into a log.</summary>
    public override string ToString() => nameof(ProviderTokens);

    private static string? TextOf(JsonNode? node) => node is JsonValue ? node.ToString() : null;

    // A name may itself have full stops, as a URL or a client's id does, so each key is tried as the path's beginning.
    private static JsonNode? Find(JsonNode? parent, string path)
    {
        if (parent is not JsonObject claims)
        {
            return null;
        }

        var nested = claims
            .Where(claim => path.StartsWith($"{claim.Key}.", StringComparison.Ordinal))
            .Select(claim => Find(claim.Value, path[(claim.Key.Length + 1)..]));
        return claims[path] ?? nested.FirstOrDefault(found => found is not null);
    }

    /// <summary>Null for a token that is no readable JWT.</summary>
    private static JsonObject? PayloadOf(string? token)
    {
        try
        {
            return token?.Split('.') is [_, var payload, _]
                ? JsonNode.Parse(Base64Url.DecodeFromChars(payload)) as JsonObject
                : null;
        }
        catch (Exception error) when (error is FormatException or JsonException)
        {
            return null;
        }
    }
}
