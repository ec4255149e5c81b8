namespace CurveSwarm.Tests;

/// <summary>Single precision gives the right answer, or says that it may not.</summary>
public sealed class SinglePrecisionTests
{
    private const double Epoch = 1.7e9;

    private static readonly double[,] Readings = Tables.Of(50, row => Epoch + row / 10.0, row => 3 * Math.Exp(-0.07 * row));

    [Fact]
    public void What_a_row_gives_by_itself_keeps_its_digits()
    {
        Term start = Term.Argument(0);
        var kernel = FitnessKernel.Of(
            2, x => Term.SumRows(Readings, row => Term.Pow(x[0] * Term.Exp(-x[1] * (row[0] - start)) - row[1], 2)));
        SearchResult result = Minimize(kernel.With(start, Epoch), new Box(2, 0, 10));
        Assert.Equal([3, 0.7], result.Best, (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_column_that_loses_its_digits_is_named()
    {
        var kernel = FitnessKernel.Of(1, x => Term.SumRows(Readings, row => Term.Abs(x[0] * row[0] - row[1] - Epoch * x[0])));
        using BatchEvaluator single = Open(kernel), precise = BatchEvaluator.Create(kernel);
        string warning = Assert.Single(single.Warnings);
        Assert.Contains("loses the digits of column 0 of the table with 50 rows: they span 4.9,", warning);
        Assert.Contains(warning, Minimize(kernel, new Box(1, -1, 1)).Warnings);
        Assert.Empty(precise.Warnings);
    }

    [Theory]
    [InlineData(1e40, "of row[0] * row[1], from columns 0, 1 of the table with 2 rows: they are too large")]
    [InlineData(1e-60, "of row[0] * row[1], from columns 0, 1 of the table with 2 rows: they span 5E-60")]
    public void So_is_one_that_is_out_of_range(double size, string words)
    {
        double[,] table = { { size, 1 }, { 2 * size, 3 } };
        using BatchEvaluator evaluator = Open(FitnessKernel.Of(1, x => Term.SumRows(table, row => row[0] * row[1] * x[0])));
        Assert.Contains(words, Assert.Single(evaluator.Warnings));
    }

    [Fact]
    public void Rows_with_too_many_terms_to_tabulate_are_narrowed_with_a_warning()
    {
        using BatchEvaluator evaluator = Open(FitnessKernel.Of(
            30, x => Term.SumRows(Readings, row => Term.Sum(30, j => x[j] * (row[0] - (Epoch + j))))));
        Assert.Contains("column 0", Assert.Single(evaluator.Warnings));
    }

    [Theory]
    [InlineData("a constant that hides the rest")]
    [InlineData("a variable far from 0")]
    [InlineData("a far angle")]
    [InlineData("an overflow")]
    public void An_answer_that_double_precision_does_not_bear_out_is_doubted(string fault)
    {
        (Func<Term, Term> Formula, Box Box) problem = fault switch
        {
            "a constant that hides the rest" => (x => 1e9 + Term.Pow(x - 3, 2), new Box(1, 0, 5)),
            "a variable far from 0" => (x => Term.Pow(x - (Epoch + 3), 2), new Box(1, Epoch, Epoch + 10)),
            "a far angle" => (x => Term.Sin(x * 1e8), new Box(1, 1, 2)),
            _ => (x => Term.Exp(x) / Term.Exp(x - 1), new Box(1, 100, 110)),
        };
        SearchResult result = Minimize(FitnessKernel.Of(1, x => problem.Formula(x[0])), problem.Box);
        Assert.Contains(result.Warnings, warning => warning.Contains("but in double precision it scores"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void Ordinary_problems_are_not(int variables)
    {
        Func<Term, Term>[] terms =
        [
            x => Term.Pow(x - 1.1, 2), x => Term.Abs(x - 0.3) + 5, x => x * x - 10 * Term.Cos(2 * Math.PI * x),
            x => 1e-20 * Term.Cosh(x), x => Term.Pow(Term.Floor(x), 2), _ => 0.1,
        ];
        Assert.All(terms, term => Assert.Empty(Minimize(
            FitnessKernel.Of(variables, x => Term.Sum(variables, j => term(x[j]))), new Box(variables, -4, 6)).Warnings));
    }

    [Fact]
    public void A_nan_in_a_table_is_named_if_it_spoils_the_search()
    {
        double[,] table = { { 1, 2 }, { 3, 4 }, { 5, double.NaN } };
        SearchResult Run(Func<Term, Term> use) =>
            Minimize(FitnessKernel.Of(1, x => Term.SumRows(table, row => x[0] * use(row[1]))), new Box(1, 0, 1));
        Assert.Contains(Run(cell => cell).Warnings, warning => warning.Contains("has NaN in row 2, column 1"));
        Assert.Empty(Run(cell => Term.Select(cell > 0, cell, 0)).Warnings);
    }

    private static BatchEvaluator Open(FitnessKernel kernel) =>
        BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Precision = Precision.Single });

    private static SearchResult Minimize(FitnessKernel kernel, Box box)
    {
        using BatchEvaluator evaluator = Open(kernel);
        return Minimizer.Minimize(evaluator, box, new SearchOptions { MaxEvaluations = 4000 });
    }
}
