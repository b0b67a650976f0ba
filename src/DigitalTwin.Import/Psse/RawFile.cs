namespace DigitalTwin.Import.Psse;

/// <summary>
/// Hands out the records of a PSS/E RAW file in order. Only their order says which section they are in.
/// </summary>
internal sealed class RawFile
{
    private const int OldestVersion = 32;
    private const int NewestVersion = 35;
    private const int TitleLines = 2;

    private readonly string _path;
    private readonly string[] _lines;
    private int _next;

    /// <summary>Reads up to the first bus.</summary>
    /// <exception cref="InputException">It is not a whole case of a version that is read.</exception>
    public RawFile(string path)
    {
        _path = path;
        _lines = TextFile.ReadOrThrow(path).ReplaceLineEndings("\n").Split('\n');
        Header = Take();
        var version = Header.Text(2);
        if (!int.TryParse(version, out var number) || number is < OldestVersion or > NewestVersion)
        {
            var found = version.Length > 0 ? $"gives the version '{version}'" : "gives no version";
            throw Draft.Refusal(
                Header.At,
                $"The first line {found}. Export the case as a RAW file of version 33, 34 or 35."
            );
        }

        if (Header.Integer(0, "IC", 0) != 0)
        {
            throw Draft.Refusal(
                Header.At,
                "This file holds changes to another case (IC is not 0). Export the whole case."
            );
        }

        Version = number;
        _next += TitleLines;
        SkipSystemWideData();
    }

    /// <summary>The case's first record.</summary>
    public RawRecord Header { get; }

    public int Version { get; }

    /// <summary>Whether the file ends before its Q, and so may have been cut short.</summary>
    public bool LacksEnd => Peek() is null;

    /// <summary>The first record of each entry of the next section. The caller takes any further ones.</summary>
    /// <exception cref="InputException">The file ends within the section.</exception>
    public IEnumerable<RawRecord> Section()
    {
        if (Peek() is null)
        {
            yield break;
        }

        while (Peek()?.EndsFile != true)
        {
            var record = Take();
            if (record.EndsSection)
            {
                yield break;
            }

            yield return record;
        }
    }

    /// <summary>The next record, whatever it is.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public RawRecord Take()
    {
        var record = Peek()
            ?? throw Draft.Refusal(
                new SourceLocation(_path, _lines.Length),
                "The file ends in the middle of its data. Export it again."
            );
        _next++;
        return record;
    }

    // From version 34, the settings of the solvers may come before the buses. Each of them begins with a word.
    private void SkipSystemWideData()
    {
        if (Version >= 34 && Peek() is { } first && (first.EndsSection || first.Text(0) is [>= 'A' and <= 'Z', ..]))
        {
            _ = Section().Count();
        }
    }

    private RawRecord? Peek()
    {
        for (; _next < _lines.Length; _next++)
        {
            var isComment = _lines[_next].TrimStart().StartsWith("@!", StringComparison.Ordinal);
            var record = isComment ? null : RawRecord.Parse(_lines[_next], new SourceLocation(_path, _next + 1));
            if (record is { Fields.Length: > 0 })
            {
                return record;
            }
        }

        return null;
    }
}
