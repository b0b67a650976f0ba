using Microsoft.AspNetCore.Components;

namespace DigitalTwin.Dashboard;

/// <summary>
/// A page that edits a scenario, and calculates again after each edit. <c>?scenario=ID</c> opens a saved one.
/// </summary>
public abstract class ScenarioPage : JobPage
{
    // An unnamed scenario is named for its edits, in a list of at most this many entries.
    private const int EditsInDefaultName = 2;

    private bool _hasOpened;

    // The id under which the scenario was opened or last saved; null for a blank one.
    private string? _openedId;

    internal WhatIf Scenario { get; private set; } = new([]);

    /// <summary>The address from which the scenario downloads as a file.</summary>
    internal string ExportUrl => YamlDataUrl(WhatIfFile.Write(Scenario));

    /// <summary>The saved scenarios of this page's kind, which is either plans or replays.</summary>
    internal IReadOnlyList<SavedScenario> SavedScenarios { get; private set; } = [];

    /// <summary>The address of the scenario as it is now; null if it has changed since it was saved.</summary>
    internal string? SavedUrl { get; private set; }

    [SupplyParameterFromQuery(Name = "scenario")]
    private protected string? RequestedId { get; set; }

    [Inject]
    private ScenarioStore Store { get; set; } = null!;

    [Inject]
    private NavigationManager Navigation { get; set; } = null!;

    /// <summary>Shows another scenario at once, and its results when they are calculated.</summary>
    internal async Task ChangeAsync(WhatIf scenario)
    {
        Scenario = scenario;
        SavedUrl = null;
        StateHasChanged();
        await CalculateAsync();
        StateHasChanged();
    }

    /// <summary>Appends an edit. If the scenario has an equal one, that moves to the end.</summary>
    internal Task AddAsync(Edit edit) =>
        ChangeAsync(Scenario with { Edits = [.. Scenario.Edits.Except([edit]), edit] });

    internal Task RemoveAsync(Edit edit) => ChangeAsync(Scenario with { Edits = [.. Scenario.Edits.Except([edit])] });

    /// <summary>Stores the scenario, and puts its address in the browser's address bar.</summary>
    internal void Save(string name)
    {
        try
        {
            Scenario = Scenario with { Name = string.IsNullOrWhiteSpace(name) ? DefaultName() : name.Trim() };
            var saved = new SavedScenario(Store.Save(Scenario), Scenario);
            _hasOpened = true;
            _openedId = saved.Id;
            SavedUrl = Navigation.ToAbsoluteUri(saved.Link).ToString();
            ListSaved();
            Navigation.NavigateTo(SavedUrl, replace: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Job.Problem = $"The scenario could not be saved: {error.Message}";
        }
    }

    // This runs for every new snapshot too, so it must open a scenario only when the address names another.
    protected override async Task OnParametersSetAsync()
    {
        // Just after saving, the address does not have the new id yet.
        var awaitsSavedAddress = RequestedId is null && SavedUrl is not null;
        if (_hasOpened && (RequestedId == _openedId || awaitsSavedAddress))
        {
            return;
        }

        Scenario = CreateBlank();
        _hasOpened = true;
        _openedId = RequestedId;
        try
        {
            if (RequestedId is not null)
            {
                Scenario = Store.Load(RequestedId);
            }

            // The page is first rendered as static HTML, and what that calculated would be thrown away.
            if (RendererInfo.IsInteractive)
            {
                await Task.WhenAll(ChangeAsync(Scenario), InvokeAsync(ListSaved));
            }
        }
        catch (InputException error)
        {
            Job.Problem = error.Message;
        }
    }

    /// <summary>The scenario with which the page starts, unless a saved one is loaded over it.</summary>
    private protected abstract WhatIf CreateBlank();

    /// <summary>Calculates the results of <see cref="Scenario"/>.</summary>
    private protected abstract Task CalculateAsync();

    private string DefaultName()
    {
        var edits = Scenario.Edits.Select(edit => edit.Describe(Model.TimeZone));
        return Words.List(edits.DefaultIfEmpty("No edits"), EditsInDefaultName);
    }

    private void ListSaved()
    {
        var ofSameKind = Store.List().Where(saved => saved.Scenario.IsPlan == Scenario.IsPlan);
        SavedScenarios = [.. ofSameKind.Select(saved => new SavedScenario(saved.Id, saved.Scenario))];
    }
}
