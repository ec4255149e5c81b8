using CurveSwarm.Geometry;

namespace CurveSwarm.Splines;

/// <summary>
/// The controls of a surface on a layout for each direction, fitted to the input at the grid of their rows. That grid is by far
/// the largest thing in a search, so it lasts only as long as <see cref="Meets"/>.
/// </summary>
/// <param name="net">The input.</param>
/// <param name="origin">What points are relative to.</param>
/// <param name="alongU">The layout along u.</param>
/// <param name="alongV">The layout along v.</param>
/// <param name="edges">The fits of the edges v = 0, v = 1, u = 0 and u = 1 that are to be kept, or none.</param>
internal sealed class GridFit(SplineNet net, Vec3 origin, Layout alongU, Layout alongV, Layout?[] edges)
{
    private const int MostRounds = 40;
    private const double Relaxation = 1.6;

    private static readonly long RoomyBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 32;

    private readonly LinearFit _down = alongU.Direction.Fit(alongU.Basis, alongU.Rows.Result);
    private readonly LinearFit _across = alongV.Direction.Fit(alongV.Basis, alongV.Rows.Result);

    public Layout AlongU => alongU;

    public Layout AlongV => alongV;

    /// <summary>The distinct controls, with a row for each along v.</summary>
    public Disk[] Controls { get; private set; } = [];

    /// <summary>The largest gap of <see cref="Controls"/> on the grid.</summary>
    public double Error { get; private set; } = double.PositiveInfinity;

    /// <summary>
    /// Looks for controls whose gaps are all within a distance. The first round is least squares. The rest alternate between that
    /// and clipping the gaps (ADMM), which trades small gaps for large with no new factorisation.
    /// </summary>
    public bool Meets(double distance, CancellationToken cancellation)
    {
        double earlier = double.PositiveInfinity;
        Disk[] targets = Error > distance ? Points() : [], wanted = new Disk[targets.Length];
        for (int round = 0; round < MostRounds && Error > distance; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            Disk[] controls = _across.Solve(Disks.Transposed(_down.Solve(targets), _down.Count));
            var curves = new Disk[_across.Rows * _down.Count];
            _across.AddPoints(curves, 1, controls);
            double error = Retarget(targets, wanted, Disks.Transposed(curves, _across.Rows), 0.9 * distance, round == 0);
            if (error < Error)
            {
                Error = error;
                Controls = controls;
            }

            // It stops once the rounds that are left could not close the gap at the present rate.
            if (Error > 3 * distance || (round % 5 == 0 && 3 * (earlier - Error) < Error - distance))
            {
                break;
            }

            earlier = round % 5 == 0 ? Error : earlier;
        }

        return Error <= distance;
    }

    [MethodImpl(AggressiveInlining)]
    private static Disk Clipped(Disk gap, double radius) =>
        gap.Dot(gap) is var square && square > radius * radius ? radius / Math.Sqrt(square) * gap : gap;

    /// <summary>Sets the targets of the next round, and returns the largest gap of this one.</summary>
    /// <param name="targets">Each point, less its clipped gap and plus its debt. So points need no table of their own.</param>
    /// <param name="wanted">Each gap before clipping. What clipping takes off is its debt.</param>
    /// <param name="curves">The controls of the fit's curve down each column.</param>
    /// <param name="radius">The length to clip to.</param>
    /// <param name="isFirst">Whether there is no earlier round to relax from.</param>
    [MethodImpl(AggressiveOptimization)]
    private double Retarget(Disk[] targets, Disk[] wanted, Disk[] curves, double radius, bool isFirst)
    {
        double relaxation = isFirst ? 1 : Relaxation, largest = 0;
        var fitted = new Disk[_across.Rows];
        for (int row = 0, k = 0; row < _down.Rows; row++)
        {
            Array.Clear(fitted);
            for (int a = 0; a <= alongU.Basis.Degree; a++)
            {
                Disks.AddScaled(fitted, _down.Shares(row)[a], curves.AsSpan(_down.Control(row, a) * fitted.Length));
            }

            for (int column = 0; column < fitted.Length; column++, k++)
            {
                Disk clipped = Clipped(wanted[k], radius), debt = wanted[k] - clipped;
                Disk point = targets[k] + clipped - debt, gap = point - fitted[column];
                largest = Math.Max(largest, gap.Dot(gap));
                wanted[k] = relaxation * gap + (1 - relaxation) * clipped + debt;
                clipped = Clipped(wanted[k], radius);
                targets[k] = point - clipped + (wanted[k] - clipped);
            }
        }

        return Math.Sqrt(largest);
    }

    private Disk[] Points()
    {
        // Near a limit on the heap, the runtime can fail to find room for a large table while those of earlier fits lie about.
        if ((long)_down.Rows * _across.Rows * Unsafe.SizeOf<Disk>() > RoomyBytes)
        {
            GC.Collect();
        }

        Disk[] points = new Sections(net, origin, alongV.Rows.Input).At(alongU.Rows.Input);

        // A kept edge stands in for the input there. It lies in the space of the fit, which passes through it.
        foreach ((int side, Layout? edge) in edges.Index().Where(each => each.Item is not null))
        {
            double[] parameters = (side < 2 ? alongU : alongV).Rows.Result;
            var curve = new Disk[parameters.Length];
            new LinearFit(edge!.Basis, edge.Direction.IsPeriodic, parameters).AddPoints(curve, 1, edge.Controls);
            for (int k = 0; k < curve.Length; k++)
            {
                (int i, int j) = side < 2 ? (k, side * (_across.Rows - 1)) : ((side - 2) * (_down.Rows - 1), k);
                points[i * _across.Rows + j] = curve[k];
            }
        }

        return points;
    }
}
