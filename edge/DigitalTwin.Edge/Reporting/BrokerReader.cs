using System.Security.Cryptography.X509Certificates;

namespace DigitalTwin.Edge.Reporting;

/// <summary>Reads the brokers of an agent's configuration, and how to sign in to each.</summary>
internal static class BrokerReader
{
    /// <summary>At least one. After a fault, which is reported, that may be a placeholder.</summary>
    public static IReadOnlyList<BrokerAddress> Read(Fields fields, string agent)
    {
        var shared = ReadAccount(fields);
        BrokerAddress FromValue(Value url) => Complete(url, shared, agent);
        BrokerAddress FromEntry(Fields entry)
        {
            var own = ReadAccount(entry);
            var account = new Account(
                own.Username ?? shared.Username,
                own.Password ?? shared.Password,
                own.Authority ?? shared.Authority,
                own.Certificate ?? shared.Certificate
            );
            return Complete(entry.Required("url"), account, agent);
        }

        var key = fields.Has("brokers") ? "brokers" : "broker";
        var brokers = fields.MixedList(key, "a broker", FromValue, FromEntry, required: true);
        if (brokers.Count > 1 && brokers.DistinctBy(broker => broker.ToString()).Count() < brokers.Count)
        {
            fields.Error(key, "The same broker is listed twice. Keep one.");
        }

        return brokers.Count > 0 ? brokers : [Complete(url: null, shared, agent)];
    }

    private static Account ReadAccount(Fields fields) =>
        new(
            fields.Optional("username")?.Text,
            fields.ReadSecret("password"),
            TlsFiles.ReadAuthority(fields.Optional("ca")),
            TlsFiles.ReadIdentity(fields.Optional("certificate"))
        );

    /// <summary>Separate keys win over an account in the URL.</summary>
    private static BrokerAddress Complete(Value? url, Account account, string agent)
    {
        var address = url is null ? null : BrokerAddress.Parse(url.Text);
        if (address is null)
        {
            // The text is not repeated, because it may hold a password.
            url?.Error($"this is not a broker's address. {BrokerAddress.Remedy}");
            return new BrokerAddress(Host: "", Port: 0, Tls: false);
        }

        var password = account.Password ?? address.Password;
        var usualName = password is null ? null : agent;
        return address with
        {
            Username = account.Username ?? address.Username ?? usualName,
            Password = password,
            Authority = account.Authority,
            Certificate = account.Certificate,
        };
    }

    private sealed record Account(
        string? Username,
        string? Password,
        X509Certificate2Collection? Authority,
        X509Certificate2? Certificate
    );
}
