using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

// Recursive descent, with a method for each line. Every way back up the grammar passes through Nested, which bounds the stack.
//
//     either   = both { "or" both }
//     both     = negated { "and" negated }
//     negated  = "not" negated | compared
//     compared = terms { ("<" | "<=" | ">" | ">=" | "=" | "!=") terms }
//     terms    = factors { ("+" | "-") factors }
//     factors  = signed { ("*" | "/") signed }
//     signed   = ("+" | "-") signed | atom [ "^" signed ]
//     atom     = number | name [ "[" terms "]" ] | name "(" either { "," either } ")" | "(" either ")"
//              | "sum" "(" name "=" terms ".." terms "," either ")"
internal sealed class FormulaParser
{
    private readonly string _text;
    private readonly FormulaScanner _scanner;
    private readonly List<string> _counters = [];
    private Token _last = new(TokenKind.End, "", 0, 0), _next;
    private int _depth;

    public FormulaParser(string text)
    {
        const int Longest = Limits.FormulaLength;
        _text = text.Length <= Longest ? text : throw new FormulaException(
            text, Longest + 1, $"the formula is past the limit of {Words.Count(Longest, "character")}.");
        _scanner = new(text);
        _next = _scanner.Next();
    }

    /// <summary>The whole text as one number.</summary>
    public Syntax Number()
    {
        Syntax number = Terms();
        return _next.Kind == TokenKind.End ? number : throw Unexpected();
    }

    /// <summary>The whole text as numbers with signs between them.</summary>
    public (Syntax[] Sides, Token[] Signs) Relations()
    {
        List<Syntax> sides = [Terms()];
        List<Token> signs = [];
        while (Takes("<=", ">=", "="))
        {
            signs.Add(_last);
            sides.Add(Terms());
        }

        return _next.Is("<") || _next.Is(">") || _next.Is("!=") ? throw Mistake(_next, "only =, <= and >= can stand here.")
            : _next.Kind != TokenKind.End ? throw Unexpected()
            : signs.Count == 0 ? throw Mistake(_next, "there must be two sides, with =, <= or >= between them.")
            : ([.. sides], [.. signs]);
    }

    private Syntax Either() => Logic(Both, "or");

    private Syntax Both() => Logic(Negated, "and");

    private Syntax Logic(Func<Syntax> part, string sign)
    {
        Syntax chain = Chain(SyntaxKind.Logic, part, sign);
        Array.ForEach(chain.Kind == SyntaxKind.Logic ? chain.Parts : [], each => Condition(each));
        return chain;
    }

    private Syntax Negated() => Takes("not") ? new(SyntaxKind.Not, _last, Condition(Nested(Negated))) : Compared();

    private Syntax Compared() => Chain(SyntaxKind.Comparisons, Terms, "<", "<=", ">", ">=", "=", "!=");

    private Syntax Terms() => Chain(SyntaxKind.Arithmetic, Factors, "+", "-");

    private Syntax Factors() => Chain(SyntaxKind.Arithmetic, Signed, "*", "/");

    private Syntax Signed() =>
        Takes("-") ? new(SyntaxKind.Negation, _last, Nested(Signed)) : Takes("+") ? Nested(Signed) : Power();

    private Syntax Power()
    {
        Syntax atom = Atom();
        if (!Takes("^"))
        {
            return atom;
        }

        Token sign = _last;
        Syntax exponent = Nested(Signed);

        // Taken for a variable, Euler's number would give a wrong answer with no sign of it.
        bool isEuler = atom is { Kind: SyntaxKind.Variable, Token: { Kind: TokenKind.Name, Text: "e" } };
        return isEuler && exponent.Kind != SyntaxKind.Number
            ? throw Mistake(atom.Token, "write exp(x) for a power of Euler's number. If e is a variable, write pow(e, x).")
            : new(SyntaxKind.Arithmetic, atom.Token, atom, exponent) { Signs = [sign] };
    }

    private Syntax Atom()
    {
        if (Takes("("))
        {
            Token opening = _last;
            return Closed(opening, Nested(Either));
        }

        if (_next.Kind is TokenKind.Sign or TokenKind.End)
        {
            throw Mistake(_next, FormulaHints.NoValue(_last, _next));
        }

        Token word = Advance();
        return word.Kind == TokenKind.Number ? new(SyntaxKind.Number, word)
            : word.Kind == TokenKind.Name && Takes("(") ? Bracketed(word, _last)
            : Takes("[") ? new(SyntaxKind.Indexed, word, Closed(_last, Nested(Terms)))
            : new(_counters.Contains(word.Text) ? SyntaxKind.Counter : SyntaxKind.Variable, word);
    }

    private Syntax Bracketed(Token name, Token opening) =>
        name.Text switch { "sum" => Sum(opening), "select" => Select(name, opening), _ => Call(name, opening) };

    private Syntax Call(Token name, Token opening) => FormulaFunctions.All.TryGetValue(name.Text, out FormulaFunction? function)
        ? new(SyntaxKind.Call, name, Arguments(name, opening, function.Arguments, function.TakesMore))
        : throw Mistake(name, FormulaHints.UnknownFunction(name.Text));

    private Syntax Select(Token name, Token opening)
    {
        Syntax[] arguments = Arguments(name, opening, 3, takesMore: false);
        return new(SyntaxKind.Select, name, Condition(arguments[0]), arguments[1], arguments[2]);
    }

    private Syntax[] Arguments(Token name, Token opening, int count, bool takesMore)
    {
        List<Syntax> arguments = [];
        while (arguments.Count == 0 ? !_next.Is(")") : Takes(","))
        {
            arguments.Add(Nested(Either));
        }

        Closed(opening, arguments);
        string written = _text[opening.Start.._last.End];
        return arguments.Count == count || (takesMore && arguments.Count > count)
            ? [.. arguments]
            : throw Mistake(name, FormulaHints.WrongCount(name.Text, count, takesMore, arguments.Count, written));
    }

    private Syntax Sum(Token opening)
    {
        Token Expect(bool isThere) => isThere ? Advance() : throw Mistake(_next, "a sum is written as in sum(j = 0..9, x[j]^2).");
        Token counter = Expect(_next.Kind == TokenKind.Name);
        Expect(_next.Is("="));
        if (_counters.Contains(counter.Text))
        {
            throw Mistake(counter, $"an outer sum already counts with {Words.Printable(counter.Text)}. Choose another name.");
        }

        Syntax first = Nested(Terms);
        Expect(_next.Is(".."));
        Syntax last = Nested(Terms);
        Expect(_next.Is(","));
        _counters.Add(counter.Text);
        Syntax term = Nested(Either);
        _counters.Remove(counter.Text);
        return Closed(opening, new Syntax(SyntaxKind.Sum, counter, first, last, term));
    }

    private Syntax Chain(SyntaxKind kind, Func<Syntax> part, params ReadOnlySpan<string> allowed)
    {
        List<Syntax> parts = [part()];
        List<Token> signs = [];
        while (Takes(allowed))
        {
            signs.Add(_last);
            parts.Add(part());
        }

        return signs.Count == 0 ? parts[0] : new(kind, parts[0].Token, [.. parts]) { Signs = [.. signs] };
    }

    private Syntax Nested(Func<Syntax> part)
    {
        Syntax inner = ++_depth <= Limits.FormulaNesting
            ? part()
            : throw Mistake(_last, $"the formula is past the limit of {Limits.FormulaNesting} levels of nesting.");
        _depth--;
        return inner;
    }

    private T Closed<T>(Token opening, T inner) =>
        Takes(opening.Is("(") ? ")" : "]") ? inner
        : _next.Kind == TokenKind.End ? throw Mistake(opening, $"this '{opening.Text}' is never closed.")
        : throw Unexpected(opening);

    private Syntax Condition(Syntax part) =>
        part.IsCondition ? part : throw Mistake(part.Token, "a comparison must stand here, such as x > 0.");

    private bool Takes(params ReadOnlySpan<string> signs)
    {
        bool isNext = _next.Kind == TokenKind.Sign && signs.Contains(_next.Text);
        if (isNext)
        {
            Advance();
        }

        return isNext;
    }

    private Token Advance()
    {
        (_last, _next) = (_next, _scanner.Next());
        return _last;
    }

    private FormulaException Unexpected(Token? opening = null) =>
        Mistake(_next, FormulaHints.AfterValue(_text, _last, _next, opening));

    private FormulaException Mistake(Token place, string cause) => place.Mistake(_text, cause);
}
