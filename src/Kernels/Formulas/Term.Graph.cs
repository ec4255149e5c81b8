using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

// A term as a node of the graph that the compiler reads.
public sealed partial class Term
{
    // Numbers the terms for their hashes. A lost update does no harm.
    private static int s_made;

    private Term(Operation operation, Term[] operands, Algebra algebra, Loop? loop = null)
    {
        Operation = operation;
        Operands = operands;
        Algebra = algebra;
        Loop = loop;
        VariesByLane = operation is Operation.Load or Operation.Variable or Operation.Individual or Operation.Carried;
        OpenLoops = loop?.WithParents ?? [];
        foreach (Term operand in operands)
        {
            Weight += operand.Weight;
            VariesByLane |= operand.VariesByLane;
            OpenLoops = Loop.Union(OpenLoops, operand.OpenLoops);
        }

        if (operation == Operation.Fold)
        {
            OpenLoops = Array.FindAll(OpenLoops, open => open != loop);
        }
    }

    internal Operation Operation { get; }

    internal Term[] Operands { get; }

    internal Algebra Algebra { get; }

    /// <summary>For a sum, the factor of each operand.</summary>
    internal double[] Factors { get; private init; } = [];

    /// <summary>What a sum starts from, the offset of a variable, or the value of a literal.</summary>
    internal double Constant { get; private init; }

    /// <summary>Which variable, column, cell, parameter or draw it is.</summary>
    internal int Index { get; private init; }

    /// <summary>Which of a routine's arrays it reads.</summary>
    internal int Binding { get; private init; }

    /// <summary>The loop that it folds, or whose round it depends on directly.</summary>
    internal Loop? Loop { get; }

    /// <summary>How many columns further it reads in each round of <see cref="Loop"/>.</summary>
    internal int ColumnStep { get; private init; }

    /// <summary>The loops that it has a value only inside.</summary>
    internal Loop[] OpenLoops { get; }

    internal bool VariesByLane { get; }

    /// <summary>Its size as a tree, in which shared terms count again.</summary>
    internal double Weight { get; } = 1;

    /// <summary>A constant is a sum of nothing.</summary>
    internal bool IsConstant => Operation == Operation.Sum && Operands.Length == 0;

    /// <summary>The runtime's own hash of an object is slow to make, and compiling hashes every term.</summary>
    internal int Hash { get; } = s_made++;

    /// <summary>Compares terms by reference, with their <see cref="Hash"/>. Every set or dictionary of terms uses it.</summary>
    internal static IEqualityComparer<Term> Identity { get; } = new IdentityComparer();

    /// <summary>A variable whose linear maps are regrouped, less an offset that is subtracted in double precision.</summary>
    internal static Term Variable(int index, double offset = 0) =>
        new(Operation.Variable, [], Algebra.Regrouped) { Index = index, Constant = offset };

    /// <summary>A term with no operands, or a gather with its index.</summary>
    internal static Term Leaf(
        Operation operation, int index, Algebra algebra = Algebra.Exact, int binding = 0, Loop? loop = null, int columnStep = 0,
        Term? at = null) =>
        new(operation, at is null ? [] : [at], algebra, loop) { Index = index, Binding = binding, ColumnStep = columnStep };

    /// <summary>A constant that is already rounded to a routine's precision, and that only lowering may fold.</summary>
    internal static Term Literal(double value) => new(Operation.Literal, [], Algebra.Exact) { Constant = value };

    /// <summary>What a loop carries after its last round.</summary>
    internal static Term Fold(Loop loop, Term initial, Term next) => new(Operation.Fold, [initial, next], next.Algebra, loop);

    /// <summary>One arithmetic operation, or its result if the operands are constants.</summary>
    internal static Term Apply(Operation operation, params Term[] operands)
    {
        Term term = Node(operation, operands);
        return Array.TrueForAll(operands, operand => operand.IsConstant) ? Scalar.Fold<double>(operation, operands) : term;
    }

    /// <summary>The sum of the terms, each times its factor, multiplied out into one flat sum.</summary>
    internal static Term Sum(ReadOnlySpan<double> factors, ReadOnlySpan<Term> terms)
    {
        List<Term> operands = [];
        List<double> merged = [];
        double constant = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            bool isSum = terms[i].Operation == Operation.Sum;
            constant += isSum ? factors[i] * terms[i].Constant : 0;
            for (int k = 0; factors[i] != 0 && k < (isSum ? terms[i].Operands.Length : 1); k++)
            {
                Term operand = isSum ? terms[i].Operands[k] : terms[i];
                double factor = isSum ? factors[i] * terms[i].Factors[k] : factors[i];
                int known = i == 0 ? -1 : operands.IndexOf(operand);
                if (known >= 0)
                {
                    merged[known] += factor;
                    continue;
                }

                operands.Add(operand);
                merged.Add(factor);
            }
        }

        return constant == 0 && merged is [1] ? operands[0] : Combination([.. merged], [.. operands], constant);
    }

    /// <summary>A constant plus the terms, each times its factor, with nothing multiplied out.</summary>
    internal static Term Combination(double[] factors, Term[] terms, double constant) =>
        new(Operation.Sum, terms, AlgebraOf(terms)) { Factors = factors, Constant = constant };

    /// <summary>
    /// Visits the terms that a root depends on and then the root, leaving out those that are done. Visiting must make a term
    /// done. It keeps a stack of its own, since a long chain of additions is deeper than is safe to recurse.
    /// </summary>
    internal static void Walk(Term root, Func<Term, bool> isDone, Func<Term, Term[]> operandsOf, Action<Term> visit)
    {
        List<Term?> pending = [root];
        while (pending.Count > 0)
        {
            // A null above a term says that its operands have been visited.
            bool isReady = pending[^1] is null;
            Term term = pending[isReady ? ^2 : ^1]!;
            if (isReady || isDone(term))
            {
                CollectionsMarshal.SetCount(pending, pending.Count - (isReady ? 2 : 1));
                if (isReady)
                {
                    visit(term);
                }

                continue;
            }

            pending.Add(null);
            Term[] operands = operandsOf(term);
            for (int k = operands.Length - 1; k >= 0; k--)
            {
                pending.Add(operands[k]);
            }
        }
    }

    /// <summary>The distinct terms that a root depends on, with itself.</summary>
    internal static HashSet<Term> Reach(Term root, Func<Term, Term[]> operandsOf)
    {
        var reached = new HashSet<Term>(Identity);
        Walk(root, reached.Contains, operandsOf, term => reached.Add(term));
        return reached;
    }

    /// <summary>The same value as a sum of one term.</summary>
    internal Term Copy() => Combination([1], [this], 0);

    /// <summary>The same operation on other operands.</summary>
    internal Term With(Term[] operands, Algebra algebra) => new(Operation, operands, algebra, Loop)
    {
        Factors = Factors,
        Constant = Constant,
        Index = Index,
        Binding = Binding,
        ColumnStep = ColumnStep,
    };

    private static Term Node(Operation operation, params Term[] operands) => new(operation, operands, AlgebraOf(operands));

    private static Algebra AlgebraOf(params ReadOnlySpan<Term> terms)
    {
        Algebra strictest = Algebra.Regrouped;
        foreach (Term term in terms)
        {
            ArgumentNullException.ThrowIfNull(term);
            strictest = term.Algebra > strictest ? term.Algebra : strictest;
        }

        return strictest;
    }

    private sealed class IdentityComparer : IEqualityComparer<Term>
    {
        public bool Equals(Term? x, Term? y) => ReferenceEquals(x, y);

        public int GetHashCode(Term term) => term.Hash;
    }
}
