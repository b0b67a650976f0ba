using System.Security.Cryptography;
using DigitalTwin.Edge.Probes;
using static DigitalTwin.Telemetry.ReportStatus;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>SNMPv3, traps and informs against Net-SNMP.</summary>
public sealed class SnmpV3Tests : IDisposable
{
    private const string Passwords = "authPassword: open-sesame, privacyPassword: keep-it-quiet";
    private const string Usual = $"user: u, auth: sha256, privacy: aes, {Passwords}";

    private readonly TempFolder _folder = new();
    private readonly int _port = Child.FreePort();
    private Child _daemon;

    public void Dispose()
    {
        _daemon?.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_key_is_that_of_the_example_in_RFC_3414() =>
        Assert.Equal(
            "6695febc9288e36282235fc7151f128497b38f3f",
            Convert.ToHexStringLower(UsmUser.LocalKey(HashAlgorithmName.SHA1, "maplesyrup", [.. new byte[11], 2]))
        );

    [Theory]
    [InlineData("SHA", "AES", "auth: sha1, privacy: aes")]
    [InlineData("SHA-256", "AES", "auth: sha256, privacy: aes")]
    [InlineData("SHA-384", "AES-192", "auth: SHA-384, privacy: aes192")]
    [InlineData("SHA-512", "AES-256", "auth: sha512, privacy: aes256")]
    [InlineData("SHA", "AES-256", "auth: sha, privacy: aes256")]
    [InlineData("SHA", "AES-256-C", "auth: sha, privacy: aes256c")]
    public async Task Each_hash_and_cipher_reads_a_value(string auth, string privacy, string keys)
    {
        await StartDaemonAsync(auth, privacy);
        var finding = await Probe($"user: u, {keys}, {Passwords}, oid: 1.3.6.1.2.1.1.6.0, equals: cellar").RunAsync();

        Assert.Equal((Up, null), (finding.Status, finding.Detail));
    }

    [Theory]
    [InlineData(3, "Up ")]
    [InlineData(5, "Up 42")]
    [InlineData(2, "Down ")]
    public async Task A_UPS_says_whether_it_is_on_battery_and_for_how_long(int source, string expected)
    {
        await StartDaemonAsync(upsSource: source);
        var finding = await Probe($"{Usual}, ups: true").RunAsync();

        Assert.Equal(expected, $"{finding.Status} {finding.BatteryMinutes}");
    }

    [Theory]
    [InlineData("open-sesame", "wrong-password", "Check 'auth' and its password")]
    [InlineData("sha256", "sha512", "Check 'auth' and its password")]
    [InlineData("keep-it-quiet", "wrong-password", "Check the cipher in 'privacy' and its password")]
    [InlineData("privacy: aes", "privacy: aes256", "Check the cipher in 'privacy' and its password")]
    [InlineData("user: u", "user: nobody", "no user 'nobody'")]
    [InlineData($"privacy: aes, {Passwords}", "authPassword: open-sesame", "'privacy'")]
    public async Task A_wrong_account_is_named_and_the_device_is_not_down(string right, string wrong, string cause)
    {
        await StartDaemonAsync();
        var finding = await Probe($"{Usual.Replace(right, wrong)}", timeout: "3s").RunAsync();

        Assert.Equal(Unknown, finding.Status);
        Assert.Contains(cause, finding.Detail);
        Assert.DoesNotMatch("sesame|quiet|wrong-password", finding.Detail);
    }

    [Theory]
    [InlineData("first")]
    [InlineData("replacement")]
    public async Task A_device_that_reboots_or_is_replaced_is_found_again_and_a_dead_one_is_down(string engine)
    {
        await StartDaemonAsync(uptime: 8_000_000);
        var probe = Probe(Usual, timeout: "3s");
        Assert.Equal(Up, (await probe.RunAsync()).Status);

        await StopDaemonAsync();
        await StartDaemonAsync(uptime: 100, engine: engine);
        Assert.Contains("it restarted", (await probe.RunAsync()).Detail);
        Assert.Equal(Up, (await probe.RunAsync()).Status);

        await _daemon.SignalAsync("STOP");
        Assert.Equal(Down, (await probe.RunAsync()).Status);
    }

    [Theory]
    [InlineData("snmptrap", "-v 2c -c public")]
    [InlineData("snmpinform", "-v 2c -c public")]
    [InlineData(
        "snmptrap",
        "-v 3 -e 0x8000000001020304 -u u -l authPriv -a SHA-256 -A open-sesame -x AES -X keep-it-quiet"
    )]
    [InlineData("snmpinform", "-v 3 -u u -l authPriv -a SHA-256 -A open-sesame -x AES -X keep-it-quiet")]
    public async Task A_trap_or_an_inform_has_the_device_probed_at_once(string program, string options)
    {
        await StartDaemonAsync();
        var trapPort = Child.FreePort();
        using var twin = await RunningTwin.ServeAsync();
        using var agent = twin.Agent(
            "run",
            $"traps: 127.0.0.1:{trapPort}\nprobes: [{{component: sw1, snmp: '127.0.0.1:{_port}', interval: 1h, {Usual}}}]"
        );
        await twin.WhenAsync("sw1", "up");
        await StopDaemonAsync();

        string[] arguments =
        [
            .. options.Split(' '),
            "-m",
            "",
            $"--persistentDir={_folder["sender"]}",
            $"127.0.0.1:{trapPort}",
            "0",
            "1.3.6.1.6.3.1.1.5.3",
        ];
        var (status, _, errors) = await new Child(Programs.Need(program, "snmp"), arguments).RunAsync();

        Assert.True(status == 0, errors);
        await twin.WhenAsync("sw1", "down");
    }

    [Theory]
    [InlineData(Usual)]
    [InlineData("user: u")]
    public void A_damaged_message_breaks_no_decoder_and_a_signed_one_is_not_believed(string account)
    {
        var user = ((SnmpProbe)Probe(account).Probe).User;
        var traps = new TrapDecoder("a");
        var keys = user.KeysFor(traps.EngineId);
        var content = new ScopedPdu(traps.EngineId, [], SnmpCodec.ReportPdu(5, "1.3.6.1.2"));
        var original = UsmMessage.Write(
            new UsmHeader(5, new UsmEngine(traps.EngineId, 3, 40), "u", WantsAnswer: true),
            content,
            keys
        );
        Assert.Equal(content.Pdu, UsmMessage.Read(original).Open(keys).Pdu);

        foreach (var copy in Damage.CopiesOf(original).Where(copy => !copy.SequenceEqual(original)))
        {
            traps.Judge(copy, [user]);
            new UsmSecurity(user, "").Unwrap(copy, _ => true);
            var message = UsmMessage.Read(copy);
            Assert.False(message is { IsSigned: true } && message.Open(keys) is not null);
        }
    }

    [Theory]
    [InlineData("user: u, auth: md5, authPassword: open-sesame", "sha256")]
    [InlineData("user: u, auth: sha256", "'auth' and 'authPasswordEnv' belong together")]
    [InlineData("user: u, auth: sha256, authPassword: tiny", "8 characters")]
    [InlineData("user: u, privacy: aes, privacyPassword: keep-it-quiet", "no privacy without authentication")]
    public void An_impossible_account_is_refused(string account, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Probe(account)).Message);

    private ProbePlan Probe(string keys, string timeout = "30s") =>
        ProbePlans.Of($"snmp: '127.0.0.1:{_port}', timeout: {timeout}, {keys}");

    // An orderly stop saves the count of its boots.
    private async Task StopDaemonAsync()
    {
        await _daemon.SignalAsync("TERM");
        await _daemon.ExitAsync();
    }

    private async Task StartDaemonAsync(
        string auth = "SHA-256",
        string privacy = "AES",
        int uptime = 500,
        string engine = "first",
        int upsSource = 3
    )
    {
        var state = _folder[$"state-{engine}"];
        var config = _folder.Write(
            "snmpd.conf",
            $"""
            [snmp] persistentDir {state}
            [snmp] mibs :
            engineID {engine}
            createUser u {auth} open-sesame {privacy} keep-it-quiet
            rouser u priv
            override .1.3.6.1.2.1.1.3.0 timeticks {uptime}
            override .1.3.6.1.2.1.1.6.0 octet_str cellar
            override .1.3.6.1.2.1.33.1.4.1.0 integer {upsSource}
            override .1.3.6.1.2.1.33.1.2.3.0 integer 42

            """
        );
        var saved = Path.Combine(state, "snmpd.conf");
        _daemon?.Dispose();
        _daemon = new Child(
            Programs.Need("snmpd", "snmpd"),
            "-f",
            "-C",
            "-c",
            File.Exists(saved) ? $"{config},{saved}" : config,
            "-Lo",
            "-I",
            "override,vacm_conf,usmConf",
            $"udp:127.0.0.1:{_port}"
        );
        await _daemon.SaysAsync("NET-SNMP version");
    }
}
