namespace DigitalTwin.Dashboard.Drawing;

/// <summary>Two sites, by their indices, that a layout should put a given length apart.</summary>
internal readonly record struct Spring(int First, int Second, double Length)
{
    /// <summary>Sorts the ends, so that the springs of parallel wires are equal.</summary>
    public static Spring Between(int one, int other, double length) =>
        new(Math.Min(one, other), Math.Max(one, other), length);
}
