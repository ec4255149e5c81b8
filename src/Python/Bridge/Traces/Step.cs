namespace CurveSwarm.Python;

/// <summary>One operation of a formula.</summary>
/// <param name="Operation">What it does.</param>
/// <param name="Number">The value of a constant, or which variable, datum, cell or shared number it reads.</param>
/// <param name="Rows">What it computes for each row of a table. Its operands are then the numbers that the rows share.</param>
internal sealed record Step(Operation Operation, double Number = 0, RowFormula? Rows = null)
{
    /// <summary>The places of earlier steps.</summary>
    public int[] Operands { get; private set; } = [];

    /// <summary>
    /// Lists the steps that a root depends on, each after its operands, or returns null if <paramref name="expand"/> does. It
    /// keeps a stack of its own, since a chain may be deeper than is safe to recurse.
    /// </summary>
    /// <param name="root">Some elements of a tape, which one step computes.</param>
    /// <param name="expand">Gives that step, and the elements of each operand.</param>
    public static List<Step>? Walk(int[] root, Func<int[], Expansion?> expand)
    {
        List<Step> steps = [];
        Dictionary<int[], int> places = new(SameItems.Comparer);
        Stack<(int[] Elements, Expansion? Expanded)> pending = new([(root, null)]);
        while (pending.TryPop(out (int[] Elements, Expansion? Expanded) top))
        {
            if (top.Expanded is (Step step, int[][] operands))
            {
                step.Operands = Array.ConvertAll(operands, operand => places[operand]);
                places[top.Elements] = steps.Count;
                steps.Add(step);
            }
            else if (!places.ContainsKey(top.Elements))
            {
                if (expand(top.Elements) is not { } expansion)
                {
                    return null;
                }

                pending.Push((top.Elements, expansion));
                for (int index = expansion.Operands.Length - 1; index >= 0; index--)
                {
                    pending.Push((expansion.Operands[index], null));
                }
            }
        }

        return steps;
    }

    /// <summary>The term of the last step.</summary>
    /// <param name="steps">From <see cref="Walk"/>.</param>
    /// <param name="special">Gives the term of a step that reads a variable, data or a table, from its operands.</param>
    public static Term ToTerm(List<Step> steps, Func<Step, Term[], Term> special)
    {
        var terms = new Term[steps.Count];
        var conditions = new Condition?[steps.Count];
        for (int place = 0; place < terms.Length; place++)
        {
            Step step = steps[place];
            Term[] x = Array.ConvertAll(step.Operands, operand => terms[operand]);
            conditions[place] = step.Operation switch
            {
                Operation.Less => x[0] < x[1],
                Operation.AtMost => x[0] <= x[1],
                Operation.Equal => x[0] == x[1],
                _ => null,
            };
            terms[place] = conditions[place] is { } holds ? Term.Select(holds, 1, 0)
                : step.Operation == Operation.Where ? Term.Select(conditions[step.Operands[0]] ?? x[0] != 0, x[1], x[2])
                : step.Apply(x) ?? special(step, x);
        }

        return terms[^1];
    }

    private Term? Apply(Term[] x) => Rows is not null ? null : Operation switch
    {
        Operation.Constant => Number,
        Operation.Sum => Term.Sum(x.Length, index => x[index]),
        Operation.Greatest => x.Aggregate(Term.Max),
        Operation.Add => x[0] + x[1],
        Operation.Subtract => x[0] - x[1],
        Operation.Multiply => x[0] * x[1],
        Operation.Divide => x[0] / x[1],
        Operation.Negative => -x[0],
        Operation.Power => Term.Pow(x[0], x[1]),
        Operation.Minimum => Term.Min(x[0], x[1]),
        Operation.Maximum => Term.Max(x[0], x[1]),
        Operation.Absolute => Term.Abs(x[0]),
        Operation.Floor => Term.Floor(x[0]),
        Operation.Sqrt => Term.Sqrt(x[0]),
        Operation.Exp => Term.Exp(x[0]),
        Operation.Expm1 => Term.Expm1(x[0]),
        Operation.Log => Term.Log(x[0]),
        Operation.Log10 => Term.Log10(x[0]),
        Operation.Log1p => Term.Log1p(x[0]),
        Operation.Sin => Term.Sin(x[0]),
        Operation.Cos => Term.Cos(x[0]),
        Operation.Tan => Term.Tan(x[0]),
        Operation.Arcsin => Term.Asin(x[0]),
        Operation.Arccos => Term.Acos(x[0]),
        Operation.Arctan => Term.Atan(x[0]),
        Operation.Arctan2 => Term.Atan2(x[0], x[1]),
        Operation.Sinh => Term.Sinh(x[0]),
        Operation.Cosh => Term.Cosh(x[0]),
        Operation.Tanh => Term.Tanh(x[0]),
        Operation.Erf => Term.Erf(x[0]),
        Operation.Erfc => Term.Erfc(x[0]),
        Operation.Gammaln => Term.Lgamma(x[0]),
        Operation.Voigt => Term.Voigt(x[0], x[1], x[2]),
        _ => (Term?)null,
    };
}

/// <summary>A step, and the elements of the tape that are each of its operands.</summary>
internal sealed record Expansion(Step Step, params int[][] Operands);

/// <summary>Compares arrays by what they hold.</summary>
internal sealed class SameItems : IEqualityComparer<int[]>
{
    public static SameItems Comparer { get; } = new();

    public bool Equals(int[]? x, int[]? y) => x == y || x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] items)
    {
        // A sample will do, since long arrays seldom differ in only a few places.
        var hash = new HashCode();
        for (int index = items.Length - 1; index >= 0; index -= 1 + items.Length / 16)
        {
            hash.Add(items[index]);
        }

        return hash.ToHashCode();
    }
}
