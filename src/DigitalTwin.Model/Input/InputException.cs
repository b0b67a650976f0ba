namespace DigitalTwin.Model;

/// <summary>Input that the user can correct. The message is complete, and is shown without a stack trace.</summary>
public sealed class InputException(string message, Exception? inner = null) : Exception(message, inner)
{
    public InputException(IEnumerable<Diagnostic> diagnostics)
        : this(string.Join(Environment.NewLine, diagnostics)) => Diagnostics = [.. diagnostics];

    /// <summary>Empty unless the fault is in a file.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; } = [];
}
