using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>Brings a draft nearer to its run, where <see cref="KnotSearch"/> would take spans out of it.</summary>
internal static class Tightening
{
    private const int MostSteps = 60;

    // Up to so many spans, where each knot goes matters enough for several starts.
    private const int FewSpans = 30, Starts = 8;

    // A power is done with after a few steps in a row that each take less than this share off the cost.
    private const double Slow = 2e-3;
    private const int Patience = 3;

    private static readonly int[] Powers = [2, 8, 32, 128];

    // The tolerances that a proof is tried with, over the largest gap that samples show.
    private static readonly double[] Margins = [1.005, 1.03, 1.1];

    /// <summary>The nearest draft that is found with exactly so many spans, or null if none is below a ceiling.</summary>
    /// <param name="draft">The start. With no fewer spans than it has, the result is no farther off, but for rounding.</param>
    /// <param name="spans">How many it is to have.</param>
    /// <param name="floor">A distance that is not worth lowering.</param>
    /// <param name="ceiling">A distance that is of no use.</param>
    public static Draft? WithSpans(Draft draft, int spans, double floor, double ceiling)
    {
        Draft? same = spans < draft.Spans ? null : spans == draft.Spans ? draft : Subdivided(draft, spans - draft.Spans);
        Draft? best = same?.Bound < ceiling ? same : null;
        if (same is not null && draft.Bound <= floor)
        {
            return best;
        }

        // One descent goes on from the same curve, and others start afresh from other knots.
        Window whole = draft.Whole();
        double irregularity = Regularity.Allowed(whole);
        best = same is null ? null : Lowered(same.Whole(), Powers[1..], irregularity, best?.Bound ?? ceiling) ?? best;
        for (int start = 0; start < (spans <= FewSpans ? Starts : 1); start++)
        {
            Window window = whole.WithKnots(whole.KnotsOfStart(spans, start));
            best = Lowered(window, Powers, irregularity, best?.Bound ?? ceiling) ?? best;
        }

        return best;
    }

    /// <summary>Descends at each power in turn. Returns the nearest draft that is proven on the way, if below a bound.</summary>
    private static Draft? Lowered(Window window, int[] powers, double irregularity, double bound)
    {
        var descent = new WindowDescent(window);
        List<double> extras = [];
        Draft? best = null;
        foreach (int power in powers)
        {
            Converge(descent, power, extras);

            // A mean is below the largest gap, so past the bound this valley holds nothing nearer.
            if (!(Math.Sqrt(descent.Cost) < 1.1 * bound))
            {
                break;
            }

            TraceSample[] dense = Samples.Dense(window);
            window.UpdateArcLengths(dense);
            double largest = Samples.Largest(dense);
            Samples.AddPeaks(window, dense, 0.9 * largest, extras);

            // Higher powers push back less from the limits of regularity, which still hold for what is kept.
            descent.Scale = Math.Min(descent.Scale, largest / 2);
            if (Regularity.Worst(window) <= irregularity && Proven(window, largest, bound, extras) is { } nearer)
            {
                best = nearer;
                bound = nearer.Bound;
            }
        }

        return best;
    }

    private static void Converge(WindowDescent descent, int power, List<double> extras)
    {
        descent.Resample(power, extras);
        for (int step = 0, slow = 0; step < MostSteps && slow < Patience; step++)
        {
            double before = descent.Cost;
            if (descent.Step() != StepOutcome.Improved)
            {
                break;
            }

            slow = descent.Cost < (1 - Slow) * before ? 0 : slow + 1;
            if (descent.HasDrifted)
            {
                descent.UpdateArcLengths();
                descent.Resample(power, extras);
            }
        }

        descent.UpdateArcLengths();
    }

    /// <summary>The draft of a whole window, if it can be proven nearer than a bound.</summary>
    private static Draft? Proven(Window window, double largest, double bound, List<double> extras) => Margins
        .Select(margin => margin * largest)
        .TakeWhile(tolerance => tolerance < bound)
        .Select(tolerance => WindowProof.Prove(window, tolerance, largest, extras))
        .Where(nodes => WindowProof.AreProven(nodes, window.Run.Degree))
        .Select(nodes => Draft.Of(window.Run, nodes))
        .FirstOrDefault();

    /// <summary>
    /// The same curve with more knots, which cut its longest pieces into equal parts. The parts of a piece together are that
    /// piece, so they share its proof, and <see cref="Assembly"/> counts how far the new controls are from giving them.
    /// </summary>
    private static Draft Subdivided(Draft draft, int extra)
    {
        Window whole = draft.Whole();
        SpanProof[] proofs = [.. draft.Nodes.Select(node => node.Proof).OfType<SpanProof>()];
        static double Length(SpanProof proof) => proof.ArcLengths[^1] - proof.ArcLengths[0];
        int[] parts = Apportionment.Of(proofs.Length, extra, (piece, more) => Length(proofs[piece]) / (1 + more));
        double[] old = whole.Basis().Values;
        List<double> knots = [old[whole.Core.From]];
        for (int span = whole.Core.From, piece = 0; span < whole.Core.To; span++)
        {
            int count = whole.Spacings[span] > 0 ? 1 + parts[piece++] : 1;
            knots.AddRange(Intervals.Divided([old[span], old[span + 1]], count).Skip(1));
        }

        Window window = whole.WithKnots([.. knots]);
        Node[] nodes = window.Nodes();
        IEnumerable<(SpanProof Whole, double From, double To)> portions = proofs.SelectMany((proof, piece) =>
            Enumerable.Range(0, 1 + parts[piece]).Select(i => (proof, i / (1.0 + parts[piece]), (i + 1) / (1.0 + parts[piece]))));
        foreach ((int piece, (SpanProof proof, double from, double to)) in portions.Index())
        {
            double rounding = GapBound.FormRounding(draft.Run.Degree, GapBound.Magnitude(proof.Piece));
            var portion = new SpanProof(
                new Bernstein(proof.Piece).Portion(from, to).Controls, proof.From, proof.To, window.ArcLengthsOf(piece),
                proof.Bound + rounding);
            nodes[window.Spans[piece]] = nodes[window.Spans[piece]] with { Proof = portion };
        }

        return Draft.Of(draft.Run, nodes);
    }
}
