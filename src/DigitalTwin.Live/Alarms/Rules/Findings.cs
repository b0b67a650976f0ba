using System.Diagnostics;

namespace DigitalTwin.Live;

/// <summary>Applies the model's alarm rules to one snapshot.</summary>
/// <remarks>
/// <para>To add a kind of rule:</para>
/// <list type="number">
/// <item>Add a member at the end of <see cref="AlarmKind"/>, and a rule to <see cref="AlarmRule.Defaults"/>.</item>
/// <item>Write a method that returns a <see cref="Finding"/> for each subject, in one of the classes of checks.</item>
/// <item>Add its line to <see cref="Check"/>.</item>
/// </list>
/// <para>
/// <see cref="ServiceChecks.Failed"/> is the shortest example. A check has no memory: <see cref="AlarmMonitor"/>
/// applies the delays, groups the findings by root cause, and raises the alarms.
/// </para>
/// </remarks>
internal sealed class Findings
{
    private readonly IReadOnlyList<AlarmRule> _rules;
    private readonly ServiceChecks _services;
    private readonly SupplyChecks _supply;
    private readonly FigureChecks _figures;
    private readonly TwinChecks _twin;
    private readonly RepairChecks _repairs;

    /// <param name="isSettling">Whether the twin has only just started, so that silence proves nothing yet.</param>
    public Findings(Snapshot snapshot, bool isSettling)
    {
        var causes = new RootCauses(snapshot);
        _rules = snapshot.Model.Source.Alarms;
        _services = new ServiceChecks(snapshot, causes);
        _supply = new SupplyChecks(snapshot, causes);
        _figures = new FigureChecks(snapshot, causes);
        _repairs = new RepairChecks(snapshot);
        _twin = new TwinChecks(snapshot, causes, isSettling);
    }

    /// <summary>The findings of every rule, in the model's order of rules.</summary>
    public IEnumerable<Finding> All() => _rules.SelectMany(Check);

    private IEnumerable<Finding> Check(AlarmRule rule) =>
        rule.When switch
        {
            AlarmKind.ServiceFailed => _services.Failed(rule),
            AlarmKind.ServiceLimited => _services.Limited(rule),
            AlarmKind.RedundancyLost => _services.RedundancyLost(rule),
            AlarmKind.LoadLost => _supply.LoadLost(rule),
            AlarmKind.SupplyMargin => _supply.MarginLost(rule),
            AlarmKind.MicrogridMode => _supply.MicrogridModeAbnormal(rule),
            AlarmKind.R => _figures.LowR(rule),
            AlarmKind.RMop => _figures.LowRMop(rule),
            AlarmKind.Lolp => _figures.HighLolp(rule),
            AlarmKind.Eens => _figures.HighEens(rule),
            AlarmKind.RepairOverdue => _repairs.Overdue(rule),
            AlarmKind.Blind => _twin.Blind(rule),
            AlarmKind.AgentSilent => _twin.AgentSilent(rule),
            AlarmKind.TwinTrouble => _twin.Trouble(rule),
            _ => throw new UnreachableException($"No check exists for alarm rules of the kind {rule.When}."),
        };
}
