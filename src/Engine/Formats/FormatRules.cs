using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>
/// What each format can hold. A segment is rewritten in the format's own terms if that is exact, and refused otherwise.
/// </summary>
internal static class FormatRules
{
    /// <summary>For SVG, DXF, STEP, G-code and tables.</summary>
    /// <exception cref="InputException">The format cannot hold the document.</exception>
    public static CurveDocument Prepare(CurveDocument document, CurveFormat format, WriteOptions options)
    {
        CheckSurfaces(document, format);
        if (document.Surfaces.Any(surface => !surface.AlongU.Family.IsPolynomial || !surface.AlongV.Family.IsPolynomial))
        {
            throw new InputException($"STEP cannot hold a {Family.QtBezier} surface exactly. Approximate it with 'spline'.");
        }

        return document.WithEachSegment(segment =>
        {
            CheckChannels(segment, format, options);
            segment = format == CurveFormat.Csv ? segment : CentreLine(segment);
            return [InOwnTerms(segment, format) ?? throw new InputException(
                $"{format.Title()} cannot hold {ExactConversion.Describe(segment)} exactly. Write .json, or {Remedy(format)}.")];
        });
    }

    /// <summary>Refuses, before a long search, a fit of this degree to these curves that the format could not hold.</summary>
    public static void CheckFit(CurveDocument input, int? degree, CurveFormat format, WriteOptions options)
    {
        int most = format switch { CurveFormat.Svg => 3, CurveFormat.GCode or CurveFormat.Csv => 1, _ => Limits.Degree };
        if (degree > most || format is CurveFormat.Obj or CurveFormat.Stl)
        {
            string what = degree is null ? "curves" : $"a curve of degree {degree}";
            string remedy = format is CurveFormat.Obj or CurveFormat.Stl ? "" : $" and then {Remedy(format)}";
            throw new InputException(
                $"{format.Title()} cannot hold {what}. Write .json{remedy}, or draw the result with --plot.");
        }

        foreach (Segment segment in format == CurveFormat.Json ? [] : input.Paths.SelectMany(path => path.Segments))
        {
            CheckChannels(segment, format, options);
        }
    }

    /// <summary>Likewise for B-splines of this degree.</summary>
    public static void CheckSplines(CurveDocument input, int degree, WriteOptions options)
    {
        CurveFormat format = options.Format ?? CurveFormat.Json;
        if (input.Surfaces.Count == 0 || format is not (CurveFormat.Obj or CurveFormat.Stl))
        {
            CheckSurfaces(input, format);
            CheckFit(input, degree, format, options);
        }
    }

    private static void CheckSurfaces(CurveDocument document, CurveFormat format)
    {
        if (document.Surfaces.Count > 0 && format is not (CurveFormat.Json or CurveFormat.Step))
        {
            throw new InputException(
                $"{format.Title()} cannot hold surfaces. Write .json, .step, .obj or .stl, or draw them with 'plot'.");
        }
    }

    /// <summary>Refuses the radii and heights that a format has no place for, and that no approximation would remove.</summary>
    private static void CheckChannels(Segment segment, CurveFormat format, WriteOptions options)
    {
        if (format is CurveFormat.Svg or CurveFormat.Dxf or CurveFormat.Step or CurveFormat.GCode && !options.CentreLines
            && Array.Exists(segment.Controls, control => control.Radius != 0))
        {
            throw new InputException(
                $"{format.Title()} cannot hold radii. Write .json, draw the disks with 'plot', "
                + "or drop them with --centre-lines.");
        }

        if (format == CurveFormat.Svg && Array.Exists(segment.Controls, control => control.Z != 0))
        {
            throw new InputException("SVG cannot hold 3D curves. Write .json or .dxf, or draw them with 'plot'.");
        }
    }

    public static CurveDocument CentreLines(CurveDocument document) => document with
    {
        Paths = [.. document.Paths.Select(path => path.Segments.Any(segment => segment.HasRadii)
            ? path.WithSegments(path.Segments.Select(CentreLine)) with { IsSampled = path.IsSampled }
            : path)],
    };

    public static Segment CentreLine(Segment segment) =>
        !segment.HasRadii ? segment : segment.Spline?.CentreLine.Pieces[segment.PieceIndex] ?? WithoutRadii(segment);

    private static Segment WithoutRadii(Segment segment) => new(
        segment.Family,
        Array.ConvertAll(segment.Controls, control => new Disk(control.Centre)),
        segment.Dimension,
        hasRadii: false,
        segment.ShapeValues,
        segment.WeightValues,
        segment.Bulge);

    private static Segment? InOwnTerms(Segment segment, CurveFormat format) => format switch
    {
        _ when segment is { Degree: 1, Bulge: 0, WeightValues: null } => segment,
        CurveFormat.GCode => ExactConversion.AsArc(segment),
        CurveFormat.Csv => ExactConversion.Try(segment, Family.Bezier, 1),
        _ when segment.Family == Family.Arc => ExactConversion.IsPlainArc(segment) ? segment : null,
        CurveFormat.Dxf or CurveFormat.Step =>
            segment.Family.IsPolynomial ? ExactConversion.Try(segment, Family.Bezier, segment.Form.Degree) : null,
        _ when segment.WeightValues is { } weights => RationalForSvg(segment, Bernstein.StandardWeights(weights)),
        _ => ExactConversion.Try(segment, Family.Bezier, Math.Min(segment.Form.Degree, 3)),
    };

    /// <summary>Of rational curves SVG has only arcs of ellipses, whose middle weight is below 1.</summary>
    private static Segment? RationalForSvg(Segment segment, double[] standard) =>
        standard.All(weight => Math.Abs(weight - 1) <= 1e-13)
        ? InOwnTerms(new Segment(Family.Bezier, segment.Controls, segment.Dimension, hasRadii: false), CurveFormat.Svg)
        : ExactConversion.Try(segment, Family.Bezier, 2) is { WeightValues: { } weights } conic
            && Bernstein.StandardWeights(weights)[1] < 1 ? conic : null;

    private static string Remedy(CurveFormat format) => format switch
    {
        CurveFormat.GCode => "approximate it with 'arcs'",
        CurveFormat.Csv => "approximate it with 'simplify --degree 1'",
        CurveFormat.Svg => "approximate it with 'simplify', at degree 3 or less",
        _ => "approximate it with 'simplify'",
    };
}
