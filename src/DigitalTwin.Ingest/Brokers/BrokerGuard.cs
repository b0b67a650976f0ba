using System.Collections;
using System.Net;
using DigitalTwin.Security;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace DigitalTwin.Ingest;

/// <summary>Decides who may connect to a secured broker, and on which topics each may publish and subscribe.</summary>
/// <remarks>
/// <see cref="NamingConnection"/> has put the name that a client claims before its client id. So no client can take
/// over another's session, and a last will is judged like any other message.
/// </remarks>
public sealed class BrokerGuard(AccessStore access, AuditLog audit, string site) : IDisposable
{
    private const string AccountKey = nameof(Account);

    // A client that keeps trying a wrong password must not fill the audit log.
    private readonly Throttle _auditedRefusals = new(tries: 20);

    public void Dispose() => _auditedRefusals.Dispose();

    internal Task ValidateConnectionAsync(ValidatingConnectionEventArgs connection)
    {
        var name = NamingConnection.OwnerOf(connection.ClientId) ?? "";
        var account = access.Current.Find(name);
        if (account is not null && IsProvedBy(account, connection))
        {
            connection.SessionItems[AccountKey] = account;
            return Task.CompletedTask;
        }

        connection.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
        var address = $"{(connection.RemoteEndPoint as IPEndPoint)?.Address}";
        if (_auditedRefusals.TryTake(address))
        {
            audit.Write(name, address, "was refused by the broker");
        }

        return Task.CompletedTask;
    }

    /// <summary>Whether a session was begun with an account that has since been removed or changed.</summary>
    internal bool IsOutdated(IDictionary session) => AccountIfUnchanged(session) is null;

    /// <summary>Only agents may publish, and each only on its own topics.</summary>
    internal bool MayPublish(InterceptingPublishEventArgs publish)
    {
        var name = NamingConnection.OwnerOf(publish.ClientId);
        if (name is null)
        {
            // Only the twin's own messages have no owner.
            return true;
        }

        var topic = publish.ApplicationMessage.Topic;
        var isOwnTopic =
            topic == Topics.Health(site, name)
            || topic == Topics.Presence(site, name)
            || topic == Topics.Hazard(site, name)
            || IsOwnSparkplugTopic(topic, name, commands: false);
        return isOwnTopic && AccountIfUnchanged(publish.SessionItems) is { Kind: AccountKind.Agent };
    }

    internal Task JudgeSubscriptionAsync(InterceptingSubscriptionEventArgs subscription)
    {
        var account = AccountIfUnchanged(subscription.SessionItems);
        subscription.ProcessSubscription = account is not null && MaySubscribe(account, subscription.TopicFilter.Topic);
        if (!subscription.ProcessSubscription)
        {
            subscription.Response.ReasonCode = MqttSubscribeReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }

    private static bool IsProvedBy(Account account, ValidatingConnectionEventArgs connection)
    {
        var certificate = connection.ClientCertificate;
        var showsCertificate = certificate is not null;
        var proof = certificate?.RawData ?? connection.RawPassword ?? [];
        return account.Kind is AccountKind.Agent or AccountKind.Token
            && account.HasCertificate == showsCertificate
            && Secrets.Matches(account, proof);
    }

    /// <summary>A Sparkplug node's account is named "group/node". It receives commands, and sends all else.</summary>
    private static bool IsOwnSparkplugTopic(string topic, string name, bool commands)
    {
        if (topic.Split('/') is not [SparkplugHost.Namespace, var group, var messageType, var node, ..])
        {
            return false;
        }

        var isCommand = messageType is "NCMD" or "DCMD";
        return $"{group}/{node}" == name && isCommand == commands;
    }

    /// <summary>A token may read everything. An agent may read whether the twin is there, and its commands.</summary>
    private bool MaySubscribe(Account account, string topic) =>
        account.Kind == AccountKind.Token
        || topic == Topics.Twin(site)
        || topic.StartsWith($"{SparkplugHost.Namespace}/STATE/", StringComparison.Ordinal)
        || IsOwnSparkplugTopic(topic, account.Name, commands: true);

    /// <summary>The account that a session connected with. Null if it has since been removed or changed.</summary>
    private Account? AccountIfUnchanged(IDictionary session) =>
        session[AccountKey] is Account account && access.Current.Find(account.Name) == account ? account : null;
}
