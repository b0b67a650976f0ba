namespace DigitalTwin.Security;

/// <summary>What an account is for, and so how it proves itself.</summary>
public enum AccountKind
{
    /// <summary>A person, who signs in to the dashboard with a password.</summary>
    User,

    /// <summary>A program that calls the routes or subscribes to the broker, with a generated secret.</summary>
    Token,

    /// <summary>An edge agent, which publishes to the broker with a generated password or a certificate.</summary>
    Agent,
}

/// <summary>Someone or something that may use the twin.</summary>
/// <param name="Name">Unique among all accounts, of whatever kind.</param>
/// <param name="Kind">What it is for.</param>
/// <param name="Role">What it may do on pages and routes.</param>
/// <param name="Hash">The hash of its password, token or certificate. The secret itself is never stored.</param>
/// <param name="HasCertificate">Whether an agent proves itself with a certificate instead of a password.</param>
public sealed record Account(string Name, AccountKind Kind, Role Role, string Hash, bool HasCertificate = false);

/// <summary>Sign-in through the utility's own OpenID Connect provider.</summary>
/// <param name="Authority">The provider's URL.</param>
/// <param name="ClientId">The name under which the twin is registered there.</param>
/// <param name="RoleClaim">The claim that lists a person's groups or roles. Full stops lead into a nested one.</param>
/// <param name="Roles">The role that each value of that claim gives.</param>
public sealed record OpenIdSettings(
    string Authority,
    string ClientId,
    string RoleClaim,
    IReadOnlyDictionary<string, Role> Roles
)
{
    /// <summary>The scopes to ask for, besides openid and profile.</summary>
    public IReadOnlyList<string> Scopes { get; init; } = [];

    /// <summary>How often the provider is asked whether each session still holds.</summary>
    public double RecheckSeconds { get; init; } = 60;
}

/// <summary>Who may do what: the contents of <c>access.json</c>.</summary>
public sealed record Access
{
    /// <summary>The newest version of the file that this release reads, and the one that it writes.</summary>
    public const int FormatVersion = 1;

    public int Version { get; init; } = FormatVersion;

    /// <summary>The names by which the twin may be addressed, besides localhost and IP addresses.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];

    public IReadOnlyList<Account> Accounts { get; init; } = [];

    /// <summary>Null unless people sign in through a provider.</summary>
    public OpenIdSettings? OpenId { get; init; }

    /// <summary>By name: the time up to which an admin has ended that person's sessions.</summary>
    public IReadOnlyDictionary<string, DateTimeOffset> SignedOut { get; init; } =
        new Dictionary<string, DateTimeOffset>();

    /// <summary>A copy in which all present sessions of a name are ended.</summary>
    public Access WithSignedOut(string name, DateTimeOffset now) =>
        this with
        {
            SignedOut = new Dictionary<string, DateTimeOffset>(SignedOut) { [name] = now },
        };

    /// <summary>The account of exactly this name, or null.</summary>
    public Account? Find(string name) => Accounts.FirstOrDefault(account => account.Name == name);

    /// <summary>A copy with this account added, in place of any that has its name.</summary>
    public Access With(Account account)
    {
        var others = Accounts.Where(other => other.Name != account.Name);
        return this with { Accounts = [.. others, account] };
    }
}
