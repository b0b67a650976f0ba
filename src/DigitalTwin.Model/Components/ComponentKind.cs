using System.Text.Json;

namespace DigitalTwin.Model;

/// <summary>The sorts of equipment. ICT nodes come first, then links, the grid, and the distribution system.</summary>
public enum ComponentKind
{
    /// <summary>An ICT node that forwards traffic between networks.</summary>
    Router,

    /// <summary>An ICT node that forwards traffic within a network. It does not switch power.</summary>
    Switch,

    /// <summary>An ICT node that forwards traffic, such as a modem or a protocol converter.</summary>
    Gateway,

    /// <summary>An ICT node that runs services. It forwards nothing.</summary>
    Server,

    /// <summary>An ICT node that measures. It forwards nothing.</summary>
    Sensor,

    /// <summary>An ICT node that operates equipment, such as an RTU or a relay. It forwards nothing.</summary>
    Controller,

    /// <summary>A connection between two ICT nodes.</summary>
    Link,

    /// <summary>A line, transformer, bus tie or DC line of the transmission grid.</summary>
    Branch,

    /// <summary>One or more generating units at a bus of the transmission grid.</summary>
    Generator,

    /// <summary>A demand at a bus of the transmission grid.</summary>
    Load,

    /// <summary>The strength of the wind at one site, which several generators of the grid share.</summary>
    Wind,

    /// <summary>Customers who take less when they are called.</summary>
    DemandResponse,

    /// <summary>What feeds a distribution system: the upstream grid, or a neighbouring feeder.</summary>
    Supply,

    /// <summary>A line or cable of a feeder.</summary>
    Section,

    /// <summary>A circuit breaker, which opens at once on a fault.</summary>
    Breaker,

    /// <summary>A fuse, which opens at once on a fault.</summary>
    Fuse,

    /// <summary>A normally closed switch that is opened to isolate a fault.</summary>
    Disconnect,

    /// <summary>A normally open switch that is closed to restore supply from another side.</summary>
    Tie,

    /// <summary>A distribution transformer, which feeds load points.</summary>
    Transformer,

    /// <summary>A group of customers on a feeder.</summary>
    LoadPoint,

    /// <summary>A dispatchable diesel generator on a feeder.</summary>
    Diesel,

    /// <summary>A dispatchable microturbine on a feeder.</summary>
    Microturbine,

    /// <summary>A wind turbine on a feeder, whose output follows a profile.</summary>
    WindTurbine,

    /// <summary>A solar plant on a feeder, whose output follows a profile.</summary>
    Solar,

    /// <summary>A battery or other store of energy, on a feeder or at a bus of the grid.</summary>
    Storage,

    /// <summary>What several components share, such as a duct, and what takes them all down with it.</summary>
    RiskGroup,
}

/// <summary>What follows from a <see cref="ComponentKind"/>.</summary>
public static class ComponentKinds
{
    /// <summary>The kind as model files and messages spell it, such as "load-point".</summary>
    public static string Word(this ComponentKind kind) => JsonNamingPolicy.KebabCaseLower.ConvertName(kind.ToString());

    /// <summary>Whether traffic passes through a node of this kind.</summary>
    public static bool Forwards(this ComponentKind kind) =>
        kind is ComponentKind.Router or ComponentKind.Switch or ComponentKind.Gateway;

    /// <summary>Whether it is a kind of <see cref="IctNode"/>.</summary>
    internal static bool IsIctNode(this ComponentKind kind) => kind.IsIct() && kind != ComponentKind.Link;

    /// <summary>Whether it is a kind of <see cref="IctComponent"/>: a node or a link.</summary>
    /// <remarks>This relies on the order of the kinds, in which the link is the last of the ICT.</remarks>
    internal static bool IsIct(this ComponentKind kind) => kind <= ComponentKind.Link;
}
