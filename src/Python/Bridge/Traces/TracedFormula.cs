namespace CurveSwarm.Python;

/// <summary>A formula from a tape, with its data kept apart, so that other data can use the same compiled code.</summary>
internal sealed class TracedFormula
{
    // A shorter sum is written out.
    private const int LeastRows = 8;

    // The engine's own limit, which is met here before memory runs out.
    private const int MostSteps = 1_000_000;

    // Enough for each parameter of a model to have rows of its own.
    private const int MostBranches = 128;

    private readonly Tape _tape;
    private readonly List<Step> _steps;
    private int _stepsLeft = MostSteps;

    private TracedFormula(Tape tape, int element, RowFormula? rows)
    {
        _tape = tape;

        // The root of a model is no one element, but its rows.
        _steps = Step.Walk(
            rows is null ? [element] : [],
            elements => elements is [int one] ? Expand(one) : new(new(Operation.Cell, 0, rows), [.. rows!.Shared]))!;
    }

    /// <summary>The numbers of its data that are in no table.</summary>
    public List<double> Data { get; } = [];

    /// <summary>The rows of each of its long sums and maxima.</summary>
    public List<RowFormula> Tables { get; } = [];

    /// <summary>Of a model: what it computes for each reading.</summary>
    public RowFormula Rows => _steps[^1].Rows!;

    /// <exception cref="ArgumentException">It is too large.</exception>
    public static TracedFormula OfElement(Tape tape, int element) => new(tape, element, null);

    /// <exception cref="ArgumentException">It is too large, or its results are not computed alike.</exception>
    public static TracedFormula OfModel(Tape tape) => new(
        tape, 0, RowFormula.Of(tape, tape.Results, MostBranches) ?? throw new ArgumentException(
            "its predictions are not one formula of each reading's own inputs."));

    /// <summary>What tells it from other formulas, with any numbers that are to be compiled in.</summary>
    public int[] Key(IEnumerable<double> fixedNumbers)
    {
        List<int> key = [_tape.Variables];
        void AddNumber(double number)
        {
            long bits = BitConverter.DoubleToInt64Bits(number);
            key.AddRange((int)bits, (int)(bits >> 32));
        }

        void AddSteps(List<Step> steps)
        {
            key.Add(steps.Count);
            foreach (Step step in steps)
            {
                key.AddRange((int)step.Operation, step.Operands.Length, step.Rows?.Columns.Count ?? -1);
                key.AddRange(step.Operands);
                AddNumber(step.Number);
                AddSteps(step.Rows?.Steps ?? []);
            }
        }

        AddSteps(_steps);
        foreach (double number in fixedNumbers)
        {
            AddNumber(number);
        }

        return [.. key];
    }

    /// <param name="variables">The variables.</param>
    /// <param name="datum">Gives the term for each of <see cref="Data"/>.</param>
    /// <param name="tables">The argument for each of <see cref="Tables"/>.</param>
    /// <param name="inputs">Of a model, one reading's inputs.</param>
    public Term ToTerm(
        IReadOnlyList<Term> variables, Func<int, Term> datum, TableArgument[] tables, IReadOnlyList<Term> inputs) =>
        Step.ToTerm(_steps, (step, shared) => step.Operation switch
        {
            Operation.Variable => variables[(int)step.Number],
            Operation.Data => datum((int)step.Number),
            Operation.Sum => Term.SumRows(tables[(int)step.Number], row => step.Rows!.ToTerm(row, shared)),
            Operation.Greatest => Term.MaxRows(tables[(int)step.Number], row => step.Rows!.ToTerm(row, shared)),
            _ => step.Rows!.ToTerm(inputs, shared),
        });

    private Expansion Expand(int element)
    {
        if (--_stepsLeft < 0)
        {
            throw new ArgumentException($"its formula has more than {MostSteps} operations.");
        }

        Operation operation = _tape.OperationOf(element);
        switch (operation)
        {
            case Operation.Variable or Operation.Constant:
                return new(new(operation, _tape.Number(element)));
            case Operation.Data:
                Data.Add(_tape.Number(element));
                return new(new(operation, Data.Count - 1));
            case Operation.Input:
                throw new ArgumentException("a prediction depends on the inputs of other readings.");
        }

        int[] operands = new int[_tape.Arity(element)];
        for (int index = 0; index < operands.Length; index++)
        {
            operands[index] = _tape.Operand(element, index);
        }

        RowFormula? rows = operands.Length >= LeastRows ? RowFormula.Of(_tape, operands, mostBranches: 0) : null;
        if (rows is { Columns.Count: > 0 } && !rows.Columns.Contains(null))
        {
            Tables.Add(rows);
            return new(new(operation, Tables.Count - 1, rows), [.. rows.Shared]);
        }

        return new(new(operation), Array.ConvertAll(operands, operand => new[] { operand }));
    }
}
