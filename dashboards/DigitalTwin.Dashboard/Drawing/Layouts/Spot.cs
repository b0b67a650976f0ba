namespace DigitalTwin.Dashboard.Drawing;

/// <summary>
/// A position or a step in a layout, with X to the right and Y downwards. Neighbouring sites are about one unit apart.
/// </summary>
internal readonly record struct Spot(double X, double Y)
{
    // Steps by this angle never line up, however many are taken.
    private static readonly double GoldenAngle = Math.PI * (3 - Math.Sqrt(5));

    public static Spot operator +(Spot first, Spot second) => new(first.X + second.X, first.Y + second.Y);

    public static Spot operator -(Spot first, Spot second) => new(first.X - second.X, first.Y - second.Y);

    public static Spot operator *(Spot spot, double factor) => new(spot.X * factor, spot.Y * factor);

    /// <summary>A step of length 1, in a different direction for every number.</summary>
    public static Spot Direction(int number) => new(Math.Cos(number * GoldenAngle), Math.Sin(number * GoldenAngle));

    public static Spot Mean(IReadOnlyCollection<Spot> spots) =>
        new(spots.Average(spot => spot.X), spots.Average(spot => spot.Y));

    public double Dot(Spot other) => (X * other.X) + (Y * other.Y);

    public double DistanceTo(Spot other) => Math.Sqrt((this - other).Dot(this - other));
}
