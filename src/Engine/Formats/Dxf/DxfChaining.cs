using System.IO.Hashing;
using System.Runtime.InteropServices;
using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Joins the entities of a layer whose ends meet into paths, turning them round where needed, in linear time.</summary>
internal sealed class DxfChaining
{
    private const double DefaultShareOfSize = 1e-7, SameShareOfSize = 1e-9;

    // A crowd of ends that are near but do not meet is searched only this far, which keeps the time linear.
    private const int MostCandidates = 64;

    private readonly List<DxfPiece> _pieces;
    private readonly Dictionary<(DxfPen Pen, long X, long Y, long Z), Queue<(int Piece, Vec3 End)>> _ends = [];
    private readonly bool[] _used;

    // For each piece, the first that has the same outline; and for each of those, the latest chain that holds one.
    private readonly int[] _originals, _holders;
    private readonly List<int> _taken = [];
    private readonly bool _mixesColours;
    private readonly double _gap, _cell;
    private int _chain;

    private DxfChaining(List<DxfPiece> pieces, double? gap, bool mixesColours)
    {
        BoundingBox box = Boxes.Around(pieces.Select(piece => piece.Path));
        _pieces = pieces;
        _mixesColours = mixesColours;
        _used = new bool[pieces.Count];
        _originals = new int[pieces.Count];
        _holders = new int[pieces.Count];
        _gap = Math.Max(gap ?? DefaultGap(box), Chains.Rounding * box.Magnitude());
        _cell = Math.Max(8 * _gap, 1e-300);
        Dictionary<(DxfPen, UInt128), int> outlines = [];
        double grain = Math.Max(SameShareOfSize * box.Size.Length, 1e-300);
        for (int i = 0; i < pieces.Count; i++)
        {
            CurvePath path = pieces[i].Path;
            (DxfPen, UInt128) outline = (PenOf(i), Fingerprint(path, grain));
            _originals[i] = outlines.TryAdd(outline, i) ? i : outlines[outline];
            ReadOnlySpan<Vec3> ends = IsLoop(path) ? [] : [path.Segments[0].Start, path.Segments[^1].End];
            foreach (Vec3 end in ends)
            {
                (DxfPen, long, long, long) key = (PenOf(i), Cell(end.X), Cell(end.Y), Cell(end.Z));
                if (!_ends.TryGetValue(key, out Queue<(int, Vec3)>? cell))
                {
                    cell = new(2);
                    _ends[key] = cell;
                }

                cell.Enqueue((i, end));
            }
        }
    }

    /// <summary>
    /// The paths, in the order of their first entities, which also set their directions and colours. Colours and line types
    /// often stand for different operations, so they are mixed only to close an outline.
    /// </summary>
    public static List<DxfPiece> Join(List<DxfPiece> pieces, double? gap, ReadWarnings warnings)
    {
        var chaining = new DxfChaining(pieces, gap, mixesColours: false);
        if (chaining._originals.Index().Count(each => each.Item != each.Index) is > 0 and int count)
        {
            warnings.Add($"it has {Words.Count(count, "duplicate")} of other entities, which would be cut twice.");
        }

        List<DxfPiece> paths = chaining.ChainAll();
        return paths.Exists(each => each.Pen with { Layer = "" } != paths[0].Pen with { Layer = "" })
            ? new DxfChaining(paths, gap, mixesColours: true).ChainAll()
            : paths;
    }

    public static double DefaultGap(BoundingBox box) =>
        Math.Max(DefaultShareOfSize * box.Size.Length, Chains.Rounding * box.Magnitude());

    /// <summary>A hash of the geometry, rounded to a grain, that is the same whichever way it is drawn.</summary>
    private static UInt128 Fingerprint(CurvePath path, double grain)
    {
        UInt128 Hash(Segment segment) => XxHash128.HashToUInt128(MemoryMarshal.AsBytes<long>(
        [
            .. segment.Points.SelectMany(point => (double[])[point.X / grain, point.Y / grain, point.Z / grain])
                .Concat((segment.WeightValues ?? [segment.Bulge]).Select(value => value / SameShareOfSize))
                .Select(value => BitConverter.DoubleToInt64Bits(Math.Round(value) + 0.0)),
        ]));
        return path.Segments.Concat(Chains.Reversed(path.Segments))
            .Aggregate(UInt128.Zero, (sum, segment) => sum + Hash(segment));
    }

    private long Cell(double coordinate) => (long)Math.Round(coordinate / _cell);

    private bool IsLoop(CurvePath path) => path.Closed || Closes(path.Segments);

    /// <summary>A piece shorter than the gap also ends near its start, so a loop must have been away in between.</summary>
    private bool Closes(IReadOnlyList<Segment> segments) => (segments[^1].End - segments[0].Start).Length <= _gap
        && (segments.Count > MostCandidates
            || segments.SelectMany(segment => segment.Points).Any(point => (point - segments[0].Start).Length > 2 * _gap));

    private DxfPen PenOf(int piece) => _mixesColours ? new(_pieces[piece].Pen.Layer) : _pieces[piece].Pen;

    private List<DxfPiece> ChainAll()
    {
        List<DxfPiece> paths = [];
        foreach (int first in Enumerable.Range(0, _pieces.Count).Where(piece => !_used[piece]))
        {
            _taken.Clear();
            CurvePath chain = Chain(first);
            paths.AddRange(_mixesColours && !chain.Closed
                ? _taken.Select(piece => _pieces[piece])
                : [new(chain, _pieces[first].Pen, [.. _taken.SelectMany(piece => _pieces[piece].Parts)])]);
        }

        return paths;
    }

    private CurvePath Chain(int first)
    {
        _chain++;
        Use(first);
        CurvePath path = _pieces[first].Path;
        if (path.Closed)
        {
            return path;
        }

        List<Segment> segments = [.. path.Segments];
        Extend(segments, PenOf(first));
        if (!Closes(segments))
        {
            segments = Chains.Reversed(segments);
            Extend(segments, PenOf(first));
            segments = Chains.Reversed(segments);
        }

        bool closed = Closes(segments);
        segments.MoveEnd(closed ? segments[0].Start : segments[^1].End);
        return new(segments) { Closed = closed };
    }

    private void Use(int piece)
    {
        _used[piece] = true;
        _holders[_originals[piece]] = _chain;
        _taken.Add(piece);
    }

    private void Extend(List<Segment> segments, DxfPen pen)
    {
        while (!Closes(segments) && Take(segments[^1].End, pen) is { } next)
        {
            Vec3 joint = segments[^1].End;
            int first = segments.Count;
            segments.AddRange((next[0].Start - joint).Length <= (next[^1].End - joint).Length ? next : Chains.Reversed(next));
            segments.MoveStart(first, joint);
        }
    }

    /// <summary>
    /// Claims the unused piece with the nearest end within the gap; of equals, the first in the file. A duplicate of a piece in
    /// this chain would only lead back.
    /// </summary>
    private IReadOnlyList<Segment>? Take(Vec3 point, DxfPen pen)
    {
        (double Distance, int Piece) best = (_gap, int.MaxValue);
        foreach (Queue<(int Piece, Vec3 End)> ends in CellsNear(point, pen))
        {
            while (ends.TryPeek(out (int Piece, Vec3) head) && _used[head.Piece])
            {
                ends.Dequeue();
            }

            foreach ((int piece, Vec3 end) in ends.Take(MostCandidates))
            {
                (double, int) candidate = ((end - point).Length, piece);
                best = !_used[piece] && _holders[_originals[piece]] != _chain && candidate.CompareTo(best) < 0 ? candidate : best;
            }
        }

        if (best.Piece == int.MaxValue)
        {
            return null;
        }

        Use(best.Piece);
        return _pieces[best.Piece].Path.Segments;
    }

    private IEnumerable<Queue<(int Piece, Vec3 End)>> CellsNear(Vec3 point, DxfPen pen)
    {
        for (long x = Cell(point.X - _gap); x <= Cell(point.X + _gap); x++)
        {
            for (long y = Cell(point.Y - _gap); y <= Cell(point.Y + _gap); y++)
            {
                for (long z = Cell(point.Z - _gap); z <= Cell(point.Z + _gap); z++)
                {
                    if (_ends.TryGetValue((pen, x, y, z), out Queue<(int, Vec3)>? ends))
                    {
                        yield return ends;
                    }
                }
            }
        }
    }
}
