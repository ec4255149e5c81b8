using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary><c>fit</c>.</summary>
internal sealed class RegressionCommand : ToolCommand
{
    private readonly DataFiles _data;
    private readonly RegressionFlags _regression;
    private readonly Option<string> _output, _confidence;
    private readonly Option<bool> _json;
    private readonly PlotFile _plot;
    private readonly KernelDump _dump;

    public RegressionCommand()
        : base(
            Topic.Formulas,
            "fit",
            "Fit a model to a table of data, and give each parameter with its error.",
            "curveswarm fit examples/decay.csv --model \"count = a*exp(-k*time) + c\" --sigma error --plot fit.svg",
            "curveswarm fit examples/plate.csv --model \"rate = v*dose/(k + dose)\" --by well -o wells.csv",
            "curveswarm fit pixels.npy --inputs times.csv --model \"y = a*exp(-time/tau)\" --start tau=2 -o fits.npy")
    {
        Details = "A name that heads a column is data, and any other is a parameter. Double quotes hold a heading that is no "
            + $"plain name. {Formulas.Language}";
        _data = new DataFiles(this);
        _regression = new RegressionFlags(this);
        _output = AddFile(
            Topic.Common, "--output", "FILE", FileUse.Writes,
            "Write the results as .csv or .npy, with a row for each fit, or as .json.", "-o");
        _json = AddFlag(Topic.Common, "--json", "Print the result as JSON, and nothing else, on standard output.");
        _plot = new PlotFile(this, "Draw the data, the fit, its confidence band and the residuals.");
        _confidence = AddValue(Topic.Output, "--confidence", "P", "The confidence of intervals and bands. Default: 0.95.");
        _dump = new KernelDump(this);
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        double confidence = parsed.Number(_confidence) ?? 0.95;
        if (confidence is not (> 0 and < 1))
        {
            throw new InputException($"--confidence lies between 0 and 1, as 0.95 does, and cannot be {confidence}.");
        }

        string? plot = _plot.Checked(parsed), file = CheckedOutput(parsed);
        (ModelText text, Observations data) = _data.Read(parsed, terminal);
        RegressionOptions options = _regression.Read(parsed, text.Parameters) with { Sigma = data.Sigma, Weights = data.Weights };

        // A name that has a start or a bound is plainly meant for a parameter.
        terminal.Warn(text.Doubts(j => !double.IsNaN(options.Start![j]) || double.IsFinite(options.Box!.Lower[j])
            || double.IsFinite(options.Box.Upper[j])));
        CancellationToken interrupt = terminal.CatchInterrupts();
        using KernelRecording? kernels = _dump.Record(parsed);
        IReadOnlyList<RegressionResult> fits;
        using (var progress = new ProgressDisplay(terminal, Name))
        {
            fits = data.Fit(text.Compile(), options with { Progress = share => progress.Report(share) }, interrupt);
        }

        var results = new RegressionResults(text.ToString(), text.Parameters, fits, data.Labels)
        {
            Options = options,
            Confidence = confidence,
            Located = data.Located,
        };
        Deliver(parsed, terminal, results, file);
        if (plot is not null)
        {
            string estimates = RegressionSummary.Estimates(text.Parameters, fits[0]);
            var picture = new RegressionPlot(results.Model, text.Response, text.Inputs, confidence) { Estimates = estimates };
            picture.Write(plot, text.Parameters, fits, fit => data.SampleOf(fit, fits[fit]));
        }

        _dump.Write(parsed, terminal, kernels);
        return terminal.EndSearch(interrupt.IsCancellationRequested);
    }

    private string? CheckedOutput(ParseResult parsed)
    {
        if (parsed.GetValue(_output) is not { } file)
        {
            return null;
        }

        if (Path.GetExtension(file).ToLowerInvariant() is not (".csv" or ".json" or ".npy"))
        {
            throw new InputException($"--output: fits are written as .csv, .json or .npy, not as '{file}'.");
        }

        AtomicFile.CheckWritable(file);
        return file;
    }

    /// <summary>If the file or standard output fails, the other still has the results.</summary>
    private void Deliver(ParseResult parsed, Terminal terminal, RegressionResults results, string? file)
    {
        RegressionSummary.Warn(terminal, results);
        try
        {
            if (file is not null)
            {
                AtomicFile.Write(file, stream => RegressionFiles.Write(stream, Path.GetExtension(file), results));
            }
        }
        finally
        {
            if (parsed.Has(_json))
            {
                RegressionFiles.Write(terminal.OutputStream, ".json", results);
            }
            else
            {
                RegressionSummary.Write(terminal.Output, results);
            }
        }

        if (!parsed.Has(_json) && file?.EndsWith(".npy", StringComparison.OrdinalIgnoreCase) == true)
        {
            terminal.Output.WriteLine($"The columns of {file} are: {string.Join(", ", RegressionFiles.Columns(results))}.");
        }
    }
}
