using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>The exact minimum of one problem's squared error at fixed nonlinear variables. Safe on any thread.</summary>
internal sealed class LeastSquaresFit(FitProblem problem)
{
    /// <summary>A radius this far below 0, as a share of the input's size, is rounding.</summary>
    public const double RadiusTolerance = 1e-10;

    // A radius that the ends tie to free ones is kept from going negative by a row of this weight with a slack unknown.
    private const double TieWeight = 1e6;

    private readonly List<VariableGroup> _groups = VariableGroup.Of(problem);

    // The conditions of g1 do not depend on the splits, so with the shape held they too have one map.
    private readonly bool _hasOneMap = !problem.Ends.AreNonlinear || problem is { Options.Ends: Ends.G1, FreeShape: [] };
    private ControlMap? _oneMap;

    /// <exception cref="InputException">The shape leaves no control over a derivative that the ends fix.</exception>
    public ControlMap MapAt(NonlinearVariables nonlinear) =>
        _hasOneMap ? _oneMap ??= new(problem, problem.Start) : new(problem, nonlinear);

    /// <summary>The solution, or null if the ends need a negative radius there.</summary>
    /// <param name="nonlinear">Their values.</param>
    /// <param name="map">Its map.</param>
    /// <param name="margin">How far inside their bounds to keep radii and speeds.</param>
    public Solution? Solve(NonlinearVariables nonlinear, ControlMap map, double margin = 0)
    {
        var design = new Design(problem.ExactSamples, nonlinear.Splits, problem.BasisAt(nonlinear.Shape), problem.Input.Channels);
        double[] x = new double[map.Lower.Length];
        double value = design.Residual;
        bool isExact = true;
        foreach (VariableGroup group in _groups)
        {
            int[] variables = group.Variables;
            int ties = group.IsRadius ? map.TiedRadii.Count : 0;
            (Matrix columns, double[] right) = design.Restrict(map, group.Channels, variables, ties);
            double[] lower = new double[columns.Rows];
            for (int v = 0; v < lower.Length; v++)
            {
                lower[v] = (v < variables.Length ? map.Lower[variables[v]] : 0) + margin;
            }

            for (int tie = 0; tie < ties; tie++)
            {
                AddTie(map, map.TiedRadii[tie], variables, columns, right, right.Length - ties + tie, variables.Length + tie);
            }

            (double[] solved, double squared, bool converged) = BoundedLeastSquares.Solve(columns, right, lower);
            value += squared;
            isExact &= converged;
            for (int v = 0; v < variables.Length; v++)
            {
                x[variables[v]] = solved[v];
                isExact &= group.IsRadius || solved[v] > lower[v];
            }
        }

        double[] controls = map.Controls(x);
        foreach (int row in map.TiedRadii)
        {
            if (controls[row] < -RadiusTolerance * problem.Input.Scale)
            {
                return null;
            }
        }

        return new(nonlinear, x, controls, value) { IsExact = isExact };
    }

    private static void AddTie(ControlMap map, int radius, int[] variables, Matrix columns, double[] right, int row, int slack)
    {
        for (int v = 0; v < variables.Length; v++)
        {
            columns[v, row] = TieWeight * map.Slopes[radius, variables[v]];
        }

        columns[slack, row] = -TieWeight;
        right[row] = -TieWeight * map.Offset[radius];
    }
}
