using System.Collections.Concurrent;

namespace CurveSwarm.Regressions;

/// <summary>Which numbers of a row each lane has for itself. The rest are in a table that all lanes share.</summary>
internal enum Own { Nothing, Readings, Everything }

/// <summary>The layout of a row in a kernel: its inputs, its weight if it has one, and its reading.</summary>
internal readonly record struct RowForm(int Inputs, bool IsWeighted, Own Own)
{
    public int Columns => Inputs + (IsWeighted ? 2 : 1);

    /// <summary>How many of them, from the first, are in the table.</summary>
    public int Shared => Own switch { Own.Nothing => Columns, Own.Readings => Columns - 1, _ => 0 };
}

/// <summary>A model under one loss, with its kernels, each made when it is first needed. Safe to share between threads.</summary>
/// <param name="structure">The model.</param>
/// <param name="loss">The loss.</param>
/// <param name="squares">The same model under least squares, unless this is it.</param>
internal sealed class CompiledModel(ModelStructure structure, RegressionLoss loss, CompiledModel? squares)
{
    private readonly ConcurrentDictionary<RowForm, (FitnessKernel Kernel, TableArgument Rows)> _kernels = [];
    private readonly ConcurrentStack<Workbench> _idle = [];

    public ModelStructure Structure => structure;

    public RegressionLoss Loss => loss;

    public CompiledModel Squares => squares ?? this;

    public bool IsRobust => loss is RegressionLoss.Huber or RegressionLoss.Cauchy;

    /// <summary>The parameters, and then the scale of a robust loss, which does not descend.</summary>
    public int Variables => structure.Parameters + (IsRobust ? 1 : 0);

    /// <summary>The errors under a robust loss need the residuals themselves.</summary>
    public bool IsAppraisedInLanes { get; } =
        loss is RegressionLoss.Squares or RegressionLoss.Poisson && structure.Parameters <= Appraisal.MostInALane;

    public Routine RowRoutine => field ??= RowProgram.Record(this);

    public StartFormula Starts => field ??= new(structure);

    public Symmetries Symmetries => field ??= With(bench => new Symmetries(structure, bench.Rows));

    /// <summary>Lends a workbench, whose memory and code are then ready for the next fit.</summary>
    public T With<T>(Func<Workbench, T> work)
    {
        Workbench bench = _idle.TryPop(out Workbench? idle) ? idle : new(this);
        T result = work(bench);
        _idle.Push(bench);
        return result;
    }

    /// <summary>The loss of so many rows, whose shared columns are those of a data set.</summary>
    [MethodImpl(AggressiveOptimization)]
    public FitnessKernel Kernel(RowForm form, int rows, DataSet data)
    {
        var table = new Table(rows, form.Shared);
        Span<double> cells = table.Numbers;
        for (int row = 0, at = 0; row < rows && form.Shared > 0; row++)
        {
            foreach (double input in data.Design.Row(row))
            {
                cells[at++] = input;
            }

            if (form.IsWeighted)
            {
                cells[at++] = data.Design.Weight(row);
            }

            if (form.Own == Own.Nothing)
            {
                cells[at++] = data.Readings[row];
            }
        }

        (FitnessKernel kernel, TableArgument argument) = _kernels.GetOrAdd(form, Record);
        return kernel.With(argument, table);
    }

    private (FitnessKernel, TableArgument) Record(RowForm form)
    {
        var blank = new Table(1, form.Shared);
        Array.Clear(blank.Numbers);
        var argument = new TableArgument(blank, isFixed: false);
        var rows = new Loop(argument);
        Term Number(int column) => column < form.Shared
            ? rows.Cell(column)
            : rows.Own(column - form.Shared, form.Columns - form.Shared, FitnessKernel.OwnRows);
        Term prediction = structure.OnInputs(Number).Rewrite(structure.Formula), reading = Number(form.Columns - 1);
        Term scale = Term.Held(Term.Leaf(Operation.Load, structure.Parameters)), miss = prediction - reading;
        var row = RowLoss.Of(loss, prediction, reading, form.IsWeighted ? Number(form.Inputs) : 1, scale);
        Term each = loss == RegressionLoss.Squares
            ? row.Value
            : Term.Apply(Operation.WithSlopeOf, row.Value, Term.Held(row.Weight) * miss * miss);
        return (FitnessKernel.OfSquares(Variables, rows.Sums(each)[0]), argument);
    }
}
