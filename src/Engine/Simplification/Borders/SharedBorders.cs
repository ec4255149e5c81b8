using CurveSwarm.Geometry;

namespace CurveSwarm.Simplification;

/// <summary>
/// Cuts paths into borders, so that what several have in common is fitted once and no gap can open. As in TopoJSON, a junction
/// is a vertex that is not always passed between the same two edges. Hashing keeps the time linear.
/// </summary>
internal sealed class SharedBorders(double tolerance)
{
    /// <summary>The share of the tolerance that is set aside for the rounding by which two copies of a border differ.</summary>
    public const double Reserve = 1e-3;

    // As a share of the tolerance, the cells within which points are one vertex.
    private const double Grain = 1e-5;

    // Lest many different curves between the same two vertices take quadratic time.
    private const int MostBetweenVertices = 16;

    private readonly Dictionary<Vec3, Vertex> _vertices = [];
    private readonly Dictionary<(int, int), List<Edge>> _edges = [];

    /// <summary>Gives each path its borders.</summary>
    public void Cut(IReadOnlyList<PathSimplifier> paths)
    {
        EdgeUse[][] walks =
            [.. paths.Select(path => path.Strands.Select(strand => EdgeUseOf(strand, path.Goal.Origin)).ToArray())];
        foreach ((PathSimplifier path, EdgeUse[] walk) in paths.Zip(walks))
        {
            for (int i = 0; i < walk.Length; i++)
            {
                Pass(walk[i == 0 ? ^1 : i - 1], walk[i], isJoined: i > 0 || path.Input.Closed);
            }
        }

        foreach ((PathSimplifier path, EdgeUse[] walk) in paths.Zip(walks))
        {
            bool IsCut(int i) => (i == 0 && !path.Input.Closed)
                || (walk[i].From.IsJunction && walk[i].Edge.Uses + walk[i == 0 ? ^1 : i - 1].Edge.Uses > 2);
            int[] cuts = [.. Enumerable.Range(0, walk.Length).Where(IsCut)];
            path.Borders = cuts.Length == 0 ? [BorderUseOf(path, walk, isCut: false)] : [.. cuts.Select((cut, i) => BorderUseOf(
                path, i + 1 < cuts.Length ? walk[cut..cuts[i + 1]] : [.. walk[cut..], .. walk[..cuts[0]]], isCut: true))];
        }
    }

    /// <summary>The cells are offset by an irrational share, so that round numbers do not lie on their walls.</summary>
    public static Vec3 Cell(Vec3 point, double tolerance)
    {
        double Index(double value) => Math.Floor(value / (Grain * tolerance) + Math.E);
        return new(Index(point.X), Index(point.Y), Index(point.Z));
    }

    private static void Pass(EdgeUse before, EdgeUse after, bool isJoined)
    {
        Vertex vertex = after.From;
        if (!isJoined || before.To != vertex || before.Edge == after.Edge)
        {
            before.To.IsJunction = true;
            vertex.IsJunction = true;
            return;
        }

        vertex.Between ??= (before.Edge, after.Edge);
        vertex.IsJunction |= vertex.Between != (before.Edge, after.Edge) && vertex.Between != (after.Edge, before.Edge);
        vertex.IsSmooth |= !after.Strand.AfterCorner && !(before.Strand.IsStraight && after.Strand.IsStraight);
    }

    private static BorderUse BorderUseOf(PathSimplifier path, EdgeUse[] uses, bool isCut)
    {
        EdgeUse first = uses[0], last = uses[^1];
        if (first.Edge.Border is null)
        {
            var border = new Border(path.Goal, [.. uses.Select(use => use.Strand)], path.Input.IsSampled);
            Array.ForEach(uses, use => use.Edge.Border = border);

            // A path that runs smoothly through a junction still does, if the borders on both sides keep their tangents.
            first.Strand.AfterCorner |= isCut;
            first.Strand.Entry = isCut && first.From.IsSmooth ? Directions.Leaving(first.Strand.Form) : first.Strand.Entry;
            last.Strand.Exit = isCut && last.To.IsSmooth ? Directions.Arriving(last.Strand.Form) : last.Strand.Exit;
            Array.ForEach(uses, use => use.Edge.FirstUse = use);
        }

        first.Edge.Border!.IsKept |= path.Hold == Hold.Borders && first.Edge.Uses > 1;
        double gap = uses.Max(use => use.Strand == use.Edge.FirstUse.Strand ? 0 : use.Gap + use.Edge.FirstUse.Gap);
        return new(first.Edge.Border, first.IsReversed != first.Edge.FirstUse.IsReversed, gap);
    }

    /// <summary>A bound on the distance between two strands, from their controls and weights.</summary>
    private static double Gap(Strand one, Strand other, Vec3 shift, bool isReversed)
    {
        Bernstein first = one.Form, second = isReversed ? other.Form.Reversed() : other.Form;
        if (first.Degree != second.Degree)
        {
            return double.PositiveInfinity;
        }

        double gap = 0, reweighting = 0;
        for (int i = 0; i <= first.Degree; i++)
        {
            gap = Math.Max(gap, (first.Controls[i] - second.Controls[i] + new Disk(shift)).Distance);
            reweighting = Math.Max(reweighting, Math.Abs((first.Weights?[i] ?? 1) / (second.Weights?[i] ?? 1) - 1));
        }

        // Each control's share in a point changes by at most twice the weights' ratio, and controls are two sizes apart.
        return gap + 4 * reweighting * one.Size + Certificate.Rounding(first, second) + one.Drift + other.Drift;
    }

    private Vertex VertexAt(Disk point)
    {
        Vec3 cell = Cell(point.Centre, tolerance);
        if (!_vertices.TryGetValue(cell, out Vertex? vertex))
        {
            vertex = new(_vertices.Count);
            _vertices[cell] = vertex;
        }

        return vertex;
    }

    private EdgeUse EdgeUseOf(Strand strand, Vec3 origin)
    {
        Vertex from = VertexAt(strand.Start), to = VertexAt(strand.End);
        (int, int) key = (Math.Min(from.Index, to.Index), Math.Max(from.Index, to.Index));
        _edges.TryAdd(key, []);
        foreach (Edge edge in _edges[key].Take(MostBetweenVertices))
        {
            foreach (bool isReversed in (ReadOnlySpan<bool>)[false, true])
            {
                double gap = edge.From == (isReversed ? to : from)
                    ? Gap(edge.Strand, strand, edge.Origin - origin, isReversed)
                    : double.PositiveInfinity;
                if (gap <= Reserve / 4 * tolerance)
                {
                    edge.Uses++;
                    return new(strand, from, to, edge, isReversed, gap);
                }
            }
        }

        _edges[key].Add(new(strand, origin, from));
        return new(strand, from, to, _edges[key][^1], IsReversed: false, Gap: 0);
    }

    /// <summary>One path's passage along an edge, and how far its strand is from the edge's.</summary>
    private readonly record struct EdgeUse(Strand Strand, Vertex From, Vertex To, Edge Edge, bool IsReversed, double Gap);

    private sealed class Vertex(int index)
    {
        public int Index => index;

        public (Edge, Edge)? Between { get; set; }

        public bool IsJunction { get; set; }

        public bool IsSmooth { get; set; }
    }

    private sealed class Edge(Strand strand, Vec3 origin, Vertex from)
    {
        public Strand Strand => strand;

        public Vec3 Origin => origin;

        public Vertex From => from;

        public int Uses { get; set; } = 1;

        public Border? Border { get; set; }

        /// <summary>The passage that its border was made from.</summary>
        public EdgeUse FirstUse { get; set; }
    }
}
