using System.Text;
using System.Xml;

namespace DigitalTwin.Import.Xml;

/// <summary>Reads XML without following or expanding any entity, and within limits.</summary>
internal sealed class XmlInput
{
    public const int MostMegabytes = 1024;

    private const int DeepestNesting = 64;

    private static readonly XmlReaderSettings Settings = new()
    {
        // A document type is skipped unread, so an entity that it declares is an error where it is used.
        DtdProcessing = DtdProcessing.Ignore,
        XmlResolver = null,
        IgnoreComments = true,
        IgnoreProcessingInstructions = true,
        IgnoreWhitespace = true,
        MaxCharactersInDocument = MostMegabytes * 1024L * 1024,
    };

    private readonly XmlReader _reader;
    private readonly string _source;
    private readonly Func<string, bool> _isSkipped;

    private XmlInput(XmlReader reader, string source, Func<string, bool> isSkipped)
    {
        _reader = reader;
        _source = source;
        _isSkipped = isSkipped;
    }

    private SourceLocation Location => new(_source, ((IXmlLineInfo)_reader).LineNumber);

    /// <summary>Opens a file.</summary>
    /// <exception cref="InputException">It cannot be opened.</exception>
    public static FileStream Open(string path)
    {
        try
        {
            return File.OpenRead(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Draft.Refusal(
                new SourceLocation(path, 0),
                $"'{path}' does not exist or cannot be read. Check the path."
            );
        }
    }

    /// <summary>
    /// Hands over the elements directly within the root, one at a time, so that no whole tree is held.
    /// </summary>
    /// <param name="root">What the root must be called.</param>
    /// <param name="isSkipped">Says by an element's name whether to leave out all that is within it.</param>
    /// <exception cref="InputException">It is not well-formed, is beyond a limit, or has another root.</exception>
    public static void Read(
        Stream stream,
        string source,
        string root,
        Func<string, bool> isSkipped,
        Action<XmlItem> take
    )
    {
        // A file may declare a Windows code page, which .NET does not offer until it is registered.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var reader = XmlReader.Create(stream, Settings);
            new XmlInput(reader, source, isSkipped).ReadRoot(root, take);
        }
        catch (XmlException error)
        {
            throw Draft.Refusal(
                new SourceLocation(source, error.LineNumber),
                "This XML cannot be read: "
                    + $"{error.Message} It must be well-formed, under {MostMegabytes} MB, and use no "
                    + "entities of its own. Export it again."
            );
        }
    }

    private void ReadRoot(string root, Action<XmlItem> take)
    {
        _reader.MoveToContent();
        if (_reader.LocalName != root)
        {
            throw Draft.Refusal(
                Location,
                $"This file holds <{_reader.LocalName}>, and not <{root}>. "
                    + "Check that it is the right file for this importer."
            );
        }

        // The elements that are open, innermost on top. Null stands for one that is left out.
        Stack<XmlItem?> open = [];
        while (_reader.Read())
        {
            if (_reader.NodeType == XmlNodeType.Element)
            {
                open.Push(Begin(open));
            }
            else if (
                _reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA
                && open.TryPeek(out var item)
                && item is { Text: "" }
            )
            {
                item.Text = _reader.Value.Trim();
            }

            var ends = _reader.NodeType == XmlNodeType.EndElement || _reader.IsEmptyElement;
            if (ends && open.TryPop(out var ended) && open.Count == 0)
            {
                take(ended!);
            }
        }
    }

    private XmlItem? Begin(Stack<XmlItem?> open)
    {
        if (open.Count == DeepestNesting)
        {
            throw Draft.Refusal(
                Location,
                $"Elements are nested more than {DeepestNesting} deep. Check that it is the right file."
            );
        }

        var hasParent = open.TryPeek(out var parent);
        if (hasParent && (parent is null || _isSkipped(parent.Name)))
        {
            return null;
        }

        List<KeyValuePair<string, string>> attributes = [];
        while (_reader.MoveToNextAttribute())
        {
            attributes.Add(new(_reader.LocalName, _reader.Value.Trim()));
        }

        _reader.MoveToElement();
        var item = new XmlItem(_reader.LocalName, [.. attributes], Location);
        parent?.Children.Add(item);
        return item;
    }
}
