using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;

namespace DigitalTwin.Edge.Probes;

/// <summary>
/// Finds a device up if it answers a GET with a good status, and corrupt if its certificate has expired or a field of
/// its JSON answer is not as it should be.
/// </summary>
/// <remarks>Each run makes a new connection, because a server that accepts none may still serve an old one.</remarks>
internal sealed class HttpProbe : IProbe
{
    private const int LargestBodyBytes = 1024 * 1024;
    private const int FirstErrorStatus = 400;

    private readonly Uri _address;
    private readonly Endpoint _endpoint;
    private readonly int[] _goodStatuses;
    private readonly JsonCheck? _jsonCheck;
    private readonly int _certificateDaysNeeded;
    private readonly SslClientAuthenticationOptions _tls;
    private readonly AuthenticationHeaderValue? _account;
    private HttpClient? _client;

    // What the latest TLS handshake showed of the device's certificate.
    private DateTime? _certificateExpiry;
    private SslPolicyErrors _certificateErrors;

    public HttpProbe(Value value, Fields fields)
    {
        _address = ReadAddress(value);
        _endpoint = new Endpoint(new HostName(_address.IdnHost), _address.Port);
        _goodStatuses = [.. fields.Values("status").Select(status => status.AsInteger(least: 100, most: 599) ?? 0)];
        _jsonCheck = fields.Optional("json") is { } path ? new JsonCheck(path.Text, new Expectation(fields)) : null;
        _certificateDaysNeeded = fields.Optional("certificateDays")?.AsInteger(least: 0) ?? 0;
        _account = HttpAccount.Read(fields);
        var authority = TlsFiles.ReadAuthority(fields.Optional("ca"));
        _tls = new SslClientAuthenticationOptions
        {
            CertificateChainPolicy = authority is null ? null : TlsFiles.TrustOnly(authority),
            RemoteCertificateValidationCallback = RecordAndValidateCertificate,

            // A resumed session would go on showing a certificate that the device has replaced.
            AllowTlsResume = false,
        };
    }

    /// <summary>It leaves out the query, which may hold a secret.</summary>
    public string Target => $"http {_address.GetLeftPart(UriPartial.Path)}";

    public HostName Host => _endpoint.Host;

    public async Task<Finding> RunAsync(Deadline deadline)
    {
        var timeout = deadline.Token;
        _certificateExpiry = null;
        _certificateErrors = SslPolicyErrors.None;
        _client ??= CreateClient();
        try
        {
            using var response = await _client.GetAsync(_address, HttpCompletionOption.ResponseHeadersRead, timeout);
            return await JudgeResponseAsync(response, timeout);
        }
        catch (HttpRequestException error) when (IsCertificateRefused(error))
        {
            if (_certificateExpiry < DateTime.UtcNow)
            {
                return Finding.Corrupt($"its certificate expired on {_certificateExpiry:yyyy-MM-dd}");
            }

            return Finding.Unable(
                $"its certificate is not trusted ({_certificateErrors}). Check the name, or give 'ca'"
            );
        }
    }

    /// <summary>After reporting a fault, it gives a placeholder.</summary>
    private static Uri ReadAddress(Value value)
    {
        var isWebAddress = Uri.TryCreate(value.Text, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https";
        if (!isWebAddress || uri!.UserInfo.Length > 0)
        {
            value.Error("this is not a web address without a password. Write it as \"http://10.0.0.5:8080/health\".");
            return new Uri("http://invalid");
        }

        return uri;
    }

    private HttpClient CreateClient()
    {
        // The answer must be the device's own, and not that of a proxy or of where a redirect leads.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            SslOptions = _tls,
            PooledConnectionLifetime = TimeSpan.Zero,
            ConnectCallback = async (_, cancel) => await _endpoint.OpenStreamAsync(cancel),
        };

        // The probe's own timeout is the only one.
        var client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        client.DefaultRequestHeaders.ConnectionClose = true;
        client.DefaultRequestHeaders.Authorization = _account;
        return client;
    }

    private bool RecordAndValidateCertificate(
        object sender,
        X509Certificate? certificate,
        X509Chain? chain,
        SslPolicyErrors errors
    )
    {
        _certificateExpiry = (certificate as X509Certificate2)?.NotAfter.ToUniversalTime();
        _certificateErrors = errors;
        return errors == SslPolicyErrors.None;
    }

    private bool IsCertificateRefused(HttpRequestException error) =>
        error.HttpRequestError == HttpRequestError.SecureConnectionError && _certificateErrors != SslPolicyErrors.None;

    private async Task<Finding> JudgeResponseAsync(HttpResponseMessage response, CancellationToken timeout)
    {
        var status = (int)response.StatusCode;
        var isGood = _goodStatuses.Length > 0 ? _goodStatuses.Contains(status) : status < FirstErrorStatus;
        if (!isGood)
        {
            // A device that refuses the agent's password is not down.
            var isRefused =
                _account is not null && response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden;
            return isRefused ? Finding.Unable(HttpAccount.Refusal(_account, status)) : Finding.Down($"status {status}");
        }

        var finding = _jsonCheck is null ? Finding.Up : await JudgeBodyAsync(response.Content, _jsonCheck, timeout);
        var daysLeft = (_certificateExpiry - DateTime.UtcNow)?.TotalDays;
        if (finding.Status == ReportStatus.Up && daysLeft < _certificateDaysNeeded)
        {
            return Finding.Warning($"its certificate expires on {_certificateExpiry:yyyy-MM-dd}");
        }

        return finding;
    }

    private static async Task<Finding> JudgeBodyAsync(HttpContent content, JsonCheck check, CancellationToken timeout)
    {
        try
        {
            await content.LoadIntoBufferAsync(LargestBodyBytes, timeout);
            var body = await content.ReadAsStreamAsync(timeout);
            using var document = JsonDocument.Parse(body);
            return check.Judge(document.RootElement);
        }
        catch (Exception error) when (IsUnreadableBody(error))
        {
            return Finding.Corrupt("the answer is not JSON, or is larger than 1 MB");
        }
    }

    private static bool IsUnreadableBody(Exception error)
    {
        var isMalformed = error is JsonException or InvalidOperationException;
        var isTooLarge =
            error is HttpRequestException { HttpRequestError: HttpRequestError.ConfigurationLimitExceeded };
        return isMalformed || isTooLarge;
    }
}
