using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

// A term as a node of the graph that the compiler reads.
public sealed partial class Term
{
    // Numbers the terms for their hashes. A lost update does no harm.
    private static int s_made;

    private readonly bool _hasOperandWithSlope;

    private Term(Operation operation, Term[] operands, Loop? loop = null)
    {
        Operation = operation;
        Operands = operands;
        Loop = loop;
        VariesByLane = operation is Operation.Load or Operation.Variable or Operation.Individual or Operation.Carried;
        OpenLoops = loop?.WithParents ?? [];
        HasOnlyConstants = operands.Length > 0;
        foreach (Term term in operands)
        {
            ArgumentNullException.ThrowIfNull(term);
            Weight += term.Weight;
            HasOnlyConstants &= term.IsConstant;
            VariesByLane |= term.VariesByLane;
            _hasOperandWithSlope |= term.HasSlope;
            OpenLoops = Loop.Union(OpenLoops, term.OpenLoops);
        }

        if (operation.IsFold())
        {
            OpenLoops = [.. OpenLoops.Where(open => open != Loop)];
        }
    }

    internal Operation Operation { get; }

    internal Term[] Operands { get; }

    /// <summary>For a combination, the factor of each operand.</summary>
    internal double[] Factors { get; private init; } = [];

    /// <summary>The value of a constant or an argument, what a combination starts from, or the offset of a variable.</summary>
    internal double Constant { get; private init; }

    /// <summary>Which variable, column, cell, parameter, draw or value of a fold it is.</summary>
    internal int Index { get; private init; }

    /// <summary>Which of a routine's arrays it reads, or which fold of its loop it is or belongs to.</summary>
    internal int Binding { get; private init; }

    /// <summary>The loop that it folds, or whose round it depends on directly.</summary>
    internal Loop? Loop { get; }

    /// <summary>How many columns further it reads in each round of <see cref="Loop"/>.</summary>
    internal int ColumnStep { get; private init; }

    /// <summary>The loops that it has a value only inside.</summary>
    internal Loop[] OpenLoops { get; }

    internal bool VariesByLane { get; }

    /// <summary>Whether its derivatives may be other than 0. Those of a lane's own data, or of a held term, are not.</summary>
    internal bool HasSlope => Operation switch
    {
        Operation.Load => Binding == FitnessKernel.Candidates,
        Operation.Variable or Operation.Carried => true,
        Operation.WithSlopeOf => Operands[1].HasSlope,
        _ => _hasOperandWithSlope,
    };

    /// <summary>Its size as a tree, in which shared terms count again.</summary>
    internal double Weight { get; } = 1;

    internal bool IsConstant => Operation == Operation.Constant;

    internal bool IsZero => IsConstant && Constant == 0;

    /// <summary>Whether it has operands, and all are constants.</summary>
    internal bool HasOnlyConstants { get; }

    /// <summary>For a fold, the values that it carries into its first round.</summary>
    internal Term[] FirstValues => Operands[..(Operands.Length / 2)];

    /// <summary>For a fold, what a round makes of each of those.</summary>
    internal Term[] NextValues => Operands[(Operands.Length / 2)..];

    /// <summary>The runtime's own hash of an object is slow to make, and compiling hashes every term.</summary>
    internal int Hash { get; } = s_made++;

    /// <summary>Compares terms by reference, with their <see cref="Hash"/>. Every set or dictionary of terms uses it.</summary>
    internal static IEqualityComparer<Term> Identity { get; } = new IdentityComparer();

    /// <summary>A variable of a curve, less an offset that is subtracted in double precision.</summary>
    internal static Term Variable(int index, double offset = 0) =>
        new(Operation.Variable, []) { Index = index, Constant = offset };

    /// <summary>A term with no operands, or with the one that says where it is found.</summary>
    internal static Term Leaf(
        Operation operation, int index, int binding = 0, Loop? loop = null, int columnStep = 0, Term? at = null) =>
        new(operation, at is null ? [] : [at], loop) { Index = index, Binding = binding, ColumnStep = columnStep };

    /// <summary>For <see cref="Loop"/>, which gives out the fold's results.</summary>
    internal static Term Fold(Operation operation, Loop loop, int number, Term[] operands) =>
        new(operation, operands, loop) { Binding = number };

    internal static Term Apply(Operation operation, params Term[] operands) => new(operation, operands);

    /// <summary>The same value, which derivatives take for a constant.</summary>
    internal static Term Held(Term term) => Apply(Operation.WithSlopeOf, term, 0);

    /// <inheritdoc cref="Operation.InOrder"/>
    internal static Term InOrder(params Term[] terms) => new(Operation.InOrder, terms);

    /// <summary>A constant plus the terms, each times its factor. A term whose factor is 0 counts for nothing.</summary>
    internal static Term Combination(ReadOnlySpan<double> factors, Term[] terms, double constant = 0) =>
        new(Operation.Combination, terms) { Factors = [.. factors], Constant = constant };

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

    /// <summary>The distinct terms that some roots depend on, with themselves, each after its operands.</summary>
    internal static HashSet<Term> Reach(ReadOnlySpan<Term> roots, Func<Term, Term[]>? operandsOf = null)
    {
        var reached = new HashSet<Term>(Identity);
        foreach (Term root in roots)
        {
            Walk(root, reached.Contains, operandsOf ?? (term => term.Operands), term => reached.Add(term));
        }

        return reached;
    }

    /// <summary>The same operation on other operands, or in another loop.</summary>
    internal Term With(Term[] operands, Loop? loop = null) => new(Operation, operands, loop ?? Loop)
    {
        Factors = Factors,
        Constant = Constant,
        Index = Index,
        Binding = Binding,
        ColumnStep = ColumnStep,
    };

    /// <summary>For a load: a term that stores a value in its place when it is computed. It has no value itself.</summary>
    internal Term Set(Term value) => Access(Operation.Store, value);

    /// <summary>The same, but the value is added to what is there.</summary>
    internal Term Increased(Term value) => Access(Operation.Increase, value);

    private Term Access(Operation operation, Term value) =>
        new(operation, [value], Loop) { Index = Index, Binding = Binding, ColumnStep = ColumnStep };

    private sealed class IdentityComparer : IEqualityComparer<Term>
    {
        public bool Equals(Term? x, Term? y) => ReferenceEquals(x, y);

        public int GetHashCode(Term term) => term.Hash;
    }
}
