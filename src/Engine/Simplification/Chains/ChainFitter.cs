using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Simplification;

/// <summary>
/// Moves a chain to lower its largest distance from samples of the trace. Only the part of a gap across the chain counts, so
/// the parametrisation is free. Damped Gauss–Newton steps lower a weighted sum of squares, and Lawson's rule shifts the weight
/// to the worst samples. That sum is a floor under the largest distance, so a hopeless fit is dropped early.
/// </summary>
internal sealed class ChainFitter
{
    private const int MostSteps = 60;
    private const double FirstDamping = 1e-3;

    // A fit is dropped if this many more steps like the last would not be enough.
    private const int Patience = 20;

    private readonly Chain _chain;
    private readonly ChainEquations _equations;
    private readonly int[] _channels;
    private Disk[] _controls, _trialControls, _trialSeeds;
    private Foot[] _feet = [], _trialFeet = [];
    private double[] _weights = [];

    /// <param name="chain">The chain, with its first guess.</param>
    /// <param name="samples">In order, relative to the chain's start. A parameter is a piece's index plus its own.</param>
    public ChainFitter(Chain chain, List<Pairing> samples)
    {
        _chain = chain;
        Samples = samples;
        _equations = new ChainEquations(chain);
        _channels = chain.Goal.Channels;
        int slots = chain.Seeds.Length;
        _controls = new Disk[slots];
        _trialControls = new Disk[slots];
        _trialSeeds = new Disk[slots];
    }

    public List<Pairing> Samples { get; }

    /// <summary>The largest distance at a sample.</summary>
    public double Error { get; private set; }

    /// <summary>Whether the distance at every sample could be brought within <paramref name="limit"/>.</summary>
    /// <param name="limit">What must be reached.</param>
    /// <param name="resume">Goes on from an earlier fit, after samples were added.</param>
    public bool Fit(double limit, bool resume)
    {
        int count = Samples.Count;
        _feet = new Foot[count];
        _trialFeet = new Foot[count];
        _weights = new double[count];
        _weights.AsSpan().Fill(1.0 / count);
        for (int i = 0; i < count; i++)
        {
            _feet[i] = new(Samples[i].OnResult, default, default);
        }

        if (!_chain.Decode(_chain.Seeds, _controls))
        {
            return false;
        }

        if (!resume && _chain.Variables.Count > 0)
        {
            FitAtFixedParameters();
        }

        Project(_controls, _feet);
        Descend(limit);
        for (int i = 0; i < count; i++)
        {
            Samples[i] = Samples[i] with { OnResult = _feet[i].Parameter };
        }

        return Error <= limit;
    }

    private void Descend(double limit)
    {
        var descent = new LevenbergMarquardt(FirstDamping);
        double cost = Cost(_feet), trialCost = cost;
        Decrease Try(double damping)
        {
            // A fit that has come within the limit may not leave it.
            bool isAllowed = TryStep(damping, out double predicted)
                && Project(_trialControls, _trialFeet)
                && (Error > limit || Largest(_trialFeet) <= limit);
            trialCost = isAllowed ? Cost(_trialFeet) : double.NaN;
            return new(cost - trialCost, predicted);
        }

        Error = Largest(_feet);
        for (int step = 0; step < MostSteps && _chain.Variables.Count > 0 && Error > 1e-3 * limit; step++)
        {
            _chain.Goal.Cancellation.ThrowIfCancellationRequested();
            GatherAcross();
            double gain = 0;
            if (descent.Step(Try) == StepOutcome.Improved)
            {
                gain = 1 - trialCost / cost;
                cost = trialCost;
                AcceptStep();
                (_feet, _trialFeet) = (_trialFeet, _feet);
                Error = Largest(_feet);
            }

            if (gain > 0.4)
            {
                continue;
            }

            bool hopeless = cost * Math.Pow(1 - gain, Patience) > limit * limit;
            if (hopeless || Error <= 0.9 * limit || (Error <= limit && Error * Error < 1.1 * cost))
            {
                return;
            }

            if (cost < limit * limit)
            {
                Reweigh();
                cost = Cost(_feet);
            }
        }
    }

    /// <summary>Plain least squares at the guessed parameters, which brings a rough guess close enough to find feet on.</summary>
    private void FitAtFixedParameters()
    {
        _equations.Begin(_controls);
        for (int i = 0; i < _feet.Length; i++)
        {
            int piece = Locate(_feet[i].Parameter, out double t);
            Disk gap = Samples[i].Point - _chain.Evaluate(_chain.PieceOf(_controls, piece), t).Point;
            foreach (int channel in _channels)
            {
                _equations.Add(_controls, piece, t, default(Disk).With(channel, 1), gap[channel], 1);
            }
        }

        if (TryStep(1e-8, out _))
        {
            AcceptStep();
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void GatherAcross()
    {
        _equations.Begin(_controls);
        for (int i = 0; i < _feet.Length; i++)
        {
            ref Foot foot = ref _feet[i];
            int piece = Locate(foot.Parameter, out double t);
            double speed = foot.Velocity.Norm;
            if (!(speed > 0))
            {
                continue;
            }

            Disk tangent = foot.Velocity / speed;
            if (_channels.Length == 2)
            {
                var normal = new Disk(-tangent.Y, tangent.X);
                _equations.Add(_controls, piece, t, normal, foot.Gap.Dot(normal), _weights[i]);
                continue;
            }

            // The reflection that takes the x axis to the tangent takes the other axes to its normals.
            Disk mirror = tangent + new Disk(Math.CopySign(1, tangent.X), 0);
            foreach (int channel in _channels.AsSpan(1))
            {
                Disk normal = default(Disk).With(channel, 1) - tangent[channel] / Math.Abs(mirror.X) * mirror;
                _equations.Add(_controls, piece, t, normal, foot.Gap.Dot(normal), _weights[i]);
            }
        }
    }

    private bool TryStep(double damping, out double predicted)
    {
        predicted = _equations.Step(damping, _trialSeeds);
        bool valid = _chain.Decode(_trialSeeds, _trialControls);
        for (int piece = 0; valid && piece < _chain.Pieces; piece++)
        {
            valid = _chain.IsRegular(_chain.PieceOf(_trialControls, piece));
        }

        return valid;
    }

    private void AcceptStep()
    {
        (_chain.Seeds, _trialSeeds) = (_trialSeeds, _chain.Seeds);
        (_controls, _trialControls) = (_trialControls, _controls);
    }

    /// <summary>
    /// Finds each sample's nearest point, from where it last was. False if that leaves part of the chain unwatched.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private bool Project(Disk[] controls, Foot[] feet)
    {
        const double WidestHole = 0.45;
        var curve = new ChainCurve(_chain, controls);
        (double, double) range = _chain.IsLoop ? (double.NegativeInfinity, double.PositiveInfinity) : (0, _chain.Pieces);
        double reached = _chain.IsLoop ? double.PositiveInfinity : 0;
        bool watched = true;
        for (int i = 0; i < feet.Length; i++)
        {
            Foot foot = NearestPoint.From(curve, Samples[i].Point, _feet[i].Parameter, range, 0.01 * _chain.Goal.Tolerance);
            if (foot.Parameter == 0 ? _chain.Start.Slack > 0 : foot.Parameter == _chain.Pieces && _chain.End.Slack > 0)
            {
                // Past an end that slides, the line takes over.
                double beyond = foot.Gap.Dot(foot.Velocity) / foot.Velocity.Dot(foot.Velocity);
                foot = foot with { Gap = foot.Gap - beyond * foot.Velocity };
            }

            feet[i] = foot;
            watched &= foot.Parameter - reached < WidestHole;
            reached = foot.Parameter;
        }

        return watched && (_chain.IsLoop ? feet[0].Parameter : 0) + _chain.Pieces - reached < WidestHole;
    }

    [MethodImpl(AggressiveInlining)]
    private int Locate(double parameter, out double t)
    {
        int count = _chain.Pieces, piece = _chain.IsLoop ? (int)Math.Floor(parameter) : Math.Min((int)parameter, count - 1);
        t = parameter - piece;
        return Intervals.Wrapped(piece, count);
    }

    private double Cost(Foot[] feet)
    {
        double sum = 0;
        for (int i = 0; i < feet.Length; i++)
        {
            sum += _weights[i] * feet[i].Gap.Dot(feet[i].Gap);
        }

        return sum;
    }

    private double Largest(Foot[] feet)
    {
        double largest = 0;
        foreach (ref Foot foot in feet.AsSpan())
        {
            largest = Math.Max(largest, _chain.Goal.HasRadii ? foot.Gap.Distance * foot.Gap.Distance : foot.Gap.Dot(foot.Gap));
        }

        return Math.Sqrt(largest);
    }

    private void Reweigh()
    {
        // No weight dies out, since a sample that is close now may be the worst later.
        double total = 0, least = 1e-3 / _weights.Length;
        for (int i = 0; i < _weights.Length; i++)
        {
            _weights[i] = _weights[i] * _feet[i].Gap.Distance / Error + least;
            total += _weights[i];
        }

        foreach (ref double weight in _weights.AsSpan())
        {
            weight /= total;
        }
    }

    private readonly struct ChainCurve(Chain chain, Disk[] controls) : ICurve
    {
        [MethodImpl(AggressiveInlining)]
        public CurvePoint At(int piece, double t) =>
            chain.Evaluate(chain.PieceOf(controls, Intervals.Wrapped(piece, chain.Pieces)), t);
    }
}
