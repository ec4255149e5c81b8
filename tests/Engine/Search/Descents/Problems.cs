using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Tests;

/// <summary>Functions for the tests of descents, as formulas and as plain functions.</summary>
internal static class Problems
{
    public static BatchEvaluator Formula(int variables, Func<IReadOnlyList<Term>, Term> fitness, int threads = 1) =>
        BatchEvaluator.Create(FitnessKernel.Of(variables, fitness), new() { Backend = Backend.Simd, Threads = threads });

    /// <summary>The same numbers, from a function that hides its formula.</summary>
    public static Objective Hidden(BatchEvaluator formula) => x => formula.Score(x.ToArray())[0];

    public static SearchResult Minimize(bool isFormula, Func<IReadOnlyList<Term>, Term> fitness, Box box, SearchOptions options)
    {
        using BatchEvaluator formula = Formula(box.Variables, fitness);
        return Minimizer.Minimize(isFormula ? formula : new BatchFunction(formula.Evaluate), box, options);
    }

    public static Term Bowl(IReadOnlyList<Term> x) => Sum(x.Count, j => Pow(x[j] - 0.3 * j, 2));

    public static Term Rosenbrock(IReadOnlyList<Term> x) =>
        Sum(x.Count - 1, j => 100 * Pow(x[j + 1] - x[j] * x[j], 2) + Pow(1 - x[j], 2));

    /// <summary>It has four minima, all 0.</summary>
    public static Term Himmelblau(IReadOnlyList<Term> x) => Pow(x[0] * x[0] + x[1] - 11, 2) + Pow(x[0] + x[1] * x[1] - 7, 2);

    public static Term LennardJones(IReadOnlyList<Term> x) => Sum(x.Count / 3, i => Sum(i, k =>
    {
        Term sixth = Pow(1 / Sum(3, axis => Pow(x[3 * i + axis] - x[3 * k + axis], 2)), 3);
        return 4 * sixth * (sixth - 1);
    }));
}
