using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>The basis in which a free-split kernel sums a curve.</summary>
internal enum SeriesKind
{
    /// <summary>Powers of t on [0, 1], the highest first. The quickest, but its rounding grows fast with the degree.</summary>
    Power,

    /// <summary>
    /// Chebyshev polynomials on [−1, 1], the lowest first. One more multiply-add a term, and stable at any degree.
    /// </summary>
    Chebyshev,
}

internal static partial class ErrorKernels
{
    /// <summary>The error when each candidate has its own splits, and so its own nodes.</summary>
    /// <param name="shape">The metric and channels.</param>
    /// <param name="decoding">The curve's coefficients.</param>
    /// <param name="series">Their basis.</param>
    /// <param name="splits">The splits, rising from 0 to 1 but without those two.</param>
    /// <param name="pieces">The nodes of each piece.</param>
    public static FitnessKernel FreeSplit(
        ErrorShape shape, Decoding decoding, SeriesKind series, IReadOnlyList<Term> splits, IReadOnlyList<PieceNode[]> pieces)
    {
        const int Place = 0, Weight = 1, Targets = 2, MostUnrolledSteps = 500;
        Term[][] channels = ByChannel(shape, decoding);
        Term[] ends = [.. splits.Prepend(0).Append(1).Select(end => series == SeriesKind.Power ? end : 2 * end - 1)];
        var regrouping = new Rewriter(Regrouping.Rule);

        // A few nodes are written out, so that a GPU has their numbers in its instructions.
        bool isShort = pieces.Sum(nodes => nodes.Length) * decoding.Controls.Count <= MostUnrolledSteps;
        Term total = 0;
        for (int piece = 0; piece < pieces.Count; piece++)
        {
            Term from = regrouping.Rewrite(ends[piece]), width = regrouping.Rewrite(ends[piece + 1] - ends[piece]);
            Term WithNode(Term error, Func<int, Term> cell)
            {
                Term t = MulAdd(cell(Place), width, from);
                Term[] curve = series == SeriesKind.Power ? PowerSums(channels, t) : ChebyshevSums(channels, t);
                return Tally(shape, error, Size(shape, [.. curve.Select((value, c) => value - cell(Targets + c))]), cell(Weight));
            }

            double[][] rows = [.. pieces[piece].Select(node => (double[])[node.Place, node.Weight, .. node.Target])];
            Loop? nodes = isShort ? null : LoopOver(rows);
            total = nodes is null
                ? rows.Aggregate(total, (error, row) => WithNode(error, column => row[column]))
                : nodes.Fold(total, error => WithNode(error, nodes.Cell));
        }

        return Finish(shape, decoding, total);
    }

    private static Term[] PowerSums(Term[][] channels, Term t) =>
        Array.ConvertAll(channels, coefficients => coefficients.Aggregate((sum, next) => MulAdd(sum, t, next)));

    private static Term[] ChebyshevSums(Term[][] channels, Term t)
    {
        List<Term> polynomials = [1, t];
        while (polynomials.Count < channels[0].Length)
        {
            polynomials.Add(MulAdd(t + t, polynomials[^1], -polynomials[^2]));
        }

        return Array.ConvertAll(channels, coefficients => Dot(coefficients[0], coefficients[1..], k => polynomials[k + 1]));
    }
}
