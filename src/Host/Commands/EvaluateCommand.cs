using System.CommandLine;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

internal sealed class EvaluateCommand : ToolCommand
{
    private readonly InputFile _input;
    private readonly ProblemFlags _problem;
    private readonly PathFlag _path;
    private readonly Option<string> _candidates, _output;
    private readonly Option<bool> _json, _layout;
    private readonly BackendFlags _backend;
    private readonly KernelDump _dump;

    public EvaluateCommand()
        : base(
            Topic.Swarms,
            "evaluate",
            "Score your own population of candidates for one merge.",
            "curveswarm evaluate examples/loop.json --degree 4 --candidates examples/candidates.csv -o fitness.npy",
            "curveswarm evaluate examples/loop.json --degree 4 --layout")
    {
        Details = "A candidate is one segment, given by its controls (the points that shape it). Its fitness is its error "
            + "against a path (a chain of segments), so lower is better.";
        _input = new InputFile(this);
        _problem = new ProblemFlags(this);
        _path = new PathFlag(this);
        _candidates = AddFile(
            Topic.Common, "--candidates", "FILE", FileUse.Reads,
            "A .npy or .npz array or a table, with a row for each candidate; - for standard input. Required, except with "
            + "--layout.");
        _output = AddFile(
            Topic.Common, "--output", "FILE", FileUse.Writes,
            "Write the fitness as .npy, .csv or .json. Default: a line is printed for each candidate.",
            "-o");
        _json = AddFlag(Topic.Common, "--json", "Print the fitness as JSON.");
        _layout = AddFlag(
            Topic.Common, "--layout", "List the columns of a candidate, with the range that an optimizer would search.");
        _backend = new BackendFlags(this);
        _dump = new KernelDump(this, "that scores candidates");
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        FitOptions options = _problem.Read(parsed);
        EvaluatorOptions backend = _backend.Read(parsed);
        string? file = parsed.GetValue(_output);
        string format = file is null ? parsed.Has(_json) ? ".json" : ".csv" : Path.GetExtension(file).ToLowerInvariant();
        if (format is not (".npy" or ".csv" or ".txt" or ".json"))
        {
            throw new InputException($"--output: the fitness is written as .npy, .csv or .json, not as '{file}'.");
        }

        CurveDocument document = _input.Read(parsed, terminal);
        CurvePath path = _path.Pick(parsed, document, _input.Name(parsed));
        var objective = new FitObjective(path, options);
        terminal.Warn(Fit.WarningsAbout(path));
        _dump.Write(parsed, terminal, [Name], _ => objective.Kernel, backend.Precision);
        if (parsed.Has(_layout))
        {
            WriteLayout(parsed, terminal, objective);
            return ExitStatus.Done;
        }

        string source = parsed.GetValue(_candidates) ?? throw _candidates.Missing();
        using Stream candidates = source == "-" ? terminal.OpenInput() : InputStream.Open(source);
        using var evaluator = BatchEvaluator.Create(objective.Kernel, backend);
        void Score(params FitnessWriter[] writers)
        {
            string name = source == "-" ? "standard input" : source;
            CandidateFile.Read(candidates, name, objective.VariableNames, terminal.Warn, batch =>
            {
                evaluator.Evaluate(batch);
                Array.ForEach(writers, writer => writer.Add(batch.Fitness));
            });
            Array.ForEach(writers, writer => writer.Finish());
            if (file is not null && !parsed.Has(_json))
            {
                terminal.Output.WriteLine(
                    $"Scored {Words.Count(writers[0].Count, "candidate")} on {evaluator.Backend.Name()}; "
                    + $"the best fitness is {Words.Number(writers[0].Best)}.");
                InputNotes.WriteUnit(terminal.Output, document);
            }
        }

        if (file is null)
        {
            Score(new FitnessWriter(terminal.OutputStream, format));
        }
        else
        {
            AtomicFile.Write(file, stream => Score(
                parsed.Has(_json) ? [new(stream, format), new(terminal.OutputStream, ".json")] : [new(stream, format)]));
        }

        return ExitStatus.Done;
    }

    private void WriteLayout(ParseResult parsed, Terminal terminal, FitObjective objective)
    {
        if (parsed.Given(_output.Name, _candidates.Name) is [string idle, ..])
        {
            throw new InputException($"--layout only lists the columns, so it cannot go with {idle}.");
        }

        Box box = objective.Box;
        LayoutColumn[] columns =
            [.. objective.VariableNames.Select((name, j) => new LayoutColumn(name, box.Lower[j], box.Upper[j]))];
        if (parsed.Has(_json))
        {
            JsonOutput.Write(terminal.OutputStream, new { columns });
            return;
        }

        var table = new TextTable("column", "meaning", "from", "to");
        foreach ((int j, (string meaning, double from, double to)) in columns.Index())
        {
            table.Add($"{j}", meaning, Words.Number(from), Words.Number(to));
        }

        table.Write(terminal.Output);
    }

    private sealed record LayoutColumn(string Meaning, double From, double To);
}
