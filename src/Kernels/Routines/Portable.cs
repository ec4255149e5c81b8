namespace CurveSwarm.Kernels;

/// <summary>
/// The kernels' own elementary functions, on one number. Those of <see cref="Math"/> come from the C library, whose last bits
/// differ from one system to another, and a search would then take another path.
/// </summary>
internal static class Portable
{
    private static readonly Formula Logarithm = Of(Term.Log), Exponential = Of(Term.Exp);

    public static double Log(double x) => Run(Logarithm, x);

    /// <summary>For a positive base. It is a few units in the last place from exact.</summary>
    public static double Pow(double x, double y) => Run(Exponential, y * Log(x));

    private static Formula Of(Func<Term, Term> function) => new([function(Term.Variable(0))]);

    private static double Run(Formula formula, double x)
    {
        Span<double> result = [0];
        formula.Run([x], result);
        return result[0];
    }
}
