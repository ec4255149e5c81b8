using CurveSwarm.Modelling;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>
/// Draws G1 curves through points with given directions, as true biarcs or bi-QT curves. Safe to call from any thread.
/// </summary>
/// <remarks>
/// A knot here is a point with a direction. A biarc joins two knots by two circular arcs, its halves, which share a tangent where
/// they meet (G1). A bi-QT curve has two <see cref="Family.QtBezier"/> segments instead. The end tangents of a half meet at its
/// apex, and a leg is the distance from a knot to that apex.
/// </remarks>
public static class Biarcs
{
    /// <summary>
    /// Joins each knot to the next by two halves. Cancelling ends the searches early, with the best legs so far.
    /// </summary>
    /// <remarks>In a closed curve, a last knot that repeats the first is ignored.</remarks>
    /// <exception cref="InputException">
    /// An option is not allowed, or two knots cannot be joined. The message names them.
    /// </exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    /// <example><code>
    /// BiarcResult curve = Biarcs.Through([new(X: 0, Y: 0, Angle: 90), new(4, 3, 0), new(9, 0, -60)]);
    /// Console.WriteLine($"{curve.Path.Segments.Count} arcs, of length {curve.Length}");   // two arcs between each pair
    /// </code></example>
    public static BiarcResult Through(
        IReadOnlyList<BiarcKnot> knots, BiarcOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new BiarcOptions();
        options.Search.CheckRepeatable();
        options.Evaluator.RequireNamedDevice();
        Family family = CheckedFamily(options);
        double[] shape = family.ResolveShape(family.MinDegree, options.Shape);
        int count = CheckedCount(knots, options);
        var searches = new SmallSearches(options.Evaluator, cancellation);
        var legs = new LegSearch(options, searches);
        List<Segment> segments = [];
        List<BiarcSpan> spans = [];
        List<string> warnings = [.. IdleSettings(knots, options)];
        for (int i = 0; i < (options.Closed ? count : count - 1); i++)
        {
            BiarcKnot from = knots[i];
            BiarcKnot to = knots[(i + 1) % count];
            string place = $"knots {i + 1} and {(i + 1) % count + 1}";
            try
            {
                var ends = new BiarcEnds(from.Point, from.Direction, to.Point, to.Direction);
                if (AreSamePoint(from, to))
                {
                    throw new InputException("they are the same point. Remove one, or add a knot between them to make a loop.");
                }

                string? warning = family == Family.Arc ? AddArcs(ends) : AddQt(ends, from.Ratio);
                warnings.AddRange(warning is null ? [] : [$"{place}: {warning}"]);
            }
            catch (InputException error)
            {
                throw error.At(place);
            }
        }

        return new BiarcResult(new CurvePath(segments) { Closed = options.Closed }, spans, [.. warnings, .. searches.Warnings]);

        string? AddArcs(BiarcEnds ends)
        {
            (Biarc biarc, string? warning) = BiarcRules.Choose(ends, options.Rule);
            segments.AddRange(biarc.ToSegments());
            spans.Add(new BiarcSpan(biarc.First.Leg, biarc.Second.Leg, biarc.Joint, biarc.ApexDistance, biarc.Length));
            return warning;
        }

        string? AddQt(BiarcEnds ends, double? ratio)
        {
            (BiQt curve, string? warning) = legs.Choose(ends, ratio);
            segments.AddRange(curve.ToSegments(options.Shape));
            spans.Add(new BiarcSpan(curve.FirstLeg, curve.SecondLeg, curve.Joint, curve.ApexDistance(shape[0]),
                segments[^2].Length() + segments[^1].Length()));
            return warning;
        }
    }

    private static bool AreSamePoint(BiarcKnot one, BiarcKnot other) =>
        double.Hypot(other.X - one.X, other.Y - one.Y) <= 1e-14 * one.Point.Length + 1e-150;

    private static IEnumerable<string> IdleSettings(IReadOnlyList<BiarcKnot> knots, BiarcOptions options)
    {
        if (options.Rule != BiarcRule.Paper && knots.Any(knot => knot.Ratio is not null))
        {
            yield return "the knots' ratios apply only to the rule 'paper'.";
        }

        if (!options.Searches && options.Search.ChangedFrom(new BiarcOptions().Search).ToArray() is [_, ..] idle)
        {
            yield return $"only the rules paper and free search, so Search.{string.Join(", Search.", idle)} had no effect.";
        }

        if (!options.Searches && options.Evaluator.NamesDevice)
        {
            yield return $"this rule needs no search, "
                + $"so the {options.Evaluator.Backend.Name()} back end had no candidates to score.";
        }
    }

    private static Family CheckedFamily(BiarcOptions options)
    {
        bool needsQt = options.Searches;
        Family family = options.Family ?? (needsQt || options.Shape is { Count: > 0 } ? Family.QtBezier : Family.Arc);
        string? complaint = family != Family.Arc
            && family != Family.QtBezier ? $"the family must be arc or qt-bezier, not {family}."
            : needsQt && family == Family.Arc
                ? "the legs of this rule do not make circular arcs. Use the family qt-bezier, or the rule equal, sabin or park."
            : options.Ratio is not null && options.Rule != BiarcRule.Paper ? "a ratio applies only to the rule 'paper'."
            : RatioComplaint(options.Ratio);
        return complaint is null ? family : throw new InputException(complaint);
    }

    private static string? RatioComplaint(double? ratio) =>
        ratio is null or >= 1e-3 and <= 1e3 ? null : $"the ratio must lie in [0.001, 1000], not {Words.Number(ratio.Value)}.";

    private static int CheckedCount(IReadOnlyList<BiarcKnot> knots, BiarcOptions options)
    {
        foreach ((int i, BiarcKnot knot) in knots.Index())
        {
            bool isFinite = Math.Abs(knot.X) <= Limits.Coordinate && Math.Abs(knot.Y) <= Limits.Coordinate
                && double.IsFinite(knot.Angle);
            string? complaint = isFinite
                ? RatioComplaint(knot.Ratio)
                : $"it is not finite, or is past the limit of {Words.Number(Limits.Coordinate)}.";
            if (complaint is not null)
            {
                throw new InputException($"knot {i + 1}: {complaint}");
            }
        }

        bool repeatsFirst = options.Closed && knots.Count > 2 && AreSamePoint(knots[0], knots[^1])
            && (knots[^1].Direction - knots[0].Direction).Length < 1e-12;
        return knots.Count >= 2
            ? knots.Count - (repeatsFirst ? 1 : 0)
            : throw new InputException($"a biarc needs at least 2 knots, not {knots.Count}.");
    }
}
