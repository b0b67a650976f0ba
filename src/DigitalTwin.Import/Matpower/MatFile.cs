using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace DigitalTwin.Import.Matpower;

/// <summary>Reads the matrices of a case from a binary MAT-file of level 5, by MathWorks' "MAT-File Format".</summary>
/// <remarks>
/// After its header such a file is a series of <i>elements</i>, each a type, a size and data. A variable is an element
/// that holds others: its flags, dimensions, name and content. It may be packed with zlib.
/// </remarks>
internal sealed class MatFile
{
    private const int HeaderBytes = 128;
    private const int MostMegabytes = 256;
    private const int MostBytes = MostMegabytes * 1024 * 1024;
    private const int MostValues = 20_000_000;
    private const int DeepestNesting = 16;
    private const string Remedy = "Load it in MATLAB or Octave, and save it with save -v7 or with savecase.";

    private readonly SourceLocation _at;
    private readonly bool _isBigEndian;
    private readonly Dictionary<string, Matrix> _variables = [];
    private long _unpackedBytes;
    private long _values;

    private MatFile(SourceLocation at, byte[] bytes)
    {
        _at = at;
        _isBigEndian = bytes[HeaderBytes - 2] == 'M';
        var version = bytes[_isBigEndian ? HeaderBytes - 4 : HeaderBytes - 3];
        if (version != 1)
        {
            throw Draft.Refusal(at, $"This MAT-file is of version 7.3, which is not read. {Remedy}");
        }

        foreach (var element in ElementsIn(bytes.AsMemory(HeaderBytes)))
        {
            var variable = element.Type == DataType.Compressed ? ElementsIn(Unpack(element.Data)).First() : element;
            ReadVariable(variable, path: null, depth: 0);
        }
    }

    private enum DataType
    {
        Int8 = 1,
        UInt8 = 2,
        Int16 = 3,
        UInt16 = 4,
        Int32 = 5,
        UInt32 = 6,
        Single = 7,
        Double = 9,
        Int64 = 12,
        UInt64 = 13,
        Compressed = 15,
        Utf8 = 16,
        Utf16 = 17,
    }

    private enum ArrayClass
    {
        Cell = 1,
        Structure = 2,
        Characters = 4,
        FirstNumeric = 6,
        LastNumeric = 15,
    }

    /// <summary>Whether a file exists and begins as a MAT-file does.</summary>
    public static bool IsBinary(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var file = File.OpenRead(path);
        var header = new byte[HeaderBytes];
        file.ReadAtLeast(header, HeaderBytes, throwOnEndOfStream: false);
        return header is [.., 0 or 1 or 2, (byte)'I', (byte)'M'] or [.., 0 or 1 or 2, (byte)'M', (byte)'I'];
    }

    /// <summary>The fields of the structure that has a bus matrix, or else the plain variables.</summary>
    /// <exception cref="InputException">The file is damaged, or too large.</exception>
    public static Dictionary<string, Matrix> ReadCase(string path)
    {
        var at = new SourceLocation(path, 0);
        if (new FileInfo(path).Length > MostBytes)
        {
            throw TooLarge(at);
        }

        try
        {
            var variables = new MatFile(at, File.ReadAllBytes(path))._variables;
            var prefix = variables
                .Keys.Where(name => name.Split('.')[^1] == "bus")
                .MinBy(name => name.Length)
                ?[..^"bus".Length]
                ?? "";
            var fields = variables.Where(variable => variable.Key.StartsWith(prefix, StringComparison.Ordinal));
            return fields.ToDictionary(field => field.Key[prefix.Length..], field => field.Value);
        }
        catch (Exception error)
            when (error is InvalidDataException or ArgumentException or InvalidOperationException or IOException)
        {
            // A size leads beyond the data, an element is missing, or the packing is broken.
            throw Draft.Refusal(at, $"This MAT-file is damaged or cut short. {Remedy}");
        }
    }

    private static InputException TooLarge(SourceLocation at) =>
        Draft.Refusal(
            at,
            $"This MAT-file is larger than {MostMegabytes} MB unpacked or {MostValues:N0} values, or is "
                + $"nested more than {DeepestNesting} deep. Save only the case."
        );

    private IEnumerable<Element> ElementsIn(ReadOnlyMemory<byte> data)
    {
        const int TagBytes = 8;
        while (data.Length >= TagBytes)
        {
            // An element of up to four bytes has its size in the upper half of its type, and its data in the tag.
            var first = ReadInt32(data.Span);
            var smallSize = first >>> 16;
            var type = (DataType)(first & 0xFFFF);
            var content =
                smallSize > 0
                    ? data.Slice(sizeof(int), smallSize)
                    : data.Slice(TagBytes, ReadInt32(data.Span[sizeof(int)..]));
            yield return new Element(type, content);

            var padding = type == DataType.Compressed ? 0 : -content.Length & (TagBytes - 1);
            var length = smallSize > 0 ? TagBytes : TagBytes + content.Length + padding;
            data = data[Math.Min(length, data.Length)..];
        }
    }

    private int ReadInt32(ReadOnlySpan<byte> bytes) =>
        _isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    private ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> packed)
    {
        using var stream = new ZLibStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        var unpacked = new MemoryStream();
        var buffer = new byte[ushort.MaxValue];
        for (var count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            _unpackedBytes += count;
            if (_unpackedBytes > MostBytes)
            {
                throw TooLarge(_at);
            }

            unpacked.Write(buffer, 0, count);
        }

        return unpacked.GetBuffer().AsMemory(0, (int)unpacked.Length);
    }

    /// <summary>Stores a variable under its path, or each field of a structure under its own.</summary>
    /// <param name="path">Null for a variable at the top, which brings its own name.</param>
    private void ReadVariable(Element variable, string? path, int depth)
    {
        if (variable.Data.IsEmpty)
        {
            return;
        }

        var array = ReadArray(variable, depth);
        path ??= array.Name;
        if (array.Class != ArrayClass.Structure)
        {
            _variables[path] = ToMatrix(array, depth);
            return;
        }

        var nameLength = (int)Numbers(array.Content.First()).First();
        var names = array.Content.ElementAt(1).Data.ToArray().Chunk(nameLength);
        foreach (var (name, field) in names.Zip(array.Content.Skip(2)))
        {
            ReadVariable(field, $"{path}.{Encoding.ASCII.GetString(name).Split('\0')[0]}", depth + 1);
        }
    }

    private MatArray ReadArray(Element variable, int depth)
    {
        if (depth > DeepestNesting)
        {
            throw TooLarge(_at);
        }

        var parts = ElementsIn(variable.Data);
        var flags = ReadInt32(parts.First().Data.Span);
        var height = (int)Numbers(parts.ElementAt(1)).First();
        var name = Encoding.ASCII.GetString(parts.ElementAt(2).Data.Span);
        return new MatArray((ArrayClass)(flags & 0xFF), height, name, Content: parts.Skip(3));
    }

    private Matrix ToMatrix(MatArray array, int depth)
    {
        if (array.Class == ArrayClass.Cell)
        {
            var cells = array.Content.Select(cell =>
                cell.Data.IsEmpty ? Matrix.Empty : ToMatrix(ReadArray(cell, depth + 1), depth + 1)
            );
            return Matrix.Empty with { Texts = [.. cells.Select(cell => cell.Texts is [var text] ? text : "")] };
        }

        if (array.Class == ArrayClass.Characters && array.Height == 1)
        {
            return Matrix.Empty with { Texts = [Text(array.Content.First())] };
        }

        if (array.Class is < ArrayClass.FirstNumeric or > ArrayClass.LastNumeric || array.Height <= 0)
        {
            return Matrix.Empty;
        }

        // The numbers are stored column by column. In place of a line, each row gets its number.
        var numbers = Numbers(array.Content.First());
        var width = numbers.Length / array.Height;
        var height = width > 0 ? array.Height : 0;
        double[] Row(int row) => [.. Enumerable.Range(0, width).Select(column => numbers[(column * height) + row])];
        return new Matrix([.. Enumerable.Range(0, height).Select(Row)], [.. Enumerable.Range(1, height)]);
    }

    private string Text(Element element) =>
        element.Type == DataType.Utf8
            ? Encoding.UTF8.GetString(element.Data.Span)
            : string.Concat(Numbers(element).Select(code => (char)code));

    // MATLAB stores the numbers of any matrix in the smallest type that holds them.
    private double[] Numbers(Element element)
    {
        var size = element.Type switch
        {
            DataType.Int8 or DataType.UInt8 => 1,
            DataType.Int16 or DataType.UInt16 or DataType.Utf16 => 2,
            DataType.Int32 or DataType.UInt32 or DataType.Single => 4,
            DataType.Double or DataType.Int64 or DataType.UInt64 => 8,
            _ => throw new InvalidDataException(),
        };
        _values += element.Data.Length / size;
        if (_values > MostValues)
        {
            throw TooLarge(_at);
        }

        var numbers = new double[element.Data.Length / size];
        Span<byte> bytes = stackalloc byte[size];
        for (var index = 0; index < numbers.Length; index++)
        {
            element.Data.Span.Slice(index * size, size).CopyTo(bytes);
            if (_isBigEndian)
            {
                bytes.Reverse();
            }

            numbers[index] = NumberOf(element.Type, bytes);
        }

        return numbers;
    }

    private static double NumberOf(DataType type, ReadOnlySpan<byte> littleEndian) =>
        type switch
        {
            DataType.Int8 => (sbyte)littleEndian[0],
            DataType.UInt8 => littleEndian[0],
            DataType.Int16 => BinaryPrimitives.ReadInt16LittleEndian(littleEndian),
            DataType.UInt16 or DataType.Utf16 => BinaryPrimitives.ReadUInt16LittleEndian(littleEndian),
            DataType.Int32 => BinaryPrimitives.ReadInt32LittleEndian(littleEndian),
            DataType.UInt32 => BinaryPrimitives.ReadUInt32LittleEndian(littleEndian),
            DataType.Single => BinaryPrimitives.ReadSingleLittleEndian(littleEndian),
            DataType.Double => BinaryPrimitives.ReadDoubleLittleEndian(littleEndian),
            _ => (double)BinaryPrimitives.ReadInt64LittleEndian(littleEndian),
        };

    private readonly record struct Element(DataType Type, ReadOnlyMemory<byte> Data);

    private sealed record MatArray(ArrayClass Class, int Height, string Name, IEnumerable<Element> Content);
}
