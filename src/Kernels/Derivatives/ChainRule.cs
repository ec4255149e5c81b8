using static CurveSwarm.Kernels.Algebra;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>The derivative of every operation, in one precision.</summary>
internal sealed class ChainRule(Precision precision)
{
    private readonly FloatFormat _format = FloatFormat.Of(precision);
    private readonly Dictionary<Term, bool> _mayBeInfinite = new(Identity);

    /// <summary>Whether a term has a slope in one of its operands. A square has it all in its first factor.</summary>
    public static bool HasSlope(Term y, int operand) => y.Operands[operand].HasSlope && y.Operation switch
    {
        Operation.Floor => false,
        Operation.WithSlopeOf => operand == 1,
        Operation.Multiply or Operation.MulAdd => operand != 1 || !IsSquare(y),
        Operation.Combination => y.Factors[operand] != 0,
        Operation.CopySign => operand == 0,
        var operation => operand >= 2 || !operation.IsChoice(),
    };

    /// <summary>What an operand of a term gets of the term's own adjoint.</summary>
    public Adjoint Pull(Term y, int operand, Adjoint adjoint)
    {
        Term[] x = y.Operands;
        Adjoint Choice(Condition holds, bool isIfItHolds) => adjoint.Where(isIfItHolds ? holds : !holds);

        // Where the term has levelled off, as 1 / (1 + exp(x)) does, the slopes below it would be 0 × ∞.
        if (LevelsOff(y, operand) && MayBeInfinite(x[operand]))
        {
            adjoint = adjoint.Where(Abs(x[operand]) < double.PositiveInfinity);
        }

        return y.Operation switch
        {
            Operation.Min or Operation.Lesser => Choice(x[0] < x[1], operand == 0),
            Operation.Max or Operation.Greater => Choice(x[0] > x[1], operand == 0),
            var operation when operation.IsChoice() => Choice(Condition.Compare(operation, x[0], x[1]), operand == 2),
            _ => adjoint with { Value = Pull(y, operand, adjoint.Value) },
        };
    }

    private static bool IsSquare(Term product) => ReferenceEquals(product.Operands[0], product.Operands[1]);

    /// <summary>Whether a term can be finite where that operand is not.</summary>
    private static bool LevelsOff(Term y, int operand) => (y.Operation, operand) is (Operation.Divide, 1)
        or (Operation.Exp or Operation.Expm1 or Operation.Pow or Operation.Tanh or Operation.Erf or Operation.Erfc, _)
        or (Operation.Atan or Operation.Atan2, _);

    private static Term Sign(Term x) => Select(x == 0, 0, Apply(Operation.CopySign, 1, x));

    /// <summary>At numbers of an ordinary size. In single precision a cell may hold any function of a row.</summary>
    private bool MayBeInfinite(Term root)
    {
        Walk(root, _mayBeInfinite.ContainsKey, term => term.Operands, term => _mayBeInfinite[term] = term.Operation switch
        {
            Operation.Exp or Operation.Expm1 or Operation.Pow or Operation.Sinh or Operation.Cosh => true,
            Operation.Log or Operation.Log10 or Operation.Log1p or Operation.Lgamma => true,
            Operation.Divide when !term.Operands[1].IsConstant => true,
            Operation.Cell => precision == Precision.Single,
            _ => Array.Exists(term.Operands, operand => _mayBeInfinite[operand]),
        });
        return _mayBeInfinite[root];
    }

    /// <summary>w times the derivative of y in operand k.</summary>
    private Term Pull(Term y, int k, Term w)
    {
        Term[] x = y.Operands;
        Term a = x[0];
        return (y.Operation, k) switch
        {
            (Operation.Add or Operation.Sum or Operation.WithSlopeOf, _) or (Operation.Subtract, 0) or (Operation.MulAdd, 2) => w,
            (Operation.Subtract or Operation.Negate, _) => Minus(w),
            (Operation.Multiply or Operation.MulAdd, _) => Times(IsSquare(y) ? Times(2, w) : w, x[1 - k]),
            (Operation.Combination, _) => Times(w, y.Factors[k]),
            (Operation.Divide, 0) => Over(w, x[1]),
            (Operation.Divide, _) when IsInvariant(y, w) => Minus(Times(w, y / x[1])),
            (Operation.Divide, _) when a is { IsConstant: true, IsZero: false } => Minus(Times(Times(Over(w, a), y), y)),
            (Operation.Divide, _) => Minus(Times(Over(w, x[1]), y)),
            (Operation.Abs, _) => Times(w, Sign(a)),
            (Operation.CopySign, _) => Times(w, Sign(a) * Sign(y)),
            (Operation.Sqrt, _) => OverRoot(Times(w, 0.5), y),
            (Operation.Exp, _) => Times(w, y),
            (Operation.Expm1, _) => Times(w, Exp(a)),
            (Operation.Log, _) => w / a,
            (Operation.Log10, _) => Times(w, 0.4342944819032518) / a,
            (Operation.Log1p, _) => w / (1 + a),
            (Operation.Pow, 0) => Times(w, PowerSlope(y, a, x[1])),
            (Operation.Pow, _) => Times(w, Select(y == 0, 0, y * Log(a))),
            (Operation.Sin, _) => Times(w, Cos(a)),
            (Operation.Cos, _) => Times(w, -Sin(a)),
            (Operation.Tan, _) => Times(w, MulAdd(y, y, 1)),
            (Operation.Asin, _) => OverRoot(w, Sqrt(MulAdd(-a, a, 1))),
            (Operation.Acos, _) => Minus(OverRoot(w, Sqrt(MulAdd(-a, a, 1)))),
            (Operation.Atan, _) => w / MulAdd(a, a, 1),
            (Operation.Atan2, _) => Times(w, AngleSlope(k == 0 ? x[1] : -a, a, x[1])),
            (Operation.Sinh, _) => Times(w, Cosh(a)),
            (Operation.Cosh, _) => Times(w, Sinh(a)),
            (Operation.Tanh, _) => Times(w, MulAdd(-y, y, 1)),
            (Operation.Erf, _) => Times(Times(w, 2 / Math.Sqrt(Math.PI)), Exp(-a * a)),
            (Operation.Erfc, _) => Times(Times(w, -2 / Math.Sqrt(Math.PI)), Exp(-a * a)),
            (Operation.Lgamma, _) => Times(w, LogGamma.Digamma(a)),
            (Operation.Voigt, _) => Times(w, VoigtSlope(k, x)),
            _ => throw new NotSupportedException($"{y.Operation} has no derivative."),
        };
    }

    /// <summary>
    /// The number that is added changes no root but 0. The slope there is then huge and not infinite, so a length has slope 0 at
    /// the origin, and not 0 × ∞. The limit keeps that true of a root of a root.
    /// </summary>
    private Term OverRoot(Term w, Term root)
    {
        double steepest = _format.Choose(1e250, 1e33);
        Term slope = w / (root + _format.Choose(1e-180, 1e-31));
        return w.IsConstant ? slope : Lesser(steepest, Greater(-steepest, slope));
    }

    /// <summary>The derivative of a power y in its base x.</summary>
    private Term PowerSlope(Term y, Term x, Term exponent)
    {
        Term atZero = Select(exponent > 1 | exponent == 0, 0, Select(exponent == 1, 1, OverRoot(exponent, 0)));
        return Select(x == 0, atZero, exponent * (y / x));
    }

    /// <summary>A number over the squared length of (x, y), which is scaled so as not to overflow.</summary>
    private static Term AngleSlope(Term numerator, Term y, Term x)
    {
        Term size = Greater(Abs(x), Abs(y)), u = x / size, v = y / size;
        return Select(size == 0, 0, numerator / (size * MulAdd(u, u, v * v)) / size);
    }

    /// <summary>The derivative in operand k, found by differentiating the profile's own arithmetic.</summary>
    private Term VoigtSlope(int k, Term[] operands)
    {
        Term[] variables = [.. operands.Select((_, index) => Leaf(Operation.Load, index))];
        Term profile = new Faddeeva(_format).PlainVoigt(variables[0], variables[1], variables[2]);
        var substitution = new Rewriter(term => term);
        for (int index = 0; index < operands.Length; index++)
        {
            substitution.Replace(variables[index], operands[index]);
        }

        return substitution.Rewrite(Gradient.Terms(profile, operands.Length, precision)[k]);
    }
}
