using System.Reflection;
using CurveSwarm.Formats;

namespace CurveSwarm.Tests;

public class TextFormulaTests
{
    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^-x", 0.125)]
    [InlineData("2**x**2", 512)]
    [InlineData("-2^2*-x", 12)]
    [InlineData("x - 2 - 1 + 12/x/2", 2)]
    [InlineData("+.5e1 + 1. + 2E-1*x*5", 9)]
    [InlineData("cos(pi) + cos(π) − 2×x ÷ 4", -3.5)]
    [InlineData("max(1, x, 2) + min(x, 5)", 6)]
    [InlineData("select(1 < x <= 3 and not x == 2 or x < 0, 10, 20)", 10)]
    [InlineData("select(x > 0 || x > 5 && x < 0, 10, 20)", 10)]
    [InlineData("(x >= 3) + 2*(x != 3) + 4*(4 < x < 9)", 1)]
    [InlineData("sum(j = 1..4, j*x)", 30)]
    [InlineData("sum(i = 0..2, sum(j = i + 1..2, x))", 9)]
    [InlineData("sum(j = -1..1, x^j) * 3", 13)]
    [InlineData("sum + max*exp - e^2", 3)]
    public void A_formula_has_its_usual_value_where_every_variable_is_3(string text, double expected)
    {
        var formula = TextFormula.Parse(text);
        Assert.Equal(expected, Evaluators.Score(FitnessKernel.Of(1, x => formula.ToTerm(_ => x[0])), [3])[0], 1e-13);
    }

    [Theory]
    [InlineData("b*a + b", "b|a")]
    [InlineData("λ₀*τ_1 + 温度 + \"Rate (1/s)\" + \"5\"\" disc\" + \"pi\"", "λ₀|τ_1|温度|Rate (1/s)|5\" disc|pi")]
    [InlineData("x[10] + a + sum(j = 1..2, x[2*j - 1]*y[j - 2*floor(j/2)])", "x[1]|x[3]|x[10]|a|y[0]|y[1]")]
    public void Variables_stand_as_they_first_appear_and_then_by_index(string text, string expected) =>
        Assert.Equal(expected.Split('|'), TextFormula.Parse(text).Variables);

    [Fact]
    public void Every_function_of_a_term_has_its_name_in_lower_case()
    {
        MethodInfo[] functions =
        [
            .. typeof(Term).GetMethods(BindingFlags.Public | BindingFlags.Static).Where(method =>
                !method.IsSpecialName && method.GetParameters().All(parameter => parameter.ParameterType == typeof(Term))),
        ];
        Assert.True(functions.Length >= 25);
        foreach (MethodInfo function in functions)
        {
            Term[] arguments = [.. function.GetParameters().Select((_, k) => Term.Variable(k))];
            string text = $"{function.Name.ToLowerInvariant()}({string.Join(", ", arguments.Select((_, k) => $"a{k}"))})";
            Assert.Equal(function.Invoke(null, arguments)!.ToString(), TextFormula.Parse(text).ToTerm(arguments).ToString());
        }
    }

    [Fact]
    public void A_chain_of_relations_gives_one_for_each_sign()
    {
        IReadOnlyList<FormulaRelation> relations = TextFormula.ParseRelations("0 <= x + y == 2*z ≥ 1");

        Assert.Equal(
            ["0 AtMost x + y", "x + y Equal 2*z", "2*z AtLeast 1"],
            relations.Select(each => $"{each.Left} {each.Sign} {each.Right}"));
        Assert.Equal(10, relations[0].Right.ColumnOf("y"));
        Assert.Equal(3, Assert.Throws<FormulaException>(() => TextFormula.ParseRelations("x < 1")).Column);
        Assert.Contains("two sides", Assert.Throws<FormulaException>(() => TextFormula.ParseRelations("x + 1")).Message);
    }

    [Theory]
    [InlineData(" ", 2, "is empty")]
    [InlineData("1 + 2x", 6, "write 2*x")]
    [InlineData("(a + b)(c)", 8, "a sign is missing")]
    [InlineData("a(x + 1)", 1, "write a*(...)")]
    [InlineData("sin x", 5, "sin(x)")]
    [InlineData("a*ln(x)", 3, "Write log(x)")]
    [InlineData("a*sqr t(x)", 7, "a sign is missing")]
    [InlineData("a*EXP(x)", 3, "Did you mean 'exp'?")]
    [InlineData("sqtr(x)", 1, "Did you mean 'sqrt'?")]
    [InlineData("2*np.exp(x)", 3, "write exp in place of np.exp")]
    [InlineData("Sepal.Length", 1, "double quotes")]
    [InlineData("0,5*x", 2, "with a point")]
    [InlineData("exp(-0,5*x)", 1, "with a point")]
    [InlineData("atan2(x)", 1, "takes 2 arguments, not 1")]
    [InlineData("a*e^(-x)", 3, "write exp(x)")]
    [InlineData("x²", 2, "x^2")]
    [InlineData("|x|", 1, "abs(x)")]
    [InlineData("a*[x + 1]", 3, "round")]
    [InlineData("a*(x + (1)", 3, "never closed")]
    [InlineData("a*x)", 4, "closes nothing")]
    [InlineData("(x]", 3, "cannot close the '(' at column 1")]
    [InlineData("a + * b", 5, "missing before '*'")]
    [InlineData("a +", 4, "missing after '+'")]
    [InlineData("a*\"Rate", 3, "never closed")]
    [InlineData("x\u200b", 2, "U+200B")]
    [InlineData("1e999", 1, "too large")]
    [InlineData("x <= 1", 3, "must be one number")]
    [InlineData("select(x, 1, 2)", 8, "a comparison")]
    [InlineData("sum(x[j])", 6, "sum(j = 0..9")]
    [InlineData("sum(j = 9..0, x[j])", 9, "is empty")]
    [InlineData("sum(j = 0..n, x[j])", 12, "can only have numbers")]
    [InlineData("sum(j = 0..3, x[j - 1])", 17, "-1 where j = 0")]
    [InlineData("sum(j = 0..3, x[j/2])", 17, "0.5 where j = 1")]
    [InlineData("sum(j = 0..3, x[j]) + j", 23, "the counter of a sum before")]
    [InlineData("sum(j = 0..3, sum(j = 0..3, x))", 19, "already counts")]
    [InlineData("x[0] + x", 8, "indexed before")]
    [InlineData("x[0, 1]", 4, "one index")]
    public void A_mistake_has_its_column_and_its_cause(string text, int column, string cause)
    {
        FormulaException error = Assert.Throws<FormulaException>(() => TextFormula.Parse(text));

        Assert.Contains(cause, error.Message);
        Assert.Equal(column, error.Column);
    }

    [Theory]
    [InlineData("sum(j = 0..999999999, x)", "1,000,000 operations")]
    [InlineData("sum(j = 0..1e18, x)", "at most a billion")]
    [InlineData("sum(i = 0..999, sum(j = 0..999, sum(k = 0..999, x[i]*x[j])))", "1,000,000 operations")]
    [InlineData("sum(i = 0..9999, sum(j = 0..9999, sum(k = 1..0, x)))", "1,000,000 operations")]
    public void A_vast_sum_is_refused_with_little_work(string text, string limit)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Contains(limit, Assert.Throws<FormulaException>(() => TextFormula.Parse(text)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200_000_000);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("-", "")]
    [InlineData("x^", "")]
    [InlineData("abs(", ")")]
    [InlineData("select(x > 0 and x < 1 + 2*", ", 1, 0)")]
    public void The_deepest_formula_fits_a_small_stack_and_a_deeper_one_is_refused(string opening, string closing)
    {
        string Nested(int depth) =>
            string.Concat([.. Enumerable.Repeat(opening, depth), "x", .. Enumerable.Repeat(closing, depth)]);

        Assert.Null(OnSmallStack(() => TextFormula.Parse(Nested(100)).ToTerm([1])));
        Assert.Contains("100 levels", OnSmallStack(() => TextFormula.Parse(Nested(101)))?.Message);
    }

    [Theory]
    [InlineData("x", "+x", "")]
    [InlineData("(x>0", "&x>0", ")")]
    [InlineData("(x", "<x", ")")]
    [InlineData("max(x", ",x", ")")]
    public void The_longest_chain_fits_a_small_stack_and_a_longer_text_is_refused(string first, string link, string last)
    {
        string Chain(int length) => first + string.Concat(Enumerable.Repeat(link, length / link.Length)) + last;

        Assert.Null(OnSmallStack(() => TextFormula.Parse(Chain(99_990)).ToTerm([1])));
        Assert.Contains("100,000 characters", OnSmallStack(() => TextFormula.Parse(Chain(100_004)))?.Message);
    }

    [Fact]
    public void A_random_formula_records_the_terms_that_it_was_written_from() => RandomCurves.ForAll(3000, random =>
    {
        (string text, Term expected) = new WrittenFormula(random).Draw();
        Term read = TextFormula.Parse(text).ToTerm(WrittenFormula.Variable);

        Assert.True(WrittenFormula.AreSame(expected, read), $"{text} was read as {read}, not {expected}");
    });

    [Fact]
    public void A_mutated_formula_gives_terms_or_a_mistake_within_it() => RandomCurves.ForAll(10_000, random =>
    {
        const string Letters = "+-*/^()[],.<>=!&|\" \n0123456789ejxπ²\ud83d\0";
        string text = new WrittenFormula(random).Draw().Text;
        for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            int at = random.Next(text.Length);
            text = text.Remove(at, random.Next(2)).Insert(at, Letters.Substring(random.Next(Letters.Length), random.Next(2)));
        }

        Exception? error = Record.Exception(() => _ = random.Next(4) > 0
            ? TextFormula.Parse(text).ToTerm(_ => 1)
            : TextFormula.ParseRelations("y = " + text)[^1].Right.ToTerm(_ => 1));
        bool IsWithin(FormulaException mistake) => mistake.Column >= 1 && mistake.Column <= mistake.Text.Length + 1;
        Assert.True(error is null || (error is FormulaException mistake && IsWithin(mistake)), $"{text}: {error}");
    });

    /// <summary>Half a megabyte is the least that a system gives a thread.</summary>
    private static Exception? OnSmallStack(Action action)
    {
        Exception? error = null;
        var thread = new Thread(() => error = Record.Exception(action), maxStackSize: 512 << 10);
        thread.Start();
        thread.Join();
        return error;
    }
}
