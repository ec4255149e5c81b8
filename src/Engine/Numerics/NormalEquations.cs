using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CurveSwarm.Numerics;

/// <summary>
/// Builds and solves (Jᵀ W J + D) x = g, for least squares whose rows fall into blocks that each touch a few unknowns, as the
/// samples on one piece of a curve do. The time is linear in the rows, and least if those of a block come together.
/// </summary>
internal sealed class NormalEquations
{
    /// <summary>Stands for the unknown of a column that is held, or is only padding.</summary>
    public const int Held = -1;

    private const int Lanes = 4;

    private readonly int[] _unknowns;
    private readonly Skyline _matrix;
    private readonly double[] _gradient;

    // The sums of the latest rows, which are all of one block: the lower triangle, and then a row for the gradient.
    private readonly Vector256<double>[] _sums;
    private int _block = -1;

    /// <param name="size">How many unknowns there are.</param>
    /// <param name="width">The columns of a block, which is <see cref="Padded"/>.</param>
    /// <param name="unknowns">Block after block, the unknown of each column, or <see cref="Held"/>. Two may share one.</param>
    public NormalEquations(int size, int width, int[] unknowns)
    {
        Width = width;
        _unknowns = unknowns;
        _matrix = new Skyline(FirstColumns(size));
        _gradient = new double[size];
        _sums = new Vector256<double>[(width + 1) * width / Lanes];
    }

    public int Size => _gradient.Length;

    public int Width { get; }

    /// <summary>Jᵀ W J, and after <see cref="Step"/> its factor too.</summary>
    public Skyline Matrix
    {
        get
        {
            Gather();
            return _matrix;
        }
    }

    /// <summary>g, the sum of the rows, each times its pull.</summary>
    public ReadOnlySpan<double> Gradient
    {
        get
        {
            Gather();
            return _gradient;
        }
    }

    /// <summary>So many columns, and as many more as fill the last vector.</summary>
    public static int Padded(int columns) => (columns + Lanes - 1) / Lanes * Lanes;

    /// <summary>Drops the rows.</summary>
    public void Clear()
    {
        Gather();
        _matrix.Clear();
        Array.Clear(_gradient);
    }

    /// <summary>Adds a row of J.</summary>
    /// <param name="block">Whose columns it has.</param>
    /// <param name="row">A <see cref="Padded"/> number of them. Any that are left off the end are 0.</param>
    /// <param name="weight">Its weight in the matrix.</param>
    /// <param name="pull">Its factor in g. In plain least squares that is its weight times its residual.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Add(int block, ReadOnlySpan<double> row, double weight, double pull)
    {
        if (block != _block)
        {
            Gather();
            _block = block;
        }

        ReadOnlySpan<Vector256<double>> packed = MemoryMarshal.Cast<double, Vector256<double>>(row);
        Span<Vector256<double>> sums = _sums;
        int stride = Width / Lanes;
        for (int b = 0; b < packed.Length; b++)
        {
            Vector256<double> weighted = weight * packed[b];
            for (int a = b * Lanes; a < row.Length; a++)
            {
                sums[a * stride + b] += row[a] * weighted;
            }

            sums[Width * stride + b] += pull * packed[b];
        }
    }

    /// <summary>Factorises with a damping D, and sets the step x.</summary>
    /// <returns>How much that step lowers the weighted sum of squares, if the rows are linear: x · (g + D x).</returns>
    public double Step(ReadOnlySpan<double> damping, Span<double> step)
    {
        Matrix.Factorise(damping);
        _gradient.CopyTo(step);
        _matrix.Solve(step);
        double decrease = 0;
        for (int i = 0; i < step.Length; i++)
        {
            decrease += step[i] * (_gradient[i] + damping[i] * step[i]);
        }

        return decrease;
    }

    /// <summary>Adds a multiple of a block's row to a vector over all the unknowns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddRowTo(Span<double> vector, int block, ReadOnlySpan<double> row, double factor)
    {
        ReadOnlySpan<int> unknowns = UnknownsOf(block);
        for (int a = 0; a < row.Length; a++)
        {
            if (unknowns[a] != Held)
            {
                vector[unknowns[a]] += factor * row[a];
            }
        }
    }

    /// <summary>The product of a block's row and a vector over all the unknowns.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Dot(int block, ReadOnlySpan<double> row, ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<int> unknowns = UnknownsOf(block);
        double sum = 0;
        for (int a = 0; a < row.Length; a++)
        {
            sum += unknowns[a] != Held ? row[a] * vector[unknowns[a]] : 0;
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    private ReadOnlySpan<int> UnknownsOf(int block) => _unknowns.AsSpan(block * Width, Width);

    /// <summary>Moves the sums of the latest block into the matrix and the gradient.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Gather()
    {
        if (_block < 0)
        {
            return;
        }

        ReadOnlySpan<int> unknowns = UnknownsOf(_block);
        Span<double> sums = MemoryMarshal.Cast<Vector256<double>, double>(_sums.AsSpan());
        for (int a = 0; a < unknowns.Length; a++)
        {
            ReadOnlySpan<double> row = sums.Slice(a * Width, a + 1);
            for (int b = 0, one = unknowns[a]; one != Held && b < row.Length; b++)
            {
                // Two columns of one unknown meet on the diagonal from both sides of it.
                if (unknowns[b] is not Held and int other)
                {
                    _matrix[Math.Max(one, other), Math.Min(one, other)] += one == other && a != b ? 2 * row[b] : row[b];
                }
            }
        }

        AddRowTo(_gradient, _block, sums[(Width * Width)..], 1);
        sums.Clear();
        _block = -1;
    }

    /// <summary>For each unknown, the first that shares a block with it.</summary>
    private int[] FirstColumns(int size)
    {
        int[] first = [.. Enumerable.Range(0, size)];
        for (int block = 0; block * Width < _unknowns.Length; block++)
        {
            int least = size;
            foreach (int unknown in UnknownsOf(block))
            {
                least = unknown != Held ? Math.Min(least, unknown) : least;
            }

            foreach (int unknown in UnknownsOf(block))
            {
                if (unknown != Held)
                {
                    first[unknown] = Math.Min(first[unknown], least);
                }
            }
        }

        return first;
    }
}
