using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>What a person is told about merging, reducing and measuring.</summary>
internal static class FitSummary
{
    private const int MostListed = 12, MostWarnings = 10;

    /// <summary>Prints the fits' warnings, but for those about the options, which every fit repeats after its place.</summary>
    public static void Warn(Terminal terminal, IReadOnlyList<PathFit> paths, string[] alreadyGiven)
    {
        List<string> warnings = [.. paths.SelectMany(path => path.Fits).SelectMany(fit => fit.Warnings)];
        warnings.RemoveAll(warning => alreadyGiven.Any(given => warning.EndsWith(given, StringComparison.Ordinal)));
        Warn(terminal, warnings);
    }

    /// <summary>Prints the first few, and counts the rest.</summary>
    public static void Warn(Terminal terminal, IEnumerable<string> warnings)
    {
        terminal.Warn(warnings.Take(MostWarnings));
        if (warnings.LongCount() - MostWarnings is > 0 and long more)
        {
            terminal.Warn($"and {Words.Count(more, "more warning")}.");
        }
    }

    public static void Write(TextWriter output, IReadOnlyList<PathFit> paths, ShownUnit unit)
    {
        if (paths is [{ Fits: [FitResult only] } path])
        {
            WriteOne(output, path.Path.Describe(0), only, unit);
        }
        else
        {
            WriteMany(output, paths, unit);
        }

        FitResult[] rational = [.. paths.SelectMany(each => each.Fits).Where(LostWeights)];
        if (rational.Length > 0)
        {
            string tried = rational[0].Segment.Family == Family.QtBezier ? "curves without weights" : "polynomials";
            output.WriteLine($"Only {tried} were tried, though the input has arcs or weights.{ExactWay(rational)}");
        }
    }

    public static void WriteErrors(TextWriter output, FitReport report, ShownUnit unit)
    {
        FitErrors errors = report.Errors;
        output.WriteLine(
            $"  squared  {unit.Area(errors.Squared)} (rms {unit.Length(errors.Rms)}, "
            + $"relative {Words.Number(errors.Relative)})");
        output.WriteLine($"  l1       {unit.Length(errors.L1)}");
        output.WriteLine(
            $"  max      {unit.Length(errors.Max)} (proven at most {unit.Bound(errors.MaxBound)})"
            + (report.IsGeometric ? ", between nearest points, both ways" : ""));
        if (report.Splits.Count > 0)
        {
            output.Write("  splits  ");
            for (int k = 0; k < Math.Min(report.Splits.Count, MostListed); k++)
            {
                output.Write(" " + Words.Number(report.Splits[k]));
            }

            output.WriteLine(report.Splits.Count > MostListed ? " ..." : "");
        }
    }

    private static bool IsRational(Segment segment) => segment.Bulge != 0 || segment.Weights?.Distinct().Count() > 1;

    private static bool LostWeights(FitResult fit) => fit.Input.Any(IsRational) && !IsRational(fit.Segment);

    /// <summary>A sentence with the conversion that gives these segments at no higher a degree, if there is one.</summary>
    private static string ExactWay(FitResult[] fits)
    {
        int degree = fits.Max(fit => fit.Segment.Degree);
        if (!Array.TrueForAll(fits, fit => fit.Input.Count == 1))
        {
            return "";
        }

        var input = new CurveDocument([.. fits.Select(fit => new CurvePath(fit.Input))]);
        try
        {
            ExactConversion.Convert(input, Family.Bezier, degree);
        }
        catch (InputException)
        {
            return "";
        }

        string family = Array.TrueForAll(fits, fit => fit.Input[0].Family == Family.Bezier) ? "" : "--family bezier ";
        return $" With weights, 'convert {family}--degree {degree}' gives those exactly.";
    }

    private static void WriteOne(TextWriter output, string name, FitResult fit, ShownUnit unit)
    {
        Segment result = fit.Segment;
        FitReport report = fit.Report;
        string input = fit.Input.Count == 1 ? $"degree {fit.Input[0].Degree}" : Words.Count(fit.Input.Count, "segment");
        output.WriteLine($"{name}: {input} -> one {result.Family} segment of degree {result.Degree}");
        WriteErrors(output, report, unit);
        if (result.ShapeValues.Length > 0)
        {
            output.WriteLine(
                "  shape    " + string.Join(' ', result.Shape.Select(pair => $"{pair.Key}={Words.Number(pair.Value, 4)}")));
        }

        string ending = report.ProvenOptimal ? ", proven optimal" + (LostWeights(fit) ? " among curves without weights" : "")
            : fit.Search is { StopReason: not StopReason.Generations } run
                ? $", stopped at generation {run.Generations} ({run.StopReason.ToString().ToLowerInvariant()})"
            : "";
        output.WriteLine(
            $"  solver   {report.Solver} on {report.Backend}, {Words.Count(report.Evaluations, "evaluation")}{ending}");
    }

    private static void WriteMany(TextWriter output, IReadOnlyList<PathFit> paths, ShownUnit unit)
    {
        (string Name, FitResult Fit)[] all = [.. paths.SelectMany((path, p) =>
            path.Fits.Select((fit, k) => (path.Path.Describe(p) + (path.Fits.Count > 1 ? $", segment {k + 1}" : ""), fit)))];
        var table = new TextTable(
            all.Length > MostListed ? $"the worst {MostListed}" : "", "family", "degree", "squared", "max at most");
        IEnumerable<(string Name, FitResult Fit)> listed = all.Length > MostListed
            ? all.OrderByDescending(each => each.Fit.Report.Errors.MaxBound).Take(MostListed)
            : all;
        foreach ((string name, FitResult fit) in listed)
        {
            table.Add(
                name,
                fit.Segment.Family.Name,
                $"{fit.Segment.Degree}",
                unit.Area(fit.Report.Errors.Squared),
                unit.Bound(fit.Report.Errors.MaxBound));
        }

        table.Write(output);
        output.WriteLine(
            $"{Words.Count(all.Length, "result")}, all within "
            + $"{unit.Bound(all.Max(each => each.Fit.Report.Errors.MaxBound))} of the input.");
    }
}
