using DigitalTwin.Edge.Simulation;

namespace DigitalTwin.Host.Demo;

/// <summary>One thing that happens in the demo's live script.</summary>
/// <param name="AfterSeconds">How long after the step before it comes.</param>
internal abstract record ScriptStep(int AfterSeconds, string Component);

/// <summary>A component changes in the field. The twin learns of it from the agents.</summary>
internal sealed record FieldChange(int AfterSeconds, string Component, Condition Condition)
    : ScriptStep(AfterSeconds, Component);

/// <summary>An operator enters when the crew expects a faulty component back.</summary>
internal sealed record CrewEstimate(int AfterSeconds, string Component, double BackInHours)
    : ScriptStep(AfterSeconds, Component)
{
    /// <summary>Enters it. To be called on the twin's thread.</summary>
    /// <exception cref="InputException">The twin knows of no such fault.</exception>
    public void Enter(TwinCore twin)
    {
        var signature = new Signature(DemoStory.Operator, twin.Now, "The crew is on site.");
        twin.Expectations.ExpectBack(Component, twin.Now.AddHours(BackInHours), signature);
    }
}
