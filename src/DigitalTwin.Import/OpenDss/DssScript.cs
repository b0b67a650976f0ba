using System.Globalization;
using System.Text.RegularExpressions;

namespace DigitalTwin.Import.OpenDss;

/// <summary>Follows the commands of an OpenDSS script that define a circuit, and holds what they leave.</summary>
/// <remarks>No other command is ever carried out, so a script cannot start a program or write a file.</remarks>
internal sealed class DssScript
{
    private const int DeepestRedirects = 16;

    // BatchEdit tries every element, so a script full of them would take the square of its length.
    private const int MostBatchEdits = 1000;

    private static readonly string[] CommandsThatChangeCircuit =
    [
        "remove",
        "reduce",
        "reconductor",
        "allocateloads",
        "distribute",
        "rephase",
        "obfuscate",
    ];

    private readonly Dictionary<string, DssElement> _elements = [];
    private readonly Dictionary<string, string> _variables = new(StringComparer.OrdinalIgnoreCase);
    private readonly Draft _draft;
    private DssElement? _active;
    private int _batchEdits;

    /// <exception cref="InputException">Names the line that cannot be followed.</exception>
    public DssScript(string path, Draft draft)
    {
        _draft = draft;
        Run(path, new SourceLocation(path, 0), depth: 0);
    }

    public DssFiles Files { get; } = new();

    public IEnumerable<DssElement> Elements => _elements.Values;

    /// <summary>By the name of a bus.</summary>
    public Dictionary<string, Place> Places { get; } = [];

    /// <summary>The factor on every load.</summary>
    public double LoadFactor { get; private set; } = 1;

    /// <summary>The commands that were not followed, such as solve and plot.</summary>
    public SortedSet<string> SkippedCommands { get; } = new(StringComparer.Ordinal);

    /// <summary>The element with a name such as Line.650632, or null if there is none.</summary>
    public DssElement? Find(string fullName) => _elements.GetValueOrDefault(fullName.ToLowerInvariant());

    private void Run(string path, SourceLocation namedAt, int depth)
    {
        if (depth > DeepestRedirects)
        {
            throw Draft.Refusal(
                namedAt,
                $"Redirects are nested more than {DeepestRedirects} deep. Look for a file that leads back to itself."
            );
        }

        var isInComment = false;
        foreach (var (index, line) in Files.Lines(path, namedAt).Index())
        {
            isInComment |= line.TrimStart().StartsWith("/*", StringComparison.Ordinal);
            if (isInComment)
            {
                isInComment = !line.Contains("*/");
                continue;
            }

            var words = DssLine.Split(line, new SourceLocation(path, index + 1));
            if (words.Count > 0)
            {
                RunCommand(
                    words.ConvertAll(word =>
                        word with
                        {
                            Value = _variables.GetValueOrDefault(word.Value, word.Value),
                        }
                    ),
                    depth
                );
            }
        }
    }

    private void RunCommand(List<DssWord> words, int depth)
    {
        var first = words[0];
        if (first.Name is not null)
        {
            Assign(words);
            return;
        }

        var command = first.Value.ToLowerInvariant();
        DssWord Subject() =>
            words.Count > 1
                ? words[1]
                : throw Draft.Refusal(first.At, $"Nothing follows '{first.Value}'. Complete the line.");
        switch (command)
        {
            case "new":
                Edit(Create(Subject()), words[2..]);
                break;
            case "edit" or "select":
                Edit(Require(Subject().Value, first.At), command == "edit" ? words[2..] : []);
                break;
            case "~" or "more" or "m":
                Edit(
                    _active ?? throw Draft.Refusal(first.At, "This line continues nothing. Put a New before it."),
                    words[1..]
                );
                break;
            case "batchedit":
                EditAll(Subject().Value, words[2..], first.At);
                break;
            case "enable" or "disable":
                EditAll(Subject().Value, [new DssWord("enabled", $"{command == "enable"}", first.At)], first.At);
                break;
            case "open" or "close":
                Require(Subject().Value, first.At).IsOpen = command == "open";
                break;
            case "redirect" or "compile":
                Redirect(Subject(), depth);
                break;
            case "buscoords" or "latlongcoords":
                ReadPlaces(Subject(), areDegrees: command == "latlongcoords");
                break;
            case "set" or "solve":
                LoadFactor = words.FindLast(word => word.Name == "loadmult")?.Number() ?? LoadFactor;
                break;
            case "var":
                words.FindAll(word => word.Name is ['@', ..]).ForEach(word => _variables[word.Name!] = word.Value);
                break;
            case "clear" or "clearall":
                _elements.Clear();
                break;
            default:
                Skip(command, first.At);
                break;
        }
    }

    private void Skip(string command, SourceLocation at)
    {
        if (CommandsThatChangeCircuit.Contains(command))
        {
            throw Draft.Refusal(
                at,
                $"The command '{command}' changes the circuit in a way that is not followed. "
                    + "Run the script in OpenDSS, write it with Save Circuit, and import that."
            );
        }

        const int LongestShown = 20;
        SkippedCommands.Add(Draft.Tidy(command[..Math.Min(command.Length, LongestShown)]));
    }

    // "Line.a.length=2" sets a property of that element, and "length=2" one of the element last named.
    private void Assign(List<DssWord> words)
    {
        var target = words[0].Name!;
        var dot = target.LastIndexOf('.');
        var element = dot < 0 ? _active : Require(target[..dot], words[0].At);
        if (element is null)
        {
            Skip(target, words[0].At);
            return;
        }

        Edit(element, [words[0] with { Name = target[(dot + 1)..] }, .. words[1..]]);
    }

    private DssElement Create(DssWord subject)
    {
        if (subject.Value.ToLowerInvariant().Split('.', 2) is not [var className, var name])
        {
            throw Draft.Refusal(
                subject.At,
                $"'{subject.Value}' does not say its class. Write it as Line.{subject.Value}."
            );
        }

        // A new circuit is its first source.
        var element =
            className == "circuit"
                ? new DssElement("vsource", "source", subject.At)
                : new DssElement(className, name, subject.At);
        var key = $"{element.Class}.{element.Name}";
        if (!_elements.TryAdd(key, element))
        {
            _draft.Note("Took a second definition of an element as a change to the first", key);
        }

        return _elements[key];
    }

    private DssElement Require(string fullName, SourceLocation at)
    {
        // A name without a class is of the class last named.
        var found = Find(fullName) ?? Find($"{_active?.Class}.{fullName}");
        var isBuiltIn = fullName.EndsWith(".default", StringComparison.OrdinalIgnoreCase);
        return found
            ?? (
                isBuiltIn
                    ? Create(new DssWord(null, fullName, at))
                    : throw Draft.Refusal(
                        at,
                        $"There is no '{fullName}'. Define it with New first, or correct the name."
                    )
            );
    }

    private void Edit(DssElement element, List<DssWord> words)
    {
        _active = element;
        element.Set(words, like => Require($"{element.Class}.{like.Value}", like.At));
    }

    // The name after the class is that of one element, a star for all, or a regular expression.
    private void EditAll(string pattern, List<DssWord> words, SourceLocation at)
    {
        if (Find(pattern) is { } only)
        {
            Edit(only, words);
            return;
        }

        _batchEdits++;
        var parts = pattern.ToLowerInvariant().Split('.', 2);
        if (parts.Length < 2 || _batchEdits > MostBatchEdits)
        {
            throw Draft.Refusal(
                at,
                $"'{pattern}' names no element, or is one of more than {MostBatchEdits} patterns. Name each element."
            );
        }

        try
        {
            var names = new Regex(parts[1] == "*" ? "" : parts[1], RegexOptions.NonBacktracking);
            Elements
                .Where(element => element.Class == parts[0] && names.IsMatch(element.Name))
                .ToList()
                .ForEach(element => Edit(element, words));
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw Draft.Refusal(at, $"'{parts[1]}' is not a plain regular expression. Simplify it.");
        }
    }

    private void Redirect(DssWord name, int depth)
    {
        var path = DssFiles.Find(name) ?? DssFiles.Find(name with { Value = $"{name.Value}.dss" });
        Run(
            path
                ?? throw Draft.Refusal(
                    name.At,
                    $"The file '{name.Value}' does not exist. Put it beside this one, or correct the path."
                ),
            name.At,
            depth + 1
        );
    }

    private void ReadPlaces(DssWord name, bool areDegrees)
    {
        if (DssFiles.Find(name) is not { } path)
        {
            _draft.Note("Did not find these files of coordinates", name.Value);
            return;
        }

        static double? Coordinate(DssWord word) =>
            double.TryParse(word.Value, CultureInfo.InvariantCulture, out var number) ? number : null;
        foreach (var line in Files.Lines(path, name.At))
        {
            if (DssLine.Split(line, name.At) is [var bus, var first, var second, ..])
            {
                Places[DssElement.BusName(bus.Value)] = areDegrees
                    ? new Place { Latitude = Coordinate(first), Longitude = Coordinate(second) }
                    : new Place { X = Coordinate(first), Y = Coordinate(second) };
            }
        }
    }
}
