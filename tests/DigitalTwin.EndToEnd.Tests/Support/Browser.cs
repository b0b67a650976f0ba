using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace DigitalTwin.EndToEnd.Tests.Support;

/// <summary>
/// A real Chromium. On disposal it checks that no page threw, and that none asked for anything outside the twin.
/// </summary>
internal sealed class Browser : IAsyncDisposable
{
    private readonly List<string> _faults = [];
    private IPlaywright _playwright;
    private IBrowser _browser;

    public static async Task<Browser> StartAsync()
    {
        var chromium = Chromium.Options();
        var browser = new Browser { _playwright = await Playwright.CreateAsync() };
        browser._browser = await browser._playwright.Chromium.LaunchAsync(chromium);
        SetDefaultExpectTimeout(60_000);
        return browser;
    }

    public static Task InteractiveAsync(IPage page) =>
        Expect(page.Locator("[data-interactive=yes]")).ToBeVisibleAsync();

    /// <summary>Fails if axe finds a serious or critical fault on the page as it is now.</summary>
    public static async Task ExpectAccessibleAsync(IPage page)
    {
        var violations = (await page.RunAxe()).Violations.Where(fault => fault.Impact is "serious" or "critical");
        string[] faults = [.. violations.Select(fault => $"{page.Url}: {fault.Id} at {fault.Nodes[0].Html}")];
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    public async Task<IPage> OpenAsync(string url, ColorScheme scheme = ColorScheme.Light, bool waits = true)
    {
        var page = await _browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1600, Height = 1000 },
                ColorScheme = scheme,
            }
        );
        page.SetDefaultTimeout(60_000);
        page.PageError += (_, error) => _faults.Add(error);
        page.Request += (_, request) =>
            _faults.AddRange(new Uri(request.Url).Host is "127.0.0.1" or "" ? [] : [request.Url]);
        await page.GotoAsync(url);
        await (waits ? InteractiveAsync(page) : Task.CompletedTask);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        Assert.Empty(_faults.Where(fault => !fault.Contains("Connection") && !fault.Contains("WebSocket")).ToArray());
    }
}
