using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>Chooses the error kernel of a problem, and gives it the controls in the basis that it works in.</summary>
internal static class FitKernels
{
    /// <summary>The nodes in each piece at which a search measures <c>l1</c> and <c>max</c>.</summary>
    public const int SamplesPerPiece = 64;

    public static FitnessKernel Build(FitProblem problem, CandidateDecoder decoder)
    {
        FitInput input = problem.Input;
        var shape = new ErrorShape(problem.Options.Metric, input.Dimension, input.HasRadii);
        Sample[] samples = shape.Metric switch
        {
            Metric.Squared => problem.ExactSamples,
            Metric.L1 => input.GaussSamples(1, SamplesPerPiece),
            _ => input.EvenSamples(SamplesPerPiece),
        };

        // With the shape free, the formula finds the Bézier controls, and the tables are those of a Bézier curve.
        bool isShaped = problem.FreeShape.Length > 0;
        Term[] controls = isShaped ? BezierControls(decoder, shape.Channels) : decoder.Controls;
        Matrix basis = isShaped ? Matrix.Identity(problem.FormDegree + 1) : problem.BasisAt(problem.Start.Shape);
        var regrouping = new Rewriter(Regrouping.Rule);
        var decoding = new Decoding(decoder.Variables, regrouping.Rewrite(controls), regrouping.Rewrite(decoder.Penalty));
        return problem.FreeSplits > 0
            ? FreeSplit(shape, decoding, basis, samples, input.Channels, regrouping.Rewrite(decoder.Splits))
            : Tabulated(shape, decoding, basis, samples, input.Channels, problem.Start.Splits);
    }

    private static FitnessKernel Tabulated(
        ErrorShape shape, Decoding decoding, Matrix basis, Sample[] samples, int[] channels, double[] splits)
    {
        // Controls that the ends fix move into the targets, and cost the kernel nothing.
        Term[][] controls = [.. decoding.Controls.Chunk(channels.Length)];
        int[] moving = [.. Enumerable.Range(0, controls.Length).Where(i => controls[i].Any(term => !term.IsConstant))];
        var movingBasis = new Matrix(basis.Rows, moving.Length);
        var fixedPart = new Disk[basis.Rows];
        for (int i = 0; i < controls.Length; i++)
        {
            int column = Array.IndexOf(moving, i);
            Disk control = default;
            for (int c = 0; column < 0 && c < channels.Length; c++)
            {
                control = control.With(channels[c], controls[i][c].Constant);
            }

            for (int row = 0; row < basis.Rows; row++)
            {
                fixedPart[row] += basis[row, i] * control;
                if (column >= 0)
                {
                    movingBasis[row, column] = basis[row, i];
                }
            }
        }

        decoding = decoding with { Controls = [.. moving.SelectMany(i => controls[i])] };
        samples = Array.ConvertAll(
            samples,
            sample => sample with { Target = sample.Target - Bernstein.Evaluate(fixedPart, sample.ParameterAt(splits)) });
        if (shape.Metric != Metric.Squared)
        {
            return ErrorKernels.MirroringPays(moving.Length, basis.Rows, SamplesPerPiece)
                ? ErrorKernels.Mirrored(
                    shape, decoding, [.. Pieces(samples, channels).Select((nodes, k) => Mirrored(nodes, movingBasis, splits, k))])
                : ErrorKernels.Tabulated(
                    shape, decoding, Array.ConvertAll(samples, sample => Row(sample, movingBasis, splits, channels)), 0);
        }

        var design = new Design(samples, splits, movingBasis, channels);
        Matrix targets = design.Targets.Transposed();
        TableRow[] rows = [.. Enumerable.Range(0, design.Triangle.Rows)
            .Select(k => new TableRow([.. design.Triangle.Row(k)], [.. targets.Row(k)]))];
        return ErrorKernels.Tabulated(shape, decoding, rows, design.Residual);
    }

    private static TableRow Row(Sample sample, Matrix basis, double[] splits, int[] channels)
    {
        double[] values = new double[basis.Columns];
        Design.BasisAt(basis, sample.ParameterAt(splits), values);
        return new(
            Array.ConvertAll(values, value => sample.Weight * value),
            Array.ConvertAll(channels, c => sample.Weight * sample.Target[c]));
    }

    private static MirroredPiece Mirrored(PieceNode[] nodes, Matrix basis, double[] splits, int piece)
    {
        (double from, double to) = Splits.Piece(splits, piece);
        Matrix series = SeriesBasis.Chebyshev(basis, from, to);
        return new([.. Enumerable.Range(0, series.Rows).Select(k => series.Row(k).ToArray())], nodes);
    }

    private static FitnessKernel FreeSplit(
        ErrorShape shape, Decoding decoding, Matrix basis, Sample[] samples, int[] channels, Term[] splits)
    {
        (SeriesKind kind, Matrix toSeries) = SeriesBasis.For(basis);
        Term[][] byChannel =
            [.. channels.Select((_, c) => decoding.Controls.Where((_, index) => index % channels.Length == c).ToArray())];
        Term[] series = [.. Enumerable.Range(0, toSeries.Rows)
            .SelectMany(k => byChannel.Select(controls => Regrouping.MultiplyOut(toSeries.Row(k), controls)))];
        return ErrorKernels.FreeSplit(shape, decoding with { Controls = series }, kind, splits, Pieces(samples, channels));
    }

    private static List<PieceNode[]> Pieces(Sample[] samples, int[] channels) =>
    [
        .. samples.GroupBy(sample => sample.Piece).Select(piece => piece
            .Select(sample => new PieceNode(sample.T, sample.Weight, Array.ConvertAll(channels, c => sample.Target[c])))
            .ToArray()),
    ];

    private static Term[] BezierControls(CandidateDecoder decoder, int channels)
    {
        Term[,] basis = decoder.Basis;
        var controls = new Term[basis.GetLength(0) * channels];
        for (int index = 0; index < controls.Length; index++)
        {
            controls[index] = 0;
            for (int i = 0; i < basis.GetLength(1); i++)
            {
                controls[index] += basis[index / channels, i] * decoder.Controls[i * channels + index % channels];
            }
        }

        return controls;
    }
}
