using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>A reference to an entity, such as #12.</summary>
internal sealed record StepReference(long Id);

/// <summary>An enumerated value, such as .T., without its dots.</summary>
internal sealed record StepWord(string Name);

/// <summary>
/// A type with its values: a part of an entity, or a typed value. A value is a number, a text, a list, a
/// <see cref="StepReference"/>, a <see cref="StepWord"/>, another record, or null.
/// </summary>
internal sealed record StepRecord(string Type, object?[] Values);

/// <summary>One instance of a STEP file: a single record, or for a complex instance one for each of its types.</summary>
internal sealed class StepEntity(long id, long line, StepRecord[] records, Dictionary<long, StepEntity> file)
{
    public StepRecord[] Records => records;

    /// <summary>What messages call its kind.</summary>
    public string Type => records.MaxBy(record => record.Type.Length)!.Type;

    public string Place => $"line {line}, #{id} {Words.Printable(Type)}";

    /// <summary>Its label, unless that is empty or a placeholder.</summary>
    public string? Name => (records.Length == 1 ? records[0] : Find("REPRESENTATION_ITEM"))?.Values is [string name, ..]
        && name.Trim() is not ("" or "NONE") ? name : null;

    public bool Is(string type) => Find(type) is not null;

    /// <summary>Whether the name of one of its types has one of these endings.</summary>
    public bool IsAny(string[] endings) =>
        Array.Exists(records, record => Array.Exists(endings, ending => record.Type.EndsWith(ending, StringComparison.Ordinal)));

    /// <summary>The values that a type adds. A simple instance has them after the <paramref name="inherited"/> ones.</summary>
    public StepValues Own(string type, int inherited = 1) => new(
        records.Length == 1
            ? [.. records[0].Values.Skip(inherited)]
            : Find(type)?.Values ?? throw new InputException($"it lacks {type}."),
        file);

    /// <summary>Every entity that it refers to.</summary>
    public IEnumerable<StepEntity> References => records.SelectMany(record => Within(record.Values));

    /// <summary>Adds its place to an error that has none yet.</summary>
    public T Placed<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error) when (!error.Message.StartsWith("line ", StringComparison.Ordinal))
        {
            throw error.At(Place);
        }
    }

    /// <inheritdoc cref="Placed{T}"/>
    public void Placed(Action read) => Placed(() =>
    {
        read();
        return this;
    });

    private StepRecord? Find(string type) => Array.Find(records, record => record.Type == type);

    private IEnumerable<StepEntity> Within(object?[] values) => values.SelectMany(value => value switch
    {
        StepReference reference => [new StepValues([reference], file).Entity(0)],
        object?[] list => Within(list),
        _ => [],
    });
}

/// <summary>A list of values, read by type.</summary>
internal readonly struct StepValues(object?[] values, Dictionary<long, StepEntity> file)
{
    public int Count => values.Length;

    public object? this[int index] => index < Count ? values[index] : throw new InputException("it has too few values.");

    public double Number(int index) => this[index] switch
    {
        double number => number,
        StepRecord { Values: [double number] } => number,
        _ => throw Wrong("a number"),
    };

    public int Integer(int index) =>
        Number(index) is >= 0 and <= Limits.ItemsInFile and var number && double.IsInteger(number)
            ? (int)number
            : throw Wrong("a count");

    public bool IsFalse(int index) => this[index] is StepWord { Name: "F" };

    public StepEntity Entity(int index) => this[index] is not StepReference reference ? throw Wrong("a reference")
        : file.GetValueOrDefault(reference.Id)
            ?? throw new InputException($"it refers to #{reference.Id}, which is not in the file.");

    /// <summary>Null if there is no such value or entity.</summary>
    public StepEntity? Find(int index) =>
        index < Count && values[index] is StepReference reference ? file.GetValueOrDefault(reference.Id) : null;

    public StepValues List(int index) => new(this[index] as object?[] ?? throw Wrong("a list"), file);

    public T[] Each<T>(Func<StepValues, int, T> read)
    {
        StepValues list = this;
        return [.. Enumerable.Range(0, Count).Select(index => read(list, index))];
    }

    public double[] Numbers() => Each((list, i) => list.Number(i));

    public StepEntity[] Entities() => Each((list, i) => list.Entity(i));

    private static InputException Wrong(string kind) => new($"a value that should be {kind} is not.");
}
