using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>
/// One Newton step on the sum of the p-th powers of the distances, as a least-squares problem in the result's variables and any
/// moving splits. Each pair gives a row for each direction of its gap, but none for one that its partner can slide along.
/// </summary>
internal sealed class StepEquations
{
    // A pair that is far below the largest distance still resists change this much, since a step could make it the largest.
    private const double LeastWeight = 1e-3;

    private readonly ResultVariables _variables;
    private readonly double[] _x;
    private readonly IPairing _pairing;
    private readonly List<Row> _rows = [];
    private readonly List<double[]> _moves = [];
    private readonly double _totalWeight, _sumOfPowers;

    public StepEquations(FitInput input, ResultVariables variables, double[] x, Bernstein form, IPairing pairing, PowerNorm norm)
    {
        _variables = variables;
        _x = x;
        _pairing = pairing;
        (int Control, Disk Move)[][] slopes = variables.Slopes(x, form);
        Disk[] axes = [.. input.Channels.Select(channel => default(Disk).With(channel, 1))];
        double[] basis = new double[form.Controls.Length];
        double[] Along(Disk direction)
        {
            double[] row = new double[slopes.Length];
            for (int v = 0; v < row.Length; v++)
            {
                foreach ((int control, Disk move) in slopes[v])
                {
                    row[v] += basis[control] * direction.Dot(move);
                }
            }

            return row;
        }

        double largest = pairing.Pairs.Max(pair => norm.Size(pair.Gap));
        Span<Disk> directions = stackalloc Disk[axes.Length];
        foreach ((int index, Partners pair) in pairing.Pairs.Index())
        {
            double size = norm.Size(pair.Gap), weight = Math.Pow(size / largest, norm.Power - 2);
            Disk uphill = norm.Gradient(pair.Gap);
            Bernstein.Basis(pair.OnResult, basis);
            _totalWeight += weight;
            _sumOfPowers += weight * size * size;
            foreach (Disk direction in directions[..Across(pair.Slide, [uphill, .. axes], directions)])
            {
                double rise = direction.Dot(uphill);
                double root = Math.Sqrt(weight * (1 + (norm.Power - 2) * rise * rise) + LeastWeight);
                Row row = new(index, root * direction, Along(root * direction), -weight * size * rise / root);
                _rows.Add(pairing.Splits is { } splits ? WithSplits(row, splits, form.DerivativeAt(pair.OnResult)) : row);
            }
        }

        foreach (double parameter in NearestPairs.Cosines(basis.Length))
        {
            Bernstein.Basis(parameter, basis);
            _moves.AddRange(axes.Select(Along));
        }
    }

    /// <summary>The step of the variables and of the splits.</summary>
    /// <param name="damping">What it costs to move the result at all, beside changing the gaps.</param>
    /// <param name="tried">
    /// A step that was taken and the pairing that it led to. The new step also undoes what the equations did not foresee there.
    /// </param>
    public Increment Solve(double damping, (Increment Step, IPairing Pairing)? tried = null)
    {
        int count = _x.Length, pieces = _pairing.Splits?.Values.Length + 1 ?? 0, filled = 0;
        int length = _rows.Count + pieces + _moves.Count + count;
        var columns = new Matrix(count, length);
        double[] right = new double[length], work = new double[count + 1];
        void Keep()
        {
            for (int v = 0; v < count; v++)
            {
                columns[v, filled] = work[v];
            }

            right[filled++] = work[count];
        }

        var chain = new SplitChain(_pairing.Splits?.Values.Length ?? 0, count);
        double stiffness = Math.Sqrt(damping * _totalWeight / _moves.Count);
        int dampedPieces = 0;
        foreach (Row row in _rows)
        {
            // Each piece resists a change of its width, and one that has closed up stays closed.
            if (_pairing.Splits is { } splits && row.Piece == dampedPieces)
            {
                double resistance = Math.Sqrt(damping) * splits.Pace(dampedPieces++) / 4;
                Array.Clear(work);
                double byStart = splits.IsFree(row.Piece - 1) ? -resistance : 0;
                chain.Absorb(row.Piece, byStart, splits.IsFree(row.Piece) ? resistance : 0, work);
                Keep();
            }

            row.Slopes.CopyTo(work, 0);
            work[count] = row.Right - (tried is var (step, pairing) ? Unforeseen(row, step, pairing) : 0);
            chain.Absorb(row.Piece, row.ByStart, row.ByEnd, work);
            Keep();
        }

        foreach (double[] move in _moves)
        {
            Array.Clear(work);
            Matrix.AddScaled(work.AsSpan(0, count), stiffness, move);
            Keep();
        }

        // A shape parameter and the controls can cancel each other, which moving the result would not notice.
        for (int v = 0; v < count; v++)
        {
            columns[v, filled++] = stiffness * _variables.Scale / _variables.Reach(v) / 10;
        }

        double[] lower = [.. _x.Select((value, v) => Math.Min(_variables.Lower[v] - value, 0))];
        (double[] solved, double left, _) = BoundedLeastSquares.Solve(columns, right, lower);

        // The sum of squares falls by 2 / p of the fall in the sum of the powers, whose p-th root is the norm.
        double fall = Math.Max(0, _rows.Sum(row => row.Right * row.Right) - left);
        return new(solved, chain.Steps(solved), fall / (2 * _sumOfPowers));
    }

    /// <summary>Fills in unit directions that span the candidates but for the slide, and returns how many there are.</summary>
    private static int Across(Disk slide, ReadOnlySpan<Disk> candidates, Span<Disk> directions)
    {
        Disk tangent = slide.Norm > 0 ? slide / slide.Norm : default;
        int count = 0, wanted = directions.Length - (slide.Norm > 0 ? 1 : 0);
        foreach (Disk candidate in candidates)
        {
            Disk rest = candidate - candidate.Dot(tangent) * tangent;
            foreach (Disk earlier in directions[..count])
            {
                rest -= rest.Dot(earlier) * earlier;
            }

            if (count < wanted && rest.Norm > 0.1)
            {
                directions[count++] = rest / rest.Norm;
            }
        }

        return count;
    }

    private static Row WithSplits(Row row, MovingSplits splits, Disk velocity)
    {
        Sample sample = splits.Samples[row.Pair];
        double along = row.Direction.Dot(velocity);
        return row with
        {
            Piece = sample.Piece,
            ByStart = splits.IsFree(sample.Piece - 1) ? (1 - sample.T) * along : 0,
            ByEnd = splits.IsFree(sample.Piece) ? sample.T * along : 0,
        };
    }

    private double Unforeseen(Row row, Increment step, IPairing reached)
    {
        double foreseen = Matrix.Dot(row.Slopes, step.Variables)
            + (row.ByStart == 0 ? 0 : row.ByStart * step.Splits[row.Piece - 1])
            + (row.ByEnd == 0 ? 0 : row.ByEnd * step.Splits[row.Piece]);
        return row.Direction.Dot(reached.Pairs[row.Pair].Gap - _pairing.Pairs[row.Pair].Gap) - foreseen;
    }

    /// <summary>One pair's gap along a weighted direction, with its slopes by the variables and by two splits.</summary>
    private readonly record struct Row(
        int Pair, Disk Direction, double[] Slopes, double Right, int Piece = 0, double ByStart = 0, double ByEnd = 0);
}

/// <summary>Changes of a result's variables and of its splits, and the share of the norm that they should take off it.</summary>
internal sealed record Increment(double[] Variables, double[] Splits, double Predicted);
