namespace CurveSwarm.Formats;

/// <summary>A function that a formula may call, with so many arguments or, if it takes more, at least so many.</summary>
internal sealed record FormulaFunction(int Arguments, Func<Term[], Term> Record, bool TakesMore = false);

/// <summary>The functions of <see cref="Term"/>, by their names in lower case. A sum and a choice are syntax.</summary>
internal static class FormulaFunctions
{
    public static Dictionary<string, FormulaFunction> All { get; } = new()
    {
        ["abs"] = Of(Term.Abs),
        ["acos"] = Of(Term.Acos),
        ["asin"] = Of(Term.Asin),
        ["atan"] = Of(Term.Atan),
        ["atan2"] = new(2, x => Term.Atan2(x[0], x[1])),
        ["cos"] = Of(Term.Cos),
        ["cosh"] = Of(Term.Cosh),
        ["erf"] = Of(Term.Erf),
        ["erfc"] = Of(Term.Erfc),
        ["exp"] = Of(Term.Exp),
        ["expm1"] = Of(Term.Expm1),
        ["floor"] = Of(Term.Floor),
        ["lgamma"] = Of(Term.Lgamma),
        ["log"] = Of(Term.Log),
        ["log10"] = Of(Term.Log10),
        ["log1p"] = Of(Term.Log1p),
        ["max"] = new(2, x => x.Aggregate(Term.Max), TakesMore: true),
        ["min"] = new(2, x => x.Aggregate(Term.Min), TakesMore: true),
        ["pow"] = new(2, x => Term.Pow(x[0], x[1])),
        ["sin"] = Of(Term.Sin),
        ["sinh"] = Of(Term.Sinh),
        ["sqrt"] = Of(Term.Sqrt),
        ["tan"] = Of(Term.Tan),
        ["tanh"] = Of(Term.Tanh),
        ["voigt"] = new(3, x => Term.Voigt(x[0], x[1], x[2])),
    };

    private static FormulaFunction Of(Func<Term, Term> function) => new(1, x => function(x[0]));
}
