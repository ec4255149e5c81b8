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
// A large population says that the machine is wide. After one run that fills it, each CMA-ES then has runs side by side. Every
// batch is charged as a full one, since it takes such a machine as long.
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

    // The wide searches gain nothing from a few hundred evaluations a variable, so they wait while the local one has those,
    // for each run that would fit in its batch.
    private const double HeadStart = 200;

    private readonly Sizes _sizes;
    private readonly LocalRestarts _localRuns;
    private readonly AxisSearch _axes;
    private readonly Account _lines, _local, _global, _evolution;
    private readonly Account[] _accounts;
    private Account _current;
    private int _batchSize;
    private double _bestBefore;

    public Portfolio(Box box, SearchOptions options)
        : base(Title, box, options with { Population = options.Given.Population ?? Sizes.Usual(box.Variables) })
    {
        var region = new Region(this);
        _sizes = new Sizes(box.Variables, Options.Population);
        _localRuns = new LocalRestarts(this, region, _sizes);
        _local = new(_localRuns, share: 0.15);
        _global = new(new GlobalRestarts(this, region, _sizes), share: 0.4);
        _evolution = new(new EvolutionRestarts(this, region, _sizes), share: 0.25);
        _axes = new AxisSearch(this, region);
        _lines = new(_axes, share: 0.02);
        _accounts = [_lines, _local, _global, _evolution];
        _current = _local;
        MostInAGeneration = LargestBatch;
    }

    internal override bool CanReside => true;

    internal override long MostInAGeneration { get; }

    private protected override bool HasParts => true;

    // A budget this small may never reach the methods that take most of the memory.
    private protected override bool PreparesAhead => !(Options.MaxEvaluations <= HeadStart * Box.Variables);

    protected override void Start()
    {
        ReadBestValue();
        _global.Charge = HeadStart * Box.Variables * _sizes.MostRuns / (_local.Share * ProgressBonus);
        _evolution.Charge = _global.Charge;
    }

    // The local search and the lines start from the best point, wherever it came from.
    protected override void AdoptBest()
    {
    }

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            ReadBestValue();
            Charge(_current);
            return null;
        }

        _current = _accounts[0];
        foreach (Account account in _accounts)
        {
            _current = account.Charge < _current.Charge ? account : _current;
        }

        _bestBefore = BestValue;
        Population batch = _current.Method.Propose();
        _batchSize = batch.Count;
        return batch;
    }

    private protected override void SaveParts(BinaryWriter writer) => Array.ForEach(_accounts, account => account.Save(writer));

    private protected override void LoadParts(BinaryReader reader) => Array.ForEach(_accounts, account => account.Load(reader));

    private protected override void Migrate(BinaryReader reader)
    {
        foreach (Account account in (Account[])[_local, _global, _evolution, _lines])
        {
            account.Migrate(reader);
        }

        _localRuns.Refined = FirstLayout.ReadFields(reader).ReadDouble();
    }

    private void Charge(Account account)
    {
        // The bonus is by how things stood before the method learnt from this batch.
        bool isGain = BestValue < _bestBefore, isPromising = _axes.IsPromising;
        int size = Math.Max(_batchSize, _sizes.Width);
        account.Best = Math.Min(account.Best, account.Method.Learn());
        account.Credit = isGain ? 10 + 10 * Box.Variables / size : Math.Max(0, account.Credit - 1);
        account.Charge += size / (account.Share * (account == _lines ? isPromising ? SeparableBonus : 1 : Bonus(account)));
        if (account == _local && isGain)
        {
            _localRuns.Refined = BestValue;
        }
    }

    private double Bonus(Account account)
    {
        // The first local run is the best use of a small budget, even while another method holds the best point.
        if (account.Credit > 0 || (account == _local && _localRuns.IsInFirstRun))
        {
            return ProgressBonus;
        }

        Account rival = account == _global ? _evolution : _global;
        return account != _local && account.Best < rival.Best ? LeadBonus : 1;
    }
}
