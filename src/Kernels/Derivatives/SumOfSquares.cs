using static CurveSwarm.Kernels.Algebra;

namespace CurveSwarm.Kernels;

/// <summary>
/// The pass that recognises Σ w r², and gives it the gradient 2 Σ w r ∇r and Gauss and Newton's matrix 2 Σ w ∇r ∇rᵀ. The sums
/// may be written out or be loops, and a weight is anything that has no slope. Any other loss is taken too, if it is given the
/// slope of a square whose weight is held: that is iteratively reweighted least squares.
/// </summary>
internal sealed class SumOfSquares
{
    // Each square that is written out adds the whole matrix to the code.
    private const int MostProducts = 20_000;

    private readonly int _variables;
    private readonly Precision _precision;
    private readonly Func<Term, bool> _isRefused;
    private int _products;

    private SumOfSquares(int variables, Precision precision, Func<Term, bool> isRefused) =>
        (_variables, _precision, _isRefused) = (variables, precision, isRefused);

    /// <summary>The slopes, and then the lower triangle of the matrix, row by row.</summary>
    public static int Columns(int variables) => variables + variables * (variables + 1) / 2;

    public static int ColumnOf(int variables, int row, int column) => variables + row * (row + 1) / 2 + column;

    /// <summary>
    /// Whether a formula is such a sum, with no loop within a residual. That would be run again for its slopes in every round of
    /// the loop outside. The formula's equal terms must have been made one.
    /// </summary>
    public static bool IsWorthwhile(Term formula, int variables) =>
        new SumOfSquares(variables, Precision.Double, term => term.Operation.IsFold() || LoopsOverVariables(term))
            .Stores(formula) is not null;

    /// <summary>Terms that write those columns to <see cref="FitnessKernel.Slopes"/>.</summary>
    /// <exception cref="ArgumentException">The formula is no such sum.</exception>
    public static List<Term> Stores(Term formula, int variables, Precision precision) =>
        new SumOfSquares(variables, precision, LoopsOverVariables).Stores(formula)
        ?? throw new ArgumentException("The formula is no sum of squares that depends on its variables.");

    /// <summary>Takes a product apart, into the factors that depend on the variables and the product of the others.</summary>
    private static Term Factorise(Term term, Term weight, List<Term> factors)
    {
        Term[] x = term.Operands;
        switch (term.Operation)
        {
            case var _ when !term.HasSlope:
                return Times(weight, term);
            case Operation.Negate:
                return Minus(Factorise(x[0], weight, factors));
            case Operation.Divide when !x[1].HasSlope:
                return Over(Factorise(x[0], weight, factors), x[1]);
            case Operation.Multiply when !x[0].HasSlope || !x[1].HasSlope:
                return Factorise(x[0], Factorise(x[1], weight, factors), factors);
            default:
                factors.Add(term);
                return weight;
        }
    }

    /// <summary>The slopes of such a loop are stored, and are no terms to multiply.</summary>
    private static bool LoopsOverVariables(Term term) => term is { Operation: Operation.Load, Loop: not null, HasSlope: true };

    private List<Term>? Stores(Term formula)
    {
        Term[] sums = [.. Enumerable.Repeat((Term)0, Columns(_variables))];
        List<Term> order = [];
        return TryAdd(formula, 2, sums, order) && _products > 0
            ? [.. order, .. sums.Select((sum, column) => Term.Leaf(Operation.Load, column, FitnessKernel.Slopes).Set(sum))]
            : null;
    }

    private bool TryAdd(Term root, Term rootWeight, Term[] sums, List<Term> order)
    {
        var pending = new Stack<(Term Term, Term Weight)>([(root, rootWeight)]);
        for (int taken = 0; pending.TryPop(out (Term Term, Term Weight) next); taken++)
        {
            List<Term> factors = [];
            Term weight = RuntimeHelpers.TryEnsureSufficientExecutionStack() ? Factorise(next.Term, next.Weight, factors) : 0;
            if (factors is not [Term term] || term.Operation == Operation.Carried)
            {
                continue;
            }

            Term[] x = term.Operands;
            switch (term.Operation)
            {
                case var _ when taken > MostProducts:
                    return false;
                case Operation.Add or Operation.Subtract:
                    pending.Push((x[1], term.Operation == Operation.Add ? weight : Minus(weight)));
                    pending.Push((x[0], weight));
                    break;
                case Operation.MulAdd:
                    pending.Push((x[0] * x[1], weight));
                    pending.Push((x[2], weight));
                    break;
                case Operation.WithSlopeOf:
                    pending.Push((x[1], weight));
                    break;
                case Operation.Multiply when TryAddSquare(term, weight, sums, order):
                    break;
                case Operation.Result when TryAddFold(term, weight, sums):
                    pending.Push((x[0].FirstValues[term.Index], weight));
                    break;
                default:
                    return false;
            }
        }

        return true;
    }

    private bool TryAddFold(Term result, Term weight, Term[] sums)
    {
        Term fold = result.Operands[0], next = fold.NextValues[result.Index];
        bool isSum = false;
        Term[] totals = fold.Loop!.Fold(fold.Operation, [.. sums.Select(_ => (Term)0)], carried =>
        {
            Term[] added = [.. carried];
            isSum = TryAdd(next, 1, added, []);
            return added;
        });
        for (int column = 0; column < sums.Length; column++)
        {
            sums[column] = Plus(sums[column], Times(weight, totals[column]));
        }

        return isSum;
    }

    private bool TryAddSquare(Term product, Term weight, Term[] sums, List<Term> order)
    {
        List<Term> factors = [];
        weight = Factorise(product.Operands[0], Factorise(product.Operands[1], weight, factors), factors);
        if (!ReferenceEquals(factors[0], factors[1]) || weight is { IsConstant: true, Constant: < 0 }
            || Term.Reach([factors[0]]).Any(_isRefused))
        {
            return false;
        }

        Term[] slopes = Gradient.Terms(factors[0], _variables, _precision);
        int[] used = [.. Enumerable.Range(0, _variables).Where(j => !slopes[j].IsZero)];
        void Add(int column, Term a, Term b)
        {
            // Neither factor is taken apart, so a weight that happens to be 1 gives the same bits as none.
            sums[column] = sums[column].IsZero ? Times(a, b)
                : a is { IsConstant: true, Constant: 1 } ? sums[column] + b
                : Term.MulAdd(a, b, sums[column]);
            order.Add(sums[column]);
            _products++;
        }

        foreach (int row in used)
        {
            Term weighted = Times(weight, slopes[row]);
            Add(row, weighted, factors[0]);
            foreach (int column in used.TakeWhile(column => column <= row))
            {
                Add(ColumnOf(_variables, row, column), weighted, slopes[column]);
            }
        }

        return _products <= MostProducts;
    }
}
