using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>
/// A piece whose nodes lie in pairs about its middle, first with last. Each row of the series gives one Chebyshev coefficient of
/// the curve over the piece from the controls.
/// </summary>
internal sealed record MirroredPiece(double[][] Series, PieceNode[] Nodes);

internal static partial class ErrorKernels
{
    /// <summary>Whether <see cref="Mirrored"/> takes fewer steps than a table of every control at every node.</summary>
    public static bool MirroringPays(int controls, int terms, int nodes) =>
        terms * controls + nodes / 2 * (terms + 2) < nodes * controls;

    /// <summary>
    /// The distances when the splits are fixed. The curve over each piece is first made a Chebyshev series. Its even and odd
    /// terms are then summed once for both nodes of a pair, which halves the multiply-adds.
    /// </summary>
    public static FitnessKernel Mirrored(ErrorShape shape, Decoding decoding, IReadOnlyList<MirroredPiece> pieces)
    {
        Term[][] channels = ByChannel(shape, decoding);
        int controls = channels[0].Length, terms = pieces[0].Series.Length, pairCount = pieces[0].Nodes.Length / 2;

        // A piece's row is its series and then its pairs. A pair is its weights, its targets and its polynomials.
        const int Weights = 0, Targets = 2;
        int polynomials = Targets + 2 * shape.Channels;
        Loop eachPiece = LoopOver([.. pieces.Select(piece => PieceRow(piece, terms))]);
        Loop pairs = eachPiece.Within(terms * controls, pairCount, polynomials + terms);

        Term Coefficient(Term[] values, int term) =>
            Dot(eachPiece.Cell(term * controls) * values[0], values[1..], k => eachPiece.Cell(term * controls + 1 + k));

        (Term Even, Term Odd) Parts(Term[] values, int channel)
        {
            Term[] parts = [pairs.Cell(Targets + 2 * channel) + Coefficient(values, 0), pairs.Cell(Targets + 2 * channel + 1)];
            for (int term = 1; term < terms; term++)
            {
                parts[term % 2] = MulAdd(pairs.Cell(polynomials + term), Coefficient(values, term), parts[term % 2]);
            }

            return (parts[0], parts[1]);
        }

        (Term Even, Term Odd)[] gaps = [.. channels.Select(Parts)];
        Term near = Size(shape, [.. gaps.Select(gap => gap.Even + gap.Odd)]);
        Term far = Size(shape, [.. gaps.Select(gap => gap.Even - gap.Odd)]);

        // If only one of the two is NaN, the other is infinite, so a bare maximum loses nothing.
        Term both = shape.Metric == Metric.Max
            ? Greater(near, far)
            : Tally(shape, pairs.Cell(Weights) * near, far, pairs.Cell(Weights + 1));
        Term ofPiece = pairs.Fold(0, error => Tally(shape, error, both));
        return Finish(shape, decoding, eachPiece.Fold(0, error => Tally(shape, error, ofPiece)));
    }

    private static double[] PieceRow(MirroredPiece piece, int terms)
    {
        List<double> row = [.. piece.Series.SelectMany(coefficient => coefficient)];
        for (int i = 0; i < piece.Nodes.Length / 2; i++)
        {
            PieceNode near = piece.Nodes[i], far = piece.Nodes[^(i + 1)];
            row.AddRange(near.Weight, far.Weight);
            foreach ((double here, double there) in near.Target.Zip(far.Target))
            {
                row.AddRange(-(here + there) / 2, -(here - there) / 2);
            }

            row.AddRange(Chebyshev(2 * near.Place - 1, terms));
        }

        return [.. row];
    }

    private static double[] Chebyshev(double x, int count)
    {
        double[] values = new double[count];
        for (int k = 0; k < count; k++)
        {
            values[k] = k == 0 ? 1 : k == 1 ? x : 2 * x * values[k - 1] - values[k - 2];
        }

        return values;
    }
}
