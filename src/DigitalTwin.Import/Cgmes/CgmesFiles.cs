using System.IO.Compression;
using DigitalTwin.Import.Xml;

namespace DigitalTwin.Import.Cgmes;

/// <summary>
/// Finds the XML files of a CGMES model in files, folders and archives, which may hold further archives.
/// </summary>
/// <param name="read">Is given each file's content and its name for messages.</param>
internal sealed class CgmesFiles(Draft draft, Action<Stream, string> read)
{
    private const int DeepestArchives = 3;
    private const int MostFiles = 1000;
    private const long MostBytes = XmlInput.MostMegabytes * 1024L * 1024;

    private long _unpackedBytes;
    private int _files;

    /// <exception cref="InputException">It cannot be read, or is beyond a limit.</exception>
    public void Read(string path)
    {
        if (!Directory.Exists(path))
        {
            using var file = XmlInput.Open(path);
            Read(file, path, depth: 0);
            return;
        }

        foreach (var inFolder in Directory.GetFiles(path).Order(StringComparer.Ordinal).Where(IsWanted))
        {
            Read(inFolder);
        }
    }

    private bool IsWanted(string name)
    {
        var isWanted =
            Path.GetExtension(name).ToLowerInvariant() is ".xml" or ".zip" or ".rdf" && !name.Contains("__MACOSX");
        if (!isWanted)
        {
            draft.Note("Skipped files that are neither XML nor zip", name);
        }

        return isWanted;
    }

    private void Read(Stream stream, string name, int depth)
    {
        var signature = new byte[2];
        stream.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        if (signature is not [(byte)'P', (byte)'K'])
        {
            read(stream, name);
            return;
        }

        try
        {
            ReadArchive(stream, name, depth + 1);
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException)
        {
            throw Draft.Refusal(
                new SourceLocation(name, 0),
                "This archive is damaged, or locked with a password. Unpack it, and import the folder."
            );
        }
    }

    // An entry never unpacks to more than the size that it declares, so the limits are checked before any work.
    private void ReadArchive(Stream stream, string name, int depth)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        _files += archive.Entries.Count;
        _unpackedBytes += archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, MostBytes + 1));
        if (depth > DeepestArchives || _files > MostFiles || _unpackedBytes > MostBytes)
        {
            throw Draft.Refusal(
                new SourceLocation(name, 0),
                $"The archives hold more than {MostFiles} files or {XmlInput.MostMegabytes} MB, or are "
                    + "nested more than "
                    + $"{DeepestArchives} deep. Unpack the files that matter, and import those."
            );
        }

        foreach (var entry in archive.Entries.Where(entry => entry.Name.Length > 0 && IsWanted(entry.FullName)))
        {
            using var packed = entry.Open();
            using var content = new MemoryStream();
            packed.CopyTo(content);
            content.Position = 0;
            Read(content, $"{name} ({entry.FullName})", depth);
        }
    }
}
