using System.CommandLine;
using DigitalTwin.Security;

namespace DigitalTwin.Host.Commands;

/// <summary>
/// <c>gridtwin secure</c>: makes the server's certificate and the first admin, whose password is shown once and stored
/// only as a hash.
/// </summary>
internal sealed class SecureCommand
{
    private readonly AccessEditor _editor = new();
    private readonly Option<string[]> _hosts = new("--host")
    {
        HelpName = "NAME",
        Description = "A name or address by which others reach the twin. May be repeated.",
    };

    public Command Create()
    {
        const string Description = "Turn on sign-in and TLS: make certificates, and an admin if there is none.";
        return _editor.Editing(new Command("secure", Description) { _hosts }, Secure);
    }

    private Access Secure(ParseResult parsed, Access access)
    {
        var output = parsed.InvocationConfiguration.Output;
        var folder = parsed.GetRequiredValue(_editor.DataFolder);
        var certificates = new Certificates(folder);

        var addedHosts = parsed.GetValue(_hosts) ?? [];
        access = access with { Hosts = [.. access.Hosts.Union(addedHosts)] };
        CheckHostNames(access.Hosts);
        certificates.IssueServer(access.Hosts);
        var workerPath = certificates.IssueWorker();

        var hasAdmin = access.Accounts.Any(account => account is { Kind: AccountKind.User, Role: Role.Admin });
        if (!hasAdmin)
        {
            var password = Secrets.Generate();
            access = access.With(new Account("admin", AccountKind.User, Role.Admin, Secrets.HashPassword(password)));
            output.WriteLine($"Sign in as admin with the password {password}");
        }

        output.WriteLine(
            $"""
            Browsers and agents must trust {certificates.AuthorityPath}
            Workers and their users need a copy of {workerPath}
            Add each agent:  gridtwin access add-agent NAME --data {folder}
            Then run:        gridtwin serve MODEL --data {folder} --urls https://0.0.0.0:5443 --mqtt 0.0.0.0:8883
            """
        );
        return access;
    }

    private static void CheckHostNames(IEnumerable<string> hosts)
    {
        foreach (var host in hosts)
        {
            if (Uri.CheckHostName(host) == UriHostNameType.Unknown)
            {
                throw new InputException($"'{host}' is not a host name or address. Give it without a scheme or port.");
            }
        }
    }
}
