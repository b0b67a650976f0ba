using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace DigitalTwin.Edge;

/// <summary>
/// Reads the PEM files that a configuration names, relative to its own folder. Each method gives null if no file is
/// named, or after reporting why the file cannot be used.
/// </summary>
internal static class TlsFiles
{
    /// <summary>The certificates of the authorities that are to be trusted.</summary>
    public static X509Certificate2Collection? ReadAuthority(Value? file) => LoadOrReport(file, LoadCertificates);

    /// <summary>A client's certificate, from one file that holds both the certificate and its key.</summary>
    public static X509Certificate2? ReadIdentity(Value? file) => LoadOrReport(file, LoadCertificateWithKey);

    /// <summary>Has a client trust these authorities, and no others.</summary>
    public static X509ChainPolicy TrustOnly(X509Certificate2Collection authority)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        policy.CustomTrustStore.AddRange(authority);
        return policy;
    }

    private static X509Certificate2Collection LoadCertificates(string path)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(path);
        if (certificates.Count == 0)
        {
            throw new CryptographicException("It holds no certificate.");
        }

        return certificates;
    }

    private static X509Certificate2 LoadCertificateWithKey(string path)
    {
        // TLS on Windows cannot use a key that was loaded straight from PEM, but can after a trip through PKCS #12.
        var pkcs12 = X509Certificate2.CreateFromPemFile(path).Export(X509ContentType.Pkcs12);
        return X509CertificateLoader.LoadPkcs12(pkcs12, password: null);
    }

    private static T? LoadOrReport<T>(Value? file, Func<string, T> load)
        where T : class
    {
        if (file is null)
        {
            return null;
        }

        try
        {
            return load(TextFile.Beside(file.Location, file.Text));
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            file.Error($"'{file.Text}' cannot be used: {error.Message} Name a PEM file.");
            return null;
        }
    }
}
