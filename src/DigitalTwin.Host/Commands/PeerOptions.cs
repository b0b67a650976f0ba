using System.CommandLine;
using DigitalTwin.Edge;
using DigitalTwin.Web;

namespace DigitalTwin.Host.Commands;

/// <summary>The options that make a twin one of a pair.</summary>
internal sealed class PeerOptions
{
    private readonly Option<string?> _url = new("--peer")
    {
        HelpName = "URL",
        Description =
            $"The other twin of a pair. If that is secured, put an admin's token in {PartnerAddress.TokenVariable}.",
    };

    private readonly Option<string?> _authorityFile = new("--peer-ca")
    {
        HelpName = "FILE",
        Description = "The PEM certificate of the other twin's authority, if the system does not trust it.",
    };

    public void AddTo(Command command) => command.AddOptions(_url, _authorityFile);

    /// <summary>Null if no partner is named.</summary>
    public PartnerAddress? Read(ParseResult parsed)
    {
        if (parsed.GetValue(_url) is not { } text)
        {
            return parsed.GetValue(_authorityFile) is null
                ? null
                : throw new InputException("--peer-ca is for the twin that --peer names. Add that.");
        }

        if (
            !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "http" or "https", UserInfo: "", Query: "" }
        )
        {
            throw new InputException(
                "--peer needs the address of the other twin's dashboard, without a password. "
                    + "Write it as https://twin-b:5443."
            );
        }

        var token = Environment.GetEnvironmentVariable(PartnerAddress.TokenVariable)?.Trim() is { Length: > 0 } given
            ? given
            : null;
        if (!url.IsLoopback && (url.Scheme != "https" || token is null))
        {
            throw new InputException(
                $"A partner on another machine needs https, and a token in {PartnerAddress.TokenVariable}. "
                    + "Make one there with: gridtwin access add-token partner --role admin --data DIR"
            );
        }

        if (token?.Any(letter => letter is <= ' ' or > '~') == true)
        {
            throw new InputException(
                $"{PartnerAddress.TokenVariable} has a character that no token has. Copy it again."
            );
        }

        var authority = AuthorityOption.Read(parsed, _authorityFile);
        return new PartnerAddress(url, token, authority is null ? null : TlsFiles.TrustOnly(authority));
    }
}
