using System.Text;
using System.Text.Unicode;

namespace DigitalTwin.Model.Input;

/// <summary>The one place where input files are opened and decoded.</summary>
internal static class TextFile
{
    private const int MostMegabytes = 64;
    private const int MostBytes = MostMegabytes * 1024 * 1024;
    private const int WesternCodePage = 1252;
    private const int FirstBeyondAscii = 0x80;

    /// <summary>What a decoder puts in place of bytes that make no letter.</summary>
    private const char ReplacementCharacter = '\uFFFD';

    /// <summary>Gives the file's text, or null after reporting why it cannot be read.</summary>
    /// <param name="path">The file to read.</param>
    /// <param name="namedAt">Where the user named the file, which is where a wrong path is reported.</param>
    /// <param name="diagnostics">Receives the fault.</param>
    public static string? Read(string path, SourceLocation namedAt, DiagnosticBag diagnostics)
    {
        diagnostics.Files.Add(path);
        string text;
        try
        {
            if (FindObstacle(path) is { } obstacle)
            {
                diagnostics.Error(namedAt, obstacle);
                return null;
            }

            // Old Windows programs leave a zero byte at the end of a line.
            text = Decode(File.ReadAllBytes(path)).Replace("\0\r\n", "\r\n", StringComparison.Ordinal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            diagnostics.Error(namedAt, $"'{path}' cannot be read: {error.Message} Check its permissions.");
            return null;
        }

        var firstUndecodable = text.AsSpan().IndexOfAny(ReplacementCharacter, '\0');
        if (firstUndecodable < 0)
        {
            return text;
        }

        var line = text.AsSpan(0, firstUndecodable).Count('\n') + 1;
        diagnostics.Error(
            new SourceLocation(path, line),
            "This line is not text in UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8."
        );
        return null;
    }

    /// <summary>Resolves a path that one file gives for another, relative to the first one's folder.</summary>
    public static string Beside(SourceLocation namedAt, string path) =>
        Path.Combine(Path.GetDirectoryName(namedAt.File) ?? "", path);

    /// <summary>Gives the file's text.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    public static string ReadOrThrow(string path)
    {
        var diagnostics = new DiagnosticBag();
        var text = Read(path, new SourceLocation(path, 0), diagnostics);
        return text ?? throw new InputException(diagnostics.InFileOrder());
    }

    /// <summary>Says why the path should not be opened, or gives null if it should.</summary>
    private static string? FindObstacle(string path)
    {
        if (Directory.Exists(path))
        {
            return $"'{path}' is a folder. Name a file in it.";
        }

        if (!File.Exists(path))
        {
            return $"The file '{path}' does not exist. Check the path.";
        }

        if (new FileInfo(path).Length > MostBytes)
        {
            return $"'{path}' is larger than {MostMegabytes} MB. Check that it is the right file.";
        }

        return null;
    }

    private static string Decode(byte[] bytes)
    {
        // A byte-order mark overrules the guess.
        var guess = GuessEncoding(bytes);
        using var reader = new StreamReader(new MemoryStream(bytes), guess, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    private static Encoding GuessEncoding(byte[] bytes) =>
        bytes switch
        {
            // In UTF-16, one of the two bytes of an ASCII letter is zero.
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ when LooksLikeWindows1252(bytes) => CodePagesEncodingProvider.Instance.GetEncoding(WesternCodePage)!,
            _ => Encoding.UTF8,
        };

    /// <summary>Windows-1252 shows by accented letters that stand alone, each as one byte beyond ASCII.</summary>
    private static bool LooksLikeWindows1252(byte[] bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return false;
        }

        // UTF-8 that is merely damaged still has whole letters beyond ASCII.
        var hasUtf8Letters = Encoding
            .UTF8.GetString(bytes)
            .Any(letter => letter >= FirstBeyondAscii && letter != ReplacementCharacter);
        return !hasUtf8Letters && !HasRunBeyondAscii(bytes);
    }

    /// <summary>Other scripts' code pages spell whole words with such bytes, which Western text does not.</summary>
    private static bool HasRunBeyondAscii(byte[] bytes)
    {
        const int ShortestRun = 4;
        var run = 0;
        foreach (var value in bytes)
        {
            run = value >= FirstBeyondAscii ? run + 1 : 0;
            if (run == ShortestRun)
            {
                return true;
            }
        }

        return false;
    }
}
