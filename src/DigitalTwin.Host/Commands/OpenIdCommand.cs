using System.CommandLine;
using DigitalTwin.Security;

namespace DigitalTwin.Host.Commands;

/// <summary><c>gridtwin access openid</c>: stores the OpenID Connect provider, and how its claims give roles.</summary>
internal sealed class OpenIdCommand
{
    private readonly AccessEditor _editor = new();
    private readonly Option<string> _authority = new("--authority") { HelpName = "URL", Required = true };
    private readonly Option<string> _clientId = new("--client-id") { Required = true };
    private readonly Option<string> _roleClaim = new("--role-claim")
    {
        Description = "The claim that lists roles or groups, such as groups or realm_access.roles.",
        DefaultValueFactory = _ => "roles",
    };

    private readonly Option<string[]> _scopes = new("--scope")
    {
        Description = "A further scope to ask for, such as offline_access. May be repeated.",
    };

    private readonly Option<Duration?> _recheck = CommandRunner.Parsed(
        "--recheck",
        "TIME",
        "How often to ask the provider whether a session still holds. Default: 1min.",
        Parse.Duration
    );

    // One option for each role, from the lowest up: --viewer, --operator and --admin.
    private readonly Dictionary<Role, Option<string[]>> _claimValues = Enum.GetValues<Role>()
        .ToDictionary(role => role, ClaimValueOption);

    public Command Create()
    {
        const string Description =
            "Let people sign in through OpenID Connect, from the next start. "
            + "The client secret is GRIDTWIN_OPENID_SECRET.";
        var command = new Command("openid", Description) { _authority, _clientId, _roleClaim, _scopes, _recheck };
        command.AddOptions([.. _claimValues.Values]);
        return _editor.Editing(command, SetProvider);
    }

    private static Option<string[]> ClaimValueOption(Role role) =>
        new($"--{role.Word()}")
        {
            Description = "A role or group at the provider that gives this role. May be repeated.",
            DefaultValueFactory = _ => [role.Word()],
        };

    private Access SetProvider(ParseResult parsed, Access access)
    {
        if (!Uri.TryCreate(parsed.GetValue(_authority), UriKind.Absolute, out var authority) || !IsSafe(authority))
        {
            throw new InputException("--authority must be the provider's https:// address.");
        }

        // A value that is given for several roles grants the lowest of them.
        Dictionary<string, Role> rolesByClaimValue = [];
        foreach (var (role, option) in _claimValues)
        {
            Array.ForEach(parsed.GetRequiredValue(option), value => rolesByClaimValue.TryAdd(value, role));
        }

        var settings = new OpenIdSettings(
            authority.OriginalString,
            parsed.GetRequiredValue(_clientId),
            parsed.GetRequiredValue(_roleClaim),
            rolesByClaimValue
        );
        var recheckSeconds = parsed.GetValue(_recheck)?.ToTimeSpan().TotalSeconds ?? settings.RecheckSeconds;
        if (recheckSeconds is < 1 or > TimeSpan.SecondsPerDay)
        {
            throw new InputException("--recheck must be from 1s to 1d.");
        }

        return access with
        {
            OpenId = settings with { Scopes = parsed.GetValue(_scopes) ?? [], RecheckSeconds = recheckSeconds },
        };
    }

    private static bool IsSafe(Uri authority) =>
        authority is { Scheme: "https" } or { Scheme: "http", IsLoopback: true };
}
