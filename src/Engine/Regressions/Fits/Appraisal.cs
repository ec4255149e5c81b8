using CurveSwarm.Search;
using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.DescentMemory;

namespace CurveSwarm.Regressions;

/// <summary>What the Jacobian J says of the end of a descent, in the columns of a lane or in an array.</summary>
internal readonly struct Appraisal(double[] numbers, int parameters)
{
    /// <summary>Up to so many parameters, each lane makes its own, from the normal equations that it has.</summary>
    public const int MostInALane = 24;

    public double[] Numbers => numbers;

    /// <summary>What one more step with no damping would gain, or +∞ if the equations are too ill conditioned to say.</summary>
    public ref double Gain => ref numbers[0];

    /// <summary>Where that step leads.</summary>
    public Span<double> Point => numbers.AsSpan(1, parameters);

    /// <summary>The diagonal of JᵀJ.</summary>
    public Span<double> Squares => numbers.AsSpan(1 + parameters, parameters);

    /// <summary>Column after column, the upper triangle F whose F Fᵀ is the inverse of JᵀJ.</summary>
    public Span<double> Factor => numbers.AsSpan(1 + 2 * parameters);

    public static int Columns(int parameters) => 1 + 2 * parameters + parameters * (parameters + 1) / 2;

    public static Appraisal Blank(int parameters) => new(new double[Columns(parameters)], parameters);

    /// <summary>The program that writes it to the array after a descent's own.</summary>
    public static void Record(LaneCode code, DescentShape shape)
    {
        // Rounding is magnified by the inverse of a pivot's share of its diagonal entry.
        double leastShare = shape.Epsilon > DescentShape.EpsilonOf(Precision.Double) ? 1e-3 : 1e-6;
        int[] all = [.. Enumerable.Range(0, shape.Variables)];
        Term Normal(int i, int j) => GaussNewton.Kept(shape.Variables, i, j) / 2;
        LdlFactors Factorise(Term[] isIn)
        {
            var matrix = new Term[all.Length, all.Length];
            foreach ((int i, int j) in all.SelectMany(i => all[..(i + 1)], (i, j) => (i, j)))
            {
                matrix[i, j] = Select(isIn[i] * isIn[j] == 1, Normal(i, j), 0);
            }

            return new(matrix);
        }

        Term[] x = Array.ConvertAll(all, j => At(DescentArray.Points, j));
        Term[] g = Array.ConvertAll(all, j => At(DescentArray.Gradient, j) / 2);
        Term[] isFree = Array.ConvertAll(all, Scale);
        Term[] moves = Array.ConvertAll(all, j => Select(g[j] == 0 & (x[j] == Low(j) | x[j] == High(j)), 0, isFree[j]));
        Term[] step = Factorise(moves).Solve(g);
        LdlFactors whole = Factorise(isFree);
        Term gain = all.Aggregate(Sum(all.Length, j => g[j] * step[j]), (soFar, j) =>
            Select(isFree[j] == 0 | whole.Pivot(j) > leastShare * Normal(j, j), soFar, double.PositiveInfinity));
        Term[] outputs =
        [
            gain, .. all.Select(j => Clamp(x[j] - step[j], Low(j), High(j))), .. all.Select(j => Normal(j, j)),
            .. all.SelectMany(whole.InverseRoot),
        ];
        foreach ((int column, Term value) in outputs.Index())
        {
            code.Set(At(DescentArray.Change + 1, column), value);
        }
    }
}
