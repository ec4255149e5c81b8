namespace CurveSwarm.Kernels;

/// <summary>
/// Rewrites terms in the operations that back ends have. Sums and elementary functions are written out, literals are folded, and
/// equal terms become one, so that each is computed once.
/// </summary>
internal sealed class Lowering(Precision precision, bool offsetsSubtracted = false, int mostOperations = int.MaxValue)
{
    private readonly Dictionary<Term, Term> _lowered = new(Term.Identity);
    private readonly HashSet<Term> _distinct = new(EqualityComparer<Term>.Create(AreSame, HashOf));

    public Precision Precision => precision;

    public bool HasFunctions { get; private set; }

    /// <exception cref="ArgumentException">There are too many operations.</exception>
    public Term Lower(Term root)
    {
        Term.Walk(root, _lowered.ContainsKey, term => term.Operands, term => _lowered[term] = Rewrite(term));
        return _lowered[root];
    }

    private static bool AreSame(Term? a, Term? b) =>
        (a!.Operation, a.Index, a.Binding, a.ColumnStep) == (b!.Operation, b.Index, b.Binding, b.ColumnStep)
        && a.Loop == b.Loop
        && BitConverter.DoubleToInt64Bits(a.Constant) == BitConverter.DoubleToInt64Bits(b.Constant)
        && (a.Operands.AsSpan().SequenceEqual(b.Operands)
            || (a.Operation is Operation.Add or Operation.Multiply
                && ReferenceEquals(a.Operands[0], b.Operands[1]) && ReferenceEquals(a.Operands[1], b.Operands[0])));

    // The operands are summed, so that their order does not matter.
    private static int HashOf(Term term)
    {
        int operands = term.Loop?.GetHashCode() ?? 0;
        foreach (Term operand in term.Operands)
        {
            operands += operand.Hash;
        }

        return HashCode.Combine((int)term.Operation, term.Index, term.Binding, term.Constant.GetHashCode(), operands);
    }

    private Term Rewrite(Term term)
    {
        Term[] operands = Array.ConvertAll(term.Operands, operand => _lowered[operand]);
        if (term.Operation >= Operation.Exp)
        {
            HasFunctions = true;
            return Lower(Function(term.Operation, operands));
        }

        return term.Operation switch
        {
            Operation.Sum => Sum(term.Constant, term.Factors, operands),
            Operation.Literal => Literal(term.Constant),
            Operation.Variable when term.Constant == 0 || offsetsSubtracted => Share(Term.Leaf(Operation.Load, term.Index)),
            Operation.Variable => Make(Operation.Subtract, Share(Term.Leaf(Operation.Load, term.Index)), Literal(term.Constant)),
            < Operation.Load => Make(term.Operation, operands),
            _ => Share(term.With(operands, Algebra.Exact)),
        };
    }

    private Term Function(Operation operation, Term[] operands)
    {
        var format = FloatFormat.Of(precision);
        return operation switch
        {
            Operation.Exp => new Exponentials(format).Exp(operands[0]),
            Operation.Log => new Logarithms(format).Log(operands[0]),
            Operation.Pow => new Exponentials(format).Pow(operands[0], operands[1]),
            Operation.Tanh => new Hyperbolics(format).Tanh(operands[0]),
            Operation.Sin => new Trigonometry(format).Sin(operands[0]),
            Operation.Cos => new Trigonometry(format).Cos(operands[0]),
            Operation.Atan2 => new InverseTrigonometry(format).Atan2(operands[0], operands[1]),
            Operation.Tan => new Trigonometry(format).Tan(operands[0]),
            Operation.Asin => new InverseTrigonometry(format).Asin(operands[0]),
            Operation.Acos => new InverseTrigonometry(format).Acos(operands[0]),
            Operation.Atan => new InverseTrigonometry(format).Atan(operands[0]),
            Operation.Sinh => new Hyperbolics(format).Sinh(operands[0]),
            Operation.Cosh => new Hyperbolics(format).Cosh(operands[0]),
            Operation.Log10 => new Logarithms(format).Log10(operands[0]),
            Operation.Log1p => new Logarithms(format).Log1p(operands[0]),
            Operation.Expm1 => new Exponentials(format).Expm1(operands[0]),
            Operation.Erf => new ErrorFunctions(format).Erf(operands[0]),
            Operation.Erfc => new ErrorFunctions(format).Erfc(operands[0]),
            Operation.Lgamma => new LogGamma(format).Lgamma(operands[0]),
            _ => new Faddeeva(format).Voigt(operands[0], operands[1], operands[2]),
        };
    }

    private Term Sum(double constant, double[] factors, Term[] operands)
    {
        Term? sum = constant == 0 ? null : Literal(constant);
        for (int k = 0; k < operands.Length; k++)
        {
            sum = (factors[k], sum) switch
            {
                (0, _) => sum,
                (1, null) => operands[k],
                (_, null) => Make(Operation.Multiply, Literal(factors[k]), operands[k]),
                (1, _) => Make(Operation.Add, sum, operands[k]),
                (-1, _) => Make(Operation.Subtract, sum, operands[k]),
                _ => Make(Operation.MulAdd, Literal(factors[k]), operands[k], sum),
            };
        }

        return sum ?? Literal(constant);
    }

    private Term Make(Operation operation, params Term[] operands)
    {
        static bool IsLiteral(Term term) => term.Operation == Operation.Literal;
        if (Array.TrueForAll(operands, IsLiteral))
        {
            return Literal(
                precision == Precision.Double
                    ? Scalar.Fold<double>(operation, operands)
                    : Scalar.Fold<float>(operation, operands));
        }

        if (operands.Length == 4 && IsLiteral(operands[0]) && IsLiteral(operands[1]))
        {
            bool holds = Scalar.Apply(operation, operands[0].Constant, operands[1].Constant, 1, 0) == 1;
            return operands[holds ? 2 : 3];
        }

        return Share(Term.Apply(operation, operands));
    }

    private Term Literal(double value) => Share(Term.Literal(precision == Precision.Double ? value : (float)value));

    private Term Share(Term term)
    {
        if (_distinct.TryGetValue(term, out Term? known))
        {
            return known;
        }

        if (_distinct.Count >= mostOperations)
        {
            throw new ArgumentException(FormulaLimits.TooLarge("its code"));
        }

        _distinct.Add(term);
        _lowered[term] = term;
        return term;
    }
}
