using System.Collections.Concurrent;

namespace CurveSwarm.Python;

/// <summary>Keeps the kernels and models of recent formulas, so that new data need no new code.</summary>
internal static class CompiledTraces
{
    private const int MostKept = 256;

    // With more data than this outside tables, they are compiled in: only constants let a long sum become a loop.
    private const int MostArguments = 256;

    // A model has no arguments, so each such number takes a column of its inputs.
    private const int MostFurtherInputs = 8;

    private static readonly ConcurrentDictionary<int[], object> s_kept = new(SameItems.Comparer);
    private static int s_compilations;

    /// <summary>How many formulas have been new.</summary>
    public static int Compilations => s_compilations;

    /// <exception cref="ArgumentException">It is too large.</exception>
    public static FitnessKernel Kernel(Tape tape, int element)
    {
        var formula = TracedFormula.OfElement(tape, element);
        bool fixesData = formula.Data.Count > MostArguments;
        double[][,] tables = [.. formula.Tables.Select(rows => rows.Table())];
        bool isNew = false;
        Template template = Keep(formula.Key(fixesData ? formula.Data : []), () =>
        {
            isNew = true;
            Term[] data = [.. formula.Data.Select(number => fixesData ? number : Term.Argument(number))];
            TableArgument[] arguments = [.. tables.Select(table => new TableArgument(table))];
            var kernel = FitnessKernel.Of(tape.Variables, x => formula.ToTerm(x, index => data[index], arguments, []));
            return new Template(kernel, fixesData ? [] : data, arguments);
        });

        FitnessKernel kernel = template.Kernel;
        for (int index = 0; index < template.Data.Length && !isNew; index++)
        {
            kernel = IfUsed(kernel, () => kernel.With(template.Data[index], formula.Data[index]));
        }

        for (int index = 0; index < tables.Length && !isNew; index++)
        {
            kernel = IfUsed(kernel, () => kernel.With(template.Tables[index], tables[index]));
        }

        return kernel;
    }

    /// <summary>A model, and its inputs for each reading. Those are null if each fit has its own.</summary>
    /// <exception cref="ArgumentException">The tape is no model that the engine can fit.</exception>
    public static (RegressionModel Model, double[,]? Inputs) Model(Tape tape, string[] names)
    {
        var formula = TracedFormula.OfModel(tape);
        RowFormula rows = formula.Rows;
        bool hasOwnInputs = rows.Columns.Contains(null);
        if (hasOwnInputs ? rows.Columns.Count > 1 : rows.Columns.Exists(cells => !Array.TrueForAll(cells!, double.IsFinite)))
        {
            throw new ArgumentException(hasOwnInputs ? "it reads arrays other than xdata." : "its data are not all finite.");
        }

        bool fixesData = hasOwnInputs || formula.Data.Count > MostFurtherInputs || !formula.Data.TrueForAll(double.IsFinite);
        double[] further = fixesData ? [] : [.. formula.Data];
        List<double> fixedNumbers = fixesData ? [.. formula.Data] : [];
        formula.Tables.ForEach(table => fixedNumbers.AddRange([table.Count, .. table.Columns.SelectMany(cells => cells!)]));
        Term Predict(IReadOnlyList<Term> parameters, IReadOnlyList<Term> inputs) => formula.ToTerm(
            parameters,
            index => fixesData ? formula.Data[index] : inputs[rows.Columns.Count + index],
            [.. formula.Tables.Select(table => new TableArgument(table.Table()))],
            inputs);

        RegressionModel model = Keep(
            [.. formula.Key(fixedNumbers), .. string.Join(' ', names)],
            () => RegressionModel.Of(names, rows.Columns.Count + further.Length, Predict));
        return (model, hasOwnInputs ? null : rows.Table(further));
    }

    /// <summary>The model whose inputs are the slope in each parameter, and then an offset.</summary>
    public static RegressionModel LinearModel(string[] names) => Keep([0, .. string.Join(' ', names)], () =>
        RegressionModel.Of(names, names.Length + 1, (b, x) => x[b.Count] + Term.Sum(b.Count, j => b[j] * x[j])));

    private static T Keep<T>(int[] key, Func<T> compile)
        where T : class
    {
        if (s_kept.TryGetValue(key, out object? kept))
        {
            return (T)kept;
        }

        if (Interlocked.Increment(ref s_compilations) % MostKept == 0)
        {
            s_kept.Clear();
        }

        return (T)(s_kept[key] = compile());
    }

    /// <summary>The compiler drops an argument that has no effect, and then refuses a value for it.</summary>
    private static FitnessKernel IfUsed(FitnessKernel kernel, Func<FitnessKernel> replace)
    {
        try
        {
            return replace();
        }
        catch (ArgumentException error) when (error.ParamName == "argument")
        {
            return kernel;
        }
    }

    private sealed record Template(FitnessKernel Kernel, Term[] Data, TableArgument[] Tables);
}
