using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// Frees a layout's parametrisation: a Gauss–Newton step on the parameter of every row, with the controls projected out. With P
/// the projection onto the spline and Vᵢ the velocity of all the sections at row i, the matrix is (I − P)ᵢⱼ Vᵢ · Vⱼ. That is
/// dense, so a long layout is taken in blocks.
/// </summary>
internal static class Sliding
{
    private const int BlockRows = 72;

    /// <summary>A layout on the same knots with a smaller squared error, or this one.</summary>
    /// <param name="layout">The start.</param>
    /// <param name="descent">Its damping is relative to each row's squared speed.</param>
    public static Layout Step(Layout layout, LevenbergMarquardt descent)
    {
        double[] parameters = layout.Map.Result;
        int blocks = (parameters.Length - 1) / BlockRows + 1;
        Block[] systems = [.. Enumerable.Range(0, blocks)
            .Select(k => new Block(layout, k * parameters.Length / blocks, (k + 1) * parameters.Length / blocks))];
        Layout? trial = null;
        Decrease Try(double damping)
        {
            double[] steps = new double[parameters.Length];
            double predicted = systems.Sum(system => system.Solve(damping, steps));

            // No step between rows may grow or shrink by more than half, so they stay in order.
            double share = 1;
            for (int i = 1; i < steps.Length; i++)
            {
                double change = Math.Abs(steps[i] - steps[i - 1]);
                share = change > 0 ? Math.Min(share, (parameters[i] - parameters[i - 1]) / (2 * change)) : share;
            }

            double[] moved = [.. parameters.Select((t, i) => t + share * steps[i])];
            trial = share > 0 ? new(layout.Direction, layout.Basis, layout.Map with { Result = moved }, layout.Points) : null;
            return new(layout.Squared - trial?.Squared ?? double.NaN, share * (2 - share) * predicted);
        }

        return descent.Step(Try) == StepOutcome.Improved ? trial! : layout;
    }

    /// <summary>The equations of some rows, with the controls that shape them free and all others held.</summary>
    private sealed class Block
    {
        private readonly int _from;
        private readonly Skyline _matrix;
        private readonly double[] _gradient, _squaredSpeeds;

        [MethodImpl(AggressiveOptimization)]
        public Block(Layout layout, int from, int to)
        {
            _from = from;
            _matrix = new Skyline(new int[to - from]);
            _gradient = new double[to - from];
            _squaredSpeeds = new double[to - from];
            LinearFit fit = layout.Fit;
            int order = layout.Basis.Degree + 1, width = layout.Direction.Sections.Width;

            // On a loop that is all one block, the last controls are the first again.
            int first = fit.First(from), reach = fit.First(to - 1) + order - first, count = Math.Min(reach, fit.Count);
            ReadOnlySpan<Disk> Controls(int i) => layout.Controls.AsSpan((first + i) % fit.Count * width, width);
            var normal = new Skyline(new int[count]);
            var gram = new Matrix(reach, reach);
            for (int a = 0; a < reach; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    gram[a, b] = Disks.Dot(Controls(a), Controls(b));
                    gram[b, a] = gram[a, b];
                    if (a < count)
                    {
                        normal[a, b] = fit.Normal((first + a) % fit.Count, (first + b) % fit.Count);
                    }
                }
            }

            normal.Factorise([]);
            var inverse = new Matrix(reach, reach);
            for (int a = 0; a < reach; a++)
            {
                inverse[a, a % count] = 1;
                normal.Solve(inverse.Row(a)[..count]);
                inverse.Row(a)[..(reach - count)].CopyTo(inverse.Row(a)[count..]);
            }

            var slopes = new Matrix(to - from, order);
            double[] projected = new double[reach], velocity = new double[reach];
            for (int i = 0; i < to - from; i++)
            {
                int row = from + i, start = fit.First(row) - first;
                if (layout.Direction.IsCrease(layout.Map.Result[row]))
                {
                    continue;
                }

                layout.Basis.Evaluate(fit.First(row) + order - 1, layout.Map.Result[row], 1, slopes.Row(i));
                Array.Clear(projected);
                Array.Clear(velocity);
                for (int a = 0; a < order; a++)
                {
                    Matrix.AddScaled(projected, fit.Shares(row)[a], inverse.Row(start + a));
                    Matrix.AddScaled(velocity, slopes[i, a], gram.Row(start + a));
                    _gradient[i] += slopes[i, a] * Disks.Dot(Controls(start + a), layout.Gaps.AsSpan(row * width));
                }

                for (int j = 0; j <= i; j++)
                {
                    int other = fit.First(from + j) - first;
                    double product = Skyline.Dot(slopes.Row(j), velocity.AsSpan(other));
                    _matrix[i, j] = ((i == j ? 1 : 0) - Skyline.Dot(fit.Shares(from + j), projected.AsSpan(other))) * product;
                    _squaredSpeeds[i] = product;
                }
            }
        }

        /// <summary>Sets the steps of its rows, and returns the decrease that they predict.</summary>
        public double Solve(double damping, double[] steps)
        {
            _matrix.Factorise(Array.ConvertAll(_squaredSpeeds, square => damping * square));
            _gradient.CopyTo(steps, _from);
            _matrix.Solve(steps.AsSpan(_from, _gradient.Length));
            return Skyline.Dot(_gradient, steps.AsSpan(_from));
        }
    }
}
