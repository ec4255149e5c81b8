using CurveSwarm.Formats;
using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>
/// Changes the family or degree of curves without changing their shape by more than rounding: 1e-12 of a segment's size,
/// plus the last few digits of its coordinates. Safe to call from several threads at once.
/// </summary>
public static class ExactConversion
{
    private const double ShareOfSize = 1e-12, ShareOfCoordinates = 4e-15;

    /// <summary>
    /// Converts every segment, and for <see cref="Family.Bezier"/> every surface. B-splines become their pieces and patches.
    /// </summary>
    /// <remarks>The other parameters are those of the overload for one segment.</remarks>
    /// <exception cref="InputException">
    /// The result would not be exact. The message names the command that approximates.
    /// </exception>
    /// <example><code>
    /// var document = new CurveDocument([new CurvePath(Segment.Arc(new(0, 0), new(10, 0), bulge: 1))]);
    /// CurveDocument beziers = ExactConversion.Convert(document, Family.Bezier);
    /// Console.WriteLine($"{beziers.Paths[0].Segments.Count} rational Bézier segments");
    /// </code></example>
    public static CurveDocument Convert(
        CurveDocument document, Family? family = null, int? degree = null, IReadOnlyDictionary<string, double>? shape = null)
    {
        if (family is null && degree is null && shape is null)
        {
            return document;
        }

        if (document.Surfaces.Count > 0 && (family != Family.Bezier || degree is not null))
        {
            throw new InputException("surfaces can only be converted to the bezier family, at the degrees that they need.");
        }

        return document.WithEachSegment(segment => Convert(segment, family, degree, shape)) with
        {
            Surfaces = [.. document.Surfaces.SelectMany(surface => surface.ToPatches())],
        };
    }

    /// <summary>
    /// Converts a segment. The result is one segment, except that an arc becomes up to four rational Bézier ones.
    /// </summary>
    /// <param name="segment">What to convert.</param>
    /// <param name="family">The new family; by default the segment's own.</param>
    /// <param name="degree">The new degree; by default the segment's own, or the next that holds it.</param>
    /// <param name="shape">The new shape parameters. <c>q</c>, <c>m</c> and <c>omega</c> default to the segment's own.</param>
    /// <exception cref="InputException">
    /// The result would not be exact. The message names the command that approximates.
    /// </exception>
    /// <example><code>
    /// Segment quadratic = Segment.Bezier(new(0, 0), new(3, 3), new(6, 0));
    /// Segment cubic = ExactConversion.Convert(quadratic, degree: 3)[0];
    /// Console.WriteLine(string.Join(" ", cubic.Points));   // the inner controls are at (2, 2) and (4, 2)
    /// </code></example>
    public static IReadOnlyList<Segment> Convert(
        Segment segment, Family? family = null, int? degree = null, IReadOnlyDictionary<string, double>? shape = null)
    {
        family ??= segment.Family == Family.Arc && degree > 1 ? Family.Bezier : segment.Family;
        int own = Math.Clamp(segment.Degree, family.MinDegree, family.MaxDegree);
        family.CheckDegree(degree ?? own);
        if (family == segment.Family && (degree ?? own) == segment.Degree && shape is null)
        {
            // A copy is no longer a piece of a B-spline.
            return [segment.Spline is null ? segment : segment.WithControls(segment.Controls)];
        }

        Segment?[] results = family == Family.Arc ? [AsArc(segment)]
            : IsPlainArc(segment) ? [.. Conics.OfArc(segment.Start, segment.End, segment.Bulge)
                .Select(conic => Try(conic, family, degree ?? 2, shape))]
            : [Try(segment, family, degree ?? own, shape)
                ?? (degree is null && own < family.MaxDegree ? Try(segment, family, own + 1, shape) : null)];
        return Array.ConvertAll(results, result => result ?? throw Refusal(segment, family, degree ?? own, shape));
    }

    /// <summary>What messages call a segment.</summary>
    internal static string Describe(Segment segment) => segment.Family == Family.Arc
        ? segment.Start.Z == segment.End.Z ? "this arc" : "this helix"
        : $"this {(segment.WeightValues is null ? "" : "rational ")}{segment.Family} segment of degree {segment.Degree}";

    /// <summary>The line or circular arc that a segment is, if it is one.</summary>
    internal static Segment? AsArc(Segment segment)
    {
        if (segment.Family == Family.Arc)
        {
            return segment;
        }

        if (Try(segment, Family.Bezier, 1) is { } line)
        {
            return new(Family.Arc, line.Controls, line.Dimension, line.HasRadii);
        }

        if (Try(segment, Family.Bezier, 2) is not { WeightValues: { } weights, HasRadii: false } conic)
        {
            return null;
        }

        // A circle has equal legs, and the cosine of their angle to the chord for its weight.
        Vec3 chord = conic.End - conic.Start, leg = conic.Controls[1].Centre - conic.Start;
        double half = Math.Atan2(chord.Y * leg.X - chord.X * leg.Y, chord.Dot(leg));
        double misfit = Math.Abs(leg.Length - (chord - leg).Length) + Math.Abs(leg.Z) + Math.Abs(chord.Z)
            + leg.Length * Math.Abs(Math.Sin(half) * (Bernstein.StandardWeights(weights)[1] - Math.Cos(half)));
        return misfit <= Allowed(conic.FormAbout(conic.Start), conic.Start) && Math.Abs(half) < Math.PI / 2
            ? Segment.Arc(conic.Start, conic.End, Math.Tan(half / 2), dimension: conic.Dimension)
            : null;
    }

    /// <summary>The segment in a family that has a basis, or null if that would not be exact.</summary>
    internal static Segment? Try(Segment segment, Family family, int degree, IReadOnlyDictionary<string, double>? shape = null)
    {
        double[] values = ShapeFor(segment, family, degree, shape);
        if (family == segment.Family && degree == segment.Degree && values.AsSpan().SequenceEqual(segment.ShapeValues))
        {
            return segment;
        }

        if (!segment.Family.IsPolynomial && !(segment.Family == Family.Arc && segment.Bulge == 0))
        {
            return null;
        }

        Bernstein form = segment.FormAbout(segment.Start);
        form = form.Weights?.All(weight => weight == form.Weights[0]) == true ? new(form.Controls) : form;
        Bernstein? found = form.Weights is not null && family != Family.Bezier ? null
            : family == Family.Bezier && degree >= form.Degree ? form.Raised(degree)
            : Solve(form, family.ToBernstein(degree, values));
        if (found is null)
        {
            return null;
        }

        // Radii a hair below 0 are rounding. The check below catches those that are really negative.
        Disk[] controls =
            Array.ConvertAll(found.Controls, control => new Disk(control.Centre + segment.Start, Math.Max(control.Radius, 0)));
        controls[0] = segment.Controls[0];
        controls[^1] = segment.Controls[^1];
        var result = new Segment(family, controls, segment.Dimension, segment.HasRadii, values, found.Weights);
        return Array.TrueForAll(controls, control => control.Magnitude <= Limits.Coordinate)
            && Agree(form, result.FormAbout(segment.Start), Allowed(form, segment.Start)) ? result : null;
    }

    internal static bool IsPlainArc(Segment segment) =>
        segment is { Bulge: not 0, HasRadii: false } && segment.Start.Z == segment.End.Z;

    private static double Allowed(Bernstein local, Vec3 origin) =>
        ShareOfSize * local.Controls.Max(control => control.Magnitude) + ShareOfCoordinates * origin.Length;

    private static double[] ShapeFor(Segment segment, Family family, int degree, IReadOnlyDictionary<string, double>? given)
    {
        double[] values = family.ResolveShape(degree, given);
        IReadOnlyList<ShapeParameter> parameters = family.ShapeParameters(degree);
        for (int i = 0; family == segment.Family && i < values.Length; i++)
        {
            bool isGiven = given?.Keys.Any(name => family.IndexOfShapeParameter(degree, name) == i) == true;
            values[i] = !isGiven && (parameters[i].Inherited || degree == segment.Degree) ? segment.ShapeValues[i] : values[i];
        }

        return values;
    }

    /// <summary>
    /// The controls in a basis that come nearest to a form; for a rational form, to its numerator and its weights.
    /// </summary>
    private static Bernstein? Solve(Bernstein form, Matrix basis)
    {
        int common = Math.Max(form.Degree, basis.Rows - 1);
        var columns = new Matrix(basis.Columns, common + 1);
        for (int i = 0; i < basis.Columns; i++)
        {
            Raised([.. Enumerable.Range(0, basis.Rows).Select(row => basis[row, i])], common).CopyTo(columns.Row(i));
        }

        var factors = QR.OfColumns(columns);
        double[][] channels = [.. Enumerable.Range(0, 4).Select(channel =>
            factors.Solve(Raised([.. form.Numerator.Controls.Select(control => control[channel])], common)))];
        double[]? weights = form.Weights is null ? null : factors.Solve(Raised(form.Weights, common));
        Disk Control(int i) => new Disk(channels[0][i], channels[1][i], channels[2][i], channels[3][i]) / (weights?[i] ?? 1);
        return weights?.Min() <= 0 ? null : new([.. Enumerable.Range(0, basis.Columns).Select(Control)], weights);
    }

    private static double[] Raised(double[] coefficients, int degree) =>
        [.. new Bernstein([.. coefficients.Select(value => new Disk(value, 0))]).Raised(degree).Controls
            .Select(control => control.X)];

    /// <summary>At a common degree, the gap between two curves is at most the largest gap between their controls.</summary>
    private static bool Agree(Bernstein one, Bernstein other, double allowed)
    {
        int degree = Math.Max(one.Degree, other.Degree);
        one = one.Raised(degree);
        other = other.Raised(degree);
        return Enumerable.Range(0, degree + 1).All(i => (one.Controls[i] - other.Controls[i]).Magnitude <= allowed
            && (one.Weights is null || Math.Abs(other.Weights![i] / one.Weights[i] - 1) <= ShareOfSize));
    }

    private static InputException Refusal(Segment segment, Family family, int degree, IReadOnlyDictionary<string, double>? shape)
    {
        if (family == Family.Arc)
        {
            return new($"{Describe(segment)} is not exactly an arc. Use 'arcs' to approximate it within a tolerance.");
        }

        bool centreFits = segment.HasRadii && Try(FormatRules.CentreLine(segment), family, degree, shape) is not null;
        string why = centreFits ? ", whose radii cannot be negative" : "";
        return new($"{Describe(segment)} is not exactly a {family} curve of degree {degree}{why}. "
            + "Use 'reduce' to approximate it at that degree, or 'simplify' to stay within a tolerance.");
    }
}
