using System.CommandLine;
using System.Text;
using DigitalTwin.Host.Reports;
using DigitalTwin.Security;

namespace DigitalTwin.Host.Commands;

/// <summary>
/// <c>gridtwin access</c>: adds, removes and lists accounts. A secret that it makes is shown once, and stored only as a
/// hash.
/// </summary>
internal sealed class AccessCommand
{
    private const int ShortestPassword = 12;

    private readonly AccessEditor _editor = new();
    private readonly Argument<string> _name = new("NAME");
    private readonly Option<Role> _role = CommandRunner.Parsed(
        "--role",
        "viewer|operator|admin",
        "Default: viewer.",
        Parse.Choice<Role>
    );
    private readonly Option<bool> _passwordFromInput = new("--password-stdin")
    {
        Description = "Read the password from standard input, instead of making one.",
    };
    private readonly Option<string?> _certificateFile = new("--certificate")
    {
        HelpName = "FILE",
        Description = "Write a client certificate with its key, instead of making a password.",
    };

    public Command Create()
    {
        var addUser = new Command("add-user", "Add a person.") { _name, _role, _passwordFromInput };
        var addToken = new Command("add-token", "Add an API token for a program.") { _name, _role };
        var addAgent = new Command("add-agent", "Add an agent, or a Sparkplug node as GROUP/NODE.")
        {
            _name,
            _certificateFile,
        };
        var remove = new Command("remove", "Remove an account. Its sessions end within seconds.") { _name };
        var signOut = new Command(
            "sign-out",
            "End all sessions of a person, also of one who came through OpenID Connect."
        )
        {
            _name,
        };
        var list = new Command("list", "List the accounts.") { _editor.DataFolder };
        list.SetAction(ListAccounts);

        return new Command("access", "Manage who may use a secured twin. Adding a name again replaces its secret.")
        {
            _editor.Editing(addUser, AddUser, _name),
            _editor.Editing(addToken, AddToken, _name),
            _editor.Editing(addAgent, AddAgent, _name),
            _editor.Editing(remove, Remove, _name),
            _editor.Editing(signOut, SignOut, _name),
            new OpenIdCommand().Create(),
            list,
        };
    }

    private Access AddUser(ParseResult parsed, Access access)
    {
        var name = ReadNewName(parsed, access, AccountKind.User);
        var password = parsed.GetValue(_passwordFromInput) ? Console.In.ReadLine() ?? "" : MakeAndShowSecret(parsed);
        if (password.Length < ShortestPassword)
        {
            throw new InputException($"A password needs at least {ShortestPassword} characters.");
        }

        return access.With(new Account(name, AccountKind.User, parsed.GetValue(_role), Secrets.HashPassword(password)));
    }

    private Access AddToken(ParseResult parsed, Access access)
    {
        var name = ReadNewName(parsed, access, AccountKind.Token);
        var token = Encoding.UTF8.GetBytes(MakeAndShowSecret(parsed));
        return access.With(new Account(name, AccountKind.Token, parsed.GetValue(_role), Secrets.Hash(token)));
    }

    private Access AddAgent(ParseResult parsed, Access access)
    {
        var name = ReadNewName(parsed, access, AccountKind.Agent);
        var certificateFile = parsed.GetValue(_certificateFile);
        var credential = certificateFile is null
            ? Encoding.UTF8.GetBytes(MakeAndShowSecret(parsed))
            : new Certificates(parsed.GetRequiredValue(_editor.DataFolder)).IssueClient(name, certificateFile);

        // An agent signs in to the broker alone, where roles mean nothing, so it is stored with the lowest.
        var hash = Secrets.Hash(credential);
        var agent = new Account(
            name,
            AccountKind.Agent,
            Role.Viewer,
            hash,
            HasCertificate: certificateFile is not null
        );
        return access.With(agent);
    }

    private Access Remove(ParseResult parsed, Access access)
    {
        var name = parsed.GetRequiredValue(_name);
        if (access.Find(name) is not { } removed)
        {
            var knownNames = access.Accounts.Select(account => account.Name);
            var hint = Spelling.Suggest(name, knownNames, "See 'gridtwin access list'.");
            throw new InputException($"There is no such account. {hint}");
        }

        return access with
        {
            Accounts = [.. access.Accounts.Except([removed])],
        };
    }

    private Access SignOut(ParseResult parsed, Access access)
    {
        var name = parsed.GetRequiredValue(_name);
        if (access.OpenId is null && access.Find(name) is null)
        {
            throw new InputException("There is no such account. See 'gridtwin access list'.");
        }

        parsed.InvocationConfiguration.Output.WriteLine(
            $"Any session under exactly the name '{name}' ends within seconds."
        );
        return access.WithSignedOut(name, DateTimeOffset.UtcNow);
    }

    private void ListAccounts(ParseResult parsed)
    {
        var store = new AccessStore(parsed.GetRequiredValue(_editor.DataFolder));
        var table = new Table("Accounts", ["Name", "Kind", "Role"]);
        foreach (var account in store.Current.Accounts)
        {
            var role = account.Kind == AccountKind.Agent ? "" : account.Role.Word();
            table.AddRow(account.Name, account.Kind.Word(), role);
        }

        parsed.InvocationConfiguration.Output.Write(table);
    }

    /// <summary>The name for an account of this kind. It may be that of one of the same kind, to replace it.</summary>
    private string ReadNewName(ParseResult parsed, Access access, AccountKind kind)
    {
        var name = parsed.GetRequiredValue(_name);
        var isPlainText = name.Length > 0 && name == HealthCodec.Tidy(name).Trim();
        var hasMqttWildcard = name.Contains('+') || name.Contains('#');
        if (!isPlainText || hasMqttWildcard)
        {
            throw new InputException("A name must be plain text on one line, without '+' or '#'.");
        }

        if (access.Find(name) is { } existing && existing.Kind != kind)
        {
            throw new InputException($"'{name}' is taken by another kind of account. Choose another name.");
        }

        return name;
    }

    private static string MakeAndShowSecret(ParseResult parsed)
    {
        var secret = Secrets.Generate();
        parsed.InvocationConfiguration.Output.WriteLine(secret);
        return secret;
    }
}
