using System.Text.RegularExpressions;
using CurveSwarm.Formats;
using CurveSwarm.Search;

namespace CurveSwarm.Host;

/// <summary>A formula to minimise under its conditions, with variables that go by name.</summary>
/// <param name="objective">The formula.</param>
/// <param name="relations">What must hold.</param>
/// <param name="names">The variables of all of them.</param>
/// <param name="box">Their bounds.</param>
/// <param name="start">NaN where there is none.</param>
/// <param name="isWhole">Which are integers.</param>
internal sealed class FormulaProblem(
    TextFormula objective, FormulaRelation[] relations, IReadOnlyList<string> names, Box box, double[] start, bool[] isWhole)
{
    private readonly Dictionary<string, int> _places = names.Index().ToDictionary(name => name.Item, name => name.Index);

    /// <summary>Null for the default.</summary>
    public double? EqualityTolerance { get; init; }

    public IReadOnlyList<string> Names => names;

    public Box Box => box;

    public FitnessKernel Objective => field ??= Kernel(objective.ToTerm);

    public SearchResult Minimize(SearchOptions options, EvaluatorOptions backend, CancellationToken interrupt)
    {
        List<BatchEvaluator> opened = [];
        BatchEvaluator Open(FitnessKernel kernel)
        {
            opened.Add(BatchEvaluator.Create(kernel, backend));
            return opened[^1];
        }

        try
        {
            ILookup<bool, IBatchObjective> byEquality = relations.ToLookup(
                relation => relation.Sign == RelationSign.Equal, IBatchObjective (relation) => Open(Excess(relation)));
            options = options with
            {
                Start = Start(options),
                Integers = [.. Enumerable.Range(0, names.Count).Where(j => isWhole[j])],
                BatchConstraints = [.. byEquality[false]],
                BatchEqualities = [.. byEquality[true]],
                CheckpointLabel = Label(backend.Precision),
            };
            options = EqualityTolerance is { } given ? options with { EqualityTolerance = given } : options;
            SearchResult result = Minimizer.Minimize(Open(Objective), box, options, interrupt);
            return result with { Warnings = [.. result.Warnings.Select(WithName)] };
        }
        catch (InputException error) when (WithName(error.Message) != error.Message)
        {
            throw new InputException(WithName(error.Message));
        }
        finally
        {
            opened.ForEach(evaluator => evaluator.Dispose());
        }
    }

    /// <summary>A message of the library's, which knows a variable only by its number.</summary>
    private string WithName(string message) =>
        Regex.Replace(message, "^variable ([0-9]+)", found => names[int.Parse(found.Groups[1].ValueSpan)]);

    private FitnessKernel Kernel(Func<Func<string, Term>, Term> record) =>
        Formulas.Compiled(() => FitnessKernel.Of(names.Count, x => record(name => x[_places[name]])));

    /// <summary>By how much a relation fails, which is 0 or less where an inequality holds.</summary>
    private FitnessKernel Excess(FormulaRelation relation) => Kernel(variable => relation.Sign == RelationSign.AtLeast
        ? relation.Right.ToTerm(variable) - relation.Left.ToTerm(variable)
        : relation.Left.ToTerm(variable) - relation.Right.ToTerm(variable));

    /// <summary>What a checkpoint cannot see for itself. Spaces count only in quotes.</summary>
    private string Label(Precision precision)
    {
        static string Sign(FormulaRelation relation) =>
            relation.Sign switch { RelationSign.AtMost => "<=", RelationSign.Equal => "=", _ => ">=" };
        string text = objective + string.Concat(relations.Select(each => $";{each.Left}{Sign(each)}{each.Right}"));
        string tight = Regex.Replace(text, "(\"[^\"]*\")|\\s", "$1");
        return $"'{tight}'{(precision == Precision.Single ? " in single precision" : "")}";
    }

    /// <summary>A search needs a whole start to use a part of one, or if a variable lacks a bound.</summary>
    private double[]? Start(SearchOptions options)
    {
        int free = Enumerable.Range(0, names.Count).FirstOrDefault(j => !double.IsFinite(box.Upper[j] - box.Lower[j]), -1);
        if (free >= 0 && new SearchPlan(options).FirstThatNeedsBounds is { } bounded)
        {
            throw new InputException(
                $"{bounded} needs both bounds of every variable, as in --bound {names[free].Split('[')[0]}=-10:10. "
                + "The solvers portfolio and descent need none.");
        }

        return free < 0 && Array.TrueForAll(start, double.IsNaN)
            ? null
            : [.. start.Select((given, j) => double.IsNaN(given) ? Guess(box.Lower[j], box.Upper[j], isWhole[j]) : given)];
    }

    /// <summary>The middle of a range, or else 0, or else near the one bound, on which a formula is often not finite.</summary>
    private static double Guess(double low, double high, bool isWhole)
    {
        double inside = double.IsFinite(high - low) ? low + (high - low) / 2 : Math.Min(Math.Max(0, low + 1), high - 1);
        double whole = Math.Round(inside);
        return isWhole && whole >= low && whole <= high ? whole : inside;
    }
}
