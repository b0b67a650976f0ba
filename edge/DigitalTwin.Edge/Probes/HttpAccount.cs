using System.Net.Http.Headers;
using System.Text;

namespace DigitalTwin.Edge.Probes;

/// <summary>Reads how a probe or a monitor signs in to a web server.</summary>
internal static class HttpAccount
{
    /// <summary>Basic for <c>user</c> and <c>password</c>, bearer for <c>token</c>, and null for neither.</summary>
    public static AuthenticationHeaderValue? Read(Fields fields)
    {
        var user = fields.Optional("user")?.Text;
        var password = fields.ReadSecret("password");
        var token = fields.ReadSecret("token")?.Trim();
        if (token is not null)
        {
            return ReadBearer(token, isAlone: user is null && password is null, fields);
        }

        if (user is null && password is not null)
        {
            fields.Error("password", "A password needs its 'user'. Add it.");
        }

        return user is null
            ? null
            : new AuthenticationHeaderValue(
                "Basic",
                Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"))
            );
    }

    /// <summary>Says to people that a server has refused an account, or wants one. It is a clause.</summary>
    public static string Refusal(AuthenticationHeaderValue? account, int status) =>
        account?.Scheme switch
        {
            null => $"it wants a sign-in (status {status}). Give 'user' and 'passwordEnv', or 'tokenEnv'",
            "Basic" => $"it refuses the user or the password (status {status})",
            _ => $"it refuses the token (status {status})",
        };

    private static AuthenticationHeaderValue? ReadBearer(string token, bool isAlone, Fields fields)
    {
        if (!isAlone)
        {
            fields.Error("token", "Both a token and a user are given. Keep one of them.");
        }

        // The library would repeat such a token in its error.
        if (!token.All(letter => letter is > ' ' and <= '~'))
        {
            fields.Error("token", "The token has a space or a character that no header can hold. Copy it again.");
            return null;
        }

        return new AuthenticationHeaderValue("Bearer", token);
    }
}
