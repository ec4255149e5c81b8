using System.Globalization;
using System.Text;
using CurveSwarm.Geometry;

namespace CurveSwarm.Formats;

/// <summary>Writes the curve file, laid out for people and for diffs: a line for each plain segment.</summary>
internal static class CurveJsonWriter
{
    public static void Write(CurveDocument document, TextWriter text)
    {
        bool needsVersion2 = document.Paths.Any(path => path.Segments.Runs().Any(run => run.Spline is not null))
            || document.Surfaces.Any(surface => !surface.IsPlainPatch || surface.Report is not null);
        text.Number("{\n  \"version\": ", needsVersion2 ? CurveJsonReader.SplineVersion : CurveJsonReader.FirstVersion);
        if (document.MillimetresPerUnit is { } unit)
        {
            text.Number(",\n  \"millimetresPerUnit\": ", unit);
        }

        text.Write(document.YDown ? ",\n  \"yDown\": true" : "");
        if (document.Page is { } page)
        {
            text.Write(",\n  \"page\": ");
            WriteNumbers(text, [page.Min.X, page.Min.Y, page.Max.X, page.Max.Y]);
        }

        text.Write(",\n  \"paths\": [");
        for (int i = 0; i < document.Paths.Count; i++)
        {
            text.Write(i == 0 ? "\n    {" : ",\n    {");
            WritePath(text, document.Paths[i]);
        }

        text.Write(document.Paths.Count == 0 ? "]" : "\n  ]");
        if (document.Surfaces.Count > 0)
        {
            text.Write(",\n  \"surfaces\": ");
            SurfaceJson.WriteAll(document.Surfaces, text);
        }

        text.Write("\n}\n");
    }

    public static void WriteNumbers(TextWriter text, IReadOnlyList<double> numbers)
    {
        text.Write('[');
        for (int i = 0; i < numbers.Count; i++)
        {
            text.Number(i == 0 ? "" : ", ", numbers[i]);
        }

        text.Write(']');
    }

    public static string Quoted(string value)
    {
        var quoted = new StringBuilder("\"");
        foreach (char letter in value)
        {
            _ = letter switch
            {
                '"' or '\\' => quoted.Append('\\').Append(letter),
                < ' ' => quoted.Append("\\u").Append(((int)letter).ToString("x4", CultureInfo.InvariantCulture)),
                _ => quoted.Append(letter),
            };
        }

        return quoted.Append('"').ToString();
    }

    private static void WritePath(TextWriter text, CurvePath path)
    {
        text.Write(path.Name is null ? "" : "\n      \"name\": " + Quoted(path.Name) + ",");
        text.Write(path.Layer is null ? "" : "\n      \"layer\": " + Quoted(path.Layer) + ",");
        text.Write(path.Closed ? "\n      \"closed\": true," : "\n      \"closed\": false,");
        text.Write(path.IsSampled ? "\n      \"sampled\": true," : "");
        text.Write("\n      \"segments\": [");
        for (int i = 0; i < path.Segments.Count;)
        {
            text.Write(i == 0 ? "\n        {" : ",\n        {");
            if (path.Segments.SplineAt(i) is { } spline)
            {
                WriteSpline(text, spline);
                i += spline.Pieces.Length;
            }
            else
            {
                WriteSegment(text, path.Segments[i++]);
            }
        }

        text.Write("\n      ]");
        if (path.Knots is not null && !path.Knots.SequenceEqual(path.Spline?.Basis.Breaks ?? []))
        {
            text.Write(",\n      \"knots\": ");
            WriteNumbers(text, path.Knots);
        }

        if (path.Report is not null)
        {
            text.Write(",\n      \"report\": ");
            ReportJson.Write(path.Report, text);
        }

        text.Write("\n    }");
    }

    public static void WriteBasis(TextWriter text, string gap, KnotVector basis)
    {
        text.Number($"\"family\": \"{CurveJsonReader.SplineFamily}\",{gap}\"degree\": ", basis.Degree);
        WriteList(text, gap, "knots", basis.Values);
    }

    private static void WriteList(TextWriter text, string gap, string key, IReadOnlyList<double>? numbers)
    {
        if (numbers is not null)
        {
            text.Write($",{gap}\"{key}\": ");
            WriteNumbers(text, numbers);
        }
    }

    private static void WriteSpline(TextWriter text, BSpline spline)
    {
        const string Gap = "\n          ";
        text.Write(Gap);
        WriteBasis(text, Gap, spline.Basis);
        text.Write("," + Gap + "\"points\": ");
        WritePoints(text, spline.Controls, spline.Dimension);
        WriteList(text, Gap, "radii", spline.Radii);
        WriteList(text, Gap, "weights", spline.WeightValues);
        text.Write("\n        }");
    }

    private static void WriteSegment(TextWriter text, Segment segment)
    {
        string gap = segment.Report is null ? " " : "\n          ";
        text.Write(gap + "\"family\": \"" + segment.Family.Name + "\"," + gap + "\"points\": ");
        WritePoints(text, segment.Controls, segment.Dimension);
        WriteList(text, gap, "radii", segment.Radii);
        WriteList(text, gap, "weights", segment.WeightValues);
        WriteShape(text, gap, segment);
        if (segment.Family == Family.Arc)
        {
            text.Number("," + gap + "\"bulge\": ", segment.Bulge);
        }

        if (segment.Report is not null)
        {
            text.Write("," + gap + "\"report\": ");
            ReportJson.Write(segment.Report, text, gap);
        }

        text.Write(segment.Report is null ? " }" : "\n        }");
    }

    public static void WritePoints(TextWriter text, Disk[] controls, int dimension)
    {
        for (int i = 0; i < controls.Length; i++)
        {
            text.Number(i == 0 ? "[[" : "], [", controls[i].X);
            text.Number(", ", controls[i].Y);
            if (dimension == 3)
            {
                text.Number(", ", controls[i].Z);
            }
        }

        text.Write("]]");
    }

    public static void WriteShape(TextWriter text, string gap, Segment segment)
    {
        IReadOnlyList<ShapeParameter> parameters = segment.Family.ShapeParameters(segment.Degree);
        double[] values = segment.ShapeValues;
        for (int i = 0; i < values.Length; i++)
        {
            text.Number((i == 0 ? "," + gap + "\"shape\": { \"" : ", \"") + parameters[i].Name + "\": ", values[i]);
        }

        text.Write(values.Length == 0 ? "" : " }");
    }
}
