namespace CurveSwarm.Kernels;

/// <summary>Rough counts of a graph's operations, by which the passes choose between a loop and written-out code.</summary>
internal static class Cost
{
    private const int OperationsOfAFunction = 25;

    /// <summary>Roughly how many a term adds to its operands'.</summary>
    public static int Operations(Term term) => term.IsConstant ? 0 : term.Operation.IsFunction() ? OperationsOfAFunction : 1;

    /// <summary>Those that are written.</summary>
    public static long Code(IEnumerable<Term> graph) => graph.Sum(term => (long)Arithmetic(term));

    /// <summary>Those that are executed. A loop whose length is an argument counts once.</summary>
    public static double Work(IEnumerable<Term> graph) =>
        graph.Sum(term => term.OpenLoops.Aggregate((double)Arithmetic(term), (work, loop) => work * (loop.Count ?? 1)));

    private static int Arithmetic(Term term) => term.Operands.Length == 0 ? 0 : Operations(term);
}
