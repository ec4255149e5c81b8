// N. Hansen and A. Ostermeier, "Completely derandomized self-adaptation in evolution strategies", Evolutionary Computation 9
// (2001) 159–195, doi:10.1162/106365601750190398, in the active form of N. Hansen, "The CMA Evolution Strategy: A Tutorial"
// (2016), doi:10.48550/arXiv.1604.00772. The notation is in Optimizers/README.md.
//
// A run has λ samples, a mean m, a step size σ, a scale s for each variable, a covariance C, at first I, and two paths p_σ and
// p_c, at first 0. k counts its generations, and ⟨·⟩ is the sum with the positive weights of (1).
//
//   (1) Rank r = 1, …, λ has a weight w in proportion to ln((λ + 1) / 2r). The positive ones add up to 1, and μ = 1 / Σ w² of
//       them. The negative ones, of which μ⁻ is the same measure, add up to −α,
//       where α = min(1 + c_1 / c_μ, 1 + 2μ⁻ / (μ + 2), (1 − c_1 − c_μ) / (D c_μ))
//   (2) c_σ = (μ + 2) / (D + μ + 5),  d_σ = 1 + 2 max(0, √((μ − 1) / (D + 1)) − 1) + c_σ,  c_c = (4 + μ/D) / (D + 4 + 2μ/D),
//       c_1 = 2 / ((D + 1.3)² + μ),  c_μ = min(1 − c_1, 2 (μ − 2 + 1/μ) / ((D + 2)² + μ))
//   (3) y_i = A z_i,  where A Aᵀ = C and z_i is standard normal. x_i is the point of the box nearest to m + σ s y_i
//   (4) The samples are ranked by value, and again by that rank plus (λ / D) Σ_j e_j² / (σ² s_j² C_jj),
//       where e is how far a sample lay outside the box
//   (5) p_σ ← (1 − c_σ) p_σ + √(c_σ (2 − c_σ) μ) ⟨z⟩
//   (6) L = |p_σ| / χ,  where χ = √D (1 − 1/4D + 1/21D²) is about the mean length of z.
//       H = 1 if L / √(1 − (1 − c_σ)^2k) < 1.4 + 2 / (D + 1), and otherwise 0
//   (7) m ← m + σ s ⟨y⟩,  p_c ← (1 − c_c) p_c + H √(c_c (2 − c_c) μ) ⟨y⟩
//   (8) C ← (1 − c_1 − (1 − α) c_μ + (1 − H) c_1 c_c (2 − c_c)) C + c_1 p_c p_cᵀ + c_μ Σ w y yᵀ,
//       where a negative w is first multiplied by D / |z|²
//   (9) σ ← σ exp(min(1, (c_σ / d_σ) (L − 1)))
//   (10) Every G = max(1, ⌊1 / (2D (c_1 + c_μ))⌋) generations, with v the root mean square of the diagonal of the old C:
//        C ← C / v,  p_c ← p_c / √v,  σ ← σ √v,  and A is found anew
//
// Departures:
// - (4) is ours. With it a bound is reached exactly, and only the order of the values matters. It also shrinks steps that are
//   as wide as the box. In a box mirrored in its faces nothing would, and where such steps see only noise a run would stall.
// - A is the Cholesky factor of C, which is cheaper than its symmetric root, so (5) has ⟨z⟩ for C^(−1/2) ⟨y⟩.
// - One generation can multiply σ by at most exp(1). The scaling of (10) changes no sample, and keeps C and σ in range.
// - The deviation of an integer is kept at min(0.2, μ / D) or more, so that its neighbours are still tried.
// - C may be diagonal, and then learns (D + 2) / 3 times as fast: R. Ros and N. Hansen, "A simple modification in CMA-ES
//   achieving linear time and space complexity", Parallel Problem Solving from Nature X (2008) 296–305.
//
// Several runs of one λ can go side by side, each a segment of the batch. So a step is on samples, on runs, or on entries, which
// are the variables of all the runs end to end down a column. CmaStrategy.Runs.cs has how a run begins and ends.
//
// Symbols: x Samples, z _normals, y _steps, C the variances and _covariances, the rest the names of _vectors and _runs.

using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>The evolution strategy with covariance matrix adaptation, which <c>cmaes</c> and the portfolio both run.</summary>
internal sealed partial class CmaStrategy
{
    // Nothing beside 1, and yet single precision holds it.
    private const double Tiny = 1e-30;

    private readonly Optimizer _owner;
    private readonly Region _region;
    private readonly int _size, _pitch;
    private readonly bool _isWide;
    private readonly Population _normals, _steps;
    private readonly Population? _products;
    private readonly Covariances? _covariances;
    private readonly Fields<Vector> _vectors;
    private readonly Fields<Entry> _entries;
    private readonly Fields<Sample> _samples;
    private readonly Ranks _byValue, _byKey;
    private readonly Column _partials;
    private readonly Pass _prepare, _draw, _place, _measure, _demote, _weigh, _advance, _move;
    private readonly Pass? _assign, _blend;
    private Segments _segments;
    private CmaRates _rates;
    private int _generation;

    // The workspace in which each sample knows its run. That holds until the runs are arranged anew.
    private Workspace? _assignedIn;

    /// <param name="owner">Gives it memory and random numbers.</param>
    /// <param name="region">Where it searches.</param>
    /// <param name="samples">Its batch, with room for the samples of all its runs.</param>
    /// <param name="mostRuns">How many may go side by side.</param>
    /// <param name="isDiagonal">Whether C is.</param>
    public CmaStrategy(Optimizer owner, Region region, Population samples, int mostRuns, bool isDiagonal)
    {
        (_owner, _region, Samples) = (owner, region, samples);
        _size = samples.Variables;
        _pitch = Segments.PitchOf(_size);
        _isWide = mostRuns > 1;
        int capacity = samples.Capacity;
        long entries = (long)mostRuns * _pitch;
        _runs = owner.NewFields<Run>(mostRuns, Keeping.State);
        _reports = owner.NewFields<Report>(mostRuns, Keeping.State);
        _vectors = owner.NewFields<Vector>(entries, Keeping.State);
        _orders = owner.NewFields<Order>(mostRuns, Keeping.Scratch);
        _origin = owner.NewFields<Origin>(_pitch, Keeping.Scratch);
        _factors = owner.NewFields<Factor>(mostRuns, Keeping.Scratch);
        _entries = owner.NewFields<Entry>(entries, Keeping.Scratch);
        _samples = owner.NewFields<Sample>(capacity, Keeping.Scratch);
        _normals = owner.NewPart(capacity, _size, Keeping.Scratch);
        _steps = owner.NewPart(capacity, _size, Keeping.Scratch);
        _partials = new(owner.NewPart(
            WeightedSum.Room(capacity, mostRuns, isDiagonal ? _size : (long)_size * _size), 0, Keeping.Scratch));
        _byValue = owner.NewRanks(capacity);
        _byKey = _byValue with { Order = _samples[Sample.Order], Places = _samples[Sample.Rank] };
        if (!isDiagonal)
        {
            Population Matrices(Keeping keeping) => owner.NewPart(entries, _size, keeping);
            _covariances = new(_entries[Entry.Deviation], Matrices(Keeping.State), Matrices(Keeping.State), _normals, _steps);
            _products = Matrices(Keeping.Scratch);
            _blend = owner.Bookkeeping(Blend, isPerCoordinate: true);
            _beginMatrices = owner.Bookkeeping(BeginMatrix, isPerCoordinate: true);
        }

        _prepare = owner.Bookkeeping(Prepare);
        _assign = _isWide ? owner.Bookkeeping(Assign) : null;
        _draw = new Pass(owner, Draw, nameof(Draw), variables: (_size + 1) / 2);
        _place = owner.Bookkeeping(Place, isPerCoordinate: true);
        _measure = owner.Bookkeeping(Measure);
        _demote = owner.Bookkeeping(
            step => step[_samples[Sample.Key]] = step[_byValue.Places] + step[_samples[Sample.Penalty]], name: "Demote");
        _weigh = owner.Bookkeeping(Weigh);
        _advance = owner.Bookkeeping(AdvanceStepPath);
        _judge = owner.Bookkeeping(Judge);
        _move = owner.Bookkeeping(Move);
        _beginRuns = owner.Bookkeeping(BeginRun);
        _beginEntries = owner.PerIndividual(BeginEntry);
    }

    /// <summary>What lasts of each entry: m, s, p_σ, p_c and the diagonal of C.</summary>
    private enum Vector { Mean, Scale, StepPath, Path, Variance }

    /// <summary>
    /// A generation's numbers for each entry: √C_jj, σ s, the reciprocal of their product, ⟨z⟩, ⟨y⟩ and Σ w y². The last two have
    /// one number for each run, a pack apart: |p_σ|², and the sum of the squares of the variances.
    /// </summary>
    private enum Entry { Deviation, Reach, Strictness, MeanNormal, MeanStep, Squares, PathSquares, VarianceSquares }

    /// <summary>A sample's run, |z|², the penalty, key and ranking of (4), and the weights in the mean and in C.</summary>
    private enum Sample { Run, Squares, Penalty, Key, Order, Rank, MeanWeight, ShapeWeight }

    public Population Samples { get; }

    /// <summary>How many runs are side by side.</summary>
    public int Runs => _segments.Count;

    /// <summary>λ.</summary>
    public int SamplesEach => _segments.Length;

    /// <summary>Beside the largest, which are about 1.</summary>
    private double LeastVariance => _owner.Workspace.Precision == Precision.Single ? Tiny : 1e-200;

    private int Entries => Runs * _pitch;

    /// <summary>Whether the generation that has been counted last is one of (10).</summary>
    private bool IsRescaling => _generation % _rates.Gap == 0;

    /// <summary>(3).</summary>
    public Population Propose()
    {
        int count = _segments.End;
        _prepare.Run(Entries);
        if (_covariances is not null && (IsRescaling || _hasBegun))
        {
            _owner.Workspace.Factorise(_covariances, Runs);
        }

        _hasBegun = false;
        if (_assignedIn != _owner.Workspace)
        {
            _assign?.Run(count);
            _assignedIn = _owner.Workspace;
        }

        _draw.Run(count);
        if (_covariances is not null)
        {
            _owner.Workspace.Correlate(_covariances, _segments);
        }

        _place.Run(count);
        _measure.Run(count);
        Samples.Count = count;
        return Samples;
    }

    /// <summary>(4) to (10), once the samples have been scored.</summary>
    public void Learn()
    {
        Workspace workspace = _owner.Workspace;
        _generation++;
        workspace.Rank(Column.FitnessOf(Samples), _segments, _byValue);
        _demote.Run(Samples.Count);
        workspace.Rank(_samples[Sample.Key], _segments, _byKey);
        _weigh.Run(Samples.Count);
        workspace.Sum(SumOf(Sample.MeanWeight, _normals, _entries[Entry.MeanNormal]));
        workspace.Sum(SumOf(Sample.MeanWeight, _steps, _entries[Entry.MeanStep]));
        workspace.Sum(SumOf(Sample.ShapeWeight, _steps, _entries[Entry.Squares]) with { IsSquared = true, Products = _products });
        _advance.Run(Entries);
        SumSquares(Vector.StepPath, Entry.PathSquares);
        if (IsRescaling)
        {
            SumSquares(Vector.Variance, Entry.VarianceSquares);
        }

        _judge.Run(Runs);
        _move.Run(Entries);
        _blend?.Run(Entries);
    }

    private WeightedSum SumOf(Sample weights, Population values, Column sums) =>
        new(_samples[weights], new(values), _size, _segments, sums, _partials);

    private void SumSquares(Vector vector, Entry sums) =>
        _owner.Workspace.Sum(new(_vectors[vector], _vectors[vector], 1, new(Runs, _size, _pitch), _entries[sums], _partials));

    /// <summary>In a step on entries, the run. With a lone run it is a constant, and so are the numbers read by it.</summary>
    private Term RunOfEntry(Step step) => _isWide ? Floor((step.Individual + 0.5) * (1.0 / _pitch)) : 0;

    private Term RunOfSample(Step step) => _isWide ? step[_samples[Sample.Run]] : 0;

    /// <summary>It counts in whole blocks, so that single precision has digits to spare.</summary>
    private void Assign(Step step)
    {
        Term block = Floor(step.Individual / Covariances.Multiple) + 0.5;
        step[_samples[Sample.Run]] = Floor(block * step.Number(() => Runs == 1 ? 0 : (double)Covariances.Multiple / SamplesEach));
    }

    /// <summary>In a step on entries, this one's number in a column that has one for each variable.</summary>
    private Term OfVariable(Step step, Column column) =>
        _isWide ? step.At(column, step.Individual - RunOfEntry(step) * _pitch) : step[column];

    private void Prepare(Step step)
    {
        Term Of(Run field) => step.AtShared(_runs[field], RunOfEntry(step));
        Term reach = Of(Run.Sigma) * step[_vectors[Vector.Scale]], variance = step[_vectors[Vector.Variance]];
        if (_region.HasIntegers)
        {
            Term least = step.Number(() => Math.Min(0.2, _rates.Parents / _size)) / reach;
            Condition isKeptMoving = OfVariable(step, _region[Axis.IsInteger]) == 1 & Of(Run.Generation) > 0;
            variance = Select(isKeptMoving, Greater(least * least, variance), variance);
            step[_vectors[Vector.Variance]] = variance;
        }

        Term deviation = Sqrt(variance);
        step[_entries[Entry.Deviation]] = deviation;
        step[_entries[Entry.Reach]] = reach;
        step[_entries[Entry.Strictness]] = Select(reach > 0, 1 / (reach * deviation), 0);
    }

    /// <summary>z, a pair of variables at a time. An odd one out has its partner in the fitness.</summary>
    private void Draw(Step step)
    {
        (Term first, Term second) = Distributions.NormalPair(step);
        step[_normals] = first;
        step.SetFrom(new(_normals, (_size + 1) / 2), second);
    }

    /// <summary>x of (3).</summary>
    private void Place(Step step)
    {
        Term entry = RunOfSample(step) * _pitch + step.Variable, y = step[_steps];
        if (_covariances is null)
        {
            y = step.AtShared(_entries[Entry.Deviation], entry) * step[_normals];
            step[_steps] = y;
        }

        step[Samples] = _region.Clip(step, Unclipped(step, entry, y));
    }

    private Term Unclipped(Step step, Term entry, Term y) =>
        MulAdd(step.AtShared(_entries[Entry.Reach], entry), y, step.AtShared(_vectors[Vector.Mean], entry));

    /// <summary>|z|², and the penalty of (4), while the samples are in the cache.</summary>
    private void Measure(Step step)
    {
        var variables = new Loop(_size);
        Term entry = RunOfSample(step) * _pitch + step.VariableIn(variables), z = step.In(variables, _normals);
        Term outside = Unclipped(step, entry, step.In(variables, _steps)) - step.In(variables, Samples);
        Term excess = outside * step.AtShared(_entries[Entry.Strictness], entry);
        Term[] sums = variables.Fold([0, 0], sum => [MulAdd(z, z, sum[0]), MulAdd(excess, excess, sum[1])]);
        step[_samples[Sample.Squares]] = sums[0];

        // Steps that have underflowed give NaN, which cannot be ranked.
        step[_samples[Sample.Penalty]] = Greater(sums[1] * step.Number(() => (double)SamplesEach / _size), 0);
    }

    /// <summary>(1). A run that is probing moves to its best sample, if that is a gain, and learns no shape.</summary>
    private void Weigh(Step step)
    {
        Term Of(Run field) => step.AtShared(_runs[field], RunOfSample(step));
        Term weight = WeightOf(step, step[_byKey.Places]);
        Term shaping = Select(weight < 0, weight * _size / (step[_samples[Sample.Squares]] + Tiny), weight);
        Condition isProbing = Of(Run.IsProbing) == 1, isGain = step[_byValue.Places] == 0 & step.Fitness(Samples) < Of(Run.Best);
        step[_samples[Sample.MeanWeight]] = Select(isProbing, Flag(isGain), Greater(weight, 0));
        step[_samples[Sample.ShapeWeight]] = Select(isProbing, 0, step.Number(() => _rates.RankMany) * shaping);
    }

    private Term WeightOf(Step step, Term rank)
    {
        Term logarithm = Log(step.Number(() => (SamplesEach + 1) / 2.0) / (rank + 1));
        return logarithm * Select(logarithm > 0, step.Number(() => _rates.GoodScale), step.Number(() => _rates.BadScale));
    }

    /// <summary>(5).</summary>
    private void AdvanceStepPath(Step step)
    {
        Term added = step.Number(() => _rates.Gain(_rates.Step)) * step[_entries[Entry.MeanNormal]];
        Term path = MulAdd(step.Number(() => 1 - _rates.Step), step[_vectors[Vector.StepPath]], added);
        step[_vectors[Vector.StepPath]] = Select(step.AtShared(_runs[Run.IsProbing], RunOfEntry(step)) == 1, 0, path);
    }

    /// <summary>(7), and the diagonal of (8).</summary>
    private void Move(Step step)
    {
        Term Of(Factor factor) => step.AtShared(_factors[factor], RunOfEntry(step));
        Term shift = step[_entries[Entry.MeanStep]];
        Term mean = MulAdd(step[_entries[Entry.Reach]], shift, step[_vectors[Vector.Mean]]);
        Term inside = Clamp(mean, OfVariable(step, _region[Axis.Lower]), OfVariable(step, _region[Axis.Upper]));
        step[_vectors[Vector.Mean]] = Select(Of(Factor.HasProbed) == 1, inside, mean);

        Term kept = step.Number(() => 1 - _rates.Path) * step[_vectors[Vector.Path]];
        Term path = MulAdd(Of(Factor.PathGain), shift, kept) * Of(Factor.Shrink);
        Term variance = NextCovariance(step, step[_vectors[Vector.Variance]], path * path, step[_entries[Entry.Squares]]);
        step[_vectors[Vector.Path]] = path;
        step[_vectors[Vector.Variance]] = Greater(variance, step.Number(() => LeastVariance));
    }

    /// <summary>The rest of (8). An entry is a row of C, and a variable is a column.</summary>
    private void Blend(Step step)
    {
        Column path = _vectors[Vector.Path];
        Term paths = step[path] * step.AtShared(path, RunOfEntry(step) * _pitch + step.Variable);
        step[_covariances!.Entries] = NextCovariance(step, step[_covariances.Entries], paths, step[_products!]);
    }

    /// <summary>(8) and (10) for one number of C, with a path that has been scaled already.</summary>
    private Term NextCovariance(Step step, Term old, Term paths, Term products)
    {
        Term Of(Factor factor) => step.AtShared(_factors[factor], RunOfEntry(step));
        Term scaled = MulAdd(Of(Factor.Kept), old, products) * (Of(Factor.Shrink) * Of(Factor.Shrink));
        return MulAdd(step.Number(() => _rates.RankOne), paths, scaled);
    }
}
