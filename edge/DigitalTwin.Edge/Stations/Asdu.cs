using System.Buffers.Binary;

namespace DigitalTwin.Edge.Stations;

/// <summary>One point's value, as a station has sent it.</summary>
/// <param name="Address">Its information object address.</param>
/// <param name="IsMeasured">False for a single or double point, whose value is 1 for on and 0 for off.</param>
/// <param name="Doubt">Why the value must not be used, as a clause. Null if it may.</param>
/// <param name="IsSubstituted">Whether a person or a program has entered it in place of the real one.</param>
internal sealed record PointValue(int Address, bool IsMeasured, double Value, string? Doubt, bool IsSubstituted);

/// <summary>A unit of data of IEC 60870-5-101, with the sizes of fields that 104 fixes.</summary>
/// <param name="Cause">Why it was sent, such as 3 for a spontaneous change.</param>
/// <param name="IsRefusal">Whether it says that a request has failed.</param>
/// <param name="Points">
/// Empty for a type that holds no single point, double point or measured value, and for a test.
/// </param>
internal sealed record Asdu(int Type, int Cause, bool IsRefusal, int CommonAddress, IReadOnlyList<PointValue> Points)
{
    public const byte InterrogationType = 100;

    /// <summary>The type by which a station says that it has restarted.</summary>
    public const byte InitialisedType = 70;

    /// <summary>The cause with which a station says that it has sent all that was asked for.</summary>
    public const int Terminated = 10;

    /// <summary>The cause of a value that answers an interrogation.</summary>
    public const int Interrogated = 20;

    // The causes from here on say that the station does not know a part of the request.
    private const int FirstUnknownCause = 44;

    private const int HeaderLength = 6;
    private const int AddressLength = 3;
    private const int ShortTimeLength = 3;
    private const int TimeLength = 7;
    private const double NormalisedOne = 32_768;

    // The bits of the second and third bytes.
    private const int SequenceBit = 0x80;
    private const int TestBit = 0x80;
    private const int NegativeBit = 0x40;

    // The bits of a quality.
    private const int Invalid = 0x80;
    private const int NotTopical = 0x40;
    private const int Substituted = 0x20;
    private const int Blocked = 0x10;
    private const int Overflow = 0x01;

    // By type. The time that some end with is skipped, because a value counts from when it arrives.
    private static readonly Dictionary<int, Layout> Layouts = new()
    {
        [1] = new(Sort.Single, 1),
        [2] = new(Sort.Single, 1 + ShortTimeLength),
        [30] = new(Sort.Single, 1 + TimeLength),
        [3] = new(Sort.Double, 1),
        [4] = new(Sort.Double, 1 + ShortTimeLength),
        [31] = new(Sort.Double, 1 + TimeLength),
        [9] = new(Sort.Normalised, 3),
        [10] = new(Sort.Normalised, 3 + ShortTimeLength),
        [34] = new(Sort.Normalised, 3 + TimeLength),
        [21] = new(Sort.NormalisedWithoutQuality, 2),
        [11] = new(Sort.Scaled, 3),
        [12] = new(Sort.Scaled, 3 + ShortTimeLength),
        [35] = new(Sort.Scaled, 3 + TimeLength),
        [13] = new(Sort.Float, 5),
        [14] = new(Sort.Float, 5 + ShortTimeLength),
        [36] = new(Sort.Float, 5 + TimeLength),
    };

    private enum Sort
    {
        Single,
        Double,
        Normalised,
        NormalisedWithoutQuality,
        Scaled,
        Float,
    }

    /// <exception cref="InvalidDataException">Its length does not fit its type and its number of points.</exception>
    public static Asdu Read(ReadOnlySpan<byte> data)
    {
        if (data.Length < HeaderLength)
        {
            throw Malformed();
        }

        var cause = data[2] & ~(TestBit | NegativeBit);
        var isRefusal = (data[2] & NegativeBit) != 0 || cause >= FirstUnknownCause;
        var hasPoints = Layouts.TryGetValue(data[0], out var layout) && (data[2] & TestBit) == 0;
        var points = hasPoints ? ReadPoints(data[HeaderLength..], layout, qualifier: data[1]) : [];
        return new Asdu(data[0], cause, isRefusal, BinaryPrimitives.ReadUInt16LittleEndian(data[4..]), points);
    }

    private static InvalidDataException Malformed() => new("a frame's length does not fit its content");

    // In a sequence only the first point has an address, and the others follow on from it.
    private static List<PointValue> ReadPoints(ReadOnlySpan<byte> data, Layout layout, int qualifier)
    {
        var count = qualifier & ~SequenceBit;
        var addresses = (qualifier & SequenceBit) != 0 ? Math.Min(1, count) : count;
        if (data.Length != (addresses * AddressLength) + (count * layout.Length))
        {
            throw Malformed();
        }

        List<PointValue> points = [];
        var address = 0;
        for (var index = 0; index < count; index++)
        {
            address++;
            if (index < addresses)
            {
                address = data[0] | (data[1] << 8) | (data[2] << 16);
                data = data[AddressLength..];
            }

            points.Add(ReadPoint(address, layout.Sort, data));
            data = data[layout.Length..];
        }

        return points;
    }

    private static PointValue ReadPoint(int address, Sort sort, ReadOnlySpan<byte> element) =>
        sort switch
        {
            Sort.Single => Status(address, isOn: (element[0] & 1) != 0, element[0]),
            Sort.Double => DoublePoint(address, element[0]),
            Sort.Normalised => Measured(
                address,
                BinaryPrimitives.ReadInt16LittleEndian(element) / NormalisedOne,
                element[2]
            ),
            Sort.NormalisedWithoutQuality => Measured(
                address,
                BinaryPrimitives.ReadInt16LittleEndian(element) / NormalisedOne,
                quality: 0
            ),
            Sort.Scaled => Measured(address, BinaryPrimitives.ReadInt16LittleEndian(element), element[2]),
            _ => Measured(address, BinaryPrimitives.ReadSingleLittleEndian(element), element[4]),
        };

    private static PointValue DoublePoint(int address, byte element)
    {
        const int Off = 1;
        const int On = 2;
        var position = element & (Off | On);
        var point = Status(address, isOn: position == On, element);
        return position is Off or On ? point : point with { Doubt = point.Doubt ?? "is neither on nor off" };
    }

    private static PointValue Status(int address, bool isOn, byte quality) =>
        new(address, IsMeasured: false, isOn ? 1 : 0, DoubtIn(quality), (quality & Substituted) != 0);

    private static PointValue Measured(int address, double value, byte quality)
    {
        var outOfRange = (quality & Overflow) != 0 || !double.IsFinite(value) ? "is out of range" : null;
        return new PointValue(
            address,
            IsMeasured: true,
            value,
            DoubtIn(quality) ?? outOfRange,
            (quality & Substituted) != 0
        );
    }

    private static string? DoubtIn(byte quality) =>
        (quality & (Invalid | NotTopical | Blocked)) switch
        {
            >= Invalid => "is marked invalid",
            >= NotTopical => "is marked as not up to date",
            Blocked => "is marked as blocked",
            _ => null,
        };

    /// <param name="Length">Of one point, without its address.</param>
    private readonly record struct Layout(Sort Sort, int Length);
}
