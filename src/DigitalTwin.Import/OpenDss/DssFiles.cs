namespace DigitalTwin.Import.OpenDss;

/// <summary>Opens the files that a script names, within limits. It only ever reads them.</summary>
internal sealed class DssFiles
{
    private const int MostFiles = 10_000;
    private const int MostMegabytes = 256;

    private long _characters;
    private int _count;

    /// <summary>
    /// Finds a file from the folder of the one that names it. Scripts are written on Windows, so a backslash parts
    /// folders and letter case does not count. Null if there is none.
    /// </summary>
    public static string? Find(DssWord name)
    {
        var relative = name.Value.Replace('\\', '/');
        var path = Path.IsPathRooted(relative) ? Path.GetPathRoot(relative)! : Path.GetDirectoryName(name.At.File)!;
        foreach (
            var part in relative[(Path.GetPathRoot(relative) ?? "").Length..]
                .Split('/', StringSplitOptions.RemoveEmptyEntries)
        )
        {
            var folder = path.Length > 0 ? path : ".";
            var exact = Path.Combine(path, part);
            var entries =
                Path.Exists(exact) || !Directory.Exists(folder)
                    ? []
                    : Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions());
            var alike = entries
                .Select(Path.GetFileName)
                .FirstOrDefault(entry => part.Equals(entry, StringComparison.OrdinalIgnoreCase));
            path = alike is null ? exact : Path.Combine(path, alike);
        }

        return File.Exists(path) ? path : null;
    }

    /// <summary>The lines of a file.</summary>
    /// <param name="namedAt">Where a limit is reported.</param>
    /// <exception cref="InputException">It cannot be read, or the script has read too much.</exception>
    public string[] Lines(string path, SourceLocation namedAt)
    {
        // A device or a pipe has no length, and reading it might never end.
        var target = File.Exists(path)
            ? new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path)
            : null;
        var text = target is { Exists: true, Length: 0 } ? "" : TextFile.ReadOrThrow(path);
        _count++;
        _characters += text.Length;
        if (_count > MostFiles || _characters > MostMegabytes * 1024L * 1024)
        {
            throw Draft.Refusal(
                namedAt,
                $"The script reads more than {MostFiles:N0} files or {MostMegabytes} MB. "
                    + "Look for redirects that repeat."
            );
        }

        return text.ReplaceLineEndings("\n").Split('\n');
    }
}
