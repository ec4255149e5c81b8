using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace CurveSwarm.Python;

/// <summary>
/// Something that Python sent, with its name there, so that a value of the wrong kind is refused in the user's own terms. An
/// array is still in Python's memory, which lasts as long as the job.
/// </summary>
internal sealed unsafe class Value
{
    private readonly object? _content;

    private Value(string name, object? content) => (Name, _content) = (name, content);

    public string Name { get; }

    public bool IsNone => _content is null;

    /// <summary>Null for None, as in <c>arguments["threads"].OrNull?.Int()</c>.</summary>
    public Value? OrNull => IsNone ? null : this;

    /// <summary>The length of an array along each axis.</summary>
    public int[] Shape => As<Numbers>("an array").Shape;

    public IReadOnlyList<Value> Items => As<Value[]>("a list");

    public IReadOnlyDictionary<string, Value> Members => As<Dictionary<string, Value>>("a dictionary");

    /// <summary>A member of a dictionary. One that is absent is None.</summary>
    public Value this[string name] => Members.GetValueOrDefault(name) ?? new(name, null);

    public Value this[int index] => Items[index];

    public static (string Name, Value Arguments) DecodeCall(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        return (Read(reader, "the call").Text(), Read(reader, "its arguments"));
    }

    /// <summary>The rows of a matrix, one after another.</summary>
    public static Span<double> Flat(double[,] matrix) =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(matrix)), matrix.Length);

    /// <summary>IlgpuCpu becomes ilgpu-cpu.</summary>
    public static string Hyphenated(string name) =>
        string.Concat(name.Select(letter => char.IsUpper(letter) ? $"-{letter}" : $"{letter}"))[1..].ToLowerInvariant();

    public bool Bool() => _content is long number ? number != 0 : As<bool>("True or False");

    public double Number() => _content is long number ? number : As<double>("a number");

    /// <summary>It may be written as a float, as in 1e6.</summary>
    public long Long() => _content is double number && double.IsInteger(number) && Math.Abs(number) < long.MaxValue
        ? (long)number
        : As<long>("a whole number");

    public int Int() => Long() is >= int.MinValue and <= int.MaxValue and long number
        ? (int)number
        : throw new ArgumentException($"{Name} is out of range: {Long()}.");

    public string Text() => As<string>("a string");

    public bool IsText => _content is string;

    public MemoryStream Bytes() => new(As<byte[]>("bytes"), writable: false);

    /// <summary>A member of an enum, by its name in any case and with any hyphens or underscores.</summary>
    public T Choice<T>()
        where T : struct, Enum
    {
        // The parser would also take numbers and lists.
        string name = Text().Replace("-", "").Replace("_", "");
        return Enum.TryParse(name, ignoreCase: true, out T choice)
            && name.Equals(Enum.GetName(choice), StringComparison.OrdinalIgnoreCase)
            ? choice
            : throw new ArgumentException(
                $"{Name} must be one of {string.Join(", ", Enum.GetNames<T>().Select(Hyphenated))}, not '{Text()}'.");
    }

    /// <summary>An array of any shape, in place. Write only to one that was made for the results.</summary>
    public Span<double> Span()
    {
        Numbers numbers = As<Numbers>("an array");
        long count = numbers.Shape.Aggregate(1L, (product, length) => product * length);
        return count <= Array.MaxLength
            ? new((void*)numbers.Address, (int)count)
            : throw new ArgumentException($"{Name} has {count} numbers, which is past the limit of {Array.MaxLength}.");
    }

    /// <summary>A copy of an array of one dimension.</summary>
    public double[] Vector() => Shape.Length == 1 ? [.. Span()] : throw WrongRank("one dimension");

    /// <summary>A copy of an array of two dimensions, in any spare matrix that has its shape.</summary>
    public double[,] Matrix(double[,]? spare = null)
    {
        double[,] matrix = Shape is not [int rows, int columns] ? throw WrongRank("two dimensions")
            : spare?.GetLength(0) == rows && spare.GetLength(1) == columns ? spare
            : new double[rows, columns];
        Span().CopyTo(Flat(matrix));
        return matrix;
    }

    private static Value Read(BinaryReader reader, string name)
    {
        char tag = (char)reader.ReadByte();
        long word = reader.ReadInt64();
        return new(name, tag switch
        {
            'n' => null,
            'b' => word != 0,
            'i' => word,
            'f' => BitConverter.Int64BitsToDouble(word),
            's' => Encoding.UTF8.GetString(reader.ReadBytes((int)word)),
            'y' => reader.ReadBytes((int)word),
            'a' => ReadArray(reader, name, (int)word),
            'l' => ReadList(reader, name, (int)word),
            _ => ReadDictionary(reader, (int)word),
        });
    }

    private static Numbers ReadArray(BinaryReader reader, string name, int rank)
    {
        int[] shape = new int[rank];
        for (int axis = 0; axis < rank; axis++)
        {
            long length = reader.ReadInt64();
            shape[axis] = length <= Array.MaxLength ? (int)length : throw new ArgumentException($"{name} is too long.");
        }

        return new(shape, reader.ReadInt64());
    }

    private static Value[] ReadList(BinaryReader reader, string name, int count)
    {
        var items = new Value[count];
        for (int index = 0; index < count; index++)
        {
            items[index] = Read(reader, name);
        }

        return items;
    }

    private static Dictionary<string, Value> ReadDictionary(BinaryReader reader, int count)
    {
        Dictionary<string, Value> members = [];
        for (int index = 0; index < count; index++)
        {
            string name = Read(reader, "a key").Text();
            members[name] = Read(reader, name);
        }

        return members;
    }

    private T As<T>(string kind) => _content is T content ? content : throw new InvalidCastException($"{Name} must be {kind}.");

    private ArgumentException WrongRank(string rank) => new($"{Name} must have {rank}, not {Shape.Length}.");

    private sealed record Numbers(int[] Shape, long Address);
}
