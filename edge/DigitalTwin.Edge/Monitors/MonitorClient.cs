using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Text.Json.Nodes;
using DigitalTwin.Edge.Probes;

namespace DigitalTwin.Edge.Monitors;

/// <summary>A monitor's answer.</summary>
/// <param name="Time">
/// The monitor's clock, by which the age of its results is judged. The agent's, if it gives none.
/// </param>
internal sealed record MonitorAnswer(JsonNode Body, DateTimeOffset Time);

/// <summary>Asks one monitor over HTTP, and turns each way in which that fails into its cause.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Design",
    "CA1001",
    Justification = "It lives as long as the process."
)]
internal sealed class MonitorClient
{
    private const int LargestAnswerBytes = 256 * 1024 * 1024;

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);

    private readonly HttpClient _http;
    private SslPolicyErrors _certificateErrors;

    public MonitorClient(Value address, Fields fields)
    {
        var isWebAddress =
            Uri.TryCreate(address.Text, UriKind.Absolute, out var uri)
            && uri is { Scheme: "http" or "https", UserInfo: "", Query: "" };
        if (!isWebAddress)
        {
            address.Error("this is not a web address without a password. Write it as \"http://10.0.0.9:9090\".");
        }

        Address = isWebAddress ? uri!.AbsoluteUri.TrimEnd('/') : "";
        Account = HttpAccount.Read(fields);
        var authority = TlsFiles.ReadAuthority(fields.Optional("ca"));
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
        };
        handler.SslOptions.CertificateChainPolicy = authority is null ? null : TlsFiles.TrustOnly(authority);
        handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, errors) =>
        {
            _certificateErrors = errors;
            return errors == SslPolicyErrors.None;
        };
        _http = new HttpClient(handler)
        {
            Timeout = fields.Optional("timeout")?.AsWaitingTime() ?? DefaultTimeout,
            MaxResponseContentBufferSize = LargestAnswerBytes,
        };
    }

    /// <summary>Without a slash at its end.</summary>
    public string Address { get; }

    public AuthenticationHeaderValue? Account { get; }

    /// <summary>
    /// Gets a path below the address, or posts to it if there is a body. Any status will do that comes with JSON.
    /// </summary>
    /// <exception cref="CannotAskException">There is no such answer.</exception>
    public async Task<MonitorAnswer> AskAsync(
        string path,
        HttpContent? body,
        CancellationToken stop,
        bool signsIn = true
    )
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, Address + path)
        {
            Content = body,
        };
        request.Headers.Accept.ParseAdd("application/json");
        request.Headers.Authorization = signsIn ? Account : null;
        _certificateErrors = SslPolicyErrors.None;
        try
        {
            using var response = await _http.SendAsync(request, stop);
            return new MonitorAnswer(
                await ReadJsonAsync(response, stop),
                response.Headers.Date ?? DateTimeOffset.UtcNow
            );
        }
        catch (HttpRequestException error)
        {
            throw new CannotAskException(
                _certificateErrors == SslPolicyErrors.None
                    ? error.GetBaseException().Message.TrimEnd('.')
                    : $"its certificate is not trusted ({_certificateErrors}). Check the name, or give 'ca'"
            );
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw new CannotAskException($"no answer within {Duration.FromTimeSpan(_http.Timeout)}");
        }
    }

    private async Task<JsonNode> ReadJsonAsync(HttpResponseMessage response, CancellationToken stop)
    {
        var status = (int)response.StatusCode;
        if (response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
        {
            throw new CannotAskException(HttpAccount.Refusal(Account, status));
        }

        var notJson = new CannotAskException($"its answer, with status {status}, is not JSON. Check the address");
        try
        {
            return JsonNode.Parse(await response.Content.ReadAsByteArrayAsync(stop)) ?? throw notJson;
        }
        catch (System.Text.Json.JsonException)
        {
            throw notJson;
        }
    }
}
