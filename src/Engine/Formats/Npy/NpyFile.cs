using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>
/// NumPy's .npy format, for arrays of real or whole numbers in one or two dimensions, read a block of rows at a time.
/// </summary>
internal sealed partial class NpyFile
{
    public const string NotReal = "its numbers are not float32 or float64. Save it with array.astype(float).";

    private const int MostHeaderBytes = 1 << 16;

    private readonly Stream _stream;
    private readonly long _dataStart;
    private readonly int _itemBytes;
    private readonly char _kind;
    private readonly bool _isBigEndian, _isByColumn;
    private byte[] _buffer = [];

    /// <param name="stream">A stream that can seek, at its start.</param>
    /// <param name="flatIsColumn">Whether an array of one dimension is a column, and not a row.</param>
    /// <exception cref="InputException">It is not such an array, or is cut short.</exception>
    public NpyFile(Stream stream, bool flatIsColumn = false)
    {
        _stream = stream;
        string header = ReadHeader(stream);
        Match type = Descriptor().Match(header), order = Order().Match(header), shape = Shape().Match(header);
        if (!order.Success || !shape.Success)
        {
            throw new InputException("its .npy header is damaged, or its array does not have one or two dimensions.");
        }

        _dataStart = stream.Position;
        _isByColumn = order.Groups[1].Value == "True";
        _kind = type.Groups["whole"].Success ? type.Groups["whole"].Value[0] : 'f';
        if (!type.Success)
        {
            throw new InputException(NotReal);
        }

        _isBigEndian = type.Groups[1].Value == ">";
        _itemBytes = IsWhole ? type.Groups["whole"].Value[1] - '0' : type.Groups[2].Success ? sizeof(float) : sizeof(double);
        long first = long.Parse(shape.Groups[1].Value, CultureInfo.InvariantCulture);
        (Rows, Columns) = shape.Groups[2].Success ? (first, long.Parse(shape.Groups[2].Value, CultureInfo.InvariantCulture))
            : flatIsColumn ? (first, 1)
            : (1, first);
        if ((double)Rows * Math.Max(1, Columns) * _itemBytes > stream.Length - _dataStart)
        {
            throw new InputException($"it is cut short: its header promises {Words.Count(Rows, "row")}.");
        }
    }

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public long Rows { get; }

    public long Columns { get; }

    public bool IsWhole => _kind != 'f';

    /// <summary>Whether a file's first bytes, or its name, say that it is one.</summary>
    public static bool Is(ReadOnlySpan<byte> head, string name) =>
        head.StartsWith(Magic) || name.EndsWith(".npy", StringComparison.OrdinalIgnoreCase);

    /// <summary>The header of a float64 array. Its length does not depend on the shape, so it can be written last.</summary>
    public static byte[] Header(long rows, int? columns = null)
    {
        const int Length = 118;
        string shape = FormattableString.Invariant($"{rows}, {columns}").TrimEnd();
        string text = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}";
        return [.. Magic, 1, 0, Length, 0, .. Encoding.ASCII.GetBytes(text.PadRight(Length - 1) + "\n")];
    }

    /// <summary>The numbers of a matrix, row after row.</summary>
    public static Span<double> Cells(double[,] matrix) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);

    /// <exception cref="InputException">It is empty, or too large for memory.</exception>
    public double[,] ReadAll()
    {
        const int Block = 1 << 16;
        InputStream.CheckMemory(8.0 * Rows * Columns, "its numbers need");
        double[,] matrix = Rows * Columns > 0 ? new double[Rows, Columns] : throw new InputException("its array is empty.");
        Span<double> cells = Cells(matrix);
        for (int first = 0; first < cells.Length; first += Block)
        {
            ReadOnlySpan<byte> bytes = Bytes(first, Math.Min(Block, cells.Length - first));
            for (int k = first; k < Math.Min(first + Block, cells.Length); k++)
            {
                cells[_isByColumn ? (int)(k % Rows * Columns + k / Rows) : k] = Number(bytes[((k - first) * _itemBytes)..]);
            }
        }

        return matrix;
    }

    /// <summary>Fills the candidates in use with the rows from <paramref name="first"/>.</summary>
    public void Read(long first, Population batch)
    {
        int count = batch.Count, variables = batch.Variables;
        ReadOnlySpan<byte> rows = _isByColumn ? [] : Bytes(first * variables, count * variables);
        for (int j = 0; j < variables; j++)
        {
            Span<double> column = batch.Column(j);
            ReadOnlySpan<byte> source = _isByColumn ? Bytes(j * Rows + first, count) : rows[(j * _itemBytes)..];
            int step = _isByColumn ? _itemBytes : variables * _itemBytes;
            for (int i = 0; i < count; i++)
            {
                column[i] = Number(source[(i * step)..]);
            }
        }
    }

    [GeneratedRegex(
        """['"]descr['"]\s*:\s*['"]([<>=|]?)(?:(f4|f|float32|single)|f8|d|float64|double|float|(?<whole>[iu][1248]))['"]""")]
    private static partial Regex Descriptor();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*([0-9]{1,18})L?\s*,\s*(?:([0-9]{1,18})L?\s*,?\s*)?\)""")]
    private static partial Regex Shape();

    private static string ReadHeader(Stream stream)
    {
        var reader = new BinaryReader(stream);
        byte[] start = reader.ReadBytes(12);
        if (start.Length < 12 || !start.AsSpan().StartsWith(Magic) || start[6] is not (1 or 2 or 3))
        {
            throw new InputException("it is not a .npy file of version 1, 2 or 3.");
        }

        uint length = start[6] == 1
            ? BinaryPrimitives.ReadUInt16LittleEndian(start.AsSpan(8))
            : BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8));
        stream.Position = start[6] == 1 ? 10 : 12;
        return length <= MostHeaderBytes
            ? Encoding.Latin1.GetString(reader.ReadBytes((int)length))
            : throw new InputException("its .npy header is damaged.");
    }

    private ReadOnlySpan<byte> Bytes(long item, int count)
    {
        _buffer = _buffer.Length >= count * _itemBytes ? _buffer : new byte[count * _itemBytes];
        _stream.Position = _dataStart + item * _itemBytes;
        _stream.ReadExactly(_buffer, 0, count * _itemBytes);
        return _buffer;
    }

    [MethodImpl(AggressiveInlining)]
    private double Number(ReadOnlySpan<byte> bytes) => IsWhole ? Whole(bytes[.._itemBytes])
        : _itemBytes == sizeof(double)
            ? _isBigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes)
            : _isBigEndian ? BinaryPrimitives.ReadSingleBigEndian(bytes) : BinaryPrimitives.ReadSingleLittleEndian(bytes);

    private double Whole(ReadOnlySpan<byte> bytes)
    {
        ulong bits = 0;
        for (int k = 0; k < bytes.Length; k++)
        {
            bits = bits << 8 | bytes[_isBigEndian ? k : bytes.Length - 1 - k];
        }

        int unused = 64 - 8 * bytes.Length;
        return _kind == 'u' ? (double)bits : (long)(bits << unused) >> unused;
    }
}
