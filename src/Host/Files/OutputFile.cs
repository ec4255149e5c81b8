using System.CommandLine;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>A command's options that say where its result goes, and in what format.</summary>
internal sealed class OutputFile(ToolCommand command, bool roundsAnyFormat = false)
{
    private readonly Option<string> _path = command.AddFile(
        Topic.Common, "--output", "FILE", FileUse.Rewrites,
        "Write the result: .json, .svg, .dxf, .step, .csv, .nc (G-code), or - for standard output.",
        "-o");

    private readonly Option<bool> _json = command.AddFlag(
        Topic.Common, "--json", "Print the result as JSON, and nothing else, on standard output.");
    private readonly Option<string> _format = command.AddValue(
        Topic.Output, "--format", "NAME",
        "The format of -o, such as svg or gcode. Default: that of its extension, or else json.");
    private readonly Option<bool> _centreLines = command.AddFlag(
        Topic.Output, "--centre-lines",
        "Drop the radii of disk curves (curves with a thickness), which only JSON and CSV can hold.");
    private readonly GCodeFlags _gCode = new(command, roundsAnyFormat);

    /// <summary>Whether the result goes to standard output, so that no summary may.</summary>
    public bool WantsJson(ParseResult parsed) => parsed.Has(_json) || Path(parsed) == "-";

    /// <summary>The value of -o, if it is given.</summary>
    public string? Path(ParseResult parsed) => parsed.GetValue(_path);

    /// <summary>The format of -o, and its settings.</summary>
    public WriteOptions Options(ParseResult parsed)
    {
        CurveFormat format = (Path(parsed), parsed.GetValue(_format)) switch
        {
            (null, not null) => throw new InputException("--format needs -o FILE, or -o - for standard output."),
            (_, { } name) => CurveFile.ParseFormat(name),
            var (path, _) => CurveFile.FormatFor(path ?? ""),
        };
        return Path(parsed) == "-" && parsed.Has(_json) && format != CurveFormat.Json
            ? throw new InputException("--json and -o - cannot both use standard output.")
            : new() { Format = format, CentreLines = DropsRadii(parsed), GCode = _gCode.Read(parsed, format) };
    }

    /// <summary>Fails before the work starts if the options are bad or the file could not be written.</summary>
    public void Check(ParseResult parsed)
    {
        Options(parsed);
        if (Path(parsed) is { } path and not "-")
        {
            AtomicFile.CheckWritable(path);
        }
    }

    /// <summary>The input as the result is to be made from it: without its radii, if they are not wanted.</summary>
    /// <exception cref="InputException">The result would replace the input, and lose some of it.</exception>
    public CurveDocument Wanted(ParseResult parsed, CurveDocument input)
    {
        CheckNothingLost(parsed, input);
        return DropsRadii(parsed) ? FormatRules.CentreLines(input) : input;
    }

    /// <exception cref="InputException">The document would replace the input, and lose some of it.</exception>
    public void CheckNothingLost(ParseResult parsed, CurveDocument document)
    {
        if (FileOption.NamesInput(parsed, Path(parsed))
            && document.LostByReplacing(Options(parsed).Format!.Value) is { } lost)
        {
            throw new InputException(
                $"the result cannot replace the input '{Path(parsed)}', since this would be lost: {lost}. Give -o another file.");
        }
    }

    /// <summary>The decimals that the command itself is to round to.</summary>
    public int? Decimals(ParseResult parsed) => _gCode.OtherDecimals(parsed, Options(parsed).Format!.Value);

    public bool DropsRadii(ParseResult parsed) => parsed.Has(_centreLines);

    /// <summary>Fails before a search starts if the format of -o could not hold a fit of this degree to the input.</summary>
    public void CheckFit(ParseResult parsed, CurveDocument input, int? degree)
    {
        WriteOptions options = Options(parsed);
        FormatRules.CheckFit(input, degree, options.Format!.Value, options);
    }

    /// <summary>An upper bound on how far writing can move an approximation of <paramref name="document"/>.</summary>
    public double RoundingAllowance(ParseResult parsed, CurveDocument document) =>
        CurveFile.RoundingAllowance(document, Options(parsed));

    /// <summary>For G-code, a sentence that gives the real size of the job.</summary>
    public string DescribeSize(ParseResult parsed, CurveDocument document) =>
        Options(parsed) is { Format: CurveFormat.GCode } options
            ? " " + new GCodeJob(FormatRules.Prepare(document, CurveFormat.GCode, options), options.GCode).Summary
            : "";

    /// <summary>The last line of a summary: where the result went.</summary>
    public string Outcome(ParseResult parsed, CurveDocument document) =>
        Path(parsed) is { } file ? $"Wrote {file}.{DescribeSize(parsed, document)}" : "Add -o FILE to keep the result.";

    /// <summary>Writes a result in which an interrupt may have left some of the input as it was.</summary>
    public void WriteSoFar(ParseResult parsed, Terminal terminal, CurveDocument document, bool isUnfinished)
    {
        try
        {
            Write(parsed, terminal, document);
        }
        catch (InputException) when (isUnfinished)
        {
            // The format cannot hold what was left, so there is no result so far to write.
            throw new OperationCanceledException();
        }
    }

    /// <summary>Writes the file and prints the JSON, as asked. If one of them fails, the other still has the result.</summary>
    public void Write(ParseResult parsed, Terminal terminal, CurveDocument document, WriteOptions? options = null)
    {
        string? path = Path(parsed);
        try
        {
            options ??= Options(parsed);
            foreach (string warning in path is null ? []
                : path == "-" ? CurveFile.Write(document, terminal.OutputStream, options)
                : CurveFile.Write(document, path, options))
            {
                terminal.Warn($"{path}: {warning}");
            }
        }
        catch (IOException) when (path != "-" && parsed.Has(_json))
        {
            CurveFile.Write(document, terminal.OutputStream);
            throw;
        }

        if (path != "-" && parsed.Has(_json))
        {
            CurveFile.Write(document, terminal.OutputStream);
        }
    }
}
