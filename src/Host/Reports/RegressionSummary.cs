using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>What a person is told about fitting a model.</summary>
internal static class RegressionSummary
{
    private const int MostListed = 24;

    public static void Warn(Terminal terminal, RegressionResults results) => FitSummary.Warn(
        terminal,
        from fit in results.Fits.Index()
        from warning in results.WarningsOf(fit.Item)
        select results.Labels is null ? warning : $"{results.Labels.Describe(fit.Index)}: {warning}");

    public static void Write(TextWriter output, RegressionResults results)
    {
        if (results.Labels is null)
        {
            WriteParameters(output, results, results.Fits[0]);
            WriteStatistics(output, results, results.Fits[0]);
        }
        else
        {
            WriteMany(output, results, results.Labels);
        }
    }

    /// <summary>A fit in one line, as in "a = 3.0161 ± 0.0077, k = 0.504 ± 0.003".</summary>
    public static string Estimates(string[] names, RegressionResult fit)
    {
        static string Estimate(string name, double value, double error) =>
            $"{name} = {Value(value, error)}{(error == 0 ? "" : double.IsNaN(error) ? " ± ?" : $" ± {Figure(error, 3)}")}";
        return (fit.Converged ? "" : "Not converged: ")
            + string.Join(", ", names.Select((name, j) => Estimate(name, fit.Parameters[j], fit.StandardErrors[j])));
    }

    /// <summary>With at least six digits, and as many more as reach into its error.</summary>
    private static string Value(double value, double error)
    {
        double needed = Math.Ceiling(Math.Log10(Math.Abs(value) / error)) + 2;
        return double.IsNaN(value) ? "-" : Words.Number(value + 0.0, double.IsNaN(needed) ? 6 : (int)Math.Clamp(needed, 6, 12));
    }

    private static string Figure(double value, int digits = 6) => double.IsNaN(value) ? "-" : Words.Number(value, digits);

    private static void WriteParameters(TextWriter output, RegressionResults results, RegressionResult fit)
    {
        var table = new TextTable("parameter", "value", "error", $"{100 * results.Confidence:g6}% from", "to", "");
        foreach ((int j, string name) in results.Names.Index())
        {
            (double value, double error) = (fit.Parameters[j], fit.StandardErrors[j]);
            (double low, double high) = fit.Interval(j, results.Confidence);
            bool isFixed = results.Options.Fixed!.Contains(j) || results.Options.Box!.Lower[j] == results.Options.Box.Upper[j];
            table.Add(isFixed || double.IsNaN(error)
                ? [name, Value(value, error), "", "", "", isFixed ? "fixed" : "error unknown"]
                : [name, Value(value, error), Figure(error, 4), Value(low, error), Value(high, error), ""]);
        }

        table.Write(output);
    }

    private static void WriteStatistics(TextWriter output, RegressionResults results, RegressionResult fit)
    {
        RegressionLoss loss = results.Options.Loss;
        string squares = results.Options.Sigma is not null
            ? $"Chi-squared {Figure(fit.SumOfSquares)} ({Figure(Math.Pow(fit.ResidualDeviation, 2), 4)} reduced)"
            : $"Sum of squares {Figure(fit.SumOfSquares)}, residual deviation {Figure(fit.ResidualDeviation, 4)}";
        output.WriteLine();
        output.WriteLine(
            $"{(fit.Converged ? "Converged" : "NOT CONVERGED")} on {Words.Count(fit.Readings, "reading")}"
            + (fit.Skipped > 0 ? $" ({fit.Skipped:N0} skipped)" : "")
            + $", with {Words.Count(fit.DegreesOfFreedom, "degree")} of freedom.");
        output.WriteLine(squares + (loss == RegressionLoss.Squares ? "." : $", {loss} deviance {Figure(fit.Deviance)}."));
        output.WriteLine($"R-squared {Figure(fit.RSquared)}, AIC {Figure(fit.Aic)}, BIC {Figure(fit.Bic)}.");
    }

    private static void WriteMany(TextWriter output, RegressionResults results, FitLabels labels)
    {
        IReadOnlyList<RegressionResult> fits = results.Fits;
        IEnumerable<string> headings = results.Names.SelectMany(name => new[] { name, "error" });
        var table = new TextTable([.. labels.Headings.Select(Words.Printable), .. headings, "R-squared", ""]);
        foreach ((int k, RegressionResult fit) in fits.Take(MostListed).Index())
        {
            IEnumerable<string> cells = fit.Parameters.Zip(fit.StandardErrors)
                .SelectMany(each => new[] { Value(each.First, each.Second), Figure(each.Second, 3) });
            string note = !fit.Converged ? "NOT CONVERGED" : fit.Warnings.Count > 0 ? "see warning" : "";
            table.Add([.. labels.Of(k).Select(Words.Printable), .. cells, Figure(fit.RSquared, 4), note]);
        }

        table.Write(output);
        output.WriteLine(
            $"{Words.Count(fits.Count, "fit")}: {fits.Count(fit => fit.Converged):N0} converged, "
            + $"{fits.Count(fit => fit.Warnings.Count > 0):N0} with warnings."
            + (fits.Count > MostListed ? $" These are the first {MostListed}; -o FILE and --json give all." : ""));
    }
}
