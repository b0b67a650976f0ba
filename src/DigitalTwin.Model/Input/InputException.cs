namespace DigitalTwin.Model;

/// <summary>Input that the user can correct. The message is complete, and is shown without a stack trace.</summary>
/// <param name="message">The cause and then the remedy, in words for the user.</param>
/// <param name="inner">The exception that revealed the fault, if any.</param>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>Reports faults in files. The message has one line for each.</summary>
    public InputException(IEnumerable<Diagnostic> diagnostics)
        : this(string.Join(Environment.NewLine, diagnostics))
    {
        Diagnostics = [.. diagnostics];
    }

    /// <summary>Reports one fault in a file.</summary>
    internal InputException(SourceLocation at, string message)
        : this([new Diagnostic(Severity.Error, at, message)]) { }

    /// <summary>The faults, each with its place. Empty unless they are in a file.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; } = [];
}
