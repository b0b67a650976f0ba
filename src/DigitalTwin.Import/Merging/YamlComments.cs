using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace DigitalTwin.Import;

/// <summary>The comments of a YAML file, kept so that they can be put back when the file is rewritten.</summary>
/// <remarks>
/// A comment at the end of a line belongs to that line. One on a line of its own belongs to the next line with a value.
/// </remarks>
internal sealed class YamlComments
{
    private readonly Dictionary<long, List<Comment>> _byLine = [];
    private readonly List<Comment> _afterLastValue;

    public YamlComments(string text)
    {
        List<Comment> awaitingValue = [];
        var scanner = new Scanner(new StringReader(text), skipComments: false);
        while (scanner.MoveNext())
        {
            switch (scanner.Current)
            {
                case Comment { IsInline: true } comment:
                    CommentsOf(comment.Start.Line).Add(comment);
                    break;
                case Comment comment:
                    awaitingValue.Add(comment);
                    break;
                case Scalar scalar:
                    CommentsOf(scalar.Start.Line).AddRange(awaitingValue);
                    awaitingValue.Clear();
                    break;
            }
        }

        _afterLastValue = awaitingValue;
    }

    /// <summary>The comments that nobody has taken, and then those at the end of the file.</summary>
    public IEnumerable<Comment> Remaining => _byLine.Values.SelectMany(comments => comments).Concat(_afterLastValue);

    /// <summary>Gives the comments of a line the first time that it is asked, and none after that.</summary>
    public List<Comment> Take(int line) => _byLine.Remove(line, out var comments) ? comments : [];

    private List<Comment> CommentsOf(long line)
    {
        _byLine.TryAdd(line, []);
        return _byLine[line];
    }
}
