using System.Globalization;
using System.Text;

namespace CurveSwarm.Kernels;

/// <summary>Writes a term as a formula, with the brackets that keep its order of operations.</summary>
internal static class TermText
{
    // A term that is used twice is written twice, so the text can be exponentially longer than the graph.
    private const int LongestText = 10_000;

    /// <summary>How tightly a term holds together. It needs brackets where a higher rank is asked for.</summary>
    private enum Rank
    {
        Sum,
        Product,
        Sign,
        Power,
        Atom,
    }

    public static string Of(Term root)
    {
        var text = new StringBuilder();
        List<Loop> loops = [];
        string Row(Loop loop)
        {
            loops.AddRange(loops.Contains(loop) ? [] : [loop]);
            return loop == loops[0] ? "row" : $"row{loops.IndexOf(loop) + 1}";
        }

        // A stack of its own, since a long chain of additions is deeper than is safe to recurse.
        var pending = new Stack<Piece>([new(root, Rank.Sum)]);
        while (text.Length <= LongestText && pending.TryPop(out Piece piece))
        {
            if (piece.Term is null)
            {
                text.Append(piece.Text);
                continue;
            }

            (Rank rank, Piece[] pieces) = Spell(piece.Term, Row);
            foreach (Piece part in Enumerable.Reverse(rank < piece.Least ? ["(", .. pieces, ")"] : pieces))
            {
                pending.Push(part);
            }
        }

        return pending.Count == 0 ? text.ToString() : $"{text}…";
    }

    private static (Rank, Piece[]) Spell(Term term, Func<Loop, string> row)
    {
        Term[] x = term.Operands;
        (Rank, Piece[]) Infix(string sign, Rank rank) =>
            (rank, [.. x.SelectMany((operand, k) => (Piece[])[k == 0 ? "" : sign, new(operand, k == 0 ? rank : rank + 1)])]);
        (Rank, Piece[]) Call(string name, Term[] arguments, params Piece[] first) => (
            Rank.Atom,
            [$"{name}(", .. first, .. arguments.SelectMany((each, k) => (Piece[])[k == 0 ? "" : ", ", new(each)]), ")"]);
        (Rank, Piece[]) Choice(string sign) => Call("select", x[2..], new(x[0]), sign, new(x[1]), ", ");
        return term.Operation switch
        {
            Operation.Constant or Operation.Argument => (
                double.IsNegative(term.Constant) ? Rank.Sign : Rank.Atom,
                [term.Constant.ToString(CultureInfo.InvariantCulture)]),
            Operation.Load or Operation.Variable => (Rank.Atom, [$"x[{term.Index}]"]),
            Operation.Cell => (Rank.Atom, [$"{row(term.Loop!)}[{term.Index}]"]),
            Operation.Add or Operation.Sum => Infix(" + ", Rank.Sum),
            Operation.Subtract => Infix(" - ", Rank.Sum),
            Operation.Multiply => Infix(" * ", Rank.Product),
            Operation.Divide => Infix(" / ", Rank.Product),
            Operation.Negate => (Rank.Sign, ["-", new(x[0], Rank.Power)]),
            Operation.Pow => (Rank.Power, [new(x[0], Rank.Atom), "^", new(x[1], Rank.Atom)]),
            Operation.IfLess => Choice(" < "),
            Operation.IfAtMost => Choice(" <= "),
            Operation.IfEqual => Choice(" == "),
            Operation.Result when x[0].Operation is Operation.SumRows or Operation.MaxRows => Call(
                x[0].Operation == Operation.SumRows ? "sumrows" : "maxrows",
                [x[0].NextValues[term.Index].Operands[1]],
                $"{row(x[0].Loop!)} => "),
            _ => Call(term.Operation.ToString().ToLowerInvariant(), x),
        };
    }

    /// <summary>A term that is still to be spelt, or else some text.</summary>
    private readonly record struct Piece(Term? Term, Rank Least = Rank.Sum, string Text = "")
    {
        public static implicit operator Piece(string text) => new(null, Text: text);
    }
}
