using System.Net.Http.Json;

namespace DigitalTwin.EndToEnd.Tests.Support;

/// <summary>
/// A real Zabbix from Debian's packages: its database, its server, and its API under PHP's own web server.
/// </summary>
internal sealed class Zabbix : IDisposable
{
    private readonly Shell _shell = new();
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly List<Child> _children = [];
    private readonly int _databasePort = Child.FreePort();
    private readonly int _webPort = Child.FreePort();
    private string _session;

    public string Url => $"http://127.0.0.1:{_webPort}";

    public Child Server { get; private set; }

    public string Token { get; private set; }

    public async Task<Zabbix> StartAsync()
    {
        Programs.Need("php", "php-cli");
        await StartDatabaseAsync();
        await _shell.RunAsync(
            $$"""
            cp -r /usr/share/zabbix web
            sed -i "s#CONFIG_FILE_PATH = .*#CONFIG_FILE_PATH = '$PWD/zabbix.conf.php';#" web/include/classes/core/CConfigFile.php
            echo '<?php $DB = ["TYPE" => "POSTGRESQL", "SERVER" => "127.0.0.1", "PORT" => "{{_databasePort}}", "DATABASE" => "postgres", "USER" => "zabbix", "PASSWORD" => "", "SCHEMA" => "", "ENCRYPTION" => false];' > zabbix.conf.php
            """
        );
        _children.Add(
            await _shell.Start($"exec php -d display_errors=0 -S 127.0.0.1:{_webPort} -t web").SaysAsync("started")
        );
        _session = (string)await CallAsync("user.login", new { username = "Admin", password = "zabbix" });
        var created = await CallAsync("token.create", new { name = "twin", userid = "1" });
        Token = (string)(await CallAsync("token.generate", created["tokenids"]))[0]["token"];
        return this;
    }

    public async Task StartServerAsync()
    {
        var config = _shell.Folder.Write(
            "server.conf",
            $"""
            ListenIP=127.0.0.1
            ListenPort={Child.FreePort()}
            DBHost=127.0.0.1
            DBPort={_databasePort}
            DBName=postgres
            DBUser=zabbix
            LogType=console
            PidFile={_shell.Folder["server.pid"]}
            SocketDir={_shell.Folder.Path}
            AllowRoot=1
            CacheUpdateFrequency=2

            """
        );
        Server = new Child(Programs.Need("zabbix_server", "zabbix-server-pgsql"), "-f", "-c", config);
        _children.Add(Server);
        await Server.SaysAsync("started [poller");
    }

    public async Task<JsonNode> CallAsync(string method, object parameters)
    {
        var call = await JsonContent
            .Create(
                new
                {
                    jsonrpc = "2.0",
                    id = 1,
                    method,
                    @params = parameters,
                    auth = _session,
                }
            )
            .ReadAsStringAsync();
        using var answer = await _http.PostAsync(
            $"{Url}/api_jsonrpc.php",
            new StringContent(call, null, "application/json")
        );
        var text = await answer.Content.ReadAsStringAsync();
        return JsonNode.Parse(text)["result"] ?? throw new InvalidOperationException(text);
    }

    public void Dispose()
    {
        _children.ForEach(child => child.Dispose());
        _http.Dispose();
        _shell.Dispose();
    }

    // PostgreSQL refuses to run as root.
    private async Task StartDatabaseAsync()
    {
        var asUser = Environment.IsPrivilegedProcess ? "setpriv --reuid nobody --regid nogroup --clear-groups" : "";
        const string FindPrograms = "PATH=$(echo /usr/lib/postgresql/*/bin | tr ' ' :):$PATH";
        await _shell.RunAsync($"{FindPrograms}; chmod 777 .; {asUser} initdb -D db -U zabbix -E UTF8 --no-sync");
        _children.Add(
            await _shell
                .Start($"{FindPrograms}; exec {asUser} postgres -D db -h 127.0.0.1 -p {_databasePort} -k '' -F")
                .SaysAsync("ready to accept")
        );

        // The host that comes with it would be checked on a port that is not the test's.
        await _shell.RunAsync(
            $$"""
            cd /usr/share/zabbix-server-pgsql
            { zcat schema.sql.gz images.sql.gz data.sql.gz; echo 'UPDATE hosts SET status = 1 WHERE status = 0;'; } | psql -q -h 127.0.0.1 -p {{_databasePort}} -U zabbix postgres
            """
        );
    }
}
