namespace DigitalTwin.Model;

public enum ComponentKind
{
    Router,
    Switch,
    Gateway,
    Server,
    Sensor,
    Controller,
    Link,
    Branch,
    Generator,
    Load,
    Wind,
    DemandResponse,
}

public static class ComponentKinds
{
    /// <summary>The kind as model files and messages spell it.</summary>
    public static string Word(this ComponentKind kind) =>
        kind == ComponentKind.DemandResponse ? "demand-response" : kind.ToString().ToLowerInvariant();

    /// <summary>Whether traffic passes through a node of this kind.</summary>
    public static bool Forwards(this ComponentKind kind) => kind is ComponentKind.Router or ComponentKind.Switch or ComponentKind.Gateway;
}
