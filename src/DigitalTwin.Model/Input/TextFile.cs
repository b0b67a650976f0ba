using System.Text;

namespace DigitalTwin.Model.Input;

/// <summary>The one place where input files are opened and decoded.</summary>
internal static class TextFile
{
    private const int MostMegabytes = 64;

    /// <summary>Returns null after reporting, at <paramref name="namedAt"/>, why the file cannot be read.</summary>
    public static string? Read(string path, SourceLocation namedAt, DiagnosticBag diagnostics)
    {
        try
        {
            if (!File.Exists(path))
            {
                diagnostics.Error(namedAt, Directory.Exists(path)
                    ? $"'{path}' is a folder. Name a file in it."
                    : $"The file '{path}' does not exist. Check the path.");
                return null;
            }

            if (new FileInfo(path).Length > MostMegabytes << 20)
            {
                diagnostics.Error(namedAt, $"'{path}' is larger than {MostMegabytes} MB. Check that it is the right file.");
                return null;
            }

            using var reader = new StreamReader(path, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
            var text = reader.ReadToEnd();
            var undecodable = text.AsSpan().IndexOfAny('\uFFFD', '\0');
            if (undecodable < 0)
            {
                return text;
            }

            var line = text.AsSpan(0, undecodable).Count('\n') + 1;
            diagnostics.Error(new SourceLocation(path, line), "This line is not UTF-8 text. Save the file as UTF-8.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            diagnostics.Error(namedAt, $"'{path}' cannot be read: {error.Message} Check its permissions.");
        }

        return null;
    }

    /// <summary>Resolves a path that one file gives for another.</summary>
    public static string Beside(SourceLocation namedAt, string path) => Path.Combine(Path.GetDirectoryName(namedAt.File) ?? "", path);
}
