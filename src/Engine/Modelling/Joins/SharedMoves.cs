using CurveSwarm.Geometry;

namespace CurveSwarm.Modelling;

/// <summary>
/// Makes the joins by the least move of all the inner controls, for paths whose first controls alone cannot do it well. Round a
/// closed path of quartics their C2 equations are singular, along an open path of cubics the moves grow without bound, and a line
/// has no control to move.
/// </summary>
internal sealed class SharedMoves(Segment[] segments, JoinLink[] links)
{
    private const int MostRounds = 40;

    // In one round, a change of h or z costs as much as a move that does this many times less for the join.
    private const double Ease = 8;

    private readonly DiskPair[][] _atStart = Weights(segments, 0), _atEnd = Weights(segments, 1);

    /// <summary>
    /// The segments, moved to meet each link's h and z, or null where the equations contradict each other, as those of C1 do
    /// round an even number of quadratics.
    /// </summary>
    public Segment[]? Solve()
    {
        var least = new JoinEquations(Equations(Zeros(), isHFree: false, isZFree: false), segments);
        static Segment Moved(Segment segment, Disk[] move) =>
            segment.WithControls([.. segment.Controls.Zip(move, (a, b) => a + b)]);
        return least.IsSolved ? [.. segments.Zip(least.Moves, Moved)] : null;
    }

    /// <summary>
    /// Changes the links' h and z towards those that need the least move, by Gauss–Newton steps in which they are unknowns too.
    /// </summary>
    public void Relax(bool isHFree, bool isZFree)
    {
        Disk[][] moves = Zeros();
        double[] natural = [.. links.Select((link, i) => link.NaturalH(links[Previous(i)].End))];
        int rounds = Math.Clamp(20_000 / links.Length, 4, MostRounds);
        double largest = 1;
        for (int round = 0; round < rounds && largest > 1e-13; round++)
        {
            JoinEquation[] equations = Equations(moves, isHFree, isZFree);
            var solved = new JoinEquations(equations, segments);
            LinkChange[] changes = solved.Changes;
            moves = solved.Moves;
            largest = 0;
            foreach (JoinEquation equation in equations.DistinctBy(equation => equation.Link))
            {
                JoinLink link = links[equation.Link];
                double before = link.H, wanted = before + changes[equation.Link].H * equation.Units.H;
                double least = Math.Min(1, JoinSystem.SlowestStart * natural[equation.Link]);
                double most = Math.Max(1, natural[equation.Link] / JoinSystem.SlowestStart);
                link.H = isHFree ? Math.Clamp(wanted, least, most) : before;
                double shift = changes[equation.Link].Z * equation.Units.Z;
                link.Z += shift;
                largest = Math.Max(largest, Math.Abs(link.H / before - 1) + Math.Abs(shift * link.Spacing));
            }
        }
    }

    /// <summary>The weight of each control in the first two derivatives at t, in the x channel.</summary>
    private static DiskPair[][] Weights(Segment[] segments, double t) => Array.ConvertAll(segments, segment =>
        Enumerable.Range(0, segment.Controls.Length).Select(segment.BasisFunction)
            .Select(function => new DiskPair(function.DerivativeAt(t), function.DerivativeAt(t, 2))).ToArray());

    private int Previous(int i) => (i + links.Length - 1) % links.Length;

    private Disk[][] Zeros() => Array.ConvertAll(segments, segment => new Disk[segment.Controls.Length]);

    private JoinEquation[] Equations(Disk[][] moves, bool isHFree, bool isZFree) =>
        [.. Enumerable.Range(0, links.Length).SelectMany(i => Equations(i, moves[Previous(i)], isHFree, isZFree))];

    /// <summary>
    /// One equation for each derivative that the join into segment i sets, scaled to unit length. It is linear in h and z about
    /// the given moves of the segment before.
    /// </summary>
    private IEnumerable<JoinEquation> Equations(int i, Disk[] movesBefore, bool isHFree, bool isZFree)
    {
        int previous = Previous(i);
        JoinLink link = links[i];
        (int Segment, int Control, DiskPair Weights)[] terms =
        [
            .. Enumerable.Range(1, segments[i].Degree - 1).Select(k => (i, k, _atStart[i][k])),
            .. Enumerable.Range(1, segments[previous].Degree - 1)
                .Select(k => (previous, k, default(DiskPair) - link.Transfer * _atEnd[previous][k])),
        ];
        Func<DiskPair, Disk>[] rows = [pair => pair.First, pair => pair.Second];
        double[] norms = [.. rows.Select(row => Math.Sqrt(terms.Sum(term => Math.Pow(row(term.Weights).X, 2))))];
        DiskPair Scaled(DiskPair pair) => new(pair.First / norms[0], link.SharedOrder == 2 ? pair.Second / norms[1] : default);

        DiskPair arriving = links[previous].End;
        foreach ((Disk move, DiskPair weights) in movesBefore.Zip(_atEnd[previous]))
        {
            arriving += new DiskPair(weights.First.X * move, weights.Second.X * move);
        }

        DiskPair byH = Scaled(link.TransferByH * arriving), byZ = Scaled(link.TransferByZ * arriving);
        static double Unit(bool isFree, DiskPair slope) =>
            isFree && slope.Dot(slope) > 0 ? Ease / Math.Sqrt(slope.Dot(slope)) : 0;
        var units = new LinkChange(Unit(isHFree, byH), Unit(isZFree, byZ));
        DiskPair mismatch = Scaled(link.Transfer * links[previous].End - link.Start);
        return rows.Take(link.SharedOrder).Select((row, order) => new JoinEquation(
            i,
            [.. terms.Select(term => (term.Segment, term.Control, row(term.Weights).X / norms[order]))],
            -units.H * row(byH),
            -units.Z * row(byZ),
            units,
            row(mismatch)));
    }
}
