// N. Hansen and A. Ostermeier, "Completely derandomized self-adaptation in evolution strategies", Evolutionary Computation 9
// (2001) 159–195, doi:10.1162/106365601750190398, in the form of N. Hansen, "The CMA Evolution Strategy: A Tutorial" (2016),
// doi:10.48550/arXiv.1604.00772. The notation is in docs/optimizers.md.
//
// The search is in the box scaled to a unit cube. It has a mean m, at first the weighted mean of the initial population, a step
// size σ, a covariance C, at first I, and two paths p_σ and p_c, at first 0. ⟨·⟩ is the mean with the weights of (1).
//
//   (1) Rank r = 1, …, ⌊N/2⌋ has a weight in proportion to ln((N + 1) / 2r), and the rest have none.  μ = 1 / Σ w²
//   (2) c_σ = (μ + 2) / (D + μ + 5),  d_σ = 1 + 2 max(0, √((μ − 1) / (D + 1)) − 1) + c_σ,  c_c = (4 + μ/D) / (D + 4 + 2μ/D),
//       c_1 = 2 / ((D + 1.3)² + μ),  c_μ = min(1 − c_1, 2 (μ − 2 + 1/μ) / ((D + 2)² + μ))
//   (3) y_i = A z_i,  where A Aᵀ = C and z_i is standard normal. x_i is m + σ y_i, mirrored into the cube
//   (4) p_σ ← (1 − c_σ) p_σ + √(c_σ (2 − c_σ) μ) ⟨z⟩
//   (5) L = |p_σ| / χ,  where χ = √D (1 − 1/4D + 1/21D²) is about the mean length of z.
//       H = 1 if L / √(1 − (1 − c_σ)^2k) < 1.4 + 2 / (D + 1), and otherwise 0
//   (6) m ← m + σ ⟨y⟩,  p_c ← (1 − c_c) p_c + H √(c_c (2 − c_c) μ) ⟨y⟩
//   (7) C ← (1 − c_1 − c_μ + (1 − H) c_1 c_c (2 − c_c)) C + c_1 p_c p_cᵀ + c_μ ⟨y yᵀ⟩
//   (8) σ ← σ exp(min(1, (c_σ / d_σ) (L − 1)))
//   (9) With e the largest diagonal entry of C:  C ← C / e,  p_c ← p_c / √e,  σ ← σ √e, limited to [10^−100, 2]
//
// Departures:
// - The cube is mirrored in its faces, so that the strategy never meets a bound. That has a period of 2, hence the limit on σ.
// - An optimum near a face has a mirror image just beyond it, and a large population would long sit evenly between the two. So
//   if N > 64, a sample's rank is first raised by (N / 2D) Σ_j e_j² / (σ² C_jj), where e is how far it lies outside the image of
//   the cube that holds m. The noise of a smaller population breaks the tie by itself.
// - With a start, m is the best of it and its neighbours, and σ is the step size, or else that one's distance from the start.
// - A is the Cholesky factor of C, which is cheaper than its symmetric root, so (4) has ⟨z⟩ for C^(−1/2) ⟨y⟩.
// - (9) is ours. Its scaling changes no sample, and keeps C and σ from drifting out of range in a long run.
// - One generation can multiply σ by at most exp(1) in (8). There are no negative weights, and no restarts.
//
// Symbols: m, p_σ and p_c the columns Mean, StepPath and CovariancePath of _vectors, σ Sigma, C _covariance, A _root, z _normals,
// y _steps, w _rankWeights, D _size. CmaRates has μ and those of (2).

using System.Numerics.Tensors;
using CurveSwarm.Numerics;
using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;

namespace CurveSwarm.Search;

/// <summary>The (μ/μ_w, λ) evolution strategy with covariance matrix adaptation, where λ is the population.</summary>
internal sealed class CmaEs : Optimizer
{
    // The variables of the state that has a row for each variable of the box.
    private const int Mean = 0, StepPath = 1, CovariancePath = 2, Vectors = 3;

    private const int MostUnpenalised = 64;

    private readonly double _firstStep;
    private readonly CmaRates _rates;
    private readonly Population _vectors, _covariance, _step, _root, _normals, _steps, _mean;
    private readonly Column _weights, _scratch;
    private readonly Pass _draw, _sample;
    private readonly WorkerTeam.Share _correlate;
    private readonly double[] _rankWeights;
    private readonly (double Fitness, int Index)[] _ranked;
    private readonly int _size;

    public CmaEs(Box box, SearchOptions options)
        : base("cmaes", box, options)
    {
        _firstStep = Constant("sigma", 0.3, minimum: 1e-12, maximum: 1);
        _size = box.Variables;
        _vectors = NewState(_size, Vectors);
        _covariance = NewState(_size, _size);
        _step = NewState(1, 1);
        _root = NewScratch(_size, _size);
        _normals = NewScratch(options.Population, _size);
        _steps = NewScratch(options.Population, _size);
        _mean = NewScratch(1, _size);
        _weights = NewColumn();
        _scratch = NewColumn();
        _draw = PerCoordinate(step => step[_normals] = Normal(step));
        _correlate = Correlate;
        _sample = PerCoordinate(Sample);
        _ranked = new (double, int)[options.Population];

        // (1)
        _rankWeights =
            [.. Enumerable.Range(1, options.Population / 2).Select(rank => Math.Log((options.Population + 1) / 2.0 / rank))];
        TensorPrimitives.Divide(_rankWeights, _rankWeights.Sum(), _rankWeights);
        _rates = new CmaRates(_size, 1 / Matrix.Dot(_rankWeights, _rankWeights));
    }

    private ref double Sigma => ref _step[0, 0];

    protected override void Start()
    {
        Sigma = _firstStep;
        Weigh(isPenalised: false);
        for (int j = 0; j < _size; j++)
        {
            _vectors[j, Mean] = ToCube(PackMath.Dot(Individuals.Column(j), _weights.Span), j);
            _covariance[j, j] = 1;
        }

        if (Options.Start is not null)
        {
            StartFromGuess();
        }
    }

    protected override void AdoptBest()
    {
        // Stay in the same mirror image of the cube, where the covariance has the right signs.
        for (int j = 0; j < _size; j++)
        {
            double centre = 2 * Math.Floor(_vectors[j, Mean] / 2 + 0.5);
            _vectors[j, Mean] = centre + Math.CopySign(ToCube(Best[j], j), _vectors[j, Mean] - centre);
        }
    }

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            Weigh(isPenalised: Individuals.Count > MostUnpenalised);
            double length = AdvanceStepPath();
            double largest = AdaptMeanAndCovariance(_rates.IsSteady(length, Generation + 1));
            AdaptStepSize(length, largest);
            return null;
        }

        Factorise();
        _draw.Run(Individuals.Count);
        Team.Run(Individuals.Count, WorkerTeam.NanosecondsANumber * _size, _correlate, mostSharesEach: 1);
        _mean.SetCandidate(0, _vectors.Column(Mean));
        _sample.Run(Individuals.Count);
        return Individuals;
    }

    private double ToCube(double value, int j) =>
        Box.Upper[j] > Box.Lower[j] ? (value - Box.Lower[j]) / (Box.Upper[j] - Box.Lower[j]) : 0;

    /// <summary>Gives each individual the weight of its rank, by (1).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Weigh(bool isPenalised)
    {
        Span<double> fitness = Individuals.Fitness, weights = _weights.Span;
        Ranking.Sort(fitness, _ranked);
        if (isPenalised)
        {
            PenaliseMirrorImages();
        }

        for (int rank = 0; rank < fitness.Length; rank++)
        {
            weights[_ranked[rank].Index] = rank < _rankWeights.Length ? _rankWeights[rank] : 0;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void PenaliseMirrorImages()
    {
        Span<double> penalties = _scratch.Span[..Individuals.Count];
        penalties.Clear();
        for (int j = 0; j < _size; j++)
        {
            Span<double> y = _steps.Column(j);
            double mean = _vectors[j, Mean], low = (Math.Floor(mean) - mean) / Sigma, high = low + 1 / Sigma;
            double factor = y.Length / (2 * _size * (_covariance[j, j] + 1e-200));
            for (int i = 0; i < y.Length; i++)
            {
                double excess = y[i] < low ? y[i] - low : y[i] > high ? y[i] - high : 0;
                penalties[i] += factor * excess * excess;
            }
        }

        // Most generations have no sample outside, and are spared a second sort.
        if (penalties.ContainsAnyExcept(0))
        {
            for (int rank = 0; rank < _ranked.Length; rank++)
            {
                _ranked[rank].Fitness = rank + penalties[_ranked[rank].Index];
            }

            Array.Sort(_ranked);
        }
    }

    private void StartFromGuess()
    {
        int best = Ranking.Best(Individuals.Fitness[..Guess.Near(Individuals.Count)]);
        double squares = 0;
        for (int j = 0; j < _size; j++)
        {
            double reach = Options.StepSize is { } step ? Options.Start![j] + step : Individuals[best, j];
            squares += Math.Pow(ToCube(reach, j) - ToCube(Options.Start![j], j), 2);
            _vectors[j, Mean] = ToCube(Individuals[best, j], j);
        }

        Sigma = Math.Min(_firstStep, Math.Max(Math.Sqrt(squares / _size), Options.StepSize is null ? Guess.Narrowest : 1e-100));
    }

    // A of (3). Column j of each matrix holds its row j, up to the diagonal. The ridge keeps a converged covariance positive.
    private void Factorise()
    {
        _covariance.Values.CopyTo(_root.Values);
        Cholesky.Factorise(
            _root.Values, _size, _root.Stride,
            static (pivot, diagonal) => Math.Sqrt(Math.Max(pivot, 0) + 1e-14 * diagonal + 1e-200));
    }

    /// <summary>(4). Returns L of (5).</summary>
    [MethodImpl(AggressiveOptimization)]
    private double AdvanceStepPath()
    {
        Span<double> stepPath = _vectors.Column(StepPath), weights = _weights.Span[..Individuals.Count];
        for (int j = 0; j < _size; j++)
        {
            stepPath[j] = _rates.NextStepPath(stepPath[j], PackMath.Dot(weights, _normals.Column(j)));
        }

        return Math.Sqrt(Matrix.Dot(stepPath, stepPath)) / _rates.NormalLength;
    }

    /// <summary>(6) and (7). Returns e of (9).</summary>
    [MethodImpl(AggressiveOptimization)]
    private double AdaptMeanAndCovariance(bool isSteady)
    {
        Span<double> mean = _vectors.Column(Mean), path = _vectors.Column(CovariancePath);
        Span<double> weights = _weights.Span[..Individuals.Count], weighted = _scratch.Span[..Individuals.Count];
        double kept = _rates.Kept(isSteady);
        double largest = 1e-100;
        for (int j = 0; j < _size; j++)
        {
            double shift = PackMath.Dot(weights, _steps.Column(j));
            mean[j] += Sigma * shift;
            path[j] = _rates.NextCovariancePath(path[j], shift, isSteady);
            TensorPrimitives.Multiply(weights, _steps.Column(j), weighted);
            Span<double> row = _covariance.Column(j);
            for (int k = 0; k <= j; k++)
            {
                row[k] = kept * row[k] + _rates.RankOne * path[j] * path[k]
                    + _rates.RankMany * PackMath.Dot(weighted, _steps.Column(k));
            }

            largest = Math.Max(largest, row[j]);
        }

        return largest;
    }

    /// <summary>(8) and (9).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AdaptStepSize(double length, double largest)
    {
        double growth = _rates.Growth(length);
        Sigma = Math.Clamp(Sigma * Math.Sqrt(largest) * growth, 1e-100, 2);
        Span<double> path = _vectors.Column(CovariancePath);
        TensorPrimitives.Divide(_covariance.Values, largest, _covariance.Values);
        TensorPrimitives.Divide(path, Math.Sqrt(largest), path);
    }

    /// <summary>y of (3), for four packs of individuals at a time, whose sums stay in registers.</summary>
    [MethodImpl(AggressiveOptimization)]
    private unsafe void Correlate(int thread, int start, int end)
    {
        for (int first = start; first < end; first += 4 * Pack.Count)
        {
            for (int j = 0; j < _size; j++)
            {
                Pack a = 0, b = 0, c = 0, d = 0;
                double* normals = _normals.Pointer + first;
                foreach (Pack factor in _root.Column(j)[..(j + 1)])
                {
                    a = Pack.MulAdd(factor, ((Pack*)normals)[0], a);
                    b = Pack.MulAdd(factor, ((Pack*)normals)[1], b);
                    c = Pack.MulAdd(factor, ((Pack*)normals)[2], c);
                    d = Pack.MulAdd(factor, ((Pack*)normals)[3], d);
                    normals += _normals.Stride;
                }

                var y = (Pack*)(_steps.Pointer + (nint)j * _steps.Stride + first);
                y[0] = a;
                y[1] = b;
                y[2] = c;
                y[3] = d;
            }
        }
    }

    /// <summary>x of (3).</summary>
    private void Sample(Step step)
    {
        Term free = MulAdd(step.Number(() => Sigma), step[_steps], step.At(_mean, 0));

        // The mirror image in [0, 1] is the distance to the nearest even number.
        Term mirrored = Abs(free - 2 * Floor(MulAdd(free, 0.5, 0.5)));
        step[Individuals] = step.Clip(step.Place(mirrored));
    }
}
