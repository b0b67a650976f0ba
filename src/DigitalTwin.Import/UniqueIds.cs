namespace DigitalTwin.Import;

/// <summary>Tells apart elements that would have the same id, such as parallel lines: "l1-2", then "l1-2.2".</summary>
internal sealed class UniqueIds
{
    private readonly HashSet<string> _taken = [];

    // So that a thousand claims of one id do not each try all the numbers before.
    private readonly Dictionary<string, int> _lastNumbers = [];

    /// <summary>Gives the wanted id if it is free, and otherwise adds the first number that makes it so.</summary>
    public string Claim(string wanted)
    {
        var id = wanted;
        var number = _lastNumbers.GetValueOrDefault(wanted, 1);
        while (!_taken.Add(id))
        {
            number++;
            id = $"{wanted}.{number}";
        }

        _lastNumbers[wanted] = number;
        return id;
    }
}
