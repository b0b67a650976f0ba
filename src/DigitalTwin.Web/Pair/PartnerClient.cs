using System.Net;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;

namespace DigitalTwin.Web;

/// <summary>Where the other twin of a pair is, and how to sign in to it.</summary>
/// <param name="Token">An admin's API token of that twin. Null if it is not secured.</param>
/// <param name="Trust">Whom to trust for its certificate. Null means the system's authorities.</param>
public sealed record PartnerAddress(Uri Url, string? Token, X509ChainPolicy? Trust)
{
    /// <summary>The environment variable that holds the token.</summary>
    public const string TokenVariable = "GRIDTWIN_PEER_TOKEN";

    /// <summary>The address alone, so that it is safe to log.</summary>
    public override string ToString() => Url.AbsoluteUri.TrimEnd('/');
}

/// <summary>Calls the partner's <see cref="PairRoutes"/>. Safe to share between threads.</summary>
/// <remarks>Each call throws an <see cref="IOException"/> if it fails, whose message is a clause for people.</remarks>
internal sealed class PartnerClient : IDisposable
{
    private static readonly TimeSpan StateTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan HistoryTimeout = TimeSpan.FromSeconds(10);

    private readonly PartnerAddress _partner;
    private readonly HttpClient _http;
    private volatile SslPolicyErrors _certificateErrors;

    public PartnerClient(PartnerAddress partner)
    {
        _partner = partner;
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = false,
            UseCookies = false,
            ConnectTimeout = StateTimeout,
        };
        handler.SslOptions.CertificateChainPolicy = partner.Trust;
        handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, errors) =>
        {
            _certificateErrors = errors;
            return errors == SslPolicyErrors.None;
        };
        _http = new HttpClient(handler);
        _http.DefaultRequestHeaders.Authorization = partner.Token is null
            ? null
            : new AuthenticationHeaderValue("Bearer", partner.Token);
    }

    public async Task<PartnerState> ExchangeAsync(PartnerState own, CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, $"{_partner}{PairRoutes.StatePath}")
        {
            Content = new StringContent(JournalEntry.Store(own)),
        };
        return await SendAsync<PartnerState>(request, StateTimeout, stop);
    }

    public async Task<HistoryPage> ReadHistoryAsync(PairCursor cursor, CancellationToken stop)
    {
        var query = $"after={cursor.PartnerId}&journalId={Uri.EscapeDataString(cursor.Journal)}";
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{_partner}{PairRoutes.HistoryPath}?{query}");
        return await SendAsync<HistoryPage>(request, HistoryTimeout, stop);
    }

    public void Dispose() => _http.Dispose();

    private static string DetailOf(string body)
    {
        try
        {
            return JsonSerializer.Deserialize<Microsoft.AspNetCore.Mvc.ProblemDetails>(body)?.Detail ?? body;
        }
        catch (JsonException)
        {
            return body;
        }
    }

    private async Task<T> SendAsync<T>(HttpRequestMessage request, TimeSpan timeout, CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(timeout);
        try
        {
            using var response = await _http.SendAsync(request, deadline.Token);
            var body = await response.Content.ReadAsStringAsync(deadline.Token);
            return response.IsSuccessStatusCode
                ? JournalEntry.Load<T>(body) ?? throw new JsonException()
                : throw new IOException(Explain(response.StatusCode, body));
        }
        catch (JsonException error)
        {
            throw new IOException("its answer is not that of a twin. Check --peer", error);
        }
        catch (HttpRequestException error)
        {
            var isUntrusted =
                error.HttpRequestError == HttpRequestError.SecureConnectionError
                && _certificateErrors != SslPolicyErrors.None;
            throw new IOException(
                isUntrusted
                    ? $"its certificate is not trusted ({_certificateErrors}). Check the name, or give --peer-ca"
                    : error.GetBaseException().Message.TrimEnd('.'),
                error
            );
        }
        catch (OperationCanceledException error) when (!stop.IsCancellationRequested)
        {
            throw new IOException("it does not answer", error);
        }
    }

    private string Explain(HttpStatusCode status, string body) =>
        status switch
        {
            HttpStatusCode.Unauthorized when _partner.Token is null =>
                $"it wants a token. Put one in {PartnerAddress.TokenVariable}",
            HttpStatusCode.Unauthorized => $"it refuses the token in {PartnerAddress.TokenVariable}",
            HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed => "it was not started with --peer",
            _ => $"it answers with status {(int)status} ({HealthCodec.Tidy(DetailOf(body)).TrimEnd('.')})",
        };
}
