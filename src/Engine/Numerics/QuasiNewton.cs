namespace CurveSwarm.Numerics;

/// <summary>Limited-memory BFGS inside a box. A variable that is pressed against a bound stays there for that step.</summary>
/// <remarks>
/// It serves one descent on a value that the host must solve for, as in variable projection and joins. The searches' descents
/// are a different job: they advance many at once, in the lanes of a kernel, at one value and gradient a round. This one waits
/// for its line search, which also copes with creases, and asks for a gradient only where it has moved.
/// </remarks>
internal static class QuasiNewton
{
    private const int Memory = 30;

    /// <summary>
    /// A function's value, and a way to get its gradient there, which is asked for only at points that are accepted.
    /// </summary>
    public delegate (double Value, Func<double[]> Gradient) Function(double[] x);

    /// <summary>
    /// Descends from x until the value stops falling by <paramref name="tolerance"/>. The caller keeps the best it sees.
    /// </summary>
    public static void Minimize(Function f, double[] x, Box box, int maxSteps, double tolerance)
    {
        const int Patience = 4;
        (double value, Func<double[]> gradientOf) = f(x);
        if (!double.IsFinite(value))
        {
            return;
        }

        double[] gradient = gradientOf();
        List<(double[] Step, double[] Change)> memory = [];
        for (int step = 0, stalled = 0; step < maxSteps && stalled < Patience; step++)
        {
            bool[] pinned = [.. x.Select((at, j) => gradient[j] > 0 ? at <= box.Lower[j] : at >= box.Upper[j])];
            if (LineSearch(f, x, value, gradient, Direction(gradient, pinned, memory), box)
                is not var (next, nextValue, nextGradient))
            {
                if (memory.Count == 0)
                {
                    return;
                }

                memory.Clear();
                stalled++;
                continue;
            }

            memory.Add((Difference(next, x), Difference(nextGradient, gradient)));
            if (memory.Count > Memory)
            {
                memory.RemoveAt(0);
            }

            stalled = value - nextValue > tolerance ? 0 : stalled + 1;
            x = next;
            value = nextValue;
            gradient = nextGradient;
        }
    }

    private static double[] Direction(double[] gradient, bool[] pinned, List<(double[] Step, double[] Change)> memory)
    {
        double[] Free(double[] vector) =>
            pinned.Contains(true) ? [.. vector.Select((value, j) => pinned[j] ? 0 : value)] : vector;
        (double[] Step, double[] Change, double Curvature)[] pairs =
        [
            .. memory.Select(pair => (Step: Free(pair.Step), Change: Free(pair.Change)))
                .Select(pair => (pair.Step, pair.Change, Curvature: Matrix.Dot(pair.Step, pair.Change)))
                .Where(pair => pair.Curvature > 0),
        ];
        double[] direction = [.. Free(gradient)], shares = new double[pairs.Length];
        for (int k = pairs.Length - 1; k >= 0; k--)
        {
            shares[k] = Matrix.Dot(pairs[k].Step, direction) / pairs[k].Curvature;
            Matrix.AddScaled(direction, -shares[k], pairs[k].Change);
        }

        const double FirstStep = 0.05;
        double scale = pairs.Length > 0
            ? pairs[^1].Curvature / Matrix.Dot(pairs[^1].Change, pairs[^1].Change)
            : FirstStep / Math.Sqrt(Matrix.Dot(direction, direction));
        direction = Array.ConvertAll(direction, value => scale * value);
        for (int k = 0; k < pairs.Length; k++)
        {
            Matrix.AddScaled(direction, shares[k] - Matrix.Dot(pairs[k].Change, direction) / pairs[k].Curvature, pairs[k].Step);
        }

        return direction;
    }

    // Bisects and doubles for the weak Wolfe conditions, which also copes with the creases of l1 and max.
    private static (double[] X, double Value, double[] Gradient)? LineSearch(
        Function f, double[] x, double value, double[] gradient, double[] uphill, Box box)
    {
        const int MaxTrials = 24;
        (double[] X, double Value, double[] Gradient)? found = null;
        double low = 0, high = double.PositiveInfinity, length = 1;
        for (int trial = 0; trial < MaxTrials && uphill.All(double.IsFinite); trial++)
        {
            double[] next = [.. x.Select((at, j) => Math.Clamp(at - length * uphill[j], box.Lower[j], box.Upper[j]))];
            double[] step = Difference(next, x);
            if (found is { } last && next.SequenceEqual(last.X))
            {
                break;
            }

            double slope = Matrix.Dot(gradient, step);
            (double nextValue, Func<double[]> gradientOf) = f(next);
            if (nextValue < Math.Min(value + 1e-4 * Math.Min(slope, 0), found?.Value ?? value))
            {
                found = (next, nextValue, gradientOf());
                if (Matrix.Dot(found.Value.Gradient, step) >= 0.9 * slope)
                {
                    break;
                }

                low = length;
            }
            else
            {
                high = length;
            }

            length = double.IsFinite(high) ? low + (high - low) * (low == 0 ? 0.3 : 0.5) : 3 * length;
        }

        return found;
    }

    private static double[] Difference(double[] a, double[] b)
    {
        double[] difference = [.. a];
        Matrix.AddScaled(difference, -1, b);
        return difference;
    }
}
