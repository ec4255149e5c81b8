using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>
/// The changes that often leave a model's curve as it is: a sign, an exchange of two rates or of two peaks, or a shift of a phase
/// by half turns. They are only candidates. One is taken if, with the linear parameters found again, the loss is the same.
/// </summary>
internal sealed class Symmetries
{
    // Distances that differ by less than this much, or this share, are those of one minimum.
    private const double LeastGain = 1e-4, SameShare = 1e-5;

    private readonly ModelStructure _model;
    private readonly Move[] _moves;

    // For a parameter that is a phase, the change that shifts its wave by half a turn. Otherwise 0.
    private readonly double[] _halfTurns;

    // The parameters that tell equally good answers apart, which an offset or a trend does not.
    private readonly int[] _telling;

    // For each parameter, those with the same part in other components, and itself.
    private readonly List<int>[] _alike;

    public Symmetries(ModelStructure model, RowProgram program)
    {
        _model = model;
        _halfTurns = new double[model.Parameters];
        int[] shapes = [.. Enumerable.Range(0, model.Parameters).Where(j => !model.IsLinear[j])];
        foreach (Term angle in model.Angles.Where(angle => angle.OpenLoops.Length == 0))
        {
            Term[] slopes = Gradient.Terms(angle, model.Parameters + model.Inputs, Precision.Double);
            foreach (int j in shapes.Where(j => slopes[j] is { IsConstant: true, IsZero: false }))
            {
                _halfTurns[j] = Math.PI / Math.Abs(slopes[j].Constant);
            }
        }

        Component[] parts = model.Components;
        _telling = [.. shapes, .. parts.SelectMany(part => part.Amplitudes)];
        int[][] families = parts.Length == 0 ? [shapes] : [.. parts.Select(part => part.Shapes)];
        static int[] Apart(Component one, Component other) => [.. one.Shapes.Except(other.Shapes), .. one.Amplitudes];
        (int[] Some, int[] Others)[] twins = [.. Pairs(parts).Where(pair => AreAlike(pair.One, pair.Other))
            .Select(pair => (Apart(pair.One, pair.Other), Apart(pair.Other, pair.One)))];
        _alike = [.. Enumerable.Range(0, model.Parameters).Select(j => new List<int> { j })];
        foreach ((int one, int other) in twins.SelectMany(pair => pair.Some.Zip(pair.Others)))
        {
            _alike[one].Add(other);
            _alike[other].Add(one);
        }

        Move[] usual =
        [
            .. shapes.Select(j => Flip([j])),
            .. model.Angles.Select(model.ParametersOf).Where(all => all.Length > 1).SelectMany(Reversals),
            .. shapes.SelectMany(Shifts),
            .. families.SelectMany(Pairs).Distinct().Select(pair => Exchange([pair.One], [pair.Other])),
            .. twins.Select(pair => Exchange(pair.Some, pair.Others)),
        ];
        _moves = Array.FindAll(usual, move => KeepsTheCurve(move, program));
    }

    private delegate void Change(Span<double> point, ReadOnlySpan<double> start);

    public bool IsNearer(ReadOnlySpan<double> point, ReadOnlySpan<double> other, ReadOnlySpan<double> start) =>
        Gain(point, other, start) > LeastGain;

    /// <summary>Whether any change is worth trying.</summary>
    [MethodImpl(AggressiveOptimization)]
    public bool MayBeNearer(ReadOnlySpan<double> point, ReadOnlySpan<double> start, FitPlan plan)
    {
        Span<double> moved = stackalloc double[point.Length];
        foreach (Move move in _moves)
        {
            if (Promises(move, point, start, plan, moved))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Takes changes one after another, while they keep the loss and lead nearer the start.</summary>
    public double[] Nearest(Attempt minimum, double[] start, FitPlan plan, Descents descents, double sameness)
    {
        double[] point = minimum.Point;
        for (int round = 0; round < _moves.Length; round++)
        {
            List<Attempt> rivals = [];
            foreach (Move move in _moves)
            {
                var rival = new Attempt(minimum.Data, new double[point.Length]);
                rivals.AddRange(Promises(move, point, start, plan, rival.Point) ? [rival] : []);
            }

            descents.Run(rivals, Leg.Linear);
            Attempt? best = rivals.Where(rival => rival.Value <= minimum.Value + sameness && Beats(rival.Point, point, start))
                .MaxBy(rival => Gain(rival.Point, point, start));
            if (best is null)
            {
                break;
            }

            point = best.Point;
        }

        return point;
    }

    private static IEnumerable<(T One, T Other)> Pairs<T>(T[] items) =>
        items.SelectMany((one, k) => items[(k + 1)..].Select(other => (one, other)));

    private static bool AreAlike(Component one, Component other) =>
        one.Shapes.Length == other.Shapes.Length && one.Amplitudes.Length == other.Amplitudes.Length;

    /// <summary>
    /// Tries a move on made-up numbers. It passes if the model is not defined there, since each use is tried again.
    /// </summary>
    private bool KeepsTheCurve(Move move, RowProgram program)
    {
        static double[] MadeUp(int count, double step) => [.. Enumerable.Range(1, count).Select(k => 0.5 + k * step % 1)];
        int rows = _model.Parameters + 4;
        double[] point = MadeUp(_model.Parameters, Math.Sqrt(2));
        var design = new SampleDesign(rows, MadeUp(rows * _model.Inputs, Math.Sqrt(3)), null);
        double[] curve = program.Predictions(new(design, new double[rows]), point);
        move.Change(point, new double[point.Length]);
        Linearisation moved = program.Linearise(new(design, curve), point);
        Array.ForEach([.. Enumerable.Range(0, point.Length).Where(j => !_model.IsLinear[j])], j => moved.Slopes.Row(j).Clear());
        var linear = QR.OfColumns(moved.Slopes);
        linear.Reflect(moved.Misses);
        Span<double> left = moved.Misses.AsSpan(linear.Rank);
        return !(Matrix.Dot(left, left) > 1e-22 * Matrix.Dot(curve, curve));
    }

    private Move Flip(int[] parameters) => NewMove(parameters, (point, _) =>
    {
        foreach (int j in parameters)
        {
            point[j] = -point[j];
        }
    });

    /// <summary>A wave that runs backwards, with each shift of its phase.</summary>
    private IEnumerable<Move> Reversals(int[] ofAngle)
    {
        Move flip = Flip(ofAngle);
        return ofAngle.SelectMany(Shifts).Select(shift => flip with { Change = flip.Change + shift.Change }).DefaultIfEmpty(flip);
    }

    private Move[] Shifts(int j) => _halfTurns[j] > 0 ? [Shift(j, isOdd: false), Shift(j, isOdd: true)] : [];

    private Move Shift(int j, bool isOdd) => NewMove([j], (point, start) =>
    {
        double halfTurns = ((double.IsNaN(start[j]) ? 0 : start[j]) - point[j]) / _halfTurns[j], odd = isOdd ? 1 : 0;
        point[j] += _halfTurns[j] * (2 * Math.Round((halfTurns - odd) / 2) + odd);
    });

    private Move Exchange(int[] some, int[] others) => NewMove([.. some, .. others], (point, _) =>
    {
        for (int k = 0; k < some.Length; k++)
        {
            (point[some[k]], point[others[k]]) = (point[others[k]], point[some[k]]);
        }
    });

    private Move NewMove(int[] changed, Change change)
    {
        IEnumerable<Component> touched = _model.Components.Where(part => part.Shapes.Intersect(changed).Any());
        return new([.. changed.Union(touched.SelectMany(part => part.Amplitudes))], change);
    }

    /// <summary>Makes a move. Returns whether that is allowed, and is nearer if the amplitudes take the best signs.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool Promises(Move move, ReadOnlySpan<double> point, ReadOnlySpan<double> start, FitPlan plan, Span<double> moved)
    {
        point.CopyTo(moved);
        move.Change(moved, start);
        double gain = 0;
        foreach (int j in move.Touched)
        {
            bool isFound = _model.IsLinear[j] && plan.IsFree[j];
            double value = isFound ? plan.Clamp(j, Math.CopySign(moved[j], start[j] < 0 ? -1 : 1)) : moved[j];
            if (value != plan.Clamp(j, value) || (!plan.IsFree[j] && value != point[j]))
            {
                return false;
            }

            moved[j] = value;
            gain += value == point[j] ? 0 : Distance(j, point[j], start) - Distance(j, value, start);
        }

        return gain > LeastGain || (gain > -1e-12 && Ascends(moved, point));
    }

    private bool Beats(double[] point, double[] other, double[] start) =>
        Gain(point, other, start) is var gain && (gain > LeastGain || (gain > -1e-6 && Ascends(point, other)));

    /// <summary>Where the start has no say, rates and centres are put in ascending order.</summary>
    private bool Ascends(ReadOnlySpan<double> point, ReadOnlySpan<double> other)
    {
        for (int j = 0; j < point.Length; j++)
        {
            if (!_model.IsLinear[j] && point[j] != other[j])
            {
                return point[j] < other[j] && point[j] != -other[j];
            }
        }

        return false;
    }

    /// <summary>
    /// How much nearer a point is than another. The rounding of a parameter far from its start must not decide that.
    /// </summary>
    private double Gain(ReadOnlySpan<double> point, ReadOnlySpan<double> other, ReadOnlySpan<double> start)
    {
        double gain = 0;
        foreach (int j in _telling)
        {
            double before = Distance(j, other[j], start), after = Distance(j, point[j], start);
            gain += Math.Abs(before - after) > SameShare * before ? before - after : 0;
        }

        return gain;
    }

    /// <summary>
    /// One parameter's part of the squared distance from the start. Parameters that can be exchanged share a unit, the range of
    /// their starts, so they keep the order of those. A wrong sign counts too. With no start, a phase is nearest at 0.
    /// </summary>
    private double Distance(int j, double value, ReadOnlySpan<double> start)
    {
        if (_halfTurns[j] > 0)
        {
            return Math.Abs(value - (double.IsNaN(start[j]) ? 0 : start[j])) / (4 * _halfTurns[j]);
        }

        (double least, double greatest) = (start[j], start[j]);
        foreach (int other in _alike[j])
        {
            (least, greatest) = (double.MinNumber(least, start[other]), double.MaxNumber(greatest, start[other]));
        }

        double way = (value - start[j]) / (greatest > least ? greatest - least : Math.Abs(least));
        double distance = (double.IsFinite(way) ? way * way : 0) + (value < 0 == start[j] < 0 ? 0 : 1);
        return _model.IsLinear[j] ? distance / 2 : distance;
    }

    /// <summary>A change, with the parameters that it touches and the amplitudes of those.</summary>
    private sealed record Move(int[] Touched, Change Change);
}
