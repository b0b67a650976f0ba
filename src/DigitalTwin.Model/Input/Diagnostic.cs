namespace DigitalTwin.Model;

/// <summary>A place in an input file. Lines count from 1; 0 means the whole file.</summary>
public readonly record struct SourceLocation(string File, int Line)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File ?? "";
}

public enum Severity
{
    Warning,
    Error,
}

/// <summary>A fault in an input. The message gives the cause, then the remedy.</summary>
public sealed record Diagnostic(Severity Severity, SourceLocation Location, string Message)
{
    public override string ToString() => $"{Location}: {(Severity == Severity.Error ? "error" : "warning")}: {Message}";
}
