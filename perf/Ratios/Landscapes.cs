using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Perf;

/// <summary>Standard objectives, written as a user would write them.</summary>
internal static class Landscapes
{
    public static FitnessKernel Rosenbrock(int variables) =>
        FitnessKernel.Of(variables, x => Sum(x.Count - 1, j => Valley(x, j)));

    /// <summary>The same with <c>+=</c>, in which the compiler must find the sum.</summary>
    public static FitnessKernel RosenbrockAsChain(int variables) => FitnessKernel.Of(variables, x =>
    {
        Term sum = 0;
        for (int j = 0; j < x.Count - 1; j++)
        {
            sum += Valley(x, j);
        }

        return sum;
    });

    public static FitnessKernel Rastrigin(int variables) =>
        FitnessKernel.Of(variables, x => Sum(x.Count, j => x[j] * x[j] + 10 - 10 * Cos(2 * Math.PI * x[j])));

    public static FitnessKernel Ackley(int variables) => FitnessKernel.Of(variables, x =>
        20 + Math.E
        - 20 * Exp(-0.2 * Sqrt(Sum(x.Count, j => x[j] * x[j]) / x.Count))
        - Exp(Sum(x.Count, j => Cos(2 * Math.PI * x[j])) / x.Count));

    /// <summary>The energy of a cluster, with three coordinates for each atom.</summary>
    public static FitnessKernel LennardJones(int atoms) => FitnessKernel.Of(3 * atoms, x => OverPairs([.. x.Chunk(3)], Well));

    /// <summary>The same with C# loops and one running total.</summary>
    public static FitnessKernel LennardJonesAsChain(int atoms) => FitnessKernel.Of(3 * atoms, x =>
    {
        Term[][] points = [.. x.Chunk(3)];
        Term energy = 0;
        for (int i = 0; i < atoms; i++)
        {
            for (int j = i + 1; j < atoms; j++)
            {
                energy += Well(SquaredDistance(points[i], points[j]));
            }
        }

        return energy;
    });

    /// <summary>The energy of unit charges on a sphere. Each has a polar angle and then an azimuth.</summary>
    public static FitnessKernel Thomson(int charges) => FitnessKernel.Of(2 * charges, x => OverPairs(
        [.. x.Chunk(2).Select(angles => OnSphere(angles[0], angles[1]))], square => 1 / Sqrt(square)));

    private static Term Valley(IReadOnlyList<Term> x, int j) => 100 * Pow(x[j + 1] - x[j] * x[j], 2) + Pow(1 - x[j], 2);

    private static Term Well(Term squaredDistance)
    {
        Term sixth = Pow(1 / squaredDistance, 3);
        return 4 * sixth * (sixth - 1);
    }

    private static Term SquaredDistance(Term[] a, Term[] b) => Sum(3, axis => Pow(a[axis] - b[axis], 2));

    private static Term[] OnSphere(Term polar, Term azimuth) =>
        [Sin(polar) * Cos(azimuth), Sin(polar) * Sin(azimuth), Cos(polar)];

    private static Term OverPairs(Term[][] points, Func<Term, Term> ofSquaredDistance) =>
        Sum(points.Length, i => Sum(i, j => ofSquaredDistance(SquaredDistance(points[i], points[j]))));
}
