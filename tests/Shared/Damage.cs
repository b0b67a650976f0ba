using System.Text;

namespace DigitalTwin.Testing;

/// <summary>Seeded damage to a file, for fuzzing. GRIDTWIN_FUZZ=20000 makes more copies than the usual few.</summary>
internal static class Damage
{
    private static readonly string[] Insertions =
    [
        "",
        ",",
        ";",
        "\n",
        "\"",
        "'",
        "=",
        "(",
        ".",
        "-",
        "0",
        "#",
        "/",
        " ",
        "~",
        "-1",
        "1e308",
        "99999999999",
        "NaN",
        "\u0308",
        "0001-01-01",
        "9999",
    ];

    public static IEnumerable<byte[]> CopiesOf(byte[] original)
    {
        var random = new Random(original.Length);
        var count = int.TryParse(Environment.GetEnvironmentVariable("GRIDTWIN_FUZZ"), out var wanted) ? wanted : 400;
        for (var copy = 0; copy < count; copy++)
        {
            yield return Enumerable.Range(0, random.Next(1, 4)).Aggregate(original, (bytes, _) => Once(bytes, random));
        }
    }

    private static byte[] Once(byte[] bytes, Random random)
    {
        var place = random.Next(bytes.Length);
        var end = Math.Min(bytes.Length, place + random.Next(6));
        var other = random.Next(bytes.Length);
        return random.Next(8) switch
        {
            0 => [.. bytes[..place], (byte)random.Next(256), .. bytes.Skip(place + 1)],
            1 => [.. bytes[..place], .. bytes.Skip(other).Take(random.Next(80)), .. bytes[place..]],
            2 => [.. bytes[..place], .. bytes.Skip(place + random.Next(80))],
            _ =>
            [
                .. bytes[..place],
                .. Encoding.UTF8.GetBytes(Insertions[random.Next(Insertions.Length)]),
                .. bytes[end..],
            ],
        };
    }
}
