namespace DigitalTwin.Edge.Probes;

/// <summary>Up if a GET is answered with a status below 400.</summary>
internal sealed class HttpProbe(Uri address) : IProbe
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = false, UseCookies = false });

    public string Target => $"http {address}";

    public static IProbe Read(Value value, Fields fields)
    {
        if (!Uri.TryCreate(value.Text, UriKind.Absolute, out var address) || address.Scheme is not ("http" or "https"))
        {
            value.Error($"'{value.Text}' is not a web address. Write it as \"http://10.0.0.5:8080/health\".");
        }

        return new HttpProbe(address!);
    }

    public async Task<Finding> RunAsync(CancellationToken timeout)
    {
        using var response = await Client.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, timeout);
        return (int)response.StatusCode < 400 ? Finding.Up : Finding.Down($"status {(int)response.StatusCode}");
    }
}
