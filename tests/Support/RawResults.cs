namespace CurveSwarm.Tests;

/// <summary>A function's own results in either precision. A plain score would hide NaN, −∞ and −0.</summary>
internal static class RawResults
{
    public static double[] Of(Func<Term, Term> function, IEnumerable<double> arguments, Precision precision) =>
        Of(x => function(x[0]), [.. arguments.Select(x => new[] { x })], precision);

    public static double[] Of(Func<Term[], Term> function, double[][] arguments, Precision precision)
    {
        // Each argument goes in as a quotient of finite numbers.
        static double[] AsQuotient(double x) => double.IsFinite(x) ? [x, 1] : [double.IsNaN(x) ? 0 : Math.Sign(x), 0];
        double[] rows = [.. arguments.SelectMany(row => row.SelectMany(AsQuotient))];
        double[] Score(Func<Term, Term> view) => Evaluators.Score(
            FitnessKernel.Of(2 * arguments[0].Length, x => view(function([.. x.Chunk(2).Select(pair => pair[0] / pair[1])]))),
            rows,
            precision);

        static Term SignOrNaN(Term result) => Term.Select(Term.IsNaN(result), result, Term.Apply(Operation.CopySign, 1, result));
        static double Restore(double score, double sign) => double.IsFinite(sign) ? Math.CopySign(score, sign) : double.NaN;
        return [.. Score(result => result).Zip(Score(SignOrNaN), Restore)];
    }
}
