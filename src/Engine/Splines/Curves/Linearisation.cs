using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// The normal equations of a window's <see cref="Unknowns"/>. Each row is a linear function of one piece's Bézier controls,
/// and so of a few neighbouring unknowns.
/// </summary>
internal sealed class Linearisation
{
    private const int Lanes = 4;

    private readonly Window _window;
    private readonly int _order, _channels, _spacings, _width;

    // For each piece: the share of each control in each Bézier control, their slopes by each spacing, and its own equations.
    private readonly double[] _shares, _blocks;
    private readonly Disk[] _slopes;
    private readonly Skyline _normal;
    private readonly double[] _scales, _damping;
    private double[] _rows = [];
    private int[] _pieces = [];

    public Linearisation(Window window)
    {
        _window = window;
        _order = window.Run.Degree + 1;
        _channels = window.Run.Channels;
        _spacings = 2 * window.Run.Degree - 1;
        _width = (_order * _channels + _spacings + Lanes - 1) / Lanes * Lanes;
        Unknowns = new Unknowns(window, _width);
        _normal = new Skyline(Unknowns.FirstColumns);
        _shares = new double[window.Spans.Length * _order * _order];
        _slopes = new Disk[window.Spans.Length * _spacings * _order];
        _blocks = new double[window.Spans.Length * _width * _width];
        _scales = new double[Size];
        _damping = new double[Size];
        Gradient = new double[Size];
    }

    public Unknowns Unknowns { get; }

    public int Size => _normal.Size;

    public int Rows { get; private set; }

    /// <summary>The sum of the rows, each times its pull.</summary>
    public double[] Gradient { get; }

    /// <summary>Drops the rows, and differentiates the pieces as they now are.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Begin()
    {
        const double Nudge = 1e-7;
        Rows = 0;
        Array.Clear(_blocks);
        Array.Clear(Gradient);
        _normal.Clear();
        _scales.AsSpan().Fill(1);
        Span<Disk> local = stackalloc Disk[_order], plain = stackalloc Disk[_order];
        Span<double> spacings = stackalloc double[_spacings];
        for (int piece = 0; piece < _window.Spans.Length; piece++)
        {
            int span = _window.Spans[piece];
            _window.SpacingsAround(piece).CopyTo(spacings);
            FindShares(spacings, _shares.AsSpan(piece * _order * _order, _order * _order));
            for (int i = 0; i < _order; i++)
            {
                local[i] = _window.Controls[span - _order + 1 + i] - _window.Controls[span];
            }

            local.CopyTo(plain);
            Window.ToBezier(spacings, plain);
            for (int m = 0; m < _spacings; m++)
            {
                Span<Disk> slopes = _slopes.AsSpan((piece * _spacings + m) * _order, _order);
                double spacing = spacings[m];
                spacings[m] *= 1 + Nudge;
                local.CopyTo(slopes);
                Window.ToBezier(spacings, slopes);
                spacings[m] = spacing;
                Disks.AddScaled(slopes, -1, plain);
                Disks.Scale(slopes, 1 / Nudge);
            }

            if (Unknowns.OfSpacing(span) >= 0)
            {
                // A change of spacing moves the curve along itself by about a third of the piece's length.
                Disk chord = plain[^1] - plain[0];
                _scales[Unknowns.OfSpacing(span)] = 0.1 * chord.Dot(chord);
            }
        }
    }

    /// <summary>Adds the row that is the sum of each coefficient's dot product with its Bézier control.</summary>
    /// <param name="piece">Whose controls they are.</param>
    /// <param name="coefficients">One for each.</param>
    /// <param name="weight">Its weight in the matrix.</param>
    /// <param name="pull">Its factor in <see cref="Gradient"/>.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Add(int piece, ReadOnlySpan<Disk> coefficients, double weight, double pull)
    {
        if (Rows == _pieces.Length)
        {
            Array.Resize(ref _pieces, Math.Max(Rows + Rows / 2, (_window.Marks.Length + 8) * (_channels - 1)));
            Array.Resize(ref _rows, _pieces.Length * _width);
        }

        _pieces[Rows] = piece;
        Span<double> row = _rows.AsSpan(Rows++ * _width, _width);
        ReadOnlySpan<double> shares = _shares.AsSpan(piece * _order * _order, _order * _order);
        for (int i = 0; i < _order; i++)
        {
            Disk sum = default;
            for (int b = 0; b < coefficients.Length; b++)
            {
                sum += shares[i * _order + b] * coefficients[b];
            }

            // The channels that are not in use are 0, and what follows overwrites them.
            sum.CopyTo(row[(i * _channels)..]);
        }

        for (int m = 0; m < _spacings; m++)
        {
            row[_order * _channels + m] = Disks.Dot(coefficients, _slopes.AsSpan((piece * _spacings + m) * _order, _order));
        }

        Span<Vector256<double>> block =
            MemoryMarshal.Cast<double, Vector256<double>>(_blocks.AsSpan(piece * _width * _width, _width * _width));
        ReadOnlySpan<Vector256<double>> packed = MemoryMarshal.Cast<double, Vector256<double>>(row);
        for (int a = 0; a < _order * _channels + _spacings; a++)
        {
            double factor = weight * row[a];
            for (int b = 0; b <= a / Lanes; b++)
            {
                block[a * packed.Length + b] += factor * packed[b];
            }
        }

        if (pull != 0)
        {
            AddRowTo(Gradient, Rows - 1, pull);
        }
    }

    /// <summary>Adds the row that is the logarithm of the next piece's spacing over this one's.</summary>
    public void AddSpacingRatio(int piece, double weight, double pull)
    {
        int own = Unknowns.OfSpacing(_window.Spans[piece]);
        int next = Unknowns.OfSpacing(_window.Spans[_window.Wrapped(piece + 1)]);
        foreach ((int unknown, int sign) in (ReadOnlySpan<(int, int)>)[(own, -1), (next, 1)])
        {
            if (unknown >= 0)
            {
                _normal[unknown, unknown] += weight;
                Gradient[unknown] += sign * pull;
            }
        }

        if (own >= 0 && next >= 0)
        {
            _normal[Math.Max(own, next), Math.Min(own, next)] -= weight;
        }
    }

    /// <summary>Gathers the pieces' equations, once every row is in.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void End()
    {
        for (int piece = 0; piece < _window.Spans.Length; piece++)
        {
            ReadOnlySpan<int> unknowns = Unknowns.OfPiece(piece);
            for (int a = 0; a < unknowns.Length; a++)
            {
                ReadOnlySpan<double> row = _blocks.AsSpan((piece * _width + a) * _width, a + 1);
                for (int b = 0, one = unknowns[a]; one >= 0 && b < row.Length; b++)
                {
                    // On a very short loop, two columns can be one unknown.
                    if (unknowns[b] is >= 0 and int other)
                    {
                        _normal[Math.Max(one, other), Math.Min(one, other)] += one == other && a != b ? 2 * row[b] : row[b];
                    }
                }
            }
        }
    }

    public void Factorise(double damping)
    {
        for (int i = 0; i < Size; i++)
        {
            _damping[i] = damping * _scales[i];
        }

        _normal.Factorise(_damping);
    }

    public void Solve(Span<double> right) => _normal.Solve(right);

    [MethodImpl(AggressiveOptimization)]
    public void AddRowTo(Span<double> sums, int row, double factor)
    {
        ReadOnlySpan<int> unknowns = Unknowns.OfPiece(_pieces[row]);
        ReadOnlySpan<double> values = _rows.AsSpan(row * _width, _width);
        for (int a = 0; a < unknowns.Length; a++)
        {
            if (unknowns[a] >= 0)
            {
                sums[unknowns[a]] += factor * values[a];
            }
        }
    }

    /// <summary>How much a step changes a row's function, to first order.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Change(int row, ReadOnlySpan<double> step)
    {
        ReadOnlySpan<int> unknowns = Unknowns.OfPiece(_pieces[row]);
        ReadOnlySpan<double> values = _rows.AsSpan(row * _width, _width);
        double sum = 0;
        for (int a = 0; a < unknowns.Length; a++)
        {
            sum += unknowns[a] >= 0 ? values[a] * step[unknowns[a]] : 0;
        }

        return sum;
    }

    private void FindShares(ReadOnlySpan<double> spacings, Span<double> shares)
    {
        Span<Disk> units = stackalloc Disk[_order];
        for (int first = 0; first < _order; first += Lanes)
        {
            units.Clear();
            for (int i = first; i < Math.Min(first + Lanes, _order); i++)
            {
                units[i] = units[i].With(i - first, 1);
            }

            Window.ToBezier(spacings, units);
            for (int i = first; i < Math.Min(first + Lanes, _order); i++)
            {
                for (int b = 0; b < _order; b++)
                {
                    shares[i * _order + b] = units[b][i - first];
                }
            }
        }
    }
}
