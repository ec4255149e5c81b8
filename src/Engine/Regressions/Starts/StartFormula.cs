// Draws starts in the units of the data, whatever those are, by reading the model as a person would. The argument of an
// exponential should be about 1. Two things that are added should be of one size, or should cancel within the range of the
// inputs. A sine should go through some number of turns that the readings can show. So each part of the formula is given a
// target, and is solved for a parameter that it holds. The solutions are themselves terms, of random numbers and of a few rows of
// the data.

using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Regressions;

/// <summary>The numbers that a draw is given of each parameter. A known value is kept, and NaN stands for none.</summary>
internal enum OfParameter { Known, Guess, Low, High }

/// <summary>
/// The rows of inputs that it is given. Features are put at the anchor, and sized by the way from there to the probe.
/// </summary>
internal enum OfInput { Anchor, Probe, Least, Greatest }

internal sealed class StartFormula
{
    /// <summary>The columns of a typical reading, and of the most turns that the readings can show.</summary>
    public const int Reading = 0, MostTurns = 1;

    private const int Fields = 4;

    private readonly ModelStructure _model;
    private readonly Term?[] _drawn;
    private readonly Rewriter[] _at;
    private readonly Dictionary<Term, (UInt128 Parameters, bool HasInput)> _needs = new(Identity);
    private UInt128 _unknown;
    private bool _isInWave;

    public StartFormula(ModelStructure model)
    {
        _model = model;
        _drawn = new Term?[model.Parameters];
        _unknown = (UInt128.One << model.Parameters) - 1;
        Columns = FirstUniform;
        _at = [.. Enum.GetValues<OfInput>().Select(row => new Rewriter(term => term.Operation != Operation.Load ? term
            : term.Index < model.Parameters ? _drawn[term.Index]!
            : Given(ColumnOf(row, term.Index - model.Parameters))))];
        foreach (Term term in Reach([model.Formula]))
        {
            bool isVariable = term.Operation == Operation.Load, isInput = isVariable && term.Index >= model.Parameters;
            _needs[term] = term.Operands.Aggregate(
                (Parameters: isVariable && !isInput ? UInt128.One << term.Index : 0, HasInput: isInput),
                (all, operand) => (all.Parameters | _needs[operand].Parameters, all.HasInput || _needs[operand].HasInput));
        }

        Solve(model.Formula, Given(Reading));
        Routine = ColumnProgram.Record([.. _drawn.Select((drawn, j) => drawn ?? Bounded(j, Anything()))]);
    }

    /// <summary>Gives each parameter.</summary>
    public Routine Routine { get; }

    /// <summary>The columns from here on are uniform random numbers.</summary>
    public int FirstUniform => ColumnOf(OfInput.Anchor, _model.Inputs);

    public int Columns { get; private set; }

    public static int ColumnOf(OfParameter field, int parameter) => 2 + Fields * parameter + (int)field;

    public int ColumnOf(OfInput row, int input) => 2 + Fields * (_model.Parameters + input) + (int)row;

    private static Term Given(int column) => Leaf(Operation.Load, column);

    private Term Uniform() => Given(Columns++);

    private Term Either(double chance, Term one, Term other) => Select(Uniform() < chance, one, other);

    private Term Decades(double from, double to) => Exp(2.302585 * (from + (to - from) * Uniform()));

    private Term AboutOne(double chanceOfPlus = 0.5) => Either(chanceOfPlus, 1, -1) * Decades(-0.8, 1.2);

    /// <summary>For a parameter of which the formula says nothing.</summary>
    private Term Anything()
    {
        Term input = _model.Inputs == 0 ? 1 : Abs(Given(ColumnOf(OfInput.Probe, 0)));
        return AboutOne(0.8) * Either(0.35, 1, Either(0.5, Given(Reading), Either(0.5, input, 1 / input)));
    }

    private bool IsOpen(Term term) => (_needs[term].Parameters & _unknown) != 0;

    private Term At(OfInput row, Term term) => _at[(int)row].Rewrite(term);

    /// <summary>How large a solved term is, or how much it varies.</summary>
    private Term Size(Term term)
    {
        Term here = At(OfInput.Probe, term);
        if (!_needs[term].HasInput)
        {
            return here;
        }

        Term span = Abs(At(OfInput.Greatest, term) - At(OfInput.Least, term));
        Term size = _isInWave ? span : Either(0.4, here, Abs(here - At(OfInput.Anchor, term)));
        return Select(Abs(size) > 0, size, Select(span > 0, span, 1));
    }

    /// <summary>A solved term at the anchor. Several peaks should not all go there, so theirs may be anywhere.</summary>
    private Term Somewhere(Term term)
    {
        Term there = At(OfInput.Anchor, term), least = At(OfInput.Least, term);
        return _model.Components.Length < 2 || _isInWave
            ? there
            : Either(0.5, there, least + Uniform() * (At(OfInput.Greatest, term) - least));
    }

    /// <summary>Whether an open parameter can give a term any size.</summary>
    private bool Scales(Term term) => IsOpen(term) && RuntimeHelpers.TryEnsureSufficientExecutionStack() && term.Operation switch
    {
        Operation.Load => true,
        Operation.Negate or Operation.Abs or Operation.Sqrt or Operation.Pow => Scales(term.Operands[0]),
        Operation.Multiply or Operation.Divide => term.Operands.Distinct(Identity).Any(Scales),
        Operation.Add or Operation.Subtract or Operation.Sum => Array.TrueForAll(term.Operands, Scales),
        _ => false,
    };

    /// <summary>
    /// Draws the open parameters of a term, so that it is about as large as a target. A sum is at the level at the anchor.
    /// </summary>
    private void Solve(Term term, Term target, Term? level = null)
    {
        if (!IsOpen(term))
        {
            return;
        }

        Term[] x = term.Operands;
        switch (RuntimeHelpers.TryEnsureSufficientExecutionStack() ? term.Operation : Operation.Fold)
        {
            case Operation.Load:
                Draw(term.Index, target);
                break;
            case Operation.Negate or Operation.Abs:
                Solve(x[0], term.Operation == Operation.Abs ? Abs(target) : -target);
                break;
            case Operation.Sqrt:
                Solve(x[0], target * target);
                break;
            case Operation.Multiply when ReferenceEquals(x[0], x[1]):
                Solve(x[0], Sqrt(Abs(target)));
                break;
            case Operation.Multiply or Operation.Divide:
                SolveProduct(term, target);
                break;
            case Operation.Add or Operation.Sum or Operation.Subtract or Operation.Min or Operation.Max or Operation.Atan2:
                SolveSum(x, target, level ?? 0, isDifference: term.Operation is not (Operation.Add or Operation.Sum));
                break;
            case var operation when operation.IsChoice():
                SolveSum(x[..2], AboutOne(), 0, isDifference: true);
                Array.ForEach(x[2..], side => Solve(side, target));
                break;
            case Operation.Pow:
                Solve(x[1], _needs[x[1]].HasInput ? AboutOne() : Either(0.7, 1, -1) * Decades(-0.7, 0.7));
                Solve(x[0], Pow(Abs(target), 1 / Size(x[1])));
                break;
            case Operation.Exp or Operation.Expm1:
                Solve(x[0], AboutOne(0.25), Log(Abs(target)));
                break;
            case Operation.Log or Operation.Log1p or Operation.Log10:
                Solve(x[0], Exp(target));
                break;
            case Operation.Sin or Operation.Cos:
                SolveWave(x[0], crest: term.Operation == Operation.Sin ? Math.PI / 2 : 0);
                break;
            case Operation.Voigt:
                Solve(x[0], AboutOne());
                Array.ForEach(x[1..], width => Solve(width, Abs(Size(x[0])) * Decades(-1.5, 0)));
                break;
            case var operation when operation.IsPure():
                Array.ForEach(x, operand => Solve(operand, AboutOne(0.7)));
                break;
            default:
                Array.ForEach(_model.ParametersOf(term), j => Draw(j, Anything()));
                break;
        }
    }

    private void Draw(int parameter, Term asked)
    {
        _drawn[parameter] ??= Bounded(parameter, asked);
        _unknown &= ~(UInt128.One << parameter);
    }

    /// <summary>The factor that cannot be scaled goes first, and the other makes up the rest.</summary>
    private void SolveProduct(Term term, Term target)
    {
        Term[] x = term.Operands;
        int last = Scales(x[0]) || (!Scales(x[1]) && IsOpen(x[0])) ? 0 : 1;
        Term first = x[1 - last];
        Solve(first, Scales(first) ? Anything() : Decades(-0.5, 0.5));
        Term size = Size(first);
        Solve(x[last], term.Operation == Operation.Multiply ? target / size : last == 0 ? target * size : size / target);
    }

    /// <summary>
    /// One addend is known, or is given the target. Each other then matches its size, or cancels it at the anchor.
    /// </summary>
    private void SolveSum(Term[] addends, Term target, Term level, bool isDifference)
    {
        Term first = addends.OrderBy(addend => (IsOpen(addend), !_needs[addend].HasInput)).First();
        Solve(first, target);
        foreach (Term addend in addends.Where(IsOpen))
        {
            Term alike = Size(first) * Either(isDifference ? 0.6 : 0.8, 1, -1) * Decades(-1, 0.5) * Decades(-0.5, 1);
            Term there = Somewhere(first);
            Term cancelling = !isDifference ? level - there : ReferenceEquals(first, addends[0]) ? there - level : there + level;
            bool mayCancel = _needs[first].HasInput && !_needs[addend].HasInput;
            Solve(addend, mayCancel ? Either(_isInWave ? 1 : isDifference ? 0.85 : 0.5, cancelling, alike) : alike);
        }
    }

    /// <summary>The anchor is apt to be an extreme reading, so a crest is put there.</summary>
    private void SolveWave(Term angle, double crest)
    {
        const double LeastTurns = 0.25;
        Term most = Given(MostTurns), turns = Either(0.5, most * Uniform(), LeastTurns * Pow(most / LeastTurns, Uniform()));
        (bool wasInWave, _isInWave) = (_isInWave, true);
        Solve(angle, 2 * Math.PI * turns, crest);
        _isInWave = wasInWave;
    }

    /// <summary>
    /// The value that the formula asks for, if the bounds allow it. Sometimes the bounds or the guess are asked instead.
    /// </summary>
    private Term Bounded(int parameter, Term asked)
    {
        Term Of(OfParameter field) => Given(ColumnOf(field, parameter));
        Term low = Of(OfParameter.Low), high = Of(OfParameter.High), guess = Of(OfParameter.Guess);
        Condition IsAllowed(Term value) => value >= low & value <= high & Abs(value) < double.PositiveInfinity;

        // A wide box is usually wide by powers of ten, on its side away from 0.
        Term near = Clamp(0, low, high), far = Select(Uniform() * (high - low) < high - near, high, low);
        Term inBox = Either(0.4, low + (high - low) * Uniform(), near + (far - near) * Decades(-3, 0) * Decades(-2, 0));
        Term[] choices = [asked, -asked, inBox, near + Abs(asked), near - Abs(asked)];
        Term value = choices.Reverse().Aggregate(near, (otherwise, choice) => Select(IsAllowed(choice), choice, otherwise));
        Term nearGuess = guess * Decades(-0.5, 0.5);
        value = Select(IsAllowed(inBox) & Uniform() < 0.3, inBox, value);
        value = Select(IsAllowed(nearGuess) & guess != 0 & Uniform() < 0.2, nearGuess, value);
        return Select(IsNaN(Of(OfParameter.Known)), value, Of(OfParameter.Known));
    }
}
