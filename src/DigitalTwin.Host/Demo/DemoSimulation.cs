using DigitalTwin.Dashboard;
using DigitalTwin.Edge.Simulation;

namespace DigitalTwin.Host.Demo;

/// <summary>Plays an incident over and over on a simulated field, until a visitor takes over.</summary>
/// <remarks>The script's timer and visitors' pages call it from different threads. The field is its lock.</remarks>
internal sealed class DemoSimulation(TwinModel model, DemoStory story) : ISimulation
{
    private const int Paused = -1;

    private readonly SimulatedField _field = new(model);

    // An index into the script, or Paused.
    private volatile int _nextStep;

    /// <summary>The index in the script of the step that comes next, while the script plays.</summary>
    public int NextStep => _nextStep;

    public bool IsScripted => _nextStep != Paused;

    /// <summary>Runs the field's agents and the script. Ends quietly when stopped.</summary>
    /// <param name="twin">Where the crews' estimates are entered.</param>
    /// <param name="clock">Paces the script.</param>
    /// <param name="warn">Told of an estimate that the twin refuses.</param>
    public async Task RunAsync(
        BrokerAddress broker,
        Twin twin,
        TimeProvider clock,
        Action<string> warn,
        CancellationToken stop
    )
    {
        var publishing = _field.PublishAsync(broker, _ => { }, stop);

        // Disposing of the timer ends the loop without an exception.
        using var everySecond = new PeriodicTimer(TimeSpan.FromSeconds(1), clock);
        await using var stopRegistration = stop.Register(everySecond.Dispose);
        var secondsWaited = 0;
        while (await everySecond.WaitForNextTickAsync(CancellationToken.None))
        {
            secondsWaited++;
            var played = PlayStepIfDue(secondsWaited);
            if (played is not null || !IsScripted)
            {
                secondsWaited = 0;
            }

            if (played is CrewEstimate estimate)
            {
                await EnterAsync(estimate, twin, warn);
            }
        }

        await publishing;
    }

    public void Apply(SimulatedAction action, string component)
    {
        var condition = action switch
        {
            SimulatedAction.Fail => Condition.Down,
            SimulatedAction.Slow => Condition.Slow,
            SimulatedAction.Corrupt => Condition.Corrupt,
            _ => Condition.Up,
        };
        lock (_field)
        {
            _nextStep = Paused;
            _field.Set(component, condition);
        }
    }

    public void RepairAll(bool playScript)
    {
        lock (_field)
        {
            foreach (var component in model.Components.Where(component => _field[component.Id] != Condition.Up))
            {
                _field.Set(component.Id, Condition.Up);
            }

            _nextStep = playScript ? 0 : Paused;
        }
    }

    // A visitor's own reports may have told the twin that the fault is over. The script goes on all the same.
    private static async Task EnterAsync(CrewEstimate estimate, Twin twin, Action<string> warn)
    {
        try
        {
            await twin.RunAsync(estimate.Enter);
        }
        catch (Exception error) when (error is InputException or IOException or KeyNotFoundException)
        {
            warn($"The script's estimate for {estimate.Component} was not taken: {error.Message}");
        }
    }

    /// <summary>Moves the script on, and changes the field if the step says so. Null if no step is due.</summary>
    private ScriptStep? PlayStepIfDue(int secondsWaited)
    {
        lock (_field)
        {
            if (!IsScripted || secondsWaited < story.Script[_nextStep].AfterSeconds)
            {
                return null;
            }

            var step = story.Script[_nextStep];
            if (step is FieldChange change)
            {
                _field.Set(change.Component, change.Condition);
            }

            _nextStep = (_nextStep + 1) % story.Script.Length;
            return step;
        }
    }
}
