using Microsoft.Playwright;

namespace DigitalTwin.Testing;

internal static class Chromium
{
    public static string Find() => Child.Find("chromium") ?? throw new InvalidOperationException("Install the Debian package 'chromium'.");

    public static BrowserTypeLaunchOptions Options(string program) => new()
    {
        ExecutablePath = program,
        Args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-proxy-server"],
    };
}
