using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>
/// Reverse mode: passes an adjoint from a root down to its inputs, through a whole formula or through the body of one loop. A
/// sum in it gets a second loop over the same rounds, which computes each round again and sweeps that. So there is no tape. Its
/// maxima must have been through <see cref="Picking"/>.
/// </summary>
/// <remarks>
/// That second loop carries a sum for each term from outside it, and adds to the slopes of the variables that it reads by index.
/// </remarks>
/// <param name="rule">The derivatives of operations.</param>
/// <param name="loop">The loop whose body it sweeps, or null.</param>
/// <param name="anchor">A value that this loop carries. Loops inside take it, so that none is moved out as unchanging.</param>
internal sealed class ReverseSweep(ChainRule rule, Loop? loop = null, Term? anchor = null)
{
    private readonly Dictionary<Term, Node> _nodes = new(Identity);
    private readonly Stack<(Term User, int Edge)> _edges = [];

    /// <summary>
    /// What to compute, in order. Each addend of a long sum comes with its own part of the gradient, while its terms are still
    /// in registers.
    /// </summary>
    public List<Term> Order { get; } = [];

    /// <summary>Whether a variable is read in a loop, and so has its slope added to the gradient in each round.</summary>
    public bool AddsInLoops { get; private set; }

    /// <param name="root">The term.</param>
    /// <param name="seed">Its adjoint.</param>
    /// <param name="finish">Is given each input with its whole adjoint, as soon as that is known.</param>
    public void Run(Term root, Adjoint seed, Action<Term, Adjoint> finish)
    {
        if (!root.HasSlope)
        {
            return;
        }

        Survey(root);
        _nodes[root].Adjoint = seed;
        Open(root, finish);
        while (_edges.TryPop(out (Term User, int Edge) next))
        {
            if (next.Edge < 0)
            {
                Order.Add(next.User);
                continue;
            }

            Node user = _nodes[next.User];
            (Term source, int operand) = user.Sources[next.Edge];
            Adjoint part = user.Pulled?[operand] ?? rule.Pull(next.User, operand, user.Adjoint!.Value);
            Node node = _nodes[source];
            Order.AddRange(node.Adjoint is null ? [] : [(part = node.Adjoint.Value + part).Value]);
            node.Adjoint = part;
            if (--node.Users == 0)
            {
                Open(source, finish);
            }
        }
    }

    /// <summary>For a fold's result, what a round makes of that value.</summary>
    private static Term RoundOf(Term result) => result.Operands[0].NextValues[result.Index];

    private bool IsInput(Term term) => term.Operands.Length == 0 || (loop is not null && !term.OpenLoops.Contains(loop));

    private void Survey(Term root) => Walk(
        root,
        term => _nodes.TryGetValue(term, out Node? known) && known.IsSurveyed,
        term => [.. (_nodes[term] = new(SourcesOf(term))).Sources.Select(source => source.Term)],
        term =>
        {
            _nodes[term].IsSurveyed = true;
            Array.ForEach(_nodes[term].Sources, source => _nodes[source.Term].Users++);
        });

    /// <summary>The terms in which it has a slope, the lightest first. A fold's are its first value and its inputs.</summary>
    private (Term Term, int Operand)[] SourcesOf(Term term)
    {
        if (IsInput(term))
        {
            return [];
        }

        bool isFold = term.Operation == Operation.Result;
        Term[] operands = isFold ? [term.Operands[0].FirstValues[term.Index], .. InputsOf(term)] : term.Operands;
        IEnumerable<(Term Term, int Operand)> all = operands.Select((source, k) => (source, k));
        return [.. all.Where(source => isFold ? source.Term.HasSlope : ChainRule.HasSlope(term, source.Operand))
            .Reverse().OrderBy(source => source.Term.Weight)];
    }

    /// <summary>The terms from outside a fold's loop in which its rounds have a slope.</summary>
    private Term[] InputsOf(Term result)
    {
        Loop rounds = result.Operands[0].Loop!;
        var body = new ReverseSweep(rule, rounds);
        body.Survey(RoundOf(result));
        return [.. body._nodes.Keys.Where(term => term.HasSlope && !term.OpenLoops.Contains(rounds))];
    }

    /// <summary>Queues the edges of a term whose adjoint is whole, and after them its value, if nothing waits for that.</summary>
    private void Open(Term term, Action<Term, Adjoint> finish)
    {
        Node node = _nodes[term];
        Adjoint adjoint = node.Adjoint!.Value;
        if (IsInput(term))
        {
            finish(term, adjoint);
            return;
        }

        node.Pulled = term.Operation == Operation.Result ? PullThroughFold(term, adjoint) : null;
        if (loop is null && term.Operation is Operation.Add or Operation.Subtract or Operation.MulAdd
            && adjoint is { Gate: null, Value.IsConstant: true })
        {
            _edges.Push((term, -1));
        }

        for (int edge = 0; edge < node.Sources.Length; edge++)
        {
            _edges.Push((term, edge));
        }
    }

    /// <summary>The adjoints of a sum's first value and of its inputs. Every round has the adjoint of the sum.</summary>
    private Adjoint[] PullThroughFold(Term result, Adjoint adjoint)
    {
        Term fold = result.Operands[0];
        Term[] inputs = InputsOf(result);
        Dictionary<Term, Adjoint> parts = new(Identity);
        bool IsOwn(Term input) => input.Operation == Operation.Load && input.Loop == fold.Loop;

        // The loop carries its anchor, and then a sum for each input.
        Term[] Round(Term[] carried)
        {
            var body = new ReverseSweep(rule, fold.Loop, carried[0]);
            body.Run(RoundOf(result), adjoint, (input, part) =>
            {
                if (input.Operation == Operation.Carried && !ReferenceEquals(part.Value, adjoint.Value))
                {
                    throw new NotSupportedException("Only a fold that is a sum or a picked maximum has a derivative.");
                }

                parts[input] = part;
            });
            Term[] additions = [.. parts.Keys.Where(IsOwn).Select(own => Gradient.PlaceOf(own).Increased(parts[own].Slope))];
            AddsInLoops |= body.AddsInLoops || additions.Length > 0;
            return
            [
                InOrder([.. body.Order, .. additions, carried[0]]),
                .. inputs.Select((input, k) => Algebra.Plus(carried[k + 1], parts[input].Slope)),
            ];
        }

        Term[] sums = fold.Loop!.Fold(fold.Operation, [anchor ?? 0, .. inputs.Select(_ => (Term)0)], Round);
        Order.Add(sums[0]);

        // An input that no round used has a sum of 0, which then serves as its gate.
        Adjoint Summed(Term input, int k) => new(sums[k + 1], parts[input].Gate is null ? null : Abs(sums[k + 1]));
        return [adjoint, .. inputs.Select(Summed)];
    }

    private sealed class Node((Term Term, int Operand)[] sources)
    {
        public (Term Term, int Operand)[] Sources => sources;

        public bool IsSurveyed { get; set; }

        /// <summary>How many uses have yet to add to its adjoint.</summary>
        public int Users { get; set; }

        public Adjoint? Adjoint { get; set; }

        /// <summary>For a fold, what each of its sources gets.</summary>
        public Adjoint[]? Pulled { get; set; }
    }
}
