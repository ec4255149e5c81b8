using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>
/// The controls at fixed nonlinear variables, as <see cref="Offset"/> + <see cref="Slopes"/> × x. Here x is the raw variables
/// about the origin; a <c>g2</c> speed is nonlinear, and keeps a column of zeros.
/// </summary>
internal sealed class ControlMap
{
    /// <exception cref="InputException">The shape leaves no control over a derivative that the ends fix.</exception>
    public ControlMap(FitProblem problem, NonlinearVariables nonlinear)
    {
        ControlVariable[] variables = problem.Ends.Variables;
        var free = new Term[variables.Length];
        Lower = new double[variables.Length];
        for (int v = 0; v < free.Length; v++)
        {
            (Role role, int control, _) = variables[v];
            bool isSet = role == Role.Speed && nonlinear.Speeds.Length > 0;
            free[v] = isSet ? nonlinear.Speeds[control == 1 ? 0 : 1] : Term.Variable(v);
            Lower[v] = role == Role.Radius ? 0
                : role == Role.Speed && !isSet ? problem.Ends.LeastSpeed(control)
                : double.NegativeInfinity;
        }

        Term[] splits = nonlinear.Splits.Length == 0 ? [] : [nonlinear.Splits[0], nonlinear.Splits[^1]];
        Term[] controls =
            Regrouping.Apply(problem.Ends.Controls(free, () => ShapedBasis.Of(problem.BasisAt(nonlinear.Shape)), splits));
        Offset = new double[controls.Length];
        Slopes = new Matrix(controls.Length, free.Length);
        for (int row = 0; row < controls.Length; row++)
        {
            Term sum = Regrouping.AsCombination(controls[row]);
            Offset[row] = sum.Constant;
            for (int k = 0; k < sum.Operands.Length; k++)
            {
                Slopes[row, sum.Operands[k].Index] = sum.Factors[k];
            }
        }

        int channels = problem.Input.Channels.Length;
        for (int row = channels - 1; problem.Input.HasRadii && row < controls.Length; row += channels)
        {
            if (controls[row].Operation != Operation.Variable && (!controls[row].IsConstant || Offset[row] < 0))
            {
                TiedRadii.Add(row);
            }
        }
    }

    public double[] Offset { get; }

    public Matrix Slopes { get; }

    /// <summary>The least value of each variable, or −∞.</summary>
    public double[] Lower { get; }

    /// <summary>The rows of radii that the ends dictate, and that could be negative.</summary>
    public List<int> TiedRadii { get; } = [];

    public double[] Controls(ReadOnlySpan<double> x)
    {
        double[] controls = Slopes.Times(x);
        Matrix.AddScaled(controls, 1, Offset);
        return controls;
    }
}
