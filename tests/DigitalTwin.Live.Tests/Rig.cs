using Microsoft.Extensions.Logging.Abstractions;

namespace DigitalTwin.Live.Tests;

/// <summary>A twin on a real journal and a clock that the test moves.</summary>
internal sealed class Rig : IDisposable
{
    public static readonly DateTimeOffset Start = new(2026, 3, 1, 10, 0, 0, TimeSpan.Zero);

    /// <summary>The plant with one agent, west, whose reports stay fresh for days.</summary>
    public static readonly string QuietPlant =
        Plant.Yaml[..Plant.Yaml.IndexOf("agents:", StringComparison.Ordinal)]
        + "agents: [{id: west, at: srv, heartbeat: 1d}]\n";

    private readonly bool _acceptsUnlisted;
    private readonly PairSettings _pair;

    public Rig(string yaml = Plant.Yaml, bool acceptsUnlisted = true, PairSettings pair = null)
        : this(ModelFile.Parse(yaml).OrThrow(), acceptsUnlisted, pair) { }

    public Rig(TwinModel model, bool acceptsUnlisted = true, PairSettings pair = null)
    {
        _pair = pair;
        Model = new CompiledModel(model);
        _acceptsUnlisted = acceptsUnlisted;
        Open();
        Do(_ => { });
    }

    public TempFolder Folder { get; } = new();

    public SteppableClock Clock { get; } = new(Start);

    public CompiledModel Model { get; set; }

    public SqliteJournal Journal { get; private set; }

    public TwinCore Core { get; private set; }

    public Snapshot Now { get; private set; }

    public DateTimeOffset Time => Clock.GetUtcNow();

    /// <summary>The subjects of the active alarms, in order.</summary>
    public string[] Alarmed => [.. Now.Alarms.Where(alarm => alarm.Active).Select(alarm => alarm.Subject).Order()];

    public ServiceView Service => Now.Services[0];

    public ComponentView this[string id] => Now.Components[Model.Require(id)];

    /// <summary>Reads "sw1:down rtu1:up:12", where a third part is the latency.</summary>
    public static HealthMessage Message(string reports) =>
        new([
            .. reports
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(report => report.Split(':'))
                .Select(parts => new HealthReport(parts[0], Enum.Parse<ReportStatus>(parts[1], ignoreCase: true))
                {
                    LatencyMs = parts.Length > 2 ? double.Parse(parts[2], null) : null,
                }),
        ]);

    public AgentView Agent(string id) => Now.Agents.Single(agent => agent.Id == id);

    public void Send(
        string agent,
        string reports,
        long? seq = null,
        string boot = "a",
        DateTimeOffset? time = null,
        bool retained = false,
        bool backlog = false
    ) =>
        Do(core =>
            core.Receive(
                agent,
                Message(reports) with
                {
                    Seq = seq,
                    Boot = seq is null ? null : boot,
                    Time = time,
                    Backlog = backlog,
                },
                retained
            )
        );

    public void Pass(double seconds)
    {
        Clock.Advance(TimeSpan.FromSeconds(seconds));
        Do(core => core.Tick());
    }

    /// <summary>Lets time pass second by second, as in a running twin.</summary>
    public void Run(int seconds, Action eachSecond = null)
    {
        for (var second = 0; second < seconds; second++)
        {
            Pass(1);
            eachSecond?.Invoke();
        }
    }

    public void Reload(string yaml)
    {
        Model = new CompiledModel(ModelFile.Parse(yaml).OrThrow());
        Do(core => core.UseModel(Model));
    }

    /// <summary>The outages that a replay of the whole journal finds.</summary>
    public IReadOnlyList<Outage> ReplayedOutages()
    {
        var (from, to) = Journal.File.Extent().Value;
        return Replayer.States(Model, Journal.File, new ReplayRequest(from, to, new EngineSettings())).Actual.Outages;
    }

    public void Do(Action<TwinCore> work)
    {
        work(Core);
        Now = Core.Publish();
        Assert.True(Core.Commit());
    }

    /// <summary>As after a kill, unless it is stopped first.</summary>
    public void Restart(double afterSeconds = 1, Action meanwhile = null, bool commits = true)
    {
        Journal.Dispose();
        meanwhile?.Invoke();
        Clock.Advance(TimeSpan.FromSeconds(afterSeconds));
        Open();
        if (commits)
        {
            Do(_ => { });
        }
    }

    public JournalEntry[] Entries() => [.. Journal.File.After(id: 0, most: int.MaxValue)];

    public void Dispose()
    {
        Journal.Dispose();
        Folder.Dispose();
    }

    private void Open()
    {
        Journal = new SqliteJournal(Folder.Path);
        Core = new TwinCore(Model, Journal, Clock, new Refusals(NullLogger.Instance, Clock), _acceptsUnlisted, _pair);
    }
}
