using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>
/// The numbers that a fit's names stand for. In a table each is a column. With an array, one name is all of its cells, and each
/// of the others has a number for each of its columns.
/// </summary>
internal sealed class DataColumns
{
    private readonly Dictionary<string, double[]> _numbers = [];
    private readonly (DataFile File, NamedTable Table)? _source;
    private readonly (string Name, double[,] Cells)? _array;

    /// <summary>Finds the headings of a table, by the names that must be among them and those that may.</summary>
    public DataColumns(DataFile file, IReadOnlyCollection<string> required, IReadOnlyCollection<string> possible)
    {
        NamedTable table = file.Named(() => new NamedTable(file.Stream, required, possible));
        _source = (file, table);
        Columns = new(table.Names, name => file.Named(() => table.Column(name)) >= 0);
    }

    /// <summary>The first name of the equation stands for the array.</summary>
    public DataColumns(double[,] cells, DataFile? inputs, FormulaRelation equation, string name)
    {
        string reading = equation.Left.Variables[0];
        _array = (reading, cells);
        Columns others = new(["x"], "x".Equals);
        if (inputs is { IsArray: false })
        {
            var table = new DataColumns(inputs, equation.Right.Variables, []);
            (_source, others) = (table._source, table.Columns);
        }
        else
        {
            _numbers["x"] = inputs is null ? [.. Enumerable.Range(0, cells.GetLength(1)).Select(k => (double)k)] : Flat(inputs);
        }

        Columns = new([.. others.Names.Prepend(reading).Distinct()], each => each == reading || others.Has(each));
        if (equation.Right.Variables.Contains(reading))
        {
            throw new InputException($"{name}: {reading} stands for its readings, so it cannot be in the model too.");
        }
    }

    public Columns Columns { get; }

    /// <summary>The cells of each column of text that was loaded.</summary>
    public List<string>[] Labels { get; private set; } = [];

    /// <summary>The line of each row of the table.</summary>
    public List<long> Lines { get; private set; } = [];

    private int Rows => _array?.Cells.GetLength(1) ?? Lines.Count;

    /// <summary>Reads the columns that are needed, and prints the reader's warnings.</summary>
    public void Load(IEnumerable<string> numbers, string[] labels, Terminal terminal)
    {
        if (_source is var (file, table))
        {
            string[] names = [.. numbers.Distinct().Where(name => name != _array?.Name)];
            TableColumns read = file.Named(() => table.Read([.. names.Select(table.Column)], [.. labels.Select(table.Column)]));
            (Labels, Lines) = (read.Labels, read.Lines);
            foreach ((string name, List<double> column) in names.Zip(read.Numbers))
            {
                _numbers[name] = [.. column];
            }

            bool guesses = !table.HasHeadings && _array is null && names.Intersect(["x", "y"]).Any();
            read.Warnings.AddRange(guesses ? ["it has no headings, so its first two columns were taken for x and y."] : []);
            read.Warnings.AddRange(
                from label in labels.Zip(Labels)
                let row = label.Second.IndexOf("")
                where row >= 0
                select $"line {Lines[row]} has no '{Words.Printable(label.First)}'. Such rows make a group of their own.");
            terminal.Warn(read.Warnings.Select(warning => $"{file.Name}: {warning}"));
        }

        if (_numbers.Values.FirstOrDefault(column => column.Length != Rows) is { } wrong)
        {
            bool isTurned = wrong.Length == _array?.Cells.GetLength(0);
            throw new InputException(
                $"--inputs has {Words.Count(wrong.Length, "value")}, but a row of the array has {Rows:N0}."
                + (isTurned ? " Is the array transposed?" : ""));
        }
    }

    public double[] Numbers(string name) => _numbers[name];

    /// <summary>A vector for a table, and a matrix for an array.</summary>
    public Array Readings(TextFormula formula, Terminal terminal)
    {
        if (_array is not var (_, cells))
        {
            return Values(formula, terminal);
        }

        if (Formulas.IsVariable(formula))
        {
            return cells;
        }

        double[,] values = new double[cells.GetLength(0), Rows];
        Values(formula, terminal).CopyTo(NpyFile.Cells(values));
        return values;
    }

    /// <summary>A formula's value in each row, or in each cell if it depends on the array. It warns of any lost.</summary>
    public double[] Values(TextFormula formula, Terminal terminal)
    {
        double[] Column(string name) => name == _array?.Name ? NpyFile.Cells(_array.Value.Cells).ToArray() : _numbers[name];
        double[][] columns = [.. formula.Variables.Select(Column)];
        double[] values = Formulas.ValuesOf(formula, columns, columns.Select(column => column.Length).Append(Rows).Max());
        bool IsLost(int i) =>
            double.IsNaN(values[i]) && !Array.Exists(columns, column => double.IsNaN(column[i % column.Length]));
        IEnumerable<int> lost = Enumerable.Range(0, values.Length).Where(IsLost);
        if (lost.Count() is > 0 and int count)
        {
            string first = _array is null ? $", the first on line {Lines[lost.First()]}" : "";
            terminal.Warn($"{Words.Printable($"{formula}")} is not finite for {Words.Count(count, "reading")}{first}.");
        }

        return values;
    }

    private static double[] Flat(DataFile file) =>
        file.ReadArray() is var cells && Math.Min(cells.GetLength(0), cells.GetLength(1)) == 1
            ? NpyFile.Cells(cells).ToArray()
            : throw new InputException($"{file.Name}: an array of inputs must be flat. Give several inputs as a table.");
}
