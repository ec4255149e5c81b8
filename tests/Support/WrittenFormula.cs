namespace CurveSwarm.Tests;

/// <summary>Draws a formula twice over: as text with only the brackets that it needs, and as the C# that it means.</summary>
internal sealed class WrittenFormula(Random random)
{
    private const int Sum = 0, Product = 1, Sign = 2, Atom = 3;

    private static readonly string[] Names = ["a", "β_2", "a (b)", .. Enumerable.Range(0, 10).Select(k => $"x[{k}]")];

    private bool _isInSum;

    public static Term Variable(string name) => Term.Variable(Array.IndexOf(Names, name));

    public static bool AreSame(Term one, Term other) =>
        (one.Operation, one.Index, one.Constant, one.Operands.Length)
            == (other.Operation, other.Index, other.Constant, other.Operands.Length)
        && one.Operands.Zip(other.Operands).All(pair => AreSame(pair.First, pair.Second));

    public (string Text, Term Term) Draw()
    {
        Part whole = Number(random.Next(5), Sum);
        return (whole.Text, whole.Record(0));
    }

    private string Either(params string[] spellings) => spellings[random.Next(spellings.Length)];

    private string Spaced(params string[] spellings) => Either("", " ") + Either(spellings) + Either("", " ", "\t");

    /// <summary>A part that holds together at least so tightly.</summary>
    private Part Number(int depth, int least)
    {
        Part part = depth == 0 ? Leaf() : Branch(depth - 1);
        return part.Rank < least || random.Next(10) == 0 ? part with { Text = $"({part.Text})" } : part;
    }

    private Part Leaf()
    {
        double number = random.Next(1000) / 8.0;
        int step = random.Next(3);
        return random.Next(_isInSum ? 7 : 5) switch
        {
            0 => new(number.ToString(Either("R", "e6"), System.Globalization.CultureInfo.InvariantCulture), _ => number),
            1 => new(Either("pi", "π"), _ => Math.PI),
            2 => new(Either("a", "\"a\""), _ => Variable("a")),
            3 => step == 0 ? new("β_2", _ => Variable("β_2")) : new("\"a (b)\"", _ => Variable("a (b)")),
            4 => new($"x[{step}]", _ => Variable($"x[{step}]")),
            5 => new("j", j => j),
            _ => new($"x[7 - {step}*(j - 1)]", j => Variable($"x[{7 - step * (j - 1)}]")),
        };
    }

    private Part Branch(int depth)
    {
        Part Infix(int left, string sign, int right, int rank, Func<Term, Term, Term> record)
        {
            Part a = Number(random.Next(depth + 1), left), b = Number(depth, right);
            return new(a.Text + sign + b.Text, j => record(a.Record(j), b.Record(j)), rank);
        }

        Part Around(string before, Part inner, string after, Func<Term, Term> record, int rank) =>
            new(before + inner.Text + after, j => record(inner.Record(j)), rank);
        return random.Next(_isInSum ? 9 : 10) switch
        {
            0 => Infix(Sum, Spaced("+"), Product, Sum, (a, b) => a + b),
            1 => Infix(Sum, Spaced("-", "−"), Product, Sum, (a, b) => a - b),
            2 => Infix(Product, Spaced("*", "×"), Sign, Product, (a, b) => a * b),
            3 => Infix(Product, Spaced("/"), Sign, Product, (a, b) => a / b),
            4 => Infix(Atom, Spaced("^", "**"), Sign, Sign, Term.Pow),
            5 => Around("-", Number(depth, Sign), "", a => -a, Sign),
            6 => Around("exp(", Number(depth, Sum), ")", Term.Exp, Atom),
            7 => Around("atan2(", Infix(Sum, Spaced(","), Sum, Atom, Term.Atan2), ")", a => a, Atom),
            8 => Choice(depth),
            _ => Series(depth),
        };
    }

    private Part Choice(int depth)
    {
        (string text, Func<int, Condition> holds) = Test(random.Next(3), Sum);
        Part yes = Number(depth, Sum), no = Leaf();
        return new($"select({text}, {yes.Text}, {no.Text})", j => Term.Select(holds(j), yes.Record(j), no.Record(j)));
    }

    /// <summary>Here 'or' ranks as a sum, 'and' as a product, and 'not' as a sign.</summary>
    private (string Text, Func<int, Condition> Holds) Test(int depth, int least)
    {
        int rank = depth == 0 ? Atom : random.Next(Atom);
        if (rank == Atom)
        {
            Part a = Number(random.Next(2), Sum), b = Leaf();
            (string Sign, Func<Term, Term, Condition> Compare)[] all =
            [
                ("<", (x, y) => x < y), ("<=", (x, y) => x <= y), (">", (x, y) => x > y), (">=", (x, y) => x >= y),
                ("==", (x, y) => x == y), ("!=", (x, y) => x != y),
            ];
            (string sign, Func<Term, Term, Condition> compare) = all[random.Next(all.Length)];
            return (a.Text + Spaced(sign) + b.Text, j => compare(a.Record(j), b.Record(j)));
        }

        (string Text, Func<int, Condition> Holds) one = Test(depth - 1, rank), other = Test(depth - 1, rank);
        (string text, Func<int, Condition> holds) = rank switch
        {
            Sum => (one.Text + Either(" or ", "|", "||") + other.Text, j => one.Holds(j) | other.Holds(j)),
            Product => (one.Text + Either(" and ", "&", "&&") + other.Text, j => one.Holds(j) & other.Holds(j)),
            _ => (Either("not ", "!") + one.Text, (Func<int, Condition>)(j => !one.Holds(j))),
        };
        return (rank < least ? $"({text})" : text, holds);
    }

    private Part Series(int depth)
    {
        int first = random.Next(2), count = random.Next(1, 4);
        _isInSum = true;
        Part term = Number(depth, Sum);
        _isInSum = false;
        return new(
            $"sum(j{Spaced("=")}{first}{Spaced("..")}{first + count - 1}, {term.Text})",
            _ => Term.Sum(count, k => term.Record(first + k)));
    }

    /// <summary>Some text, and its terms for a value of the counter.</summary>
    private sealed record Part(string Text, Func<int, Term> Record, int Rank = Atom);
}
