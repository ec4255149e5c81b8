namespace CurveSwarm.Search;

/// <summary>All that the programs of a descent depend on.</summary>
/// <param name="Variables">D.</param>
/// <param name="IsExact">Whether slopes are derivatives of a formula, and not differences.</param>
/// <param name="IsSumOfSquares">Whether Gauss and Newton's matrix comes with them.</param>
/// <param name="Epsilon">The relative rounding of the objective.</param>
/// <param name="Inequalities">How many of the constraints, which come first, are inequalities.</param>
/// <param name="Equalities">How many follow.</param>
/// <param name="EqualityTolerance">How far from 0 those may be.</param>
/// <param name="FinishesAll">Whether even a descent that cannot be the best goes on to its minimum.</param>
/// <param name="IsLone">
/// Whether each lane has a problem of its own, and so no box to take scales from and no other minimum to beat. It ends as soon
/// as its steps are small, and its owner judges the end.
/// </param>
internal readonly record struct DescentShape(
    int Variables,
    bool IsExact,
    bool IsSumOfSquares,
    double Epsilon,
    int Inequalities,
    int Equalities,
    double EqualityTolerance,
    bool FinishesAll,
    bool IsLone = false)
{
    // Up to here a whole matrix is factorised in registers, and up to the second it costs little more than a few pairs do.
    private const int MostForSquares = 12, MostForMatrix = 40;

    public int Constraints => Inequalities + Equalities;

    public ICurvature Curvature => IsSumOfSquares ? new GaussNewton(Variables)
        : Variables <= MostForMatrix ? new FullBfgs(Variables, areRefusalsCheap: !IsExact && Constraints == 0)
        : new LimitedBfgs(Variables);

    /// <summary>About how many numbers a lane keeps.</summary>
    public long Numbers => Curvature.Columns + SlopeColumns + (5L + 2 * Curvature.Pairs + Constraints) * Variables;

    public int SlopeColumns => IsSumOfSquares ? SumOfSquares.Columns(Variables) : Variables;

    /// <summary>What leads it, in the words of a checkpoint. The sizes of its arrays depend on that.</summary>
    public string Slopes =>
        IsSumOfSquares ? "the derivatives of a sum of squares" : IsExact ? "the derivatives of a formula" : "differences";

    /// <summary>Values that differ by this share may do so by rounding.</summary>
    public double Noise => 8 * Epsilon;

    /// <summary>Two values that differ by less than this share are taken for the same minimum.</summary>
    public double Sameness => Math.Max(Constraints > 0 ? 1e-8 : 1e-12, 64 * Epsilon);

    /// <summary>Whether a value is below another, or the same.</summary>
    public bool IsAsLow(double value, double other) => value <= other + Sameness * Math.Abs(other);

    /// <summary>The opposite, in a step: whether a value is really below another.</summary>
    public Condition IsLower(Term value, Term other) => value + Sameness * Term.Abs(value) < other;

    /// <summary>A factor that lets a gradient of some size be squared. It is 1 unless the size is vast or minute.</summary>
    public Term FactorFor(Term size)
    {
        double most = Epsilon > EpsilonOf(Precision.Double) ? 1e10 : 1e100;
        return Term.Select(size > 0 & size < double.PositiveInfinity, Term.Clamp(size, 1 / most, most) / size, 1);
    }

    /// <summary>For lanes that each minimise a sum of squares of their own.</summary>
    public static DescentShape OfLoneSquares(int variables, Precision precision) =>
        new(variables, IsExact: true, IsSumOfSquares: true, EpsilonOf(precision), 0, 0, 0, FinishesAll: true, IsLone: true);

    public static double EpsilonOf(Precision? precision) => Math.ScaleB(1, precision == Precision.Single ? -23 : -52);

    public static DescentShape Of(Box box, SearchOptions options)
    {
        bool IsFormula(IBatchObjective? function) => (function as BatchEvaluator)?.Variables == box.Variables;
        bool isExact = IsFormula(options.Formula) && ConstraintSet.Batches(options).All(IsFormula);
        bool mayBeSquares = isExact && !options.HasConstraints && box.Variables <= MostForSquares;
        return new(
            box.Variables,
            isExact,
            mayBeSquares && options.Formula!.Kernel.Routines.IsSumOfSquares,
            EpsilonOf(options.Formula?.Precision),
            options.InequalityCount,
            options.EqualityCount,
            options.EqualityTolerance,
            options.Minima > 0);
    }
}
