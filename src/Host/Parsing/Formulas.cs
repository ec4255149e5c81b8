using System.Globalization;
using System.Text;

namespace CurveSwarm.Host;

/// <summary>Formulas on the command line: shows where a mistake is, and works out their values.</summary>
internal static class Formulas
{
    /// <summary>For the help.</summary>
    public const string Language = "A formula has + - * / ^, pi, functions such as exp, log, sqrt, sin, abs and max, "
        + "select(x < 0, a, b), and sum(j = 0..9, x[j]).";

    private const int ShownBefore = 48, ShownAfter = 24;

    /// <summary>Reads a formula, and points at any mistake.</summary>
    public static T Pointing<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (FormulaException error)
        {
            throw Pointed(place, error);
        }
    }

    /// <summary>The error with its place, and the text with a caret under the mistake.</summary>
    public static InputException Pointed(string place, FormulaException error)
    {
        int at = error.Column - 1, from = Math.Max(0, at - ShownBefore), to = Math.Min(error.Text.Length, at + ShownAfter);
        string before = (from > 0 ? "..." : "") + OneLine(error.Text[from..at]);
        string after = OneLine(error.Text[at..to]) + (to < error.Text.Length ? "..." : "");
        string caret = new string(' ', before.EnumerateRunes().Sum(Cells)) + "^";
        return new(string.Join(Environment.NewLine + "  ", $"{place}, {error.Message}", before + after, caret));
    }

    /// <summary>Makes a kernel or a model. What the library takes for a slip in a program is here one in the input.</summary>
    public static T Compiled<T>(Func<T> compile)
    {
        try
        {
            return compile();
        }
        catch (ArgumentException error) when (error.GetType() == typeof(ArgumentException))
        {
            // Any later sentence is advice for C#.
            string cause = error.Message.Split(". ")[0].TrimEnd('.');
            throw new InputException($"{char.ToLowerInvariant(cause[0])}{cause[1..]}.");
        }
    }

    /// <summary>A number, which may be written as a formula such as <c>2*pi</c>.</summary>
    public static double Constant(string place, string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value))
        {
            return value;
        }

        TextFormula formula = Pointing(place, () => TextFormula.Parse(text));
        return formula.Variables.Count == 0 && ValuesOf(formula, [], 1)[0] is var result && double.IsFinite(result)
            ? result
            : throw new InputException($"{place}: '{OneLine(text)}' is not a finite number.");
    }

    public static bool IsVariable(TextFormula formula) =>
        formula.Variables.Count == 1 && formula.ToTerm([Term.Variable(0)]).Operation == Operation.Variable;

    /// <summary>
    /// A formula's value in each row, or NaN where that is not finite. Each variable has a column, which repeats if it is short.
    /// </summary>
    public static double[] ValuesOf(TextFormula formula, double[][] columns, int rows)
    {
        const int Block = 1 << 12;
        if (IsVariable(formula))
        {
            return columns[0];
        }

        FitnessKernel kernel =
            Compiled(() => FitnessKernel.Of(Math.Max(1, columns.Length), x => formula.ToTerm([.. x.Take(columns.Length)])));
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Threads = 1 });
        var batch = new Population(Math.Clamp(rows, 1, Block), kernel.Variables);
        double[] values = new double[rows];
        for (int first = 0; first < rows; first += Block)
        {
            batch.Count = Math.Min(Block, rows - first);
            for (int j = 0; j < columns.Length; j++)
            {
                Span<double> cells = batch.Column(j);
                for (int i = 0; i < batch.Count; i++)
                {
                    cells[i] = columns[j][(first + i) % columns[j].Length];
                }
            }

            evaluator.Evaluate(batch);
            batch.Fitness.CopyTo(values.AsSpan(first));
        }

        values.AsSpan().Replace(double.PositiveInfinity, double.NaN);
        return values;
    }

    private static string OneLine(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) ? " " : rune.ToString()));

    /// <summary>About how wide a terminal shows a character.</summary>
    private static int Cells(Rune rune) =>
        Rune.GetUnicodeCategory(rune) == UnicodeCategory.NonSpacingMark ? 0 : rune.Value is >= 0x2E80 and < 0xD7B0 ? 2 : 1;
}
