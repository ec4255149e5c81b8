namespace CurveSwarm.Search;

/// <summary>A population whose variables have names.</summary>
/// <typeparam name="TName">The names. If the population is saved, their order is part of the checkpoint format.</typeparam>
internal readonly record struct Fields<TName>(Population Numbers)
    where TName : struct, Enum
{
    public static int Count { get; } = Enum.GetNames<TName>().Length;

    public Column this[TName name] => new(Numbers, Unsafe.BitCast<TName, int>(name));

    /// <summary>One number, in host memory.</summary>
    public ref double this[TName name, int individual] => ref this[name].Span[individual];
}
