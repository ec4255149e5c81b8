using System.CommandLine;
using System.CommandLine.Invocation;

namespace CurveSwarm.Host;

/// <summary>The command line: picks the command, runs it, and reports any failure.</summary>
internal static class Cli
{
    private const string Description =
        "CurveSwarm finds minima, fits models to data, and gives curves fewer control points within a proven distance. "
        + "It reads tables, SVG, DXF and STEP.";

    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return Dispatch(args, terminal);
        }
        catch (Exception error)
        {
            return Failure.Report(error, terminal);
        }
    }

    // Under each topic of the help they keep this order. They are built one by one until the named one is met, which
    // shortens start-up.
    public static IEnumerable<ToolCommand> Commands()
    {
        yield return MergeCommand.Merge();
        yield return MergeCommand.Reduce();
        yield return SimplifyCommand.Simplify();
        yield return SimplifyCommand.Arcs();
        yield return new SplineCommand();
        yield return new RegressionCommand();
        yield return new MinimizeCommand();
        yield return new ConvertCommand();
        yield return new ErrorCommand();
        yield return new CompareCommand();
        yield return new EvaluateCommand();
        yield return new PapersCommand();
        yield return new JoinCommand();
        yield return new FairCommand();
        yield return new BiarcCommand();
        yield return new PlotCommand();
        yield return new DevicesCommand();
        yield return new BenchCommand();
    }

    private static int Dispatch(string[] args, Terminal terminal)
    {
        var root = new RootCommand(Description);
        foreach (ToolCommand command in Commands())
        {
            root.Subcommands.Add(command);
            if (args.Length > 0 && args[0] == command.Name)
            {
                break;
            }
        }

        Help.Install(root, terminal);

        // Response files are off, so that a file name may start with '@'. A formula such as -h^2 is no bundle of short options.
        bool hasFormula = args is ["minimize", ..];
        ParseResult parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = !hasFormula });
        bool hasOptionForFormula = hasFormula && parsed.Action is null && UsageErrors.StrayOption(parsed) is not null;
        if (parsed.Action is ParseErrorAction || hasOptionForFormula)
        {
            throw new InputException(UsageErrors.Describe(parsed));
        }

        if (parsed.CommandResult.Command is not ToolCommand chosen || parsed.Action is not null)
        {
            // The default handler would print a stack trace, as when the reader of the help has closed its pipe.
            return parsed.Invoke(
                new() { Output = terminal.Output, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }

        FileOption.CheckApart(parsed);
        return chosen.Run(parsed, terminal);
    }
}
