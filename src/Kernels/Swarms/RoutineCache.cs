using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>
/// The routines of the steps seen so far. Every run of an optimizer records the same steps again, and recognising one is far
/// quicker than lowering it, which matters to a run of a millisecond. Safe to call from any thread.
/// </summary>
internal static class RoutineCache
{
    private static readonly CodeCache<Routine> Kept = new();

    /// <summary>The routine that a key stands for, which is not even recorded again.</summary>
    public static Routine Of<TKey>(TKey key, Func<TKey, Routine> make)
        where TKey : notnull => Kept.Get(key, () => make(key));

    /// <summary>The routine that stores some outputs, and takes so many parameters.</summary>
    public static Routine Of(Output[] outputs, Precision precision, int parameters)
    {
        Routine Lower() => Routine.Of(outputs, new Lowering(precision) { Parameters = parameters });
        List<long> key = [(long)precision, parameters];
        return TryDescribe(outputs, key) ? Kept.Get(new ArrayKey<long>([.. key]), Lower) : Lower();
    }

    /// <summary>
    /// Adds every field of every term to a key. A routine belongs to its own tables and arguments, so one with any is not kept.
    /// </summary>
    private static bool TryDescribe(Output[] outputs, List<long> key)
    {
        var numbers = new Dictionary<Term, int>(Term.Identity);
        List<Loop?> loops = [null];
        foreach (Term term in Term.Reach(Array.ConvertAll(outputs, output => output.Value)))
        {
            if (term.Operation == Operation.Argument || term.Loop is { Table: not null } or { Parent: not null })
            {
                return false;
            }

            if (!loops.Contains(term.Loop))
            {
                loops.Add(term.Loop);
            }

            key.AddRange((long)term.Operation, term.Index, term.Binding, term.ColumnStep, term.Operands.Length);
            key.AddRange(BitConverter.DoubleToInt64Bits(term.Constant), loops.IndexOf(term.Loop), term.Loop?.Count ?? 0);
            key.AddRange(MemoryMarshal.Cast<double, long>(term.Factors));
            foreach (Term operand in term.Operands)
            {
                key.Add(numbers[operand]);
            }

            numbers.Add(term, numbers.Count);
        }

        foreach (Output output in outputs)
        {
            key.AddRange(-1, output.Binding, output.Column, numbers[output.Value]);
        }

        return true;
    }
}
