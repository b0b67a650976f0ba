using System.Runtime.CompilerServices;

namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// Builds the scene of a snapshot once, however many pages show it with nothing lit up. Safe to share between threads.
/// </summary>
internal static class SharedScenes
{
    // Each page has its own copy of a snapshot. The copies share the list of components, which lives as long as they
    // do.
    private static readonly ConditionalWeakTable<IReadOnlyList<ComponentView>, Latest> ByComponents = [];

    public static Scene Of(Snapshot snapshot)
    {
        var latest = ByComponents.GetOrCreateValue(snapshot.Components);
        lock (latest.Gate)
        {
            if (latest.Scene is null || !ShowsTheSame(latest.Snapshot!, snapshot))
            {
                latest.Scene = new Scene(snapshot, highlight: null);
                latest.Snapshot = snapshot;
            }

            return latest.Scene;
        }
    }

    // All else that a scene shows follows from the components and the time.
    private static bool ShowsTheSame(Snapshot first, Snapshot second) =>
        first.Time == second.Time
        && first.Revision == second.Revision
        && ReferenceEquals(first.Projection, second.Projection)
        && ReferenceEquals(first.Healthy, second.Healthy)
        && ReferenceEquals(first.Contingencies, second.Contingencies);

    private sealed class Latest
    {
        public Lock Gate { get; } = new();

        public Snapshot? Snapshot { get; set; }

        public Scene? Scene { get; set; }
    }
}
