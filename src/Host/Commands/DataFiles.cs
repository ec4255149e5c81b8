using System.CommandLine;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The files of <c>fit</c>, and the options that say what their columns mean.</summary>
internal sealed class DataFiles(ToolCommand command)
{
    private readonly InputArgument _input = new(
        command, "DATA", "A table, such as a CSV file; or a .npy array with a row for each fit; - for standard input.");
    private readonly Option<string> _model = command.AddValue(
        Topic.Common, ModelText.Place, "EQUATION", "A column or a formula of columns, then =, then the model. Required.");
    private readonly Option<string> _sigma = command.AddValue(
        Topic.Common, "--sigma", "COLUMN",
        "The standard deviation of each reading: a column, a formula of columns, or a number.");
    private readonly Option<string[]> _by = command.AddRepeated(
        Topic.Common, "--by", "COLUMN", "Make a fit for each value of this column. Repeat it to group by several.");
    private readonly Option<string> _inputs = command.AddFile(
        Topic.Input, "--inputs", "FILE", FileUse.Reads,
        "For a .npy array: a table with a row for each of its columns, or a flat .npy array, which is x. "
        + "Default: x is 0, 1, 2 and so on.");
    private readonly Option<string> _weights = command.AddValue(
        Topic.Method, "--weights", "COLUMN",
        "In place of --sigma, a weight for each squared residual, such as 1/y^2. The errors then follow from the residuals.");

    public (ModelText Model, Observations Data) Read(ParseResult parsed, Terminal terminal)
    {
        string text = parsed.GetValue(_model) ?? throw _model.Missing();
        FormulaRelation equation = ModelText.Parse(text);
        string[] by = parsed.GetValue(_by) ?? [];
        Option<string> weighing = parsed.Has(_weights) ? _weights : _sigma;
        if (parsed.Has(_weights) && parsed.Has(_sigma))
        {
            throw new InputException("give --sigma or --weights, not both.");
        }

        using Stream opened = _input.Open(parsed, terminal);
        using var file = new DataFile(opened, _input.Name(parsed));
        if (file.IsArray ? by.Length > 0 : parsed.Has(_inputs))
        {
            throw new InputException(
                file.IsArray ? "--by needs a table. Each row of an array is a fit already." : "--inputs goes with a .npy array.");
        }

        double[,]? array = file.IsArray ? file.ReadArray() : null;
        string? source = parsed.GetValue(_inputs);
        using Stream? other = source is null ? null : source == "-" ? terminal.OpenInput() : InputStream.Open(source);
        using DataFile? beside = other is null ? null : new(other, source!);
        DataColumns table = array is null ? new(file, [.. equation.Left.Variables, .. by], equation.Right.Variables)
            : new(array, beside, equation, file.Name);

        table.Columns.CheckAll(ModelText.Place, text, equation.Left);
        var model = new ModelText(text, equation, table.Columns);
        TextFormula? noise = parsed.GetValue(weighing) is { } given ? ColumnFormula(weighing.Name, given, table.Columns) : null;
        by = [.. by.Select(name => Heading(name, table.Columns)).Distinct()];
        table.Load([.. equation.Left.Variables, .. model.Inputs, .. noise?.Variables ?? []], by, terminal);
        double[]? weights = noise is null ? null : table.Values(noise, terminal);
        return (model, new Observations(Array.ConvertAll(model.Inputs, table.Numbers), table.Readings(equation.Left, terminal))
        {
            Sigma = weighing == _sigma ? weights : null,
            Weights = weighing == _weights ? weights : null,
            Groups = by.Length == 0 ? null : new(by, table.Labels),
            Lines = array is null ? table.Lines : null,
        });
    }

    /// <summary>A heading needs no quotes here, where it stands alone.</summary>
    private static TextFormula ColumnFormula(string place, string text, Columns columns)
    {
        text = columns.Has(text) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        TextFormula formula = Formulas.Pointing(place, () => TextFormula.Parse(text));
        columns.CheckAll(place, text, formula);
        return formula;
    }

    private string Heading(string name, Columns columns) => columns.Has(name) ? name
        : name is ['"', .. string inner, '"'] && columns.Has(inner) ? inner
        : throw new InputException($"{_by.Name}: there is no column '{Words.Printable(name)}'. {columns.Choices(name)}");
}
