using System.Buffers.Binary;

namespace DigitalTwin.Edge.Stations;

/// <summary>Reads and writes the frames of IEC 60870-5-104.</summary>
/// <remarks>
/// A frame is a start byte, the length of its <em>body</em>, and that body: four control bytes, and in a numbered frame
/// one unit of data (ASDU). The only data that can be written here is an interrogation, so nothing can be switched.
/// </remarks>
internal static class Iec104Frames
{
    public const int UsualPort = 2404;
    public const int ControlLength = 4;

    /// <summary>Frames are numbered modulo this.</summary>
    public const int NumberModulus = 32_768;

    // The first control bytes of the frames without a number.
    public const byte StartActivation = 0x07;
    public const byte StartConfirmation = 0x0B;
    public const byte TestActivation = 0x43;
    public const byte TestConfirmation = 0x83;

    private const byte StartByte = 0x68;
    private const int HeaderLength = 2;
    private const int LongestBody = 253;
    private const byte Supervisory = 0x01;
    private const byte Activation = 6;
    private const byte WholeStation = 20;

    public static byte[] Unnumbered(byte function) => Frame([function, 0, 0, 0]);

    /// <summary>Confirms all the frames before a number.</summary>
    public static byte[] Acknowledgement(int nextExpected) => Frame([Supervisory, 0, .. Number(nextExpected)]);

    /// <summary>Asks for the present value of every point.</summary>
    public static byte[] Interrogation(int number, int nextExpected, int commonAddress)
    {
        byte[] header = [Asdu.InterrogationType, 1, Activation, 0, (byte)commonAddress, (byte)(commonAddress >> 8)];
        return Frame([.. Number(number), .. Number(nextExpected), .. header, 0, 0, 0, WholeStation]);
    }

    /// <summary>The number of a frame that has data. Null for any other.</summary>
    public static int? NumberOf(byte[] body) =>
        int.IsEvenInteger(body[0]) ? BinaryPrimitives.ReadUInt16LittleEndian(body) >> 1 : null;

    /// <exception cref="InvalidDataException">The stream holds something else.</exception>
    public static async Task<byte[]> ReadBodyAsync(Stream stream, CancellationToken timeout)
    {
        var header = new byte[HeaderLength];
        await stream.ReadExactlyAsync(header, timeout);
        int bodyLength = header[1];
        if (header[0] != StartByte || bodyLength is < ControlLength or > LongestBody)
        {
            throw new InvalidDataException("the answer is not IEC 104");
        }

        var body = new byte[bodyLength];
        await stream.ReadExactlyAsync(body, timeout);
        return body;
    }

    private static byte[] Frame(byte[] body) => [StartByte, (byte)body.Length, .. body];

    // The lowest bit tells the sorts of frame apart, so a number begins at the second.
    private static byte[] Number(int number) => [(byte)(number << 1), (byte)(number >> 7)];
}
