using CsCheck;

namespace CurveSwarm.Tests;

/// <summary>A formula both as terms and as plain scalar code, with a bound on how far rounding can part them.</summary>
internal sealed record RandomFormula(string Text, RandomFormula.Writer Write, RandomFormula.Oracle Compute)
{
    public const int Variables = 3;

    private static readonly double[,] Table = { { 0.5, -1 }, { 2, 0.25 }, { -0.75, 1.5 } };

    private static readonly (string Name, Func<Term, Term> Term, Func<double, double> Number)[] Functions =
    [
        ("neg", a => -a, a => -a), ("abs", Term.Abs, Math.Abs), ("floor", Term.Floor, Math.Floor), ("sqrt", Term.Sqrt, Math.Sqrt),
        ("exp", Term.Exp, Math.Exp), ("log", Term.Log, Math.Log), ("sin", Term.Sin, Math.Sin), ("cos", Term.Cos, Math.Cos),
        ("tanh", Term.Tanh, Math.Tanh), ("square", a => Term.Pow(a, 2), a => a * a),
        ("fifth", a => Term.Pow(a, 5), a => Math.Pow(a, 5)), ("tan", Term.Tan, Math.Tan), ("asin", Term.Asin, Math.Asin),
        ("acos", Term.Acos, Math.Acos), ("atan", Term.Atan, Math.Atan), ("sinh", Term.Sinh, Math.Sinh),
        ("cosh", Term.Cosh, Math.Cosh), ("log10", Term.Log10, Math.Log10),
    ];

    private static readonly (string Name, Func<Term, Term, Term> Term, Func<double, double, double> Number)[] Operators =
    [
        ("+", (a, b) => a + b, (a, b) => a + b), ("-", (a, b) => a - b, (a, b) => a - b), ("*", (a, b) => a * b, (a, b) => a * b),
        ("/", (a, b) => a / b, (a, b) => a / b), ("min", Term.Min, Math.Min), ("max", Term.Max, Math.Max),
        ("pow", (a, b) => Term.Pow(Term.Abs(a), b), (a, b) => Math.Pow(Math.Abs(a), b)), ("atan2", Term.Atan2, Math.Atan2),
        ("if<", (a, b) => Term.Select(a < b, a + 1, b), (a, b) => a < b ? a + 1 : b),
        ("if>=&", (a, b) => Term.Select(a >= 0 & !(b > 1), a, -b), (a, b) => a >= 0 && !(b > 1) ? a : -b),
        ("if!=", (a, b) => Term.Select(a != b, a, 3), (a, b) => a != b ? a : 3),
        ("if=|", (a, b) => Term.Select(a == 2 | b <= a, 3, a), (a, b) => a == 2 || b <= a ? 3 : a),
    ];

    /// <summary>The leaves are the variables, and then the numbers of the rows that it is inside.</summary>
    public delegate Term Writer(IReadOnlyList<Term> leaves);

    /// <summary>Every result passes through <paramref name="round"/>, which may disturb it.</summary>
    public delegate double Oracle(double[] leaves, Func<double, double> round);

    public static Gen<RandomFormula> Any { get; } = Gen.Recursive<RandomFormula>((depth, inner) =>
    {
        Gen<RandomFormula> leaf = Gen.Frequency(
            (4, Gen.Int[0, 6].Select(Leaf)), (1, Gen.Int[-8, 8].Select(k => Constant(k / 3.0))));
        return depth >= 5 ? leaf : Gen.Frequency(
            (depth, leaf),
            (3, Gen.Select(Gen.Int[0, Functions.Length - 1], inner, Function)),
            (6, Gen.Select(Gen.Int[0, Operators.Length - 1], inner, inner, Operator)),
            (1, Gen.Select(Gen.Bool, inner, OverRows)));
    });

    /// <summary>The value, and how far it moves when each step is out by some ulp, either way.</summary>
    public (double Value, double Doubt) Expect(double[] candidate, double ulp)
    {
        var random = new Random(1);
        double value = Compute(candidate, exact => exact);
        double Disturbed() => Compute(candidate, exact => exact * (1 + ulp * random.Next(-4, 5)));
        double Change(double other) => other.Equals(value) ? 0 : Math.Abs(other - value);
        return (value, Enumerable.Range(0, 30).Select(_ => Change(Disturbed())).Aggregate(Math.Max));
    }

    public override string ToString() => Text;

    private static RandomFormula Leaf(int k) =>
        new($"v{k}", leaves => leaves[^(1 + k % leaves.Count)], (leaves, _) => leaves[^(1 + k % leaves.Length)]);

    private static RandomFormula Constant(double value) => new($"{value}", _ => value, (_, round) => round(value));

    private static RandomFormula Function(int k, RandomFormula a) => new(
        $"{Functions[k].Name}({a})",
        leaves => Functions[k].Term(a.Write(leaves)),
        (leaves, round) => round(Functions[k].Number(a.Compute(leaves, round))));

    private static RandomFormula Operator(int k, RandomFormula a, RandomFormula b) => new(
        $"({a} {Operators[k].Name} {b})",
        leaves => Operators[k].Term(a.Write(leaves), b.Write(leaves)),
        (leaves, round) => round(Operators[k].Number(a.Compute(leaves, round), b.Compute(leaves, round))));

    private static RandomFormula OverRows(bool isSum, RandomFormula each)
    {
        Term Write(IReadOnlyList<Term> leaves)
        {
            Term OfRow(IReadOnlyList<Term> row) => each.Write([.. leaves, .. row]);
            return isSum ? Term.SumRows(Table, OfRow) : Term.MaxRows(Table, OfRow);
        }

        double Compute(double[] leaves, Func<double, double> round) => Enumerable.Range(0, Table.GetLength(0))
            .Select(row => each.Compute([.. leaves, Table[row, 0], Table[row, 1]], round))
            .Aggregate(isSum ? 0 : double.NegativeInfinity, (total, next) => isSum ? round(total + next) : Math.Max(total, next));

        return new($"{(isSum ? "sum" : "max")}Rows({each})", Write, Compute);
    }
}
