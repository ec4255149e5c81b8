using CurveSwarm.Geometry;

namespace CurveSwarm.Splines;

/// <summary>Proven splines for the search to start from.</summary>
internal static class FirstDrafts
{
    private const int MostRounds = 80;

    /// <summary>One straight span, if that will do.</summary>
    public static Draft? Line(Run run)
    {
        if (run.Trace.IsLoop || run.Length > (run.End.Point - run.Start.Point).Distance + 2 * run.Tolerance * run.Trace.Count)
        {
            return null;
        }

        Vec3 chord = (run.End.Point - run.Start.Point).Centre;
        bool IsAlong(EndCondition end, Vec3 inward) =>
            Directions.Angle(end.Inward, inward) < 1e-12 && (end.Curvature ?? default).Length * chord.Length < 1e-12;
        if ((chord == default && run.Start.Order + run.End.Order > 0) || !IsAlong(run.Start, chord) || !IsAlong(run.End, -chord))
        {
            return null;
        }

        var withFreeEnds = new Run(run.Trace, run.Options, new(run.Start.Point), new(run.End.Point), run.Cancellation);
        Window window = Window.Whole(withFreeEnds, [1]);
        for (int i = 0; i <= run.Degree; i++)
        {
            window.Controls[i] = Disk.Lerp(run.Start.Point, run.End.Point, (double)i / run.Degree);
        }

        for (int i = 0; i <= window.Steps; i++)
        {
            window.ArcLengths[i] = run.Length * i / window.Steps;
        }

        window.Update();
        return WindowProof.Check(window, []) is { } nodes ? Draft.Of(run, nodes) : null;
    }

    /// <summary>
    /// Least squares by chord length, halving the spans that miss until none does. It converges on any input, since that
    /// parametrisation has a bounded speed. Null if it takes more than so many spans.
    /// </summary>
    public static Draft? ByHalving(Run run, int mostSpans)
    {
        int first = Math.Max(run.LeastSpans, 2);
        List<double> cuts = [.. Enumerable.Range(0, first + 1).Select(i => run.Length * i / first)];
        for (int round = 0; round < MostRounds && cuts.Count - 1 <= mostSpans; round++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            Window window = ByChordLength(run, cuts);
            TraceSample[] dense = Samples.Dense(window);
            bool[] misses = new bool[cuts.Count - 1];
            double largest = 0;
            foreach (TraceSample sample in dense)
            {
                largest = Math.Max(largest, sample.Gap.Distance);
                misses[window.Locate(sample.Foot.Parameter).Piece] |= !(sample.Gap.Distance <= 0.95 * run.Tolerance);
            }

            if (!misses.Contains(true))
            {
                window.UpdateArcLengths(dense);
                Node[] nodes = WindowProof.Prove(window, run.Tolerance, largest, []);
                if (WindowProof.AreProven(nodes, run.Degree))
                {
                    return Draft.Of(run, nodes);
                }

                misses = [.. nodes.Skip(run.Degree).Select(node => node.Proof is null)];
            }

            cuts = Halved(cuts, misses, run.Trace.IsLoop);
        }

        return null;
    }

    /// <summary>
    /// The run itself, if it is a spline of this degree and smoothness, however it was written. The speeds at its joins give the
    /// knot spacings, and the derivatives that jump there give the knots' repeats.
    /// </summary>
    public static Draft? Own(Run run)
    {
        TraceSegment[] segments = run.Trace.Segments;
        if (run.Trace.IsRough
            || !Array.TrueForAll(segments, segment => segment.Form.Weights is null && segment.Form.Degree <= run.Degree))
        {
            return null;
        }

        List<double> spacings = [];
        double spacing = 1;
        for (int i = 0; i < segments.Length; i++)
        {
            spacings.Add(spacing);
            if (i + 1 < segments.Length || run.Trace.IsLoop)
            {
                Bernstein before = segments[i].Form, after = run.Trace.SegmentAt(i + 1).Form;
                double ratio = after.DerivativeAt(0).Distance / before.DerivativeAt(1).Distance;
                int repeats = Repeats(run, before, after, ratio);
                spacing *= ratio;
                if (repeats > run.Options.MostRepeats || spacing is not (> 1e-6 and < 1e6))
                {
                    return null;
                }

                spacings.AddRange(new double[repeats - 1]);
            }
        }

        if (spacings.Count < run.LeastSpans)
        {
            return null;
        }

        Window window = Window.Whole(run, [.. spacings]);
        double[] onTrace = [.. window.ArcLengths.Select((_, i) => (double)i / window.Steps)];
        Array.ConvertAll(onTrace, run.Trace.LengthAt).CopyTo(window.ArcLengths, 0);
        window.FitControls(Array.ConvertAll(onTrace, window.Basis().AfterPieces), Array.ConvertAll(onTrace, run.Trace.At));
        return WindowProof.Check(window, []) is { } nodes ? Draft.Of(run, nodes) : null;
    }

    private static int Repeats(Run run, Bernstein before, Bernstein after, double ratio)
    {
        int order = 1;
        for (double factorial = 1; order < run.Degree; order++, factorial *= order)
        {
            Disk jump = Math.Pow(Math.Min(1, ratio), order) * before.DerivativeAt(1, order)
                - Math.Pow(Math.Min(1, 1 / ratio), order) * after.DerivativeAt(0, order);
            if (!(jump.Distance / factorial <= run.Tolerance))
            {
                break;
            }
        }

        return run.Degree + 1 - order;
    }

    private static Window ByChordLength(Run run, List<double> cuts)
    {
        Window window = Window.Whole(run, [.. cuts.Skip(1).Select(_ => 1.0)]);
        double[] lengths = window.ArcLengths, parameters = new double[lengths.Length];
        var points = new Disk[lengths.Length];
        for (int i = 0; i < lengths.Length; i++)
        {
            int piece = Math.Min(i / window.Steps, cuts.Count - 2);
            lengths[i] = double.Lerp(cuts[piece], cuts[piece + 1], (double)i / window.Steps - piece);
            points[i] = run.PointAt(lengths[i]);

            // A step that comes back to its start must still take some of the parameter.
            double least = i == 0 ? 0 : Math.Max((lengths[i] - lengths[i - 1]) / 2, 1e-6 * run.Tolerance);
            parameters[i] = i == 0 ? 0 : parameters[i - 1] + Math.Max((points[i] - points[i - 1]).Distance, least);
        }

        for (int piece = 0; piece < cuts.Count - 1; piece++)
        {
            window.Spacings[run.Degree + piece] = parameters[(piece + 1) * window.Steps] - parameters[piece * window.Steps];
        }

        window.Update();
        window.FitControls(parameters, points);
        return window;
    }

    /// <summary>Halves the spans that miss, and any that would be left over twice as long as a neighbour.</summary>
    private static List<double> Halved(List<double> cuts, bool[] misses, bool isLoop)
    {
        int count = misses.Length;
        double Width(int i) => (cuts[i + 1] - cuts[i]) / (misses[i] ? 2 : 1);
        foreach (int step in (ReadOnlySpan<int>)[1, -1])
        {
            for (int k = 1; k < (isLoop ? 2 * count : count); k++)
            {
                int i = step > 0 ? k % count : count - 1 - k % count;
                misses[i] |= Width(i) > 3 * Width((i - step + count) % count);
            }
        }

        List<double> halved = [0];
        for (int i = 0; i < count; i++)
        {
            halved.AddRange(misses[i] ? [(cuts[i] + cuts[i + 1]) / 2, cuts[i + 1]] : [cuts[i + 1]]);
        }

        return halved;
    }
}
