namespace CurveSwarm.Tests;

/// <summary>
/// The accuracy that <see cref="Term"/> states for functions that the runtime lacks, or may have less exactly than we do.
/// </summary>
public sealed class FurtherFunctionTests
{
    private const int Samples = 1000;
    private const double Infinity = double.PositiveInfinity, NaN = double.NaN;

    private static readonly Dictionary<string, (Func<Term, Term> Term, Func<double, BigReal> Oracle)> Functions = new()
    {
        ["tan"] = (Term.Tan, FunctionOracle.Tan),
        ["asin"] = (Term.Asin, FunctionOracle.Asin),
        ["acos"] = (Term.Acos, FunctionOracle.Acos),
        ["atan"] = (Term.Atan, x => FunctionOracle.Atan(x)),
        ["sinh"] = (Term.Sinh, FunctionOracle.Sinh),
        ["cosh"] = (Term.Cosh, FunctionOracle.Cosh),
        ["log10"] = (Term.Log10, FunctionOracle.Log10),
        ["log1p"] = (Term.Log1p, FunctionOracle.Log1p),
        ["expm1"] = (Term.Expm1, FunctionOracle.Expm1),
        ["erf"] = (Term.Erf, FunctionOracle.Erf),
        ["erfc"] = (Term.Erfc, FunctionOracle.Erfc),
        ["lgamma"] = (Term.Lgamma, FunctionOracle.Lgamma),
    };

    /// <summary>Results that are exact, once rounded to the precision.</summary>
    private static readonly Dictionary<string, (double At, double Is)[]> Edges = new()
    {
        ["tan"] = Odd((0, 0), (Infinity, NaN)),
        ["asin"] = Odd((0, 0), (1, Math.PI / 2), (1.0000002, NaN), (1e30, NaN), (Infinity, NaN)),
        ["acos"] = [(1, 0), (-1, Math.PI), .. Even((0, Math.PI / 2), (1.0000002, NaN), (1e30, NaN), (Infinity, NaN))],
        ["atan"] = Odd((0, 0), (1, Math.PI / 4), (1e38, Math.PI / 2), (Infinity, Math.PI / 2)),
        ["sinh"] = Odd((0, 0), (711, Infinity), (1e30, Infinity), (Infinity, Infinity)),
        ["cosh"] = Even((0, 1), (1e-10, 1), (711, Infinity), (1e30, Infinity), (Infinity, Infinity)),
        ["log10"] = [(1, 0), (-1, NaN), (-Infinity, NaN), (Infinity, Infinity), .. Even((0, -Infinity))],
        ["log1p"] = [(-1, -Infinity), (-1.0000002, NaN), (-Infinity, NaN), (Infinity, Infinity), .. Odd((0, 0))],
        ["expm1"] = [(-800, -1), (-Infinity, -1), (710, Infinity), (1e30, Infinity), (Infinity, Infinity), .. Odd((0, 0))],
        ["erf"] = Odd((0, 0), (6, 1), (1e30, 1), (Infinity, 1)),
        ["erfc"] = [(28, 0), (1e30, 0), (Infinity, 0), (-6, 2), (-Infinity, 2), .. Even((0, 1))],
        ["lgamma"] = [(1, 0), (2, 0), .. new[] { 0, -0.0, -1, -2, -1e30, -Infinity, Infinity }.Select(x => (x, Infinity))],
    };

    public static TheoryData<string, Precision> Cases =>
        new MatrixTheoryData<string, Precision>(Functions.Keys, Enum.GetValues<Precision>());

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_function_is_within_2_ulp_over_its_range(string name, Precision precision)
    {
        var random = new Random(1);
        AssertWithin2Ulp(name, precision, [.. Enumerable.Range(0, Samples).Select(_ => Argument(name, precision, random))]);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_function_is_exact_at_zeros_infinities_and_the_edges_of_its_domain(string name, Precision precision)
    {
        (double At, double Is)[] edges = [(NaN, NaN), .. Edges[name]];

        // As text, −0 differs from 0, and every NaN is alike.
        Assert.Equal(
            edges.Select(edge => $"{Rounded(edge.Is, precision)}"),
            RawResults.Of(Functions[name].Term, edges.Select(edge => edge.At), precision).Select(result => $"{result}"));
    }

    [Theory]
    [InlineData("sinh", 710.4758600739439, 89.41598)]
    [InlineData("cosh", 710.4758600739439, 89.41598)]
    [InlineData("expm1", 709.782712893384, 88.72283)]
    [InlineData("lgamma", 2.55998e305, 4.085e36)]
    public void A_function_overflows_only_where_its_result_does(string name, double lastDouble, double lastSingle)
    {
        AssertWithin2Ulp(name, Precision.Double, [lastDouble, Math.BitIncrement(lastDouble), 1.00001 * lastDouble]);
        AssertWithin2Ulp(name, Precision.Single, [lastSingle, MathF.BitIncrement((float)lastSingle), 1.00001 * lastSingle]);
    }

    [Theory]
    [InlineData(Precision.Double, 307)]
    [InlineData(Precision.Single, 37)]
    public void Log10_is_exact_at_powers_of_ten(Precision precision, int decades)
    {
        double[] powers = [.. Enumerable.Range(-decades, 2 * decades + 2).Select(k => (double)k)];
        Assert.Equal(powers, RawResults.Of(Term.Log10, powers.Select(k => double.Parse($"1e{k}")), precision));
    }

    [Theory]
    [InlineData(Precision.Double, 308)]
    [InlineData(Precision.Single, 38)]
    public void Tan_stays_finite_beyond_its_range(Precision precision, int decades)
    {
        IEnumerable<double> far = Enumerable.Range(0, 10 * decades).Select(k => Math.Pow(10, k / 10.0));
        Assert.All(RawResults.Of(Term.Tan, far, precision), result => Assert.True(double.IsFinite(result)));
    }

    private static void AssertWithin2Ulp(string name, Precision precision, double[] arguments)
    {
        (int fractionBits, int leastExponent) = precision == Precision.Double ? (52, -1022) : (23, -126);
        double[] rounded = [.. arguments.Select(x => Rounded(x, precision))];
        foreach ((double x, double actual) in rounded.Zip(RawResults.Of(Functions[name].Term, rounded, precision)))
        {
            BigReal expected = Functions[name].Oracle(x);
            double nearest = Rounded(expected.ToDouble(), precision);
            if (!double.IsFinite(nearest) || !double.IsFinite(actual))
            {
                Assert.True(actual == nearest, $"{name}({x:R}) is {actual}, not {nearest}.");
                continue;
            }

            bool isAmongZeros = name == "lgamma" && x < -2;
            int exponent = Math.Max(Math.ILogB(nearest), isAmongZeros ? 0 : leastExponent);
            double ulp = (actual - expected).Abs().Scaled(fractionBits - exponent).ToDouble();
            Assert.True(ulp <= 2, $"{name}({x:R}) is {ulp} ulp out.");
        }
    }

    private static double Argument(string name, Precision precision, Random random)
    {
        bool isDouble = precision == Precision.Double;
        double Either(params double[] choices) => choices[random.Next(choices.Length)];
        double Signed(double size) => Either(size, -size);
        double Decades(double from, double to) => Math.Pow(10, random.Between(from, to));
        double Near(double x) => x + Signed(Decades(isDouble ? -14 : -5, -0.5));
        double tiny = Decades(isDouble ? -323 : -44, 0), huge = Decades(0, isDouble ? 308 : 38), farthest = isDouble ? 1e9 : 1e4;
        double plain = Either(tiny, Decades(-9, 0), random.Between(0, 1), random.Between(0, 3), random.Between(0, 7));
        double size = Either(plain, plain, huge);
        return name switch
        {
            "tan" => Signed(Either(plain, random.Between(0, farthest), random.Next((int)(farthest / 2)) * Math.PI / 2)),
            "asin" or "acos" => Signed(Either(tiny, random.Between(0, 1), random.Between(0.5, 1), 1 - Decades(-16, 0))),
            "sinh" or "cosh" or "expm1" => Signed(Either(plain, plain, random.Between(0, isDouble ? 712 : 90))),
            "log10" => Either(size, Near(1)),
            "log1p" => Either(size, size, -tiny, -random.Between(0, 1), Decades(-7, 0) - 1),
            "erfc" => Either(Signed(size), random.Between(0, isDouble ? 28 : 11)),
            "lgamma" => Either(size, Near(1), Near(2), -plain, Near(-random.Next(25)), Near(0.5 - Math.Floor(Decades(0, 6)))),
            _ => Signed(size),
        };
    }

    private static double Rounded(double x, Precision precision) => precision == Precision.Double ? x : (float)x;

    private static (double At, double Is)[] Odd(params (double At, double Is)[] edges) =>
        [.. edges, .. edges.Select(edge => (-edge.At, -edge.Is))];

    private static (double At, double Is)[] Even(params (double At, double Is)[] edges) =>
        [.. edges, .. edges.Select(edge => (-edge.At, edge.Is))];
}
