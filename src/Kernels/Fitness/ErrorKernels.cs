using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>One node of a tabulated error: the gap there is Basis · controls − Target, already weighted.</summary>
internal readonly record struct TableRow(double[] Basis, double[] Target);

/// <summary>One node of a piece: its place in its piece from 0 to 1, its weight, and the input there.</summary>
internal readonly record struct PieceNode(double Place, double Weight, double[] Target);

/// <summary>
/// The outputs of a decoding formula, regrouped. Controls run control by control, and channel by channel within each.
/// </summary>
internal sealed record Decoding(IReadOnlyList<Term> Variables, IReadOnlyList<Term> Controls, Term Penalty);

/// <summary>What an error kernel measures, and in which channels.</summary>
internal readonly record struct ErrorShape(Metric Metric, int Dimension, bool HasRadius)
{
    public int Channels => Dimension + (HasRadius ? 1 : 0);
}

/// <summary>
/// The error of a curve as a formula of its controls. Nodes are the rows of a loop, so the controls stay in registers and the
/// code does not grow with the input.
/// </summary>
internal static partial class ErrorKernels
{
    /// <summary>The error when the splits are fixed, so that the basis at every node is a table.</summary>
    /// <param name="shape">The metric and channels.</param>
    /// <param name="decoding">The controls that the rows multiply.</param>
    /// <param name="rows">The nodes; for the squared error, an upper triangle.</param>
    /// <param name="constant">A part of the error that no control changes.</param>
    public static FitnessKernel Tabulated(ErrorShape shape, Decoding decoding, IReadOnlyList<TableRow> rows, double constant)
    {
        Term[][] channels = ByChannel(shape, decoding);
        if (shape.Metric == Metric.Squared)
        {
            IEnumerable<Term> gaps = channels.SelectMany((controls, channel) => TriangleGaps(rows, controls, channel));
            return Finish(shape, decoding, gaps.Aggregate((Term)constant, (sum, gap) => MulAdd(gap, gap, sum)));
        }

        Loop nodes = LoopOver([.. rows.Select(row => (double[])[.. row.Target.Select(target => -target), .. row.Basis])]);
        Term Gap(Term[] controls, int channel) => Dot(nodes.Cell(channel), controls, k => nodes.Cell(shape.Channels + k));
        Term size = Size(shape, [.. channels.Select(Gap)]);
        return Finish(shape, decoding, nodes.Fold(constant, error => Tally(shape, error, size)));
    }

    private static FitnessKernel Finish(ErrorShape shape, Decoding decoding, Term tally)
    {
        Term error = shape is { Metric: Metric.Max, HasRadius: false } ? Sqrt(tally) : tally;
        return FitnessKernel.OfFormula(
            decoding.Variables, decoding.Penalty.IsZero ? error : error + decoding.Penalty);
    }

    private static Term[][] ByChannel(ErrorShape shape, Decoding decoding) =>
        [.. Enumerable.Range(0, shape.Channels)
            .Select(c => decoding.Controls.Where((_, k) => k % shape.Channels == c).ToArray())];

    private static Loop LoopOver(double[][] rows) =>
        Loop.Over(Table.Of(rows.Length, rows[0].Length, [.. rows.SelectMany(row => row)]));

    /// <summary>start + Σ factor(k) × values[k].</summary>
    private static Term Dot(Term start, IEnumerable<Term> values, Func<int, Term> factor) =>
        values.Index().Aggregate(start, (sum, value) => MulAdd(factor(value.Index), value.Item, sum));

    /// <summary>The distance of a gap, or its square where that will do: the greatest square needs only one root.</summary>
    private static Term Size(ErrorShape shape, Term[] gap)
    {
        int squares = shape.Metric == Metric.Squared ? shape.Channels : shape.Dimension;
        Term sum = gap[1..squares].Aggregate(gap[0] * gap[0], (total, part) => MulAdd(part, part, total));
        return shape switch
        {
            { Metric: Metric.Squared } or { Metric: Metric.Max, HasRadius: false } => sum,
            { HasRadius: true } => Sqrt(sum) + Abs(gap[^1]),
            _ => Sqrt(sum),
        };
    }

    /// <summary>The error with one more node in it. A maximum has no weights.</summary>
    private static Term Tally(ErrorShape shape, Term error, Term size, Term? weight = null) => shape.Metric == Metric.Max
        ? Max(size, error)
        : weight is null ? error + size : MulAdd(weight, size, error);

    /// <summary>
    /// The rows of the triangle times one channel's controls. Controls that are linear in the variables are multiplied out if
    /// that is shorter, as it is in orthonormal coordinates, whose map all but undoes the triangle.
    /// </summary>
    private static Term[] TriangleGaps(IReadOnlyList<TableRow> rows, Term[] controls, int channel)
    {
        static int Length(Term term) => term.Factors.Count(factor => factor != 0);
        Term[] nested = [.. rows.Select(row => Combination(row.Basis, controls, -row.Target[channel]))];
        Term[] flat = [.. rows.Select(row => MultipliedOut(row.Basis, controls, -row.Target[channel]))];
        return flat.Sum(Length) < nested.Sum(Length) + controls.Sum(Length) ? flat : nested;
    }

    /// <summary>A flat sum, without the factors that have cancelled to less than the rounding of their own parts.</summary>
    private static Term MultipliedOut(double[] basis, Term[] controls, double constant)
    {
        const double Epsilon = 2.220446049250313e-16;
        static Term Magnitudes(Term term) => Combination(Array.ConvertAll(term.Factors, Math.Abs), term.Operands);
        static Term Flat(double[] factors, Term[] terms) => Regrouping.AsCombination(Regrouping.MultiplyOut(factors, terms));
        Term sum = Flat(basis, controls);
        Term parts = Flat(Array.ConvertAll(basis, Math.Abs), [.. controls.Select(Regrouping.AsCombination).Select(Magnitudes)]);
        double Significant(double factor, int k) => Math.Abs(factor) > basis.Length * Epsilon * parts.Factors[k] ? factor : 0;
        return Combination([.. sum.Factors.Select(Significant)], sum.Operands, sum.Constant + constant);
    }
}
