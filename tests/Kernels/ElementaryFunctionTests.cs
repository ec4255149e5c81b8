namespace CurveSwarm.Tests;

/// <summary>
/// The accuracy that <see cref="Term"/> states. The conformance tests show that every back end has the same bits.
/// </summary>
public sealed class ElementaryFunctionTests
{
    private const int Samples = 200_000;

    private static readonly Dictionary<string, (Func<Term, Term, Term> Term, Func<double, double, double> Runtime)> Functions =
        new()
        {
            ["exp"] = ((a, _) => Term.Exp(a), (a, _) => Math.Exp(a)),
            ["log"] = ((a, _) => Term.Log(a), (a, _) => Math.Log(a)),
            ["sin"] = ((a, _) => Term.Sin(a), (a, _) => Math.Sin(a)),
            ["cos"] = ((a, _) => Term.Cos(a), (a, _) => Math.Cos(a)),
            ["tanh"] = ((a, _) => Term.Tanh(a), (a, _) => Math.Tanh(a)),
            ["atan2"] = (Term.Atan2, Math.Atan2),
            ["pow"] = (Term.Pow, Math.Pow),
            ["pow 3"] = ((a, _) => Term.Pow(a, 3), (a, _) => Math.Pow(a, 3)),
            ["pow 4"] = ((a, _) => Term.Pow(a, 4), (a, _) => Math.Pow(a, 4)),
            ["pow 23"] = ((a, _) => Term.Pow(a, 23), (a, _) => Math.Pow(a, 23)),
            ["pow -6"] = ((a, _) => Term.Pow(a, -6), (a, _) => Math.Pow(a, -6)),
            ["pow of 10"] = ((a, _) => Term.Pow(10, a), (a, _) => Math.Pow(10, a)),
        };

    public static TheoryData<string> Names => [.. Functions.Keys];

    /// <summary>
    /// The runtime's functions are the oracle. In double precision they are themselves about half an ulp out, and the difference
    /// is a whole number of ulp, so the comparison is that much coarser there.
    /// </summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void A_function_is_within_2_ulp_over_its_range(string name)
    {
        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            bool isDouble = precision == Precision.Double;
            var random = new Random(1);
            double[] rows = new double[2 * Samples];
            for (int i = 0; i < Samples; i++)
            {
                (double a, double b) = Arguments(name, isDouble, random);
                (rows[2 * i], rows[2 * i + 1]) = isDouble ? (a, b) : ((float)a, (float)b);
            }

            (Func<Term, Term, Term> term, Func<double, double, double> runtime) = Functions[name];
            double[] results = Evaluators.Score(FitnessKernel.Of(2, x => term(x[0], x[1])), rows, precision);
            (double least, double most) = isDouble ? (Math.Exp(-708), double.MaxValue) : (Math.Exp(-86), float.MaxValue);
            int compared = 0;
            for (int i = 0; i < Samples; i++)
            {
                double expected = runtime(rows[2 * i], rows[2 * i + 1]);
                if (Math.Abs(expected) >= least && Math.Abs(expected) <= most)
                {
                    compared++;
                    double ulp = Math.Abs(results[i] - expected) / Math.ScaleB(1, Math.ILogB(expected) - (isDouble ? 52 : 23));
                    if (!(ulp <= 2))
                    {
                        Assert.Fail($"{name}({rows[2 * i]:R}, {rows[2 * i + 1]:R}) in {precision} is {ulp} ulp out.");
                    }
                }
            }

            Assert.InRange(compared, Samples / 4, Samples);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_function_treats_zeros_infinities_and_nan_as_the_runtime_does(string name)
    {
        double[] values = [0, -0.0, 1, -1, 2, -2, 3, -3, 0.5, -0.5, double.PositiveInfinity, double.NegativeInfinity, double.NaN];
        Term a = Term.Leaf(Operation.Load, 0), b = Term.Leaf(Operation.Load, 1);
        var formula = new Formula([Simplifying.Rule(Functions[name].Term(a, b))]);
        foreach ((double x, double y) in values.SelectMany(_ => values, (x, y) => (x, y)))
        {
            double expected = Functions[name].Runtime(x, y), actual = formula.Run([x, y])[0];
            bool isNear = double.IsFinite(expected) && Math.Abs(actual - expected) <= 5e-16 * Math.Abs(expected);
            Assert.True(expected.Equals(actual) || isNear, $"{name}({x}, {y}) is {actual}, not {expected}.");
        }
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Simple_values_are_exact_and_far_ones_are_sensible(Precision precision)
    {
        double[] Score(Func<Term, Term> function, params double[] at) =>
            Evaluators.Score(FitnessKernel.Of(1, x => function(x[0])), at, precision);
        Assert.Equal([1, 0, 0, double.PositiveInfinity], Score(Term.Exp, 0, -800, -1e30, 1e30));
        Assert.Equal([0], Score(Term.Log, 1));
        Assert.Equal([1, -1, 1], Score(Term.Cos, 0, Math.PI, 2 * Math.PI));
        Assert.Equal([0, 1, -1], Score(Term.Sin, 0, Math.PI / 2, -Math.PI / 2));
        Assert.Equal([0, 1, -1], Score(Term.Tanh, 0, 1e30, -50));
        double[] far = [.. Enumerable.Range(0, 400).Select(k => Math.Pow(-1.2, k))];
        Assert.All([.. Score(Term.Sin, far), .. Score(Term.Cos, far)], value => Assert.InRange(value, -1, 1));
    }

    private static (double, double) Arguments(string name, bool isDouble, Random random)
    {
        double decades = isDouble ? 323 : 44, farthest = isDouble ? 1e9 : 1e4;
        double Sign() => random.Next(2) * 2 - 1;
        double AnySize() =>
            Math.Min(Math.Pow(10, random.Between(-decades, decades)), isDouble ? double.MaxValue : float.MaxValue);
        double NearOne() => 1 + Sign() * Math.Pow(10, random.Between(-8, -0.1));
        double Either(params ReadOnlySpan<double> choices) => choices[random.Next(choices.Length)];
        double Angle() => Sign() * Either(
            random.Between(0, 7), random.Between(0, farthest),
            random.Next((int)(farthest / 2)) * Math.PI / 2, 1 / (1 + AnySize()));
        double size = Either(AnySize(), NearOne(), random.Between(0, 4));
        return name switch
        {
            "exp" => (Either(random.Between(-2.4, 2.4) * decades, Sign() * size), 0),
            "pow of 10" => (random.Between(-decades, decades), 0),
            "sin" or "cos" => (Angle(), 0),
            "log" => (size, 0),
            "atan2" => (Sign() * size, Sign() * Either(AnySize(), Math.Min(size, 1e30) * random.Between(0, 3))),
            "pow" =>
            (
                size,
                Either(random.Between(-4, 4), Math.Clamp(random.Between(-2.2, 2.2) * decades / Math.Log(size), -1e30, 1e30))
            ),
            _ => (Sign() * size, 0),
        };
    }
}
