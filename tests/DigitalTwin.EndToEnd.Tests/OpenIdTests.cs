using System.Net;
using System.Text.RegularExpressions;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>Roles from a provider's claims, and the ways in which its sessions end.</summary>
public sealed class OpenIdTests : IDisposable
{
    private readonly RunningTwin _twin = RunningTwin.Prepare();
    private readonly HttpClient _visitor = new(new SocketsHttpHandler { UseProxy = false });
    private Child _provider;

    public void Dispose() => Array.ForEach<IDisposable>([_visitor, _twin, _provider], part => part?.Dispose());

    [Theory]
    [InlineData(
        """{"realm_access": {"roles": ["other", "admin"]}}""",
        "--role-claim realm_access.roles",
        HttpStatusCode.OK
    )]
    [InlineData(
        """{"resource_access": {"grid.twin": {"roles": ["viewer"]}}}""",
        "--role-claim resource_access.grid.twin.roles",
        HttpStatusCode.Forbidden
    )]
    [InlineData(
        """{"groups": ["9f1c", "77aa"]}""",
        "--role-claim groups --viewer 9f1c --admin 0000 --admin 77aa",
        HttpStatusCode.OK
    )]
    [InlineData(
        """{"https://example.org/role": "admin"}""",
        "--role-claim https://example.org/role",
        HttpStatusCode.OK
    )]
    [InlineData("""{"roles": ["admin"]}""", "--role-claim groups", HttpStatusCode.Unauthorized)]
    public async Task The_claim_that_is_named_gives_the_role(string claims, string options, HttpStatusCode ofAdminRoute)
    {
        await SignInAsync(claims, options);

        Assert.Equal(ofAdminRoute, await StatusAsync("audit"));
    }

    [Theory]
    [InlineData("withdraw")]
    [InlineData("""claims {"roles": ["viewer"]}""")]
    [InlineData("logout-token")]
    [InlineData("command")]
    [InlineData("route")]
    public async Task A_session_outlasts_a_restart_and_ends_when_the_provider_or_an_admin_says_so(string how)
    {
        await SignInAsync("admin", "--recheck 1s");
        await _twin.StartAsync();
        await _provider.SaysAsync("refresh_token");
        Assert.Contains("night-shift", await _visitor.GetStringAsync($"{_twin.Url}/api/v1/sessions"));

        _provider.Type(how);
        if (how == "logout-token")
        {
            var token = Regex.Match((await _provider.SaysAsync(" end")).Output, @"token (\S+) end").Groups[1].Value;
            Assert.Equal(HttpStatusCode.BadRequest, await LogOutAsync(token[..^8] + "AAAAAAAA"));
            Assert.Equal(HttpStatusCode.OK, await StatusAsync("snapshot"));
            Assert.Equal(HttpStatusCode.OK, await LogOutAsync(token));
        }
        else if (how == "command")
        {
            await Child.GridTwin("access", "sign-out", "night-shift", "--data", _twin.Data).RunAsync();
        }
        else if (how == "route")
        {
            (await _visitor.DeleteAsync($"{_twin.Url}/api/v1/sessions/night-shift")).EnsureSuccessStatusCode();
        }

        await Wait.ForAsync(() => StatusAsync("snapshot"), status => status == HttpStatusCode.Unauthorized);
    }

    [Fact]
    public async Task An_outage_of_the_provider_signs_nobody_out()
    {
        await SignInAsync("viewer", "--recheck 1s");
        _provider.Kill();
        await _twin.Process.SaysAsync("cannot be asked about sessions");

        Assert.Equal(HttpStatusCode.OK, await StatusAsync("snapshot"));
    }

    private async Task<HttpStatusCode> LogOutAsync(string token) =>
        (
            await _twin.Http.PostAsync("signout/backchannel", new FormUrlEncodedContent([new("logout_token", token)]))
        ).StatusCode;

    private async Task<HttpStatusCode> StatusAsync(string route) =>
        (await _visitor.GetAsync($"{_twin.Url}/api/v1/{route}")).StatusCode;

    private async Task SignInAsync(string claims, string options)
    {
        var port = Child.FreePort();
        _provider = await Peers.Node("openid.js", $"{port}", claims).SaysAsync("ready");
        await Child
            .GridTwin([
                "access",
                "openid",
                "--data",
                _twin.Data,
                "--authority",
                $"http://127.0.0.1:{port}",
                "--client-id",
                "twin",
                .. options.Split(' '),
            ])
            .RunAsync();
        await _twin.StartAsync();
        await _visitor.GetAsync($"{_twin.Url}/signin/openid?next=/healthz");
    }
}
