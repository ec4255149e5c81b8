// jSO, a successor of L-SHADE: J. Brest, M. S. Maučec and B. Bošković, "Single objective real-parameter optimization: algorithm
// jSO", IEEE Congress on Evolutionary Computation (2017) 1311–1318. Optimizers/Lshade.cs has the symbols, and (1) to (8).
// τ is the share of this run's evaluations that is spent. It differs from L-SHADE in these ways:
//
// - M_F starts at 0.3 and M_CR at 0.8, one slot holds 0.9 for both throughout, and (6) moves a slot only half way.
// - CR is at least 0.7 until τ = 1/4 and 0.6 until τ = 1/2. F is at most 0.7 until τ = 0.6.
// - The pull towards the leader in (3) is weighted by 0.7 until τ = 0.2, by 0.8 until τ = 0.4, and then by 1.2.
// - p falls from 1/4 to 1/8.
//
// The weight in (5) is the distance moved, so that only the order of the values matters: A. Viktorin and others, "Distance based
// parameter adaptation for success-history based differential evolution", Swarm and Evolutionary Computation 50 (2019) 100462.
// Ours are the sizes of the runs, and that a parent takes a random place in a full archive.

namespace CurveSwarm.Search;

/// <summary>Differential evolution for a <see cref="Portfolio"/>, in runs that are each longer than the last.</summary>
internal sealed class SuccessHistoryEvolution : Method
{
    private const int LeastPopulation = 4, Slots = 5;

    // The variables of a memory slot, and of a trial's rates.
    private const int Weight = 0, Crossover = 1, Rates = 2;

    private readonly Kept<State> _kept;
    private readonly Population _individuals, _archive, _memory, _rates;
    private readonly (double Value, int Index)[] _ranked;
    private readonly double[] _uniform;
    private readonly int _leastStart;

    public SuccessHistoryEvolution(Portfolio owner, int leastStart, int capacity)
        : base(owner, capacity)
    {
        _leastStart = leastStart;
        _kept = new Kept<State>(owner);
        _individuals = owner.NewPoints(capacity, Variables);
        _archive = owner.NewPoints(capacity, Variables);
        _memory = owner.NewPoints(Slots, Rates);
        _rates = owner.NewScratchPoints(capacity, Rates);
        _ranked = new (double, int)[capacity];
        _uniform = new double[capacity * (Variables + (int)Draw.Count)];
        _individuals.Count = 0;
        _archive.Count = 0;
    }

    /// <summary>The uniform numbers of one trial. One for each of its coordinates follows them.</summary>
    private enum Draw { Slot, Radius, Turn, Cauchy, Leader, Plus, Minus, Forced, Count }

    private ref State Run => ref _kept.Value;

    private double Progress => Run.Spent / Run.Budget;

    /// <summary>Begins a run. Its growth is shared evenly between the population and the generations.</summary>
    public void Begin(int run)
    {
        double growth = Math.Pow(3, run);
        double population = Math.Max(20, 6 * Variables) * Math.Sqrt(growth);
        Run = new State { Population = (int)Math.Clamp(population, _leastStart, Capacity) };
        Run.Budget = Math.Max(1000 * Variables * growth, 100.0 * Run.Population);
        _individuals.Count = 0;
        _archive.Count = 0;
        _memory.Column(Weight).Fill(0.3);
        _memory.Column(Crossover).Fill(0.8);
        _memory.SetCandidate(Slots - 1, [0.9, 0.9]);
        IsRunning = true;
    }

    public override void Propose(Population batch)
    {
        if (_individuals.Count == 0)
        {
            Scatter(batch);
            return;
        }

        int each = Variables + (int)Draw.Count;
        batch.Count = _individuals.Count;
        Owner.Draw(_uniform.AsSpan(0, batch.Count * each));
        Ranking.Sort(_individuals.Fitness, _ranked);
        for (int i = 0; i < batch.Count; i++)
        {
            ChooseRates(i, _uniform.AsSpan(i * each, each));
            Breed(i, _uniform.AsSpan(i * each, each), batch);
        }
    }

    public override void Learn(Population batch)
    {
        Run.Spent += batch.Count;
        if (_individuals.Count == 0)
        {
            _individuals.Count = batch.Count;
            for (int i = 0; i < batch.Count; i++)
            {
                Rows.Copy(batch, i, _individuals, i);
            }

            return;
        }

        Select(batch);

        // (7) and (8)
        int count = Math.Max(LeastPopulation, (int)Math.Round(Run.Population + (LeastPopulation - Run.Population) * Progress));
        while (_individuals.Count > count)
        {
            Rows.Copy(_individuals, _individuals.Count - 1, _individuals, Ranking.Worst(_individuals.Fitness));
            _individuals.Count--;
        }

        _archive.Count = Math.Min(_archive.Count, count);
        Span<double> values = _individuals.Fitness;
        IsRunning = Progress < 1 && !HasSettled(values[Ranking.Best(values)], values[Ranking.Worst(values)]);
    }

    private static int Skip(int index, int taken) => index >= taken ? index + 1 : index;

    private void Scatter(Population batch)
    {
        batch.Count = Run.Population;
        for (int j = 0; j < Variables; j++)
        {
            Owner.Draw(batch.Column(j));
            foreach (ref double x in batch.Column(j))
            {
                x = Region.Place(j, x);
            }
        }
    }

    /// <summary>(1) and (2).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void ChooseRates(int i, ReadOnlySpan<double> u)
    {
        double progress = Progress;
        int slot = (int)(u[(int)Draw.Slot] * Slots);
        double normal = Math.Sqrt(-2 * Math.Log(1 - u[(int)Draw.Radius])) * Math.Cos(Math.Tau * u[(int)Draw.Turn]);
        double leastCrossover = progress < 0.25 ? 0.7 : progress < 0.5 ? 0.6 : 0;
        _rates[i, Crossover] = Math.Clamp(_memory[slot, Crossover] + normal / 10, leastCrossover, 1);

        double angleOfZero = -Math.Atan(10 * _memory[slot, Weight]);
        double angle = angleOfZero + (1 - u[(int)Draw.Cauchy]) * (Math.PI / 2 - angleOfZero);
        _rates[i, Weight] = Math.Min(Math.Abs(_memory[slot, Weight] + Math.Tan(angle) / 10), progress < 0.6 ? 0.7 : 1);
    }

    /// <summary>(3), and the trial of (4). A coordinate that leaves the box goes half way from its parent to the bound.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Breed(int i, ReadOnlySpan<double> u, Population trials)
    {
        int count = _individuals.Count;
        double progress = Progress, weight = _rates[i, Weight], crossover = _rates[i, Crossover];
        double pull = weight * (progress < 0.2 ? 0.7 : progress < 0.4 ? 0.8 : 1.2);
        int leader = _ranked[(int)(u[(int)Draw.Leader] * Math.Max(2, count * (0.25 - progress / 8)))].Index;
        int plus = Skip((int)(u[(int)Draw.Plus] * (count - 1)), i);
        int minus = Skip(Skip((int)(u[(int)Draw.Minus] * (count + _archive.Count - 2)), Math.Min(i, plus)), Math.Max(i, plus));
        int forced = (int)(u[(int)Draw.Forced] * Variables);
        ReadOnlySpan<double> chances = u[(int)Draw.Count..];
        for (int j = 0; j < chances.Length; j++)
        {
            Span<double> x = _individuals.Column(j);
            double other = minus < count ? x[minus] : _archive[minus - count, j];
            double mutant = x[i] + pull * (x[leader] - x[i]) + weight * (x[plus] - other), inside = Region.Clip(j, mutant);
            double repaired = inside == mutant ? mutant : x[i] + (inside - x[i]) / 2;
            trials[i, j] = chances[j] < crossover || j == forced ? repaired : x[i];
        }
    }

    /// <summary>The contest of (4), then (5) and (6).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Select(Population trials)
    {
        Span<double> places = _uniform.AsSpan(0, trials.Count);
        Owner.Draw(places);
        double sumF = 0, sumFF = 0, sumCr = 0, sumCrCr = 0;
        for (int i = 0; i < trials.Count; i++)
        {
            if (trials.Fitness[i] < _individuals.Fitness[i])
            {
                double distance = Distance(trials, i), f = _rates[i, Weight], cr = _rates[i, Crossover];
                sumF += distance * f;
                sumFF += distance * f * f;
                sumCr += distance * cr;
                sumCrCr += distance * cr * cr;
                Archive(i, places[i]);
            }

            if (trials.Fitness[i] <= _individuals.Fitness[i])
            {
                Rows.Copy(trials, i, _individuals, i);
            }
        }

        if (sumF > 0 && double.IsFinite(sumF))
        {
            int slot = Run.NextSlot;
            _memory[slot, Weight] = (_memory[slot, Weight] + sumFF / sumF) / 2;
            _memory[slot, Crossover] = (_memory[slot, Crossover] + (sumCr > 0 ? sumCrCr / sumCr : 0)) / 2;
            Run.NextSlot = (slot + 1) % (Slots - 1);
        }
    }

    private void Archive(int parent, double place)
    {
        bool isFull = _archive.Count >= _individuals.Count;
        _archive.Count += isFull ? 0 : 1;
        Rows.Copy(_individuals, parent, _archive, isFull ? (int)(place * _archive.Count) : _archive.Count - 1);
    }

    /// <summary>From a trial to its parent, in widths of the region.</summary>
    private double Distance(Population trials, int i)
    {
        double sum = 0;
        for (int j = 0; j < Variables; j++)
        {
            double gap = Region.Width[j] > 0 ? (trials[i, j] - _individuals[i, j]) / Region.Width[j] : 0;
            sum += gap * gap;
        }

        return Math.Sqrt(sum);
    }

    private struct State
    {
        /// <summary>In evaluations.</summary>
        public double Budget, Spent;

        /// <summary>The population that it began with.</summary>
        public int Population;

        public int NextSlot;
    }
}
