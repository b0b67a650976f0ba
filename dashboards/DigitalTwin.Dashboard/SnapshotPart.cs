using System.Globalization;
using Microsoft.AspNetCore.Components;

namespace DigitalTwin.Dashboard;

/// <summary>A part of a page that shows the nearest snapshot above it: the live one, or a moment of a replay.</summary>
public abstract class SnapshotPart : ComponentBase
{
    /// <summary>Stands in a table for a value that there is not.</summary>
    private protected const string NoValue = "–";

    private const double DefaultHorizonHours = 24;

    // What the part was last drawn from. Null before the first time, and for a part that names no inputs.
    private object? _drawnFrom;

    [CascadingParameter]
    private protected Snapshot Now { get; set; } = null!;

    /// <summary>
    /// A tuple of all that the part shows: its parameters, and what it reads of the snapshot. While that stays equal, a
    /// new snapshot does not redraw it. The model, the date and blindness always count. Null redraws it every time.
    /// </summary>
    private protected virtual object? Inputs => null;

    private protected TwinModel Model => Now.Model.Source;

    /// <summary>How far the twin looks ahead. Until its first projection, the default is assumed.</summary>
    private protected Duration Horizon => new(Now.Projection?.HorizonHours ?? DefaultHorizonHours);

    /// <summary>Changes every ten seconds. As an input, it keeps an age or a time axis moving.</summary>
    private protected long CoarseTime => Now.Time.ToUnixTimeSeconds() / 10;

    /// <summary>Goes before a statement about the present, which a blind twin cannot vouch for.</summary>
    private protected string BlindCaveat => Now.Blind ? "As last known or assumed: " : "";

    /// <summary>Whether the advice was calculated for the state that is shown.</summary>
    private protected bool IsAdviceCurrent => Now.Advice?.Revision == Now.Revision;

    public override Task SetParametersAsync(ParameterView parameters)
    {
        parameters.SetParameterProperties(this);
        var drawnBefore = _drawnFrom;
        _drawnFrom = Inputs is { } inputs ? (inputs, Now.Model, Now.Blind, DateOf(Now.Time)) : null;
        var isUnchanged = _drawnFrom?.Equals(drawnBefore) == true;
        return isUnchanged ? Task.CompletedTask : base.SetParametersAsync(ParameterView.Empty);
    }

    private protected static string WhatIfLink(string id) => Links.WhatIf(id);

    private protected static string ComponentLink(string id) => Links.Component(id);

    private protected static string ServiceLink(string id) => Links.Service(id);

    private protected static string Number(double value, string format) =>
        value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>The what-if of a failure as the N-1 list means it, in which a farm loses only one unit.</summary>
    private protected string SingleFailureLink(string id) =>
        Links.WhatIf(id, oneUnit: ComponentById(id) is Generator { Units: > 1 });

    /// <summary>The component with this id, which must be in the model.</summary>
    private protected Component ComponentById(string id) => Now.Model.Components[Now.Model.IndexOf(id)];

    /// <summary>What is known of the component with this id, which must be in the model.</summary>
    private protected ComponentView ViewById(string id) => Now.Components[Now.Model.IndexOf(id)];

    /// <summary>A service's state, or null for unknown while the twin is blind.</summary>
    private protected ServiceState? KnownState(ServiceView service) => Now.Blind ? null : service.State;

    /// <summary>Follows the time of a result that was calculated for an earlier revision of the state.</summary>
    private protected string UpdatingNote(long revision) => revision == Now.Revision ? "" : " (updating)";

    /// <summary>In the model's zone, which the page's header names. The date is shown unless it is today.</summary>
    private protected string Clock(DateTimeOffset time)
    {
        var isToday = DateOf(time) == DateOf(Now.Time);
        return Words.Clock(time, Model.TimeZone, isToday ? "HH:mm:ss" : "d MMM HH:mm");
    }

    private protected string Ago(DateTimeOffset? time) =>
        time is { } then ? $"{Words.Span(Now.Time - then)} ago" : "never";

    private DateTime DateOf(DateTimeOffset time) => TimeZoneInfo.ConvertTime(time, Model.TimeZone).Date;
}
