using DigitalTwin.Reliability.Curtailment;
using DigitalTwin.Reliability.Resilience;

namespace DigitalTwin.Reliability.Sampling;

/// <summary>Plays one path: observes the services at each step, and load shed at every instant. One per thread.</summary>
internal sealed class PathPlayer(Scenario scenario, long seed, double horizon, double step, int serviceCount)
{
    private readonly int[] _transitions = new int[serviceCount * MetricTable.Transitions];
    private readonly ServiceState[] _previous = new ServiceState[serviceCount];

    public PathWalker Walker { get; } = new(scenario, seed, horizon);

    public int Steps { get; } = (int)((horizon / step) + 1e-6);

    /// <summary>The counts of the last path played.</summary>
    public ReadOnlySpan<int> Transitions(int service) => _transitions.AsSpan(service * MetricTable.Transitions, MetricTable.Transitions);

    /// <summary>Plays the path that the walker has started.</summary>
    /// <param name="stateChanges">If given, counts each service's states by step, as differences from the step before.</param>
    public void Play(ReadOnlySpan<(ShedMeter Meter, IShedObserver Observer)> meters, long[]? stateChanges = null)
    {
        Array.Clear(_transitions);
        var nextStep = 0;
        for (var now = 0.0; ;)
        {
            var next = Walker.NextEvent;
            var lastStep = (int)Math.Min(Steps, Math.Ceiling(next / step) - 1);
            if (lastStep >= nextStep && serviceCount > 0)
            {
                Observe(nextStep, lastStep, stateChanges);
                nextStep = lastStep + 1;
            }

            foreach (var (meter, observer) in meters)
            {
                meter.Sweep(Walker.State, Walker.Outcome, Walker.GridKey, now, Math.Min(next, horizon), observer);
            }

            if (double.IsInfinity(next))
            {
                return;
            }

            Walker.Advance();
            now = next;
        }
    }

    /// <summary>Where <c>stateChanges</c> counts a service's state at a step. There is one place more than steps.</summary>
    public static int Place(int service, ServiceState state, int step, int steps) => (((service * 3) + (int)state) * (steps + 2)) + step;

    private void Observe(int firstStep, int lastStep, long[]? stateChanges)
    {
        var states = Walker.Outcome.Services;
        for (var service = 0; service < serviceCount; service++)
        {
            var (state, offset) = (states[service], service * MetricTable.Transitions);
            _transitions[offset + (3 * (int)_previous[service]) + (int)state] += firstStep > 0 ? 1 : 0;
            _transitions[offset + (4 * (int)state)] += lastStep - firstStep;
            _previous[service] = state;
            if (stateChanges is not null)
            {
                stateChanges[Place(service, state, firstStep, Steps)]++;
                stateChanges[Place(service, state, lastStep + 1, Steps)]--;
            }
        }
    }
}
