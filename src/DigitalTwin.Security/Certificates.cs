using System.Net;
using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace DigitalTwin.Security;

/// <summary>
/// The twin's own certificate authority, in the data folder's <c>tls</c>. Users may replace <c>server.pem</c> with a
/// certificate from another authority.
/// </summary>
public sealed class Certificates(string dataFolder, string authorityName = "ca")
{
    // The extended key usages of RFC 5280.
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    // Some browsers refuse a server's certificate that lasts longer than this.
    private const int ValidDays = 820;
    private const int AuthorityValidYears = 30;
    private const int SerialNumberBytes = 16;

    /// <summary>The file that agents and browsers must trust. It holds no key.</summary>
    public string AuthorityPath { get; } = Path.Combine(dataFolder, "tls", $"{authorityName}.pem");

    private string AuthorityKeyPath => Path.Combine(dataFolder, "tls", $"{authorityName}.key");

    private string ServerPath => Path.Combine(dataFolder, "tls", "server.pem");

    /// <summary>The server's certificate, with its key and any intermediate certificates in the same file.</summary>
    /// <exception cref="InputException">There is none, or it is damaged.</exception>
    public SslStreamCertificateContext LoadServer()
    {
        try
        {
            X509Certificate2Collection chain = [];
            chain.ImportFromPemFile(ServerPath);

            // Windows cannot use a key that was read from PEM for TLS, unless it has passed through PKCS #12.
            var pkcs12 = X509Certificate2.CreateFromPemFile(ServerPath).Export(X509ContentType.Pkcs12);
            var certificate = X509CertificateLoader.LoadPkcs12(pkcs12, password: null);
            return SslStreamCertificateContext.Create(certificate, chain, offline: true);
        }
        catch (Exception error) when (error is IOException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"TLS needs a certificate and its key in '{ServerPath}'. "
                    + $"Make them with: gridtwin secure --data {dataFolder} --host NAME",
                error
            );
        }
    }

    /// <summary>Writes a new <c>server.pem</c> for these names and addresses, and for loopback.</summary>
    public void IssueServer(IEnumerable<string> hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.Union(["localhost", "127.0.0.1", "::1"]))
        {
            if (IPAddress.TryParse(host, out var address))
            {
                names.AddIpAddress(address);
            }
            else
            {
                names.AddDnsName(host);
            }
        }

        Issue("Grid Twin", [ServerAuthentication], ServerPath, names.Build());
    }

    /// <summary>Writes an agent's certificate with its key, and returns the certificate alone.</summary>
    public byte[] IssueClient(string name, string path) => Issue(name, [ClientAuthentication], path);

    /// <summary>
    /// Writes the file with which workers and their users prove themselves to each other, and returns its path. It has
    /// an authority of its own, so that no agent's certificate will do in its place, and ends with that authority's.
    /// </summary>
    public string IssueWorker()
    {
        var path = Path.Combine(dataFolder, "tls", "worker.pem");
        var ofWorkers = new Certificates(dataFolder, authorityName: "workers-ca");
        ofWorkers.Issue("Grid Twin worker", [ServerAuthentication, ClientAuthentication], path);
        File.AppendAllText(path, File.ReadAllText(ofWorkers.AuthorityPath));
        return path;
    }

    private static CertificateRequest Request(string name, ECDsa key, bool isAuthority)
    {
        var subject = new X500DistinguishedNameBuilder();
        subject.AddCommonName(name);
        var request = new CertificateRequest(subject.Build(), key, HashAlgorithmName.SHA256);

        // The authority signs end certificates only, never another authority.
        var constraints = new X509BasicConstraintsExtension(
            certificateAuthority: isAuthority,
            hasPathLengthConstraint: isAuthority,
            pathLengthConstraint: 0,
            critical: true
        );
        var usage = isAuthority ? X509KeyUsageFlags.KeyCertSign : X509KeyUsageFlags.DigitalSignature;
        request.CertificateExtensions.Add(constraints);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private byte[] Issue(string name, string[] extendedUsages, string path, X509Extension? alternativeNames = null)
    {
        using var authority = LoadOrCreateAuthority();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request(name, key, isAuthority: false);
        var issuer = X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            authority,
            includeKeyIdentifier: true,
            includeIssuerAndSerial: false
        );
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([.. extendedUsages.Select(usage => new Oid(usage))], critical: false)
        );
        request.CertificateExtensions.Add(issuer);
        if (alternativeNames is not null)
        {
            request.CertificateExtensions.Add(alternativeNames);
        }

        // It is valid from an hour ago, for clients whose clocks are behind.
        var now = DateTimeOffset.UtcNow;
        var serialNumber = RandomNumberGenerator.GetBytes(SerialNumberBytes);
        using var issued = request.Create(authority, now.AddHours(-1), now.AddDays(ValidDays), serialNumber);
        AccessStore.WritePrivately(path, $"{issued.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");
        return issued.RawData;
    }

    private X509Certificate2 LoadOrCreateAuthority()
    {
        if (!File.Exists(AuthorityKeyPath))
        {
            var now = DateTimeOffset.UtcNow;
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = Request("Grid Twin authority", key, isAuthority: true);
            using var authority = request.CreateSelfSigned(now.AddDays(-1), now.AddYears(AuthorityValidYears));
            AccessStore.WritePrivately(AuthorityKeyPath, key.ExportPkcs8PrivateKeyPem());
            File.WriteAllText(AuthorityPath, $"{authority.ExportCertificatePem()}\n");
        }

        return X509Certificate2.CreateFromPemFile(AuthorityPath, AuthorityKeyPath);
    }
}
