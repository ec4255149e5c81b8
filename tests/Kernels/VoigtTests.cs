namespace CurveSwarm.Tests;

/// <summary>The accuracy and the edge cases that <see cref="Term.Voigt"/> states.</summary>
public sealed class VoigtTests
{
    private const int Samples = 1000;
    private const double Infinity = double.PositiveInfinity, NaN = double.NaN;

    [Theory]
    [InlineData(Precision.Double, 1e-14, 290)]
    [InlineData(Precision.Single, 1e-6, 30)]
    public void The_profile_keeps_its_digits_at_any_distance_and_widths(Precision precision, double tolerance, int decades)
    {
        var random = new Random(1);
        double[][] arguments = [.. Enumerable.Range(0, Samples).Select(_ => (double[])
            [.. Arguments(decades, random).Select(value => precision == Precision.Double ? value : (float)value)])];
        int compared = 0;
        foreach ((double[] at, double actual) in arguments.Zip(Voigt(arguments, precision)))
        {
            double expected = FunctionOracle.Voigt(at[0], at[1], at[2]).ToDouble();
            double least = Math.Pow(10, -decades) / Math.Min(at.Max(Math.Abs), 1);
            Assert.True(
                Math.Abs(actual - expected) <= tolerance * Math.Max(expected, least),
                $"voigt({string.Join(", ", at)}) is {actual}, not {expected}.");
            compared += expected > least ? 1 : 0;
        }

        Assert.InRange(compared, Samples * 3 / 4, Samples);
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Widths_that_are_zero_negative_or_not_finite_give_the_stated_results(Precision precision)
    {
        double[] values = [0, -0.0, 1, -1, Infinity, -Infinity, NaN];
        double[][] arguments = [.. from x in values from sigma in values from gamma in values select new[] { x, sigma, gamma }];
        foreach ((double[] at, double actual) in arguments.Zip(Voigt(arguments, precision)))
        {
            double expected = at switch
            {
                [NaN, _, _] or [_, < 0 or NaN, _] or [_, _, < 0 or NaN] => NaN,
                _ when at.Any(double.IsInfinity) => 0,
                [var x, 0, 0] => x == 0 ? Infinity : 0,
                _ => FunctionOracle.Voigt(at[0], at[1], at[2]).ToDouble(),
            };
            bool isNear = Math.Abs(actual / expected - 1) < 1e-6;
            Assert.True(expected.Equals(actual) || isNear, $"voigt({string.Join(", ", at)}) is {actual}, not {expected}.");
        }
    }

    private static double[] Voigt(double[][] arguments, Precision precision) =>
        RawResults.Of(at => Term.Voigt(at[0], at[1], at[2]), arguments, precision);

    private static double[] Arguments(int decades, Random random)
    {
        double Either(params double[] choices) => choices[random.Next(choices.Length)];
        double Decades(double from, double to) => Math.Pow(10, random.Between(from, to));
        double unit = Either(1, Decades(-decades / 2.0, decades / 2.0));
        double x = Either(random.Between(-4, 4), random.Between(-10, 10), random.Between(-40, 40), Decades(-4, 12));
        double gamma = Either(0, Decades(-decades, 0), Decades(-18, 0), Decades(-3, 0), random.Between(0, 12), Decades(0, 12));
        double sigma = random.Next(20) == 0 ? 0 : 1;
        return [x * unit, sigma * unit, gamma * unit];
    }
}
