using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.OtherCpus;

/// <summary>Formulas as a user would write them, and the errors of a curve. Their numbers need no C library.</summary>
internal static class Formulas
{
    private static readonly double[,] Table = NewTable(rows: 1003);

    private static readonly CurvePath Arch = new(
    [
        Segment.Bezier(new Vec3(0, 0), new(1, 3), new(3, 4), new(5, 4)),
        Segment.Bezier(new Vec3(5, 4), new(8, 4), new(9, 1), new(11, 2)),
    ]);

    public static FitnessKernel Rosenbrock { get; } =
        FitnessKernel.Of(11, x => Sum(x.Count - 1, j => 100 * Pow(x[j + 1] - x[j] * x[j], 2) + Pow(1 - x[j], 2)));

    public static FitnessKernel Elementary { get; } = FitnessKernel.Of(9, x =>
        Exp(x[0]) * Sin(40 * x[1]) + Log(Abs(x[2]) + 1e-3) * Cos(x[3]) + Pow(Abs(x[4]), x[5])
        + Atan2(x[6], x[7]) / Sqrt(1 + x[8] * x[8]) + Select(x[0] < x[1], Tanh(x[8]), Floor(3 * x[2])));

    public static (string Name, FitnessKernel Kernel)[] All { get; } =
    [
        ("rosenbrock", Rosenbrock),
        ("elementary", Elementary),
        ("special", FitnessKernel.Of(3, x => Tan(x[0]) + Asin(x[1]) * Acos(x[2]) + Atan(x[0]) * Sinh(x[1]) / Cosh(x[2])
            + Log10(2 + x[0]) * Log1p(x[1]) + Expm1(x[2]) * Erf(x[0]) + Erfc(x[1]) * Lgamma(3 * x[2])
            + Voigt(x[0], 0.3, Abs(x[1])))),
        ("sum of rows", FitnessKernel.Of(3, x => SumRows(Table, row => Pow(Residual(x, row), 2)))),
        ("max of rows", FitnessKernel.Of(3, x => MaxRows(Table, row => Abs(Residual(x, row))))),
        ("squared error", CurveError(Metric.Squared, Splits.Free)),
        ("max error", CurveError(Metric.Max, Splits.ArcLength)),
    ];

    private static Term Residual(IReadOnlyList<Term> x, IReadOnlyList<Term> row) => x[0] * Exp(x[1] * row[0]) + x[2] - row[1];

    private static FitnessKernel CurveError(Metric metric, Splits splits) =>
        new FitObjective(Arch, new() { Degree = 4, Metric = metric, Splits = splits }).Kernel;

    private static double[,] NewTable(int rows)
    {
        var random = new Random(1);
        double[,] table = new double[rows, 2];
        for (int i = 0; i < rows; i++)
        {
            table[i, 0] = (double)i / rows;
            table[i, 1] = random.NextDouble();
        }

        return table;
    }
}
