using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// Moves a window's controls and knots together by Levenberg–Marquardt steps. Gaps are measured across the curve, so the
/// parametrisation is free. The cost is the square of their power mean, which nears the largest as the power rises.
/// </summary>
internal sealed class WindowDescent(Window window)
{
    // A fault of regularity of 1 costs as much as this share of the squared scale.
    private const double RegularityWeight = 0.3;

    // At a high power, small gaps would otherwise have no say in the step, and grow large in it.
    private const double LeastWeight = 0.02;

    private const double FirstDamping = 1e-6;

    // In pieces.
    private const double MostDrift = 0.6;

    // End conditions are imposed exactly after each step. This weight only makes the step respect them.
    private const double Stiff = 1e5;

    private readonly WindowEquations _system = new(window);
    private readonly Disk[] _controls = new Disk[window.Controls.Length];
    private readonly double[] _spacings = new double[window.Spacings.Length];
    private readonly List<(int Sample, Disk Normal, double Weight)> _gapRows = [];
    private readonly LevenbergMarquardt _damping = new(FirstDamping);
    private TraceSample[] _samples = [], _trial = [];
    private Measurement _measured, _trialMeasured;
    private double _drift;
    private int _power;

    public double Cost => _measured.Cost;

    /// <summary>The largest gap at a sample.</summary>
    public double Largest => _measured.Largest;

    /// <summary>Whether the samples' feet have slid so far since they were chosen that they should be spread afresh.</summary>
    public bool HasDrifted => _drift > MostDrift;

    /// <summary>The distance that faults of regularity are weighed against. Set it before <see cref="Resample"/>.</summary>
    public double Scale { get; set; } = window.Run.Tolerance;

    private double PenaltyWeight => RegularityWeight * Scale * Scale;

    /// <summary>Chooses the samples afresh.</summary>
    /// <param name="power">2, 4, 8 and so on.</param>
    /// <param name="extras">Rising arc lengths along the trace that are to be among them.</param>
    public void Resample(int power, List<double> extras)
    {
        _power = power;
        _samples = Samples.Of(window, window.Steps, extras);
        _trial = new TraceSample[_samples.Length];
        _drift = 0;
        _measured = Measure(_samples);
    }

    /// <summary>Brings the window's arc lengths up to date.</summary>
    public void UpdateArcLengths() => window.UpdateArcLengths(_samples);

    /// <summary>Takes one step. The window is left as it was unless that lowers the cost.</summary>
    public StepOutcome Step()
    {
        window.Run.Cancellation.ThrowIfCancellationRequested();
        window.Controls.CopyTo(_controls, 0);
        window.Spacings.CopyTo(_spacings, 0);
        Linearise();
        StepOutcome outcome = _damping.Step(Try);
        if (outcome != StepOutcome.Improved)
        {
            _system.Unknowns.Move(_controls, _spacings, new double[_system.Size]);
            return outcome;
        }

        double moved = 0;
        for (int i = 0; i < _samples.Length; i++)
        {
            moved = Math.Max(moved, Math.Abs(_trial[i].Foot.Parameter - _samples[i].Foot.Parameter));
        }

        _drift += moved;
        (_samples, _trial) = (_trial, _samples);
        _measured = _trialMeasured;
        return outcome;
    }

    /// <summary>x to a power of two.</summary>
    private static double Raised(double x, int power)
    {
        for (; power > 1; power /= 2)
        {
            x *= x;
        }

        return x;
    }

    private static Disk Across(Disk vector, Disk unit) => vector - vector.Dot(unit) * unit;

    private static Disk Unit(Disk vector) =>
        vector.Dot(vector) is > 0 and double square ? 1 / Math.Sqrt(square) * vector : default;

    private Decrease Try(double damping)
    {
        double[] step = new double[_system.Size];
        double predicted = _system.Step(damping / window.Spans.Length, step);

        // The root of the power mean takes a term of rank one from the matrix, which only lengthens the step.
        double lengthening = 1 / Math.Max(1 - (_power - 2) * Skyline.Dot(step, _system.Gradient) / Cost, 0.5);
        for (int i = 0; i < step.Length; i++)
        {
            step[i] *= lengthening;
        }

        Take(step);
        if (!(Cost - _trialMeasured.Cost > 0.7 * predicted))
        {
            Correct(step);
            Take(step);
        }

        return new(Cost - _trialMeasured.Cost, predicted);
    }

    [MethodImpl(AggressiveOptimization)]
    private Measurement Measure(TraceSample[] samples)
    {
        double most = double.Epsilon, sum = 0, largest = 0;
        foreach (ref TraceSample sample in samples.AsSpan())
        {
            most = Math.Max(most, sample.Gap.Dot(sample.Gap));
            largest = window.Run.Frame.HasRadii ? Math.Max(largest, sample.Gap.Distance) : 0;
        }

        foreach (ref TraceSample sample in samples.AsSpan())
        {
            sum += Raised(sample.Gap.Dot(sample.Gap) / most, _power / 2);
        }

        double mean = most * Math.Pow(sum / samples.Length, 2.0 / _power);
        return new(mean + PenaltyWeight * Regularity.Penalty(window), mean, Math.Max(largest, Math.Sqrt(most)));
    }

    [MethodImpl(AggressiveOptimization)]
    private void Take(double[] step)
    {
        _system.Unknowns.Move(_controls, _spacings, step);
        for (int i = 0; i < _samples.Length; i++)
        {
            ref TraceSample sample = ref _samples[i];
            _trial[i] = sample with { Foot = window.Project(sample.Point, sample.Foot.Parameter) };
        }

        _trialMeasured = Measure(_trial);
    }

    /// <summary>
    /// Sliding along the curve leaves it at second order, so the cost's valleys are narrow and bent. This adds the step that
    /// takes the trial's gaps back to what the linear model foretold, which lets steps be many times longer.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void Correct(double[] step)
    {
        double[] correction = new double[step.Length];
        for (int row = 0; row < _gapRows.Count; row++)
        {
            (int sample, Disk normal, double weight) = _gapRows[row];
            double surprise = normal.Dot(_trial[sample].Gap - _samples[sample].Gap) + _system.Change(row, step);
            _system.AddRowTo(correction, row, weight * surprise);
        }

        _system.Solve(correction);
        Matrix.AddScaled(step, 1, correction);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Linearise()
    {
        _system.Begin();
        _gapRows.Clear();
        for (int i = 0; i < _samples.Length; i++)
        {
            AddGap(i);
        }

        for (int piece = 0; piece < window.Spans.Length; piece++)
        {
            AddRegularity(piece);
        }

        if (window.HasStart)
        {
            AddEnd(window.Run.Start, 0, isStart: true);
        }

        if (window.HasEnd)
        {
            AddEnd(window.Run.End, window.Spans.Length - 1, isStart: false);
        }
    }

    /// <summary>A row for each direction across the curve. The power stiffens only the one along the gap.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddGap(int index)
    {
        ref TraceSample sample = ref _samples[index];
        double relative = sample.Gap.Dot(sample.Gap) / _measured.Mean;
        double weight = relative > 0 ? Raised(relative, _power / 2) / relative : _power == 2 ? 1 : 0;
        double stiffness = (_power - 1) * Math.Max(weight, LeastWeight) / _samples.Length;
        double sideways = Math.Max(weight, (_power - 1) * LeastWeight) / _samples.Length;
        Disk tangent = Unit(sample.Foot.Velocity);
        int channels = window.Run.Channels;
        Disk normal = channels == 2 ? new(-tangent.Y, tangent.X) : Unit(Across(sample.Gap, tangent));
        AddGapRow(index, normal, stiffness, weight / _samples.Length * normal.Dot(sample.Gap));
        if (channels == 3)
        {
            AddGapRow(index, new(tangent.Centre.Cross(normal.Centre)), sideways, 0);
        }

        // The axes, less their parts along those two, have the same sum of squares as any square frame of what is left.
        for (int axis = 0; channels == 4 && axis < channels; axis++)
        {
            AddGapRow(index, Across(Across(default(Disk).With(axis, 1), tangent), normal), sideways, 0);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddGapRow(int index, Disk normal, double weight, double pull)
    {
        Span<double> shares = stackalloc double[SplineOptions.MostDegree + 1];
        Span<Disk> coefficients = stackalloc Disk[SplineOptions.MostDegree + 1];
        int order = window.Run.Degree + 1;
        (int piece, double t) = window.Locate(_samples[index].Foot.Parameter);
        Bernstein.Basis(t, shares[..order]);
        for (int b = 0; b < order; b++)
        {
            coefficients[b] = shares[b] * normal;
        }

        _system.Add(piece, coefficients[..order], weight, pull);
        _gapRows.Add((index, normal, weight));
    }

    private void AddRegularity(int piece)
    {
        if (Regularity.Crowding(window, piece) is not 0 and double crowding)
        {
            _system.AddSpacingRatio(piece, PenaltyWeight, -PenaltyWeight * crowding);
        }

        ReadOnlySpan<Disk> bezier = window.Bezier(piece);
        for (int i = 1; i < bezier.Length - 1; i++)
        {
            Disk first = bezier[i] - bezier[i - 1], second = bezier[i + 1] - bezier[i];
            if (Regularity.Stalling(first, second) is not 0 and double stalling && first.Dot(first) * second.Dot(second) > 0)
            {
                var coefficients = new Disk[bezier.Length];
                coefficients[i - 1] = first / first.Dot(first);
                coefficients[i + 1] = second / second.Dot(second);
                coefficients[i] = -coefficients[i - 1] - coefficients[i + 1];
                _system.Add(piece, coefficients, PenaltyWeight, -PenaltyWeight * stalling);
            }
        }
    }

    private void AddEnd(EndCondition end, int piece, bool isStart)
    {
        int degree = window.Run.Degree;
        int Inner(int steps) => isStart ? steps : degree - steps;
        var inward = new Disk(end.Inward);
        double reach = (window.Bezier(piece)[Inner(1)] - end.Point).Dot(inward);
        for (int order = 1; order <= end.Order; order++)
        {
            for (int axis = 0; axis < window.Run.Frame.Dimension; axis++)
            {
                Disk across = Across(default(Disk).With(axis, 1), inward);
                var coefficients = new Disk[degree + 1];
                coefficients[Inner(order)] = across;
                if (order == 2)
                {
                    coefficients[Inner(1)] =
                        -2 * EndCondition.Bend(degree) * reach * across.Centre.Dot(end.Curvature!.Value) * inward;
                }

                _system.Add(piece, coefficients, Stiff, 0);
            }
        }
    }

    /// <summary>The cost, its part that is the squared power mean of the gaps, and the largest gap.</summary>
    private readonly record struct Measurement(double Cost, double Mean, double Largest);
}
