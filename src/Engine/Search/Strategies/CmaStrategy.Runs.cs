// How the runs of CmaStrategy.cs begin and end, and what each decides for itself in a generation.
//
// A run from a scored point can first probe for its σ. It moves to its best sample, while σ grows from almost nothing for as long
// as a fifth of the samples succeed. If they do not at first, σ shrinks until they do.
//
// A run is over when its values have settled, or have long set no record, or σ is out of range. It goes on all the same, until
// its owner begins another in its place.

using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

internal sealed partial class CmaStrategy
{
    // Faster growth would reach a basin's rim before the mean had moved away from it.
    private const double FirstProbe = 1e-6, LeastProbe = 1e-12, MostProbe = 0.1, ProbeGrowth = 2, ProbeShrinkage = 100;

    // Beyond these, the steps are lost in rounding or the function falls for ever.
    private const double LeastSigma = 1e-30, MostSigma = 1e100;

    private const int SettledGenerations = 10;

    private readonly Fields<Run> _runs;
    private readonly Fields<Factor> _factors;
    private readonly Fields<Report> _reports;
    private readonly Fields<Order> _orders;
    private readonly Fields<Origin> _origin;
    private readonly Pass _judge, _beginRuns, _beginEntries;
    private readonly Pass? _beginMatrices;
    private bool _hasOrders, _hasOrigin, _hasBegun;

    /// <summary>
    /// What lasts of each run: σ, k, (1 − c_σ)^2k, the least of its best and median values, the generation that last lowered
    /// either, for how many in a row its values have been settled, and how far its probing has got.
    /// </summary>
    private enum Run { Sigma, Generation, Decay, Best, BestMedian, LastRecord, Settled, IsProbing, HasGrown }

    /// <summary>What a run tells its entries: the factors on ⟨y⟩ in (7) and on C in (8), and 1 / √v of (10).</summary>
    private enum Factor { PathGain, Kept, Shrink, HasProbed }

    /// <summary>
    /// What a run tells the host: its least value in the last generation and in all, and k, or −1 if it is over.
    /// </summary>
    private enum Report { Least, Best, Age }

    /// <summary>What the host tells a run: its σ, or 0 if it is to go on, where from, and the value there, if known.</summary>
    private enum Order { Sigma, Outset, Value }

    private enum Outset { Anywhere, Origin, ScaledOrigin, ProbedOrigin }

    /// <summary>The point from which runs begin in this generation, and the scales of one that knows its value.</summary>
    private enum Origin { Point, Scale }

    /// <summary>Whether a run that began when they were last arranged is still going.</summary>
    public bool HasFirstRuns => _reports[Report.Age].Span[..Runs].Contains(_generation);

    public bool IsOver(int run) => _reports[Report.Age, run] < 0;

    /// <summary>The least value that a run has had, or begun from.</summary>
    public double BestOf(int run) => _reports[Report.Best, run];

    /// <summary>Sets how many runs there are, and λ. Each must then be begun.</summary>
    public void Arrange(int runs, int samplesEach)
    {
        if (samplesEach != SamplesEach)
        {
            _rates = new(_size, samplesEach, speed: _covariances is null ? (_size + 2) / 3.0 : 1);
        }

        _segments = new(runs, samplesEach, samplesEach);
        (_generation, _assignedIn) = (0, null);
        _runs.Numbers.Count = _reports.Numbers.Count = runs;
        _vectors.Numbers.Count = Entries;
        _covariances?.Entries.Count = _covariances.Roots.Count = Entries;
    }

    /// <summary>Orders a run from a random point, whose first step is a share of the region's width.</summary>
    public void Begin(int run, double sigma) => Give(run, sigma, Outset.Anywhere, double.PositiveInfinity);

    /// <summary>The same from a point, which must be the same for all that are ordered together.</summary>
    public void Begin(int run, double sigma, ReadOnlySpan<double> point)
    {
        Give(run, sigma, Outset.Origin, double.PositiveInfinity);
        point.CopyTo(_origin[Origin.Point].Span);
        _hasOrigin = true;
    }

    /// <summary>Orders a run in the basin of a scored point. With no step, in the variables' own units, it finds one.</summary>
    public void BeginAt(int run, ReadOnlySpan<double> point, double value, double? step)
    {
        Begin(run, 1, point);
        Give(run, step is null ? FirstProbe : 1, step is null ? Outset.ProbedOrigin : Outset.ScaledOrigin, value);
        for (int j = 0; j < _size; j++)
        {
            // Vast bounds say nothing of a variable's scale, so the first probe is no larger than the variable itself, or 1.
            _origin[Origin.Scale, j] = step is null
                ? Math.Min(_region.Width[j], Math.Max(1, Math.Abs(point[j])) / FirstProbe)
                : Math.Min(step.Value, _region.Width[j] / 3);
        }
    }

    /// <summary>A step for <see cref="BeginAmongSamples"/>. Few strategies need one, so it is not recorded for all.</summary>
    public Pass NewWeighing() => _owner.Bookkeeping(
        step => step[_samples[Sample.MeanWeight]] = Greater(WeightOf(step, step[_byValue.Places]), 0), name: "WeighMean");

    /// <summary>Orders a lone run from the mean, with the weights of (1), of what its batch holds now.</summary>
    public void BeginAmongSamples(double sigma, Pass weighing)
    {
        Give(0, sigma, Outset.Origin, double.PositiveInfinity);
        _owner.Workspace.Rank(Column.FitnessOf(Samples), _segments, _byValue);
        weighing.Run(SamplesEach);
        _owner.Workspace.Sum(SumOf(Sample.MeanWeight, Samples, _origin[Origin.Point]));
    }

    /// <summary>Begins the runs that have been ordered.</summary>
    public void Obey()
    {
        if (!_hasOrders)
        {
            return;
        }

        if (_hasOrigin)
        {
            _owner.Workspace.Send(_origin.Numbers);
        }

        _owner.Workspace.Send(_orders.Numbers);
        _beginRuns.Run(Runs);
        _beginEntries.Run(Entries);
        _beginMatrices?.Run(Entries);
        _owner.Host.Finish();
        _orders[Order.Sigma].Span.Clear();
        (_hasOrders, _hasOrigin, _hasBegun) = (false, false, true);
    }

    /// <summary>Moves a lone run to a point, with all that it has learnt.</summary>
    public void MoveTo(ReadOnlySpan<double> point)
    {
        _owner.Workspace.Fetch(_vectors.Numbers);
        point.CopyTo(_vectors[Vector.Mean].Span);
        _owner.Workspace.Send(_vectors.Numbers);
    }

    /// <summary>Waits to hear which runs are over, and returns the least value of the last batch.</summary>
    public double Hear()
    {
        _owner.Workspace.Fetch(_reports.Numbers);
        double least = double.PositiveInfinity;
        foreach (double value in _reports[Report.Least].Span[..Runs])
        {
            least = Math.Min(least, value);
        }

        return least;
    }

    private void Give(int run, double sigma, Outset outset, double value)
    {
        _orders[Order.Sigma, run] = sigma;
        _orders[Order.Outset, run] = (int)outset;
        _orders[Order.Value, run] = value;
        _hasOrders = true;
    }

    private void BeginRun(Step step)
    {
        Term sigma = step[_orders[Order.Sigma]];
        foreach (Run field in Enum.GetValues<Run>())
        {
            Term first = field switch
            {
                Run.Sigma => sigma,
                Run.Decay => 1,
                Run.Best => step[_orders[Order.Value]],
                Run.BestMedian => double.PositiveInfinity,
                Run.IsProbing => Flag(step[_orders[Order.Outset]] == (int)Outset.ProbedOrigin),
                _ => 0,
            };
            step[_runs[field]] = Select(sigma > 0, first, step[_runs[field]]);
        }
    }

    private void BeginEntry(Step step)
    {
        Term outset = step.AtShared(_orders[Order.Outset], RunOfEntry(step)), width = OfVariable(step, _region[Axis.Width]);
        Term anywhere = MulAdd(step.Uniform(), width, OfVariable(step, _region[Axis.From]));
        foreach (Vector vector in Enum.GetValues<Vector>())
        {
            Term first = vector switch
            {
                Vector.Mean => Select(outset == (int)Outset.Anywhere, anywhere, OfVariable(step, _origin[Origin.Point])),
                Vector.Scale => Select(outset > (int)Outset.Origin, OfVariable(step, _origin[Origin.Scale]), width),
                Vector.Variance => 1,
                _ => 0,
            };
            step[_vectors[vector]] = Select(IsOrdered(step), first, step[_vectors[vector]]);
        }
    }

    private void BeginMatrix(Step step) => step[_covariances!.Entries] = Select(IsOrdered(step), 0, step[_covariances.Entries]);

    private Condition IsOrdered(Step step) => step.AtShared(_orders[Order.Sigma], RunOfEntry(step)) > 0;

    /// <summary>(6), (9) and v of (10), or a round of probing, and whether the run is over.</summary>
    private void Judge(Step step)
    {
        Term Of(Run field) => step[_runs[field]];
        Term Summed(Entry sums) => Lookup(step, _entries[sums], Segments.PitchOf(1), 0);
        Condition isProbing = Of(Run.IsProbing) == 1;
        void Set(Run field, Term value) => step[_runs[field]] = Select(isProbing, Of(field), value);

        double n = _size;
        Term decay = Of(Run.Decay) * step.Number(() => (1 - _rates.Step) * (1 - _rates.Step));
        Term length = Sqrt(Summed(Entry.PathSquares)) / (Math.Sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)));
        Condition isSteady = length < (1.4 + 2 / (n + 1)) * Sqrt(1 - decay);
        Term kept = step.Number(() => _rates.Kept), lost = step.Number(() => _rates.RankOne * _rates.Path * (2 - _rates.Path));
        Term stretch = Select(step.Number(() => IsRescaling ? 1 : 0) == 1, Sqrt(Sqrt(Summed(Entry.VarianceSquares) / n)), 1);
        step[_factors[Factor.PathGain]] = Select(isSteady & !isProbing, step.Number(() => _rates.Gain(_rates.Path)), 0);
        step[_factors[Factor.Kept]] = Select(isProbing, 1, Select(isSteady, kept, kept + lost));
        step[_factors[Factor.Shrink]] = Select(isProbing, 1, 1 / stretch);
        step[_factors[Factor.HasProbed]] = Of(Run.IsProbing);

        Term growth = Exp(Lesser(step.Number(() => _rates.Step / _rates.Damping) * (length - 1), 1));
        Term sigma = Clamp(Of(Run.Sigma) * growth * stretch, 1 / MostSigma, MostSigma);
        step[_runs[Run.Sigma]] = Select(isProbing, Probe(step), sigma);

        // The wait for a record is that of Hansen's own code.
        Term best = ValueAt(step, () => 0), median = ValueAt(step, () => SamplesEach / 2), generation = Of(Run.Generation) + 1;
        Term lastRecord = Select(best < Of(Run.Best) | median < Of(Run.BestMedian), generation, Of(Run.LastRecord));
        Term settled = Select(Settling.HasSettled(step, best, median), Of(Run.Settled) + 1, 0);
        Condition isGoing = settled < SettledGenerations & sigma > LeastSigma & sigma < MostSigma
            & generation - lastRecord <= step.Number(() => 100 + 100 * n * Math.Sqrt(n) / SamplesEach);
        Set(Run.Generation, generation);
        Set(Run.Decay, Select(decay > Tiny, decay, 0));
        Set(Run.BestMedian, Lesser(median, Of(Run.BestMedian)));
        Set(Run.LastRecord, lastRecord);
        Set(Run.Settled, settled);
        step[_runs[Run.Best]] = Lesser(best, Of(Run.Best));
        step[_reports[Report.Least]] = best;
        step[_reports[Report.Best]] = Lesser(best, Of(Run.Best));
        step[_reports[Report.Age]] = Select(isProbing, 0, Select(isGoing, generation, -1));
    }

    /// <summary>Returns the next σ of a run that is probing.</summary>
    private Term Probe(Step step)
    {
        Term Of(Run field) => step[_runs[field]];
        Condition succeeds = ValueAt(step, () => SamplesEach / 5) <= Of(Run.Best), hasGrown = Of(Run.HasGrown) == 1;
        Term sigma = Of(Run.Sigma) * Select(succeeds, ProbeGrowth, Select(hasGrown, 1 / ProbeGrowth, 1 / ProbeShrinkage));
        Condition goesOn = (succeeds | !hasGrown) & sigma > LeastProbe & sigma < MostProbe;
        step[_runs[Run.IsProbing]] = Select(goesOn, Of(Run.IsProbing), 0);
        step[_runs[Run.HasGrown]] = Select(succeeds, 1, Of(Run.HasGrown));
        return sigma;
    }

    /// <summary>In a step on runs, the value of the sample of some rank.</summary>
    private Term ValueAt(Step step, Func<double> rank) =>
        step.FitnessAt(Samples, Lookup(step, _byValue.Order, step.Number(() => SamplesEach), step.Number(rank)));

    /// <summary>In a step on runs, a number in this one's stretch of a column.</summary>
    private Term Lookup(Step step, Column column, Term pitch, Term offset) =>
        step.At(column, _isWide ? MulAdd(step.Individual, pitch, offset) : offset);
}
