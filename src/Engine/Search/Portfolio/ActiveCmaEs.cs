// The strategy of Optimizers/CmaEs.cs, whose equations and symbols these are, in runs of any population λ that end by themselves.
// A sample is x_j = m_j + σ s_j y_j, where s is the scale of each variable. It differs in these ways:
//
// - It is active: the worse half have negative weights in (7), each times D / |z|², as in Hansen's tutorial.
// - A sample outside the box is scored at the nearest point inside. Its rank is then raised by (λ / D) Σ_j (e_j / d_j)², where
//   e is its excess and d the deviation of the samples. So a bound is reached exactly, and the box has no mirror images.
// - The deviation of an integer is kept up, so that its neighbours are still tried while the other variables converge.
// - A run from a given point first finds its σ. It moves to its best sample, while σ grows from almost nothing for as long as a
//   fifth of the samples succeed. If they do not at first, σ shrinks until they do.
// - Past 200 variables C is diagonal, and learns (D + 2) / 3 times as fast: R. Ros and N. Hansen, "A simple modification in
//   CMA-ES achieving linear time and space complexity", Parallel Problem Solving from Nature X (2008) 296–305.

using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>Active CMA-ES, for the restarts of a <see cref="Portfolio"/>.</summary>
internal sealed class ActiveCmaEs : Method
{
    // The variables of the state that has a row for each variable of the box.
    private const int Mean = 0, Scale = 1, StepPath = 2, CovariancePath = 3, Vectors = 4;

    // How a run from a given point finds its σ. Faster growth would reach a basin's rim before the mean had moved away from it.
    private const double FirstProbe = 1e-6, LeastProbe = 1e-12, MostProbe = 0.1, ProbeGrowth = 2, ProbeShrinkage = 100;

    private const int SettledGenerations = 10;

    private readonly Kept<State> _kept;
    private readonly Covariance _covariance;
    private readonly Population _vectors, _normals, _steps;
    private readonly double[] _rankWeights, _meanWeights, _shapeWeights, _keys, _uniform;
    private readonly (double Value, int Index)[] _ranked;
    private CmaRates _rates;
    private double _weightSum;
    private int _weighted;

    public ActiveCmaEs(Portfolio owner, int capacity)
        : base(owner, capacity)
    {
        _kept = new Kept<State>(owner);
        _vectors = owner.NewPoints(Variables, Vectors);
        _covariance = new Covariance(owner, capacity);
        _normals = owner.NewScratchPoints(capacity, Variables);
        _steps = owner.NewScratchPoints(capacity, Variables);
        _rankWeights = new double[capacity];
        _meanWeights = new double[capacity];
        _shapeWeights = new double[capacity];
        _keys = new double[capacity];
        _uniform = new double[capacity * Variables + 1];
        _ranked = new (double, int)[capacity];
    }

    private ref State Run => ref _kept.Value;

    /// <summary>Begins a run whose first step is a share of the region's width.</summary>
    public void Begin(ReadOnlySpan<double> mean, int population, double sigma)
    {
        _vectors.Values.Clear();
        mean.CopyTo(_vectors.Column(Mean));
        Region.Width.CopyTo(_vectors.Column(Scale));
        _covariance.Reset();
        Run = new State
        {
            Population = population,
            Sigma = sigma,
            Best = double.PositiveInfinity,
            BestMedian = double.PositiveInfinity,
        };
        IsRunning = true;
    }

    /// <summary>Begins a run in the basin of a scored point. With no step, in the variables' own units, it finds one.</summary>
    public void BeginAt(ReadOnlySpan<double> point, double value, int population, double? step)
    {
        Begin(point, population, step is null ? FirstProbe : 1);
        Run.IsProbing = step is null;
        Run.Best = value;
        for (int j = 0; j < Variables; j++)
        {
            // Vast bounds say nothing of a variable's scale, so the first probe is no larger than the variable itself, or 1.
            _vectors[j, Scale] = step is null
                ? Math.Min(Region.Width[j], Math.Max(1, Math.Abs(point[j])) / FirstProbe)
                : Math.Min(step.Value, Region.Width[j] / 3);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Propose(Population batch)
    {
        int count = Run.Population;
        batch.Count = count;
        _normals.Count = count;
        _steps.Count = count;
        DrawNormals();
        _covariance.Shape(_normals, _steps);
        Span<double> penalties = _keys.AsSpan(0, count);
        penalties.Clear();
        for (int j = 0; j < Variables; j++)
        {
            Span<double> x = batch.Column(j), y = _steps.Column(j);
            double mean = _vectors[j, Mean], step = Run.Sigma * _vectors[j, Scale];
            for (int i = 0; i < x.Length; i++)
            {
                double free = mean + step * y[i];
                x[i] = Region.Clip(j, free);
                if (x[i] != free && step > 0)
                {
                    double excess = (free - x[i]) / step;
                    penalties[i] += excess * excess / _covariance.Variance(j) * count / Variables;
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Learn(Population batch)
    {
        int count = batch.Count;
        Ranking.Sort(batch.Fitness, _ranked);
        if (Run.IsProbing)
        {
            Probe(batch);
            return;
        }

        Run.Generation++;
        bool isOver = IsStalled(_ranked[0].Value, _ranked[count / 2].Value);
        for (int rank = 0; rank < count; rank++)
        {
            _keys[_ranked[rank].Index] += rank;
        }

        Ranking.Sort(_keys.AsSpan(0, count), _ranked);
        Weigh(count);
        Adapt(count);
        KeepIntegersMoving();

        // Beyond these, the steps are lost in rounding or the function falls for ever.
        double deviation = Run.Sigma * Math.Sqrt(_covariance.LargestVariance);
        IsRunning = !isOver && deviation is > 1e-30 and < 1e100;
    }

    /// <summary>By Box and Muller.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void DrawNormals()
    {
        int count = _normals.Count;
        Span<double> numbers = _uniform.AsSpan(0, (count * Variables + 1) / 2 * 2);
        Owner.Draw(numbers);
        for (int k = 0; k < numbers.Length; k += 2)
        {
            double radius = Math.Sqrt(-2 * Math.Log(numbers[k] + Distributions.HalfStep));
            (double sine, double cosine) = Math.SinCos(Math.Tau * numbers[k + 1]);
            numbers[k] = radius * cosine;
            numbers[k + 1] = radius * sine;
        }

        for (int j = 0; j < Variables; j++)
        {
            numbers.Slice(j * count, count).CopyTo(_normals.Column(j));
        }
    }

    private void Probe(Population batch)
    {
        ref State run = ref Run;
        bool succeeds = _ranked[batch.Count / 5].Value <= run.Best;
        if (_ranked[0].Value < run.Best)
        {
            run.Best = _ranked[0].Value;
            batch.GetCandidate(_ranked[0].Index, _vectors.Column(Mean));
        }

        run.HasGrown |= succeeds;
        run.Sigma *= succeeds ? ProbeGrowth : 1 / (run.HasGrown ? ProbeGrowth : ProbeShrinkage);
        run.IsProbing = (succeeds || !run.HasGrown) && run.Sigma is > LeastProbe and < MostProbe;
    }

    /// <summary>Whether the values have settled, or have long set no record. The wait is that of Hansen's own code.</summary>
    private bool IsStalled(double best, double median)
    {
        ref State run = ref Run;
        run.LastRecord = best < run.Best || median < run.BestMedian ? run.Generation : run.LastRecord;
        run.Best = Math.Min(run.Best, best);
        run.BestMedian = Math.Min(run.BestMedian, median);
        run.Settled = HasSettled(best, median) ? run.Settled + 1 : 0;
        return run.Settled >= SettledGenerations
            || run.Generation - run.LastRecord > 100 + 100 * Variables * Math.Sqrt(Variables) / run.Population;
    }

    /// <summary>Gives each sample its weight in the mean, and in the covariance.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Weigh(int count)
    {
        if (_weighted != count)
        {
            SetRankWeights(count);
        }

        Span<double> squares = _keys.AsSpan(0, count);
        squares.Clear();
        for (int j = 0; j < Variables; j++)
        {
            Span<double> z = _normals.Column(j);
            for (int i = 0; i < squares.Length; i++)
            {
                squares[i] += z[i] * z[i];
            }
        }

        for (int rank = 0; rank < count; rank++)
        {
            int i = _ranked[rank].Index;
            double weight = _rankWeights[rank];
            _meanWeights[i] = Math.Max(weight, 0);
            _shapeWeights[i] = _rates.RankMany * (weight < 0 ? weight * Variables / (squares[i] + 1e-300) : weight);
        }
    }

    /// <summary>(1) and (2). The negative weights are as large as keeps C positive definite and of the same size.</summary>
    private void SetRankWeights(int count)
    {
        double good = 0, goodSquares = 0, bad = 0, badSquares = 0;
        for (int rank = 0; rank < count; rank++)
        {
            double weight = Math.Log((count + 1) / 2.0 / (rank + 1));
            _rankWeights[rank] = weight;
            good += Math.Max(weight, 0);
            bad -= Math.Min(weight, 0);
            goodSquares += weight > 0 ? weight * weight : 0;
            badSquares += weight < 0 ? weight * weight : 0;
        }

        _rates = new CmaRates(Variables, good * good / goodSquares, _covariance.IsDiagonal ? (Variables + 2) / 3.0 : 1);
        double negative = Math.Min(
            Math.Min(1 + _rates.RankOne / _rates.RankMany, 1 + 2 * bad * bad / badSquares / (_rates.Parents + 2)),
            (1 - _rates.RankOne - _rates.RankMany) / (Variables * _rates.RankMany));
        for (int rank = 0; rank < count; rank++)
        {
            _rankWeights[rank] *= _rankWeights[rank] > 0 ? 1 / good : negative / bad;
        }

        _weightSum = 1 - negative;
        _weighted = count;
    }

    /// <summary>(4) to (8).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Adapt(int count)
    {
        Span<double> mean = _vectors.Column(Mean), scale = _vectors.Column(Scale), weights = _meanWeights.AsSpan(0, count);
        Span<double> stepPath = _vectors.Column(StepPath), path = _vectors.Column(CovariancePath);
        for (int j = 0; j < Variables; j++)
        {
            stepPath[j] = _rates.NextStepPath(stepPath[j], Matrix.Dot(weights, _normals.Column(j)));
        }

        double length = Math.Sqrt(Matrix.Dot(stepPath, stepPath)) / _rates.NormalLength;
        bool isSteady = _rates.IsSteady(length, Run.Generation);
        for (int j = 0; j < Variables; j++)
        {
            double shift = Matrix.Dot(weights, _steps.Column(j));
            mean[j] += Run.Sigma * scale[j] * shift;
            path[j] = _rates.NextCovariancePath(path[j], shift, isSteady);
        }

        _covariance.Update(_rates.Kept(isSteady, _weightSum), _rates.RankOne, path, _shapeWeights.AsSpan(0, count), _steps);
        Run.Sigma *= _rates.Growth(length);

        // C changes slowly in many variables, and its root costs D³.
        int gap = Math.Max(1, (int)(0.5 / (Variables * (_rates.RankOne + _rates.RankMany))));
        if (Run.Generation % gap == 0)
        {
            _covariance.Factorise();
        }
    }

    private void KeepIntegersMoving()
    {
        double least = Math.Min(0.2, _rates.Parents / Variables);
        for (int j = 0; j < Variables; j++)
        {
            if (Region.IsInteger[j])
            {
                double deviation = least / (Run.Sigma * _vectors[j, Scale]);
                _covariance.Widen(j, deviation * deviation);
            }
        }
    }

    private struct State
    {
        public double Sigma, Best, BestMedian;
        public int Population, Generation, LastRecord;

        /// <summary>For how many generations in a row its values have been settled.</summary>
        public int Settled;

        public bool IsProbing, HasGrown;
    }
}
