using CurveSwarm.Geometry;

namespace CurveSwarm.Fitting;

/// <summary>
/// The free nonlinear variables as a point in a box: the logarithm of each piece's width, each shape parameter scaled to [0, 1],
/// and the logarithm of each speed over the one that <c>c1</c> would give. Every point is valid, and all are of like scale.
/// </summary>
internal sealed class NonlinearSpace(FitProblem problem)
{
    private const double NarrowestWidth = -25, SlowestSpeed = -6, FastestSpeed = 3;

    private readonly int _widths = problem.FreeSplits > 0 ? problem.FreeSplits + 1 : 0;
    private readonly IReadOnlyList<ShapeParameter> _parameters = problem.Family.ShapeParameters(problem.Degree);
    private FormSlopes? _formSlopes;

    public int Count => FirstSpeed + problem.Start.Speeds.Length;

    /// <summary>Everywhere that the polish may go.</summary>
    public Box Whole => BoxOf(_ => (NarrowestWidth, -NarrowestWidth), (SlowestSpeed, FastestSpeed));

    /// <summary>
    /// Where the swarm looks: each width up to some factor beyond both its share of the length and an equal share.
    /// </summary>
    public Box Likely
    {
        get
        {
            const double Reach = 1.5;
            double[] start = ToPoint(problem.Start);
            double equal = -Math.Log(_widths);
            return BoxOf(
                k => (Math.Max(Math.Min(start[k], equal) - Reach, NarrowestWidth), Math.Max(start[k], equal) + Reach),
                (-Reach, Reach));
        }
    }

    private int FirstSpeed => _widths + problem.FreeShape.Length;

    public NonlinearVariables ToNonlinear(ReadOnlySpan<double> point)
    {
        double[] splits = _widths == 0
            ? problem.Start.Splits
            : Splits.FromSizes(Array.ConvertAll(point[.._widths].ToArray(), Math.Exp));
        double[] shape = [.. problem.Start.Shape];
        double[] speeds = problem.Start.Speeds.Length == 0 ? [] : problem.Ends.MatchingSpeeds(splits);
        for (int p = 0; p < problem.FreeShape.Length; p++)
        {
            ShapeParameter range = _parameters[problem.FreeShape[p]];
            shape[problem.FreeShape[p]] = double.Lerp(range.Minimum, range.Maximum, point[_widths + p]);
        }

        for (int side = 0; side < speeds.Length; side++)
        {
            speeds[side] *= Math.Exp(point[FirstSpeed + side]);
        }

        return new(splits, shape, speeds);
    }

    /// <summary>The point of these values. Without speeds, it gets those of <c>c1</c>.</summary>
    public double[] ToPoint(NonlinearVariables nonlinear)
    {
        double[] point = new double[Count];
        for (int k = 0; k < _widths; k++)
        {
            point[k] = Math.Max(Math.Log(Width(nonlinear, k)), NarrowestWidth);
        }

        for (int p = 0; p < problem.FreeShape.Length; p++)
        {
            ShapeParameter range = _parameters[problem.FreeShape[p]];
            point[_widths + p] = (nonlinear.Shape[problem.FreeShape[p]] - range.Minimum) / (range.Maximum - range.Minimum);
        }

        for (int side = 0; side < nonlinear.Speeds.Length; side++)
        {
            double ratio = nonlinear.Speeds[side] / problem.Ends.MatchingSpeeds(nonlinear.Splits)[side];
            point[FirstSpeed + side] = ratio > 0 ? Math.Clamp(Math.Log(ratio), SlowestSpeed, FastestSpeed) : 0;
        }

        return point;
    }

    /// <summary>
    /// The gradient of the least error. The controls are optimal, so to first order they may be held still: the error changes
    /// only because nodes slide along the result, and because the shape and the ends move its Bézier controls.
    /// </summary>
    public double[] Gradient(double[] point, Solution solution)
    {
        NonlinearVariables nonlinear = solution.Nonlinear;
        Bernstein form = problem.ToForm(solution.Controls, nonlinear.Shape);
        Sample[] samples = solution.Sensitivity?.Samples ?? problem.ExactSamples;
        double[] bySplit = new double[nonlinear.Splits.Length + 2], basis = new double[form.Controls.Length];
        var byControl = new Disk[basis.Length];
        for (int s = 0; s < samples.Length; s++)
        {
            double u = samples[s].ParameterAt(nonlinear.Splits);
            Disk pull = solution.Sensitivity?.Pulls[s] ?? 2 * samples[s].Weight * (form.At(u) - samples[s].Target);
            double slide = pull.Dot(form.DerivativeAt(u));
            bySplit[samples[s].Piece] += (1 - samples[s].T) * slide;
            bySplit[samples[s].Piece + 1] += samples[s].T * slide;
            Bernstein.Basis(u, basis);
            for (int j = 0; j < basis.Length; j++)
            {
                byControl[j] += basis[j] * pull;
            }
        }

        double[] gradient = new double[Count];
        if (problem.Ends.AreNonlinear || problem.FreeShape.Length > 0)
        {
            _formSlopes ??= new(problem);
            double[] slopes = _formSlopes.At(solution, point[_widths..], byControl);
            bySplit[1] += slopes[0];
            bySplit[^2] += slopes[1];
            slopes.AsSpan(2).CopyTo(gradient.AsSpan(_widths));
        }

        SetWidths(gradient, nonlinear, bySplit);
        return gradient;
    }

    private static double Width(NonlinearVariables nonlinear, int piece) =>
        Splits.Piece(nonlinear.Splits, piece) is var (from, to) ? to - from : 0;

    private void SetWidths(double[] gradient, NonlinearVariables nonlinear, double[] bySplit)
    {
        // Widening piece k by a share moves each split after it by width × (1 − split), and each before it by −width × split.
        double before = -nonlinear.Splits.Select((split, k) => split * bySplit[k + 1]).Sum(), after = 0;
        for (int k = _widths - 1; k >= 0; k--)
        {
            gradient[k] = Width(nonlinear, k) * (before + after);
            after += bySplit[k];
        }
    }

    private Box BoxOf(Func<int, (double Lower, double Upper)> width, (double Lower, double Upper) speed)
    {
        (double Lower, double Upper)[] bounds =
            [.. Enumerable.Range(0, Count).Select(j => j < _widths ? width(j) : j < FirstSpeed ? (0, 1) : speed)];
        return new([.. bounds.Select(pair => pair.Lower)], [.. bounds.Select(pair => pair.Upper)]);
    }
}
