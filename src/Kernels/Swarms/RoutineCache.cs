using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>
/// The routines of the steps seen so far. Every run of an optimizer records the same steps again, and recognising one is far
/// quicker than lowering it, which matters to a run of a millisecond. Safe to call from any thread.
/// </summary>
internal static class RoutineCache
{
    private const int MostKept = 512;

    private static readonly Dictionary<List<long>, Routine> Kept = new(EqualityComparer<List<long>>.Create(
        (a, b) => CollectionsMarshal.AsSpan(a).SequenceEqual(CollectionsMarshal.AsSpan(b)),
        key =>
        {
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(key)));
            return hash.ToHashCode();
        }));

    /// <summary>The arguments are those of <see cref="Routine.Of"/>, for terms with no tables and at most one loop.</summary>
    public static Routine Of(Output[] outputs, Precision precision, int parameters, long streams)
    {
        List<long> key = [(long)precision, parameters, streams];
        var numbers = new Dictionary<Term, int>(Term.Identity);
        foreach (Output output in outputs)
        {
            int value = Describe(output.Value, key, numbers);
            key.AddRange(-1, output.Binding, value);
        }

        lock (Kept)
        {
            if (!Kept.TryGetValue(key, out Routine? routine))
            {
                if (Kept.Count == MostKept)
                {
                    Kept.Clear();
                }

                routine = Routine.Of(outputs, new Lowering(precision), parameters, streams);
                Kept.Add(key, routine);
            }

            return routine;
        }
    }

    /// <summary>Adds a term to the key after its operands, unless it is there, and returns its number.</summary>
    private static int Describe(Term term, List<long> key, Dictionary<Term, int> numbers)
    {
        if (numbers.TryGetValue(term, out int number))
        {
            return number;
        }

        // There are at most four operands, and a step has far fewer than 2^16 terms.
        long operands = 0;
        foreach (Term operand in term.Operands)
        {
            operands = operands << 16 | (ushort)Describe(operand, key, numbers);
        }

        key.Add((long)term.Operation | (long)term.Binding << 8 | (long)term.Index << 16 | (long)(term.Loop?.Count ?? 0) << 32);
        key.Add(term.IsConstant ? BitConverter.DoubleToInt64Bits(term.Constant) : operands);
        numbers.Add(term, numbers.Count);
        return numbers.Count - 1;
    }
}
