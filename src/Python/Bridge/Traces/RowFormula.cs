namespace CurveSwarm.Python;

/// <summary>
/// Many elements of a tape, as one formula and a table with a row for each. It walks back from all of them at once. Where they
/// meet in one element, the rows share that. Where they reach different data, those are a column.
/// </summary>
internal sealed class RowFormula
{
    private readonly Tape _tape;
    private int _branchesLeft;

    private RowFormula(Tape tape, int count, int mostBranches) => (_tape, Count, _branchesLeft) = (tape, count, mostBranches);

    public int Count { get; }

    public List<Step> Steps { get; private set; } = [];

    /// <summary>A null column is the input, which each fit has for itself.</summary>
    public List<double[]?> Columns { get; } = [];

    /// <summary>The elements that all rows share, each in an array of its own.</summary>
    public List<int[]> Shared { get; } = [];

    /// <summary>Null if the elements are not computed alike.</summary>
    /// <param name="tape">The tape.</param>
    /// <param name="elements">One for each row.</param>
    /// <param name="mostBranches">How often the rows may go different ways. Every row then pays for both.</param>
    public static RowFormula? Of(Tape tape, int[] elements, int mostBranches)
    {
        var formula = new RowFormula(tape, elements.Length, mostBranches);
        formula.Steps = Step.Walk(elements, formula.Expand) ?? [];
        return formula.Steps.Count > 0 ? formula : null;
    }

    /// <summary>Its columns, and then any further ones that each hold one number.</summary>
    public double[,] Table(params ReadOnlySpan<double> further)
    {
        double[,] table = new double[Count, Columns.Count + further.Length];
        Span<double> flat = Value.Flat(table);
        for (int column = 0, width = table.GetLength(1); column < width; column++)
        {
            double[]? cells = column < Columns.Count ? Columns[column] : null;
            for (int row = 0; row < Count; row++)
            {
                flat[row * width + column] = cells is null ? further[column - Columns.Count] : cells[row];
            }
        }

        return table;
    }

    public Term ToTerm(IReadOnlyList<Term> row, Term[] shared) => Step.ToTerm(Steps, (step, x) => step.Operation switch
    {
        Operation.Shared => shared[(int)step.Number],
        Operation.Branch => Term.Select(row[(int)step.Number] > 0, x[0], x[1]),
        _ => row[(int)step.Number],
    });

    private Expansion? Expand(int[] elements)
    {
        int first = elements[0];
        if (!elements.AsSpan().ContainsAnyExcept(first))
        {
            Shared.Add([first]);
            return new(new(Operation.Shared, Shared.Count - 1));
        }

        long kind = KindOf(first);
        bool areAlike = kind >= 0 && _tape.AreOfOneBlock(elements);
        if (!areAlike && !Array.TrueForAll(elements, element => KindOf(element) == kind))
        {
            return _branchesLeft-- > 0 ? Branch(elements, element => KindOf(element) == kind) : null;
        }

        switch (_tape.OperationOf(first))
        {
            case Operation.Constant or Operation.Data:
                return new(new(Operation.Cell, ColumnOf(Array.ConvertAll(elements, _tape.Number))));
            case Operation.Input:
                bool isOwnRow = elements.Index().All(each => _tape.Number(each.Item) == each.Index);
                return isOwnRow ? new(new(Operation.Cell, ColumnOf(null))) : null;
            case Operation operation:
                int[][] operands = new int[_tape.Arity(first)][];
                for (int index = 0; index < operands.Length; index++)
                {
                    operands[index] = _tape.Operands(elements, index);
                }

                return new(new(operation), operands);
        }
    }

    /// <summary>Elements of one kind can be computed by one step. Each variable is a kind of its own, below 0.</summary>
    private long KindOf(int element) => _tape.OperationOf(element) switch
    {
        Operation.Variable => ~element,
        Operation.Constant => (long)Operation.Data << 32,
        Operation operation => ((long)operation << 32) + _tape.Arity(element),
    };

    /// <summary>On the side that a row does not take, it repeats the first row that does.</summary>
    private Expansion Branch(int[] elements, Predicate<int> takesFirst)
    {
        int other = Array.Find(elements, element => !takesFirst(element));
        return new(
            new(Operation.Branch, ColumnOf(Array.ConvertAll(elements, element => takesFirst(element) ? 1.0 : 0.0))),
            Array.ConvertAll(elements, element => takesFirst(element) ? element : elements[0]),
            Array.ConvertAll(elements, element => takesFirst(element) ? other : element));
    }

    private int ColumnOf(double[]? cells)
    {
        int column = Columns.FindIndex(each => each.AsSpan().SequenceEqual(cells));
        if (column < 0)
        {
            Columns.Add(cells);
        }

        return column < 0 ? Columns.Count - 1 : column;
    }
}
