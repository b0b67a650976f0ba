using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace DigitalTwin.Cluster;

/// <summary>The certificate by which workers and their users know each other, over mutual TLS.</summary>
/// <remarks>
/// Any certificate of the same authority will do. Names are not checked, because workers are found by address.
/// </remarks>
public sealed class WorkerIdentity
{
    private readonly X509Certificate2 _own;
    private readonly X509Certificate2Collection _authorities;
    private volatile string? _refusal;

    private WorkerIdentity(X509Certificate2 own, X509Certificate2Collection authorities)
    {
        _own = own;
        _authorities = authorities;
    }

    /// <summary>Why the last certificate of another side was refused, as a sentence. Null if it was not.</summary>
    internal string? Refusal => _refusal;

    /// <summary>Reads a PEM file with a certificate, its key, and then the certificate of its authority.</summary>
    /// <exception cref="InputException">It is not such a file, or the certificate is not valid.</exception>
    public static WorkerIdentity Load(string path)
    {
        const string Remedy = "Use tls/worker.pem from a data folder on which 'gridtwin secure' has run.";
        try
        {
            X509Certificate2Collection all = [];
            all.ImportFromPemFile(path);

            // Windows cannot use a key that was read from PEM for TLS, unless it has passed through PKCS #12.
            var own = X509CertificateLoader.LoadPkcs12(
                X509Certificate2.CreateFromPemFile(path).Export(X509ContentType.Pkcs12),
                password: null
            );
            var identity = new WorkerIdentity(own, [.. all.Skip(1)]);
            return identity.FaultOf(own) is { } fault
                ? throw new InputException($"The certificate in '{path}' {fault}. {Remedy}")
                : identity;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"'{path}' cannot be used: {error.Message} {Remedy}", error);
        }
    }

    /// <param name="say">Told when a certificate is refused, but not again for the same cause.</param>
    internal void Configure(TlsOptions tls, Action<string> say)
    {
        tls.LocalCertificate = _own;
        tls.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.OnAuthenticateAsClient = (_, client) => client.TargetHost = "gridtwin-worker";
        tls.RemoteCertificateValidation = (certificate, _, _) =>
        {
            var refusal = FaultOf(certificate) is { } fault
                ? $"The other side's certificate {fault}. Give all the same worker.pem."
                : null;
            if (refusal is not null && refusal != _refusal)
            {
                say(refusal);
            }

            _refusal = refusal;
            return refusal is null;
        };
    }

    /// <summary>What is wrong with a certificate, as the rest of a sentence. Null if nothing is.</summary>
    private string? FaultOf(X509Certificate2? certificate)
    {
        if (certificate is null)
        {
            return "is missing";
        }

        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        if (chain.Build(certificate))
        {
            return null;
        }

        var isOutOfDate = chain.ChainStatus.Any(status => status.Status == X509ChainStatusFlags.NotTimeValid);
        return isOutOfDate
            ? $"is valid only from {certificate.NotBefore:yyyy-MM-dd} to {certificate.NotAfter:yyyy-MM-dd}"
            : "is not from the workers' authority";
    }
}
