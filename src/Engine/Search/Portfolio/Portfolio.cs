// No one method is best on all functions, and a mix beats each: I. Loshchilov, M. Schoenauer and M. Sebag, "Bi-population CMA-ES
// algorithms with surrogate models and line searches", GECCO Companion (2013) 1177–1184. Four take turns here, a batch at a time:
//
//   local      CMA-ES with a small population. It refines the guess and each new best point, and otherwise starts anywhere
//   global     CMA-ES whose population triples at each restart, which sees the trend beneath many small basins
//   evolution  differential evolution in ever longer runs, for basins that follow no trend, constraints and integers
//   lines      a search along each axis, which solves a separable function outright
//
// The turns are by stride scheduling: a batch is charged to its method at its size over the method's share, and the method that
// has been charged least goes next. A share grows while its method makes progress.
//
// Nothing here knows the budget. So a longer run begins with the whole of a shorter one, and any run can be stopped and extended.

namespace CurveSwarm.Search;

/// <summary>A search that sizes its own populations, restarts, and shares its budget among methods by progress.</summary>
internal sealed class Portfolio : Optimizer
{
    public const string Title = "portfolio";

    // Factors on a share: while a method improves the best point, for the better of the two wide searches, and for the lines
    // on a separable function.
    private const double ProgressBonus = 10, LeadBonus = 4, SeparableBonus = 150;

    // The wide searches gain nothing from a few hundred evaluations a variable, so they wait while the local one has those.
    private const double HeadStart = 200;

    // A first step, as a share of the region, that reaches all of it.
    private const double WideStep = 0.2;

    private readonly ActiveCmaEs _local, _global;
    private readonly SuccessHistoryEvolution _evolution;
    private readonly AxisSearch _lines;
    private readonly Method[] _methods;
    private readonly Kept<State> _kept;
    private readonly Population _batch;
    private readonly double[] _point;
    private Method _current;
    private double _bestBefore;

    public Portfolio(Box box, SearchOptions options)
        : base(Title, box, options with { Population = options.Given.Population ?? Math.Max(5, UsualPopulation(box.Variables)) })
    {
        Region = new Region(box, options);
        int least = Options.Population;
        _local = new ActiveCmaEs(this, MostPopulation(4 * UsualPopulation(box.Variables))) { Share = 0.15 };
        _global = new ActiveCmaEs(this, MostPopulation(256 * UsualPopulation(box.Variables))) { Share = 0.4 };
        _evolution = new SuccessHistoryEvolution(this, least, MostPopulation(2000)) { Share = 0.25 };
        _lines = new AxisSearch(this) { Share = 0.02 };
        _methods = [_lines, _local, _global, _evolution];
        _kept = new Kept<State>(this);
        _batch = NewScratch(_methods.Max(method => method.Capacity), box.Variables);
        _point = new double[box.Variables];
        _current = _local;
    }

    public Region Region { get; }

    /// <summary>Numbers that last from one generation to the next, as the fitness of a population with no variables.</summary>
    public Population NewNumbers(int count) => NewState(count, 0);

    public Population NewPoints(int count, int variables) => NewState(count, variables);

    public Population NewScratchPoints(int count, int variables) => NewScratch(count, variables);

    public void Draw(Span<double> uniform) => FillUniform(uniform);

    protected override void Start()
    {
        _kept.Value.Refined = double.PositiveInfinity;
        foreach (Method method in _methods)
        {
            method.Account.Best = double.PositiveInfinity;
        }

        _global.Account.Charge = HeadStart * Box.Variables / (_local.Share * ProgressBonus);
        _evolution.Account.Charge = _global.Account.Charge;
    }

    // The local search and the lines start from the best point, wherever it came from.
    protected override void AdoptBest()
    {
    }

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            Charge(_current);
            _current.Learn(_batch);
            return null;
        }

        _current = _methods[0];
        foreach (Method method in _methods)
        {
            _current = method.Account.Charge < _current.Account.Charge ? method : _current;
        }

        if (!_current.IsRunning)
        {
            Restart(_current);
        }

        _bestBefore = BestValue;
        _current.Propose(_batch);
        return _batch;
    }

    private static int UsualPopulation(int variables) => 4 + (int)(3 * Math.Log(variables));

    /// <summary>Keeps a batch within about 8 MB, unless the user asked for more.</summary>
    private int MostPopulation(int wanted) => Math.Max(Options.Population, Math.Min(wanted, (1 << 20) / Box.Variables));

    private void Charge(Method method)
    {
        ref Account account = ref method.Account;
        account.Best = Math.Min(account.Best, _batch.Fitness[Ranking.Best(_batch.Fitness)]);
        account.Credit = BestValue < _bestBefore ? 10 + 10 * Box.Variables / _batch.Count : Math.Max(0, account.Credit - 1);
        account.Charge += _batch.Count / (method.Share * Bonus(method));
        if (method == _local && BestValue < _bestBefore)
        {
            _kept.Value.Refined = BestValue;
        }
    }

    private double Bonus(Method method)
    {
        if (method == _lines)
        {
            return _lines.IsPromising ? SeparableBonus : 1;
        }

        // The first local run is the best use of a small budget, even while another method holds the best point.
        if (method.Account.Credit > 0 || (method == _local && method.Account.Runs == 1))
        {
            return ProgressBonus;
        }

        Method rival = method == _global ? _evolution : _global;
        return method != _local && method.Account.Best < rival.Account.Best ? LeadBonus : 1;
    }

    private void Restart(Method method)
    {
        int run = method.Account.Runs++;
        if (method == _local)
        {
            RestartLocal(run);
        }
        else if (method == _global)
        {
            double population = Options.Population * 4 * Math.Pow(3, run);
            _global.Begin(RandomPoint(), (int)Math.Min(population, _global.Capacity), WideStep);
        }
        else if (method == _evolution)
        {
            _evolution.Begin(run);
        }
        else
        {
            _lines.Begin(run);
        }
    }

    private void RestartLocal(int run)
    {
        if (run == 0 && Options.Start is not null)
        {
            Individuals.GetCandidate(0, _point);
            _local.BeginAt(_point, Individuals.Fitness[0], Options.Population, Options.StepSize);
        }
        else if (run == 0)
        {
            // The mean of a sample is near the middle, which is the point that is nearest to wherever the optimum may be.
            for (int j = 0; j < _point.Length; j++)
            {
                _point[j] = 0;
                foreach (double value in Individuals.Column(j))
                {
                    _point[j] += value / Individuals.Count;
                }
            }

            _local.Begin(_point, Options.Population, WideStep);
        }
        else if (run % 2 == 1 && BestValue < _kept.Value.Refined)
        {
            _kept.Value.Refined = BestValue;
            _local.BeginAt(Best, BestValue, Options.Population, step: null);
        }
        else
        {
            // As in the small regime of BIPOP-CMA-ES: mostly small populations, and steps over two decades. Every third
            // run is a hop from the best basin.
            Span<double> u = stackalloc double[2];
            FillUniform(u);
            double population = Options.Population * Math.Pow((double)_local.Capacity / Options.Population, u[0] * u[0]);
            _local.Begin(run % 3 == 2 ? Best : RandomPoint(), (int)population, WideStep * Math.Pow(0.01, u[1]));
        }
    }

    private double[] RandomPoint()
    {
        FillUniform(_point);
        for (int j = 0; j < _point.Length; j++)
        {
            _point[j] = Region.Place(j, _point[j]);
        }

        return _point;
    }

    private struct State
    {
        /// <summary>The lowest value that the local search has found or started from.</summary>
        public double Refined;
    }
}
