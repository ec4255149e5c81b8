using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using CurveSwarm.Formats;

namespace CurveSwarm.Host;

/// <summary>The results of <c>fit</c> for a program to read. They are written a fit at a time.</summary>
internal static class RegressionFiles
{
    /// <summary>What the numbers in a row of a .csv or .npy file are.</summary>
    public static string[] Columns(RegressionResults results) =>
    [
        .. results.Names, .. results.Names.Select(name => name + "_standard_error"),
        "sum_of_squares", "r_squared", "readings", "degrees_of_freedom", "converged",
    ];

    public static void Write(Stream stream, string extension, RegressionResults results)
    {
        switch (extension.ToLowerInvariant())
        {
            case ".csv":
                WriteCsv(stream, results);
                break;
            case ".npy":
                WriteNpy(stream, results);
                break;
            default:
                JsonOutput.Write(stream, json => WriteJson(json, results));
                break;
        }
    }

    private static double[] Numbers(RegressionResult fit) =>
    [
        .. fit.Parameters, .. fit.StandardErrors,
        fit.SumOfSquares, fit.RSquared, fit.Readings, fit.DegreesOfFreedom, fit.Converged ? 1 : 0,
    ];

    private static void WriteNpy(Stream stream, RegressionResults results)
    {
        var buffered = new BufferedStream(stream);
        buffered.Write(NpyFile.Header(results.Fits.Count, Columns(results).Length));
        foreach (RegressionResult fit in results.Fits)
        {
            buffered.Write(MemoryMarshal.AsBytes(Numbers(fit).AsSpan()));
        }

        buffered.Flush();
    }

    private static void WriteCsv(Stream stream, RegressionResults results)
    {
        using TextWriter csv = TextOutput.Open(stream);
        string[] headings = [.. results.Labels?.Headings ?? [], .. Columns(results), "warnings"];
        csv.WriteLine(string.Join(',', headings.Select(Cell)));
        foreach ((int k, RegressionResult fit) in results.Fits.Index())
        {
            Array.ForEach(results.Labels?.Of(k) ?? [], label => csv.Write(Cell(label) + ","));
            foreach (double number in Numbers(fit))
            {
                if (double.IsFinite(number))
                {
                    csv.Number("", number);
                }

                csv.Write(',');
            }

            csv.WriteLine(Cell(string.Join(' ', results.WarningsOf(fit))));
        }
    }

    /// <summary>
    /// Text that a spreadsheet would run as a formula gets an apostrophe first. So does any after a tab or a semicolon, at which
    /// some spreadsheets start a cell.
    /// </summary>
    private static string Cell(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
        {
            return text;
        }

        string inert = Regex.Replace(text, @"(^|[;\t])(?=[\s""]*[-=+@])", "$1'");
        return inert.AsSpan().ContainsAny(",;\"\t") ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert;
    }

    private static void WriteJson(Utf8JsonWriter json, RegressionResults results)
    {
        json.WriteStartObject();
        json.WriteString("model", results.Model);
        json.WriteNumber("confidence", results.Confidence);
        if (results.Labels is not { } labels)
        {
            WriteFit(json, results, results.Fits[0]);
            json.WriteEndObject();
            return;
        }

        json.WriteStartArray("fits");
        foreach ((int k, RegressionResult fit) in results.Fits.Index())
        {
            json.WriteStartObject();
            if (labels.AreRows)
            {
                json.WriteNumber("row", k);
            }
            else
            {
                json.WriteStartObject("group");
                foreach ((string heading, string cell) in labels.Headings.Zip(labels.Of(k)))
                {
                    json.WriteString(heading, cell);
                }

                json.WriteEndObject();
            }

            WriteFit(json, results, fit);
            json.WriteEndObject();
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteFit(Utf8JsonWriter json, RegressionResults results, RegressionResult fit)
    {
        string[] names = results.Names;
        (double Lower, double Upper)[] intervals = [.. names.Select((_, j) => fit.Interval(j, results.Confidence))];
        json.WriteFigures("parameters", names, fit.Parameters);
        json.WriteFigures("standardErrors", names, fit.StandardErrors);
        json.WriteFigures("lower", names, intervals.Select(interval => interval.Lower));
        json.WriteFigures("upper", names, intervals.Select(interval => interval.Upper));
        json.WriteStartObject("covariance");
        foreach ((int j, string name) in names.Index())
        {
            json.WriteFigures(name, names, names.Select((_, k) => fit.Covariance[j, k]));
        }

        json.WriteEndObject();
        json.WriteFigure("sumOfSquares", fit.SumOfSquares);
        json.WriteFigure("deviance", fit.Deviance);
        json.WriteFigure("residualDeviation", fit.ResidualDeviation);
        json.WriteFigure("rSquared", fit.RSquared);
        json.WriteFigure("aic", fit.Aic);
        json.WriteFigure("bic", fit.Bic);
        json.WriteNumber("readings", fit.Readings);
        json.WriteNumber("skipped", fit.Skipped);
        json.WriteNumber("degreesOfFreedom", fit.DegreesOfFreedom);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteStrings("warnings", results.WarningsOf(fit));
    }
}
