using CurveSwarm.Geometry;
using CurveSwarm.Numerics;
using CurveSwarm.Simplification;

namespace CurveSwarm.Formats;

/// <summary>
/// Gives each shape of a drawing the shortest text that it can find within the tolerance, if that is shorter than its own.
/// Shapes are shortened one by one, around the borders that they share. Those borders change only if all their shapes are
/// simplified together, which is done where that comes out shorter.
/// </summary>
internal sealed class SvgMinifier(CurveDocument document, SimplifyOptions options, CancellationToken cancellation)
{
    // What is left of the tolerance after simplifying goes to the digits.
    private const double SimplifyingShare = 0.6;

    // Short spans are merged by the search itself, so simplifying first pays only if it leaves at most this share of segments.
    private const double WorthwhileShare = 0.75;

    // A shape that would look different, or cross itself, is tried again with less of the tolerance.
    private static readonly double[] Shares = [1, 0.3, 0.02];

    private readonly SvgSource _source = document.Svg!;
    private readonly double _room = new RoundingBudget(document, options.Tolerance, new() { Format = CurveFormat.Svg }).Room;

    public CurveDocument Minify(Action<double>? progress)
    {
        SvgPlacement[][] shapes = [.. _source.Shapes];
        HashSet<Segment> shared = Neighbours.Segments(document.Paths, _room, countsTwins: true);
        var versions = new Version[shapes.Length];
        var tally = new ProgressTally(shapes.Length, progress);
        bool isPlain = options is { Decimals: null, KeepExtrema: false };
        ParallelLoop.For(shapes.Length, options.Threads ?? Environment.ProcessorCount, i =>
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                versions[i] = isPlain ? Shortest(shapes[i], shared) : new([], 0);
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                versions[i] = new([], Bound: null);
            }

            tally.Add(1);
        });
        bool IsSharing(int shape) => shapes[shape].SelectMany(copy => copy.Paths)
            .Any(path => document.Paths[path].Segments.Any(shared.Contains));
        int[] together = [.. Enumerable.Range(0, shapes.Length).Where(shape => !isPlain || IsSharing(shape))];
        if (together.Length > 0 && Together([.. together.Select(shape => shapes[shape])]) is { } joint)
        {
            bool bordersShrink = together.Index().Where(each => IsSharing(each.Item))
                .Sum(each => joint[each.Index].Growth - versions[each.Item].Growth) < 0;
            foreach ((int i, int shape) in together.Index()
                .Where(each => IsSharing(each.Item) ? bordersShrink : joint[each.Index].Growth <= 0))
            {
                versions[shape] = joint[i];
            }
        }

        return Result(shapes, versions);
    }

    private static double Stretch(SvgPlacement copy) => copy.Map.Stretches().Most;

    private CurveDocument Result(SvgPlacement[][] shapes, Version[] versions)
    {
        CurveDocument result = _source.Edited(versions.SelectMany(version => version.Edits));
        CurvePath[] paths = [.. result.Paths];
        var warnings = new ReadWarnings();
        foreach ((SvgPlacement[] copies, Version version) in shapes.Zip(versions))
        {
            foreach (int i in version.Bound is null ? [] : copies.SelectMany(copy => copy.Paths))
            {
                var report =
                    new PathReport { SegmentsBefore = document.Paths[i].Segments.Count, DistanceBound = version.Bound!.Value };
                paths[i] = paths[i] with { Report = report };
            }

            if (version.Warning is not null)
            {
                warnings.Add(version.Warning);
            }
        }

        return result with { Paths = paths, Warnings = [.. document.Warnings, .. warnings.ToList()] };
    }

    private Version Shortest(SvgPlacement[] copies, HashSet<Segment> shared)
    {
        SvgPlacement largest = copies[0];
        List<CurvePath> outline = largest.Outline.Paths;
        HashSet<Segment> locked = [];
        foreach ((CurvePath own, int index) in copies.SelectMany(copy => outline.Zip(copy.Paths)))
        {
            // A stretched arc is several segments in the drawing, and then they cannot be told apart.
            IReadOnlyList<Segment> drawn = document.Paths[index].Segments;
            locked.UnionWith(own.Segments.Where((_, i) =>
                drawn.Count == own.Segments.Count ? shared.Contains(drawn[i]) : drawn.Any(shared.Contains)));
        }

        string? obstacle = null;
        foreach (double share in outline.Count == 0 ? [] : Shares)
        {
            List<SvgCommand> commands = [];
            double bound = 0;
            foreach (CurvePath path in outline)
            {
                ShortPath shorter =
                    Shorten(largest, path, locked, commands.LastOrDefault().End, share * _room / Stretch(largest));
                commands.AddRange(shorter.Commands);
                bound = Math.Max(bound, shorter.Bound);
            }

            string data = SvgSpelling.Of(commands, packsFlags: true);
            CurvePath[] local = [.. SvgPathData.Parse(data)];
            List<SvgEdit> edits = SvgSource.StaysPolyline(largest.Element, local) && _source.ObstacleToPath(copies) is not null
                ? _source.Edits(largest, local)
                : _source.Text.IsEntity(largest.Element) ? [] : _source.Text.WithData(largest.Element, data);
            var version = new Version(edits, Math.Min(bound * Stretch(largest) + (options.Tolerance - _room), options.Tolerance));
            if (version.Growth >= 0 || local.Length != outline.Count)
            {
                break;
            }

            obstacle = _source.Obstacle(copies, local, options.Tolerance);
            if (obstacle is null)
            {
                return version;
            }
        }

        return new([], 0, obstacle is null ? null : SvgSource.Refusal(largest.Element, obstacle));
    }

    /// <summary>One subpath, which does not come to cross itself.</summary>
    private ShortPath Shorten(SvgPlacement copy, CurvePath path, HashSet<Segment> locked, Vec3 pen, double tolerance)
    {
        var ring = new RingCheck(path, tolerance);
        bool mayMoveStart = !copy.Look.HasEndMarkers;
        ShortPath Search(CurvePath from, double within) =>
            new PathShortener(from, options with { Tolerance = within }, copy.Outline.Ellipses, locked, cancellation)
                .Shorten(pen, mayMoveStart);
        foreach (double within in Shares.Select(share => share * tolerance))
        {
            List<ShortPath> tries = [];
            CurvePath simple = path.Segments.Count < 4 || path.Segments.Any(locked.Contains)
                ? path
                : Simplifier.Simplify(path, options with { Tolerance = SimplifyingShare * within, Threads = 1 }, cancellation);
            cancellation.ThrowIfCancellationRequested();
            if (simple.Segments.Count <= WorthwhileShare * path.Segments.Count)
            {
                ShortPath found = Search(simple, within - simple.Report!.DistanceBound);
                tries.Add(found with { Bound = found.Bound + simple.Report.DistanceBound });
            }

            // Against a quarter of the segments, the input's own have no chance.
            if (4 * simple.Segments.Count > path.Segments.Count)
            {
                tries.Add(Search(path, within));
            }

            ShortPath best = tries.MinBy(found => found.Length)!;
            if (!path.Closed || ring.NewCrossings(SvgPathData.Parse(SvgSpelling.Of(best.Commands))[0].Segments).Length == 0)
            {
                return best;
            }
        }

        return new([.. new SvgPathWriter().Commands([path])], 0, 0);
    }

    /// <summary>The shapes simplified in one go, on a grid whose step is at most half the tolerance; null if cancelled.</summary>
    private Version[]? Together(SvgPlacement[][] shapes)
    {
        int decimals = (int)Math.Clamp(Math.Ceiling(-Math.Log10(_room / 2)), 0, ToleranceOptions.MostDecimals);
        CurveDocument simple = DocumentSimplifier.Simplify(
            document, options with { Decimals = options.Decimals ?? decimals },
            new() { Format = CurveFormat.Svg }, null, cancellation);
        return cancellation.IsCancellationRequested ? null : Array.ConvertAll(shapes, copies =>
        {
            int[] own = [.. copies[0].Paths];
            string? warning = simple.Warnings.Except(document.Warnings)
                .FirstOrDefault(each => each.StartsWith(copies[0].Element.Place, StringComparison.Ordinal));
            Affine inverse = copies[0].Map.InverseInPlane();
            return Array.TrueForAll(own, i => SameGeometry.Of(simple.Paths[i], document.Paths[i]))
                ? new Version([], 0, warning)
                : new Version(
                    _source.Edits(copies[0], [.. own.Select(i => inverse.Apply(simple.Paths[i]))]),
                    own.Max(i => simple.Paths[i].Report!.DistanceBound));
        });
    }

    /// <summary>What is to become of a shape. Without a bound, it was not finished.</summary>
    private sealed record Version(List<SvgEdit> Edits, double? Bound, string? Warning = null)
    {
        public long Growth => Edits.Sum(edit => (long)edit.Growth);
    }
}
