// No one method is best on all functions, and a mix beats each: I. Loshchilov, M. Schoenauer and M. Sebag, "Bi-population CMA-ES
// algorithms with surrogate models and line searches", GECCO Companion (2013) 1177–1184. Five take turns here, a generation each:
//
//   descents   quasi-Newton descents that hop. They finish each new best point, and solve a smooth function outright
//   local      CMA-ES with a small population. It refines the guess and each new best point, and otherwise starts anywhere
//   global     CMA-ES whose population triples at each restart, which sees the trend beneath many small basins
//   evolution  differential evolution in ever longer runs, for basins that follow no trend, constraints and integers
//   lines      a search along each axis, which solves a separable function outright
//
// The turns are by stride scheduling: a batch is charged to its method at its size over the method's share, and the method that
// has been charged least goes next. A share grows while its method makes progress, and the better of global and evolution has a
// lesser bonus. DescentRestarts.cs has the rules for the descents' share, and Settling.cs those by which a run ends.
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

    /// <summary>Factors on a share: while a method makes progress, and for one that is ahead of its rivals.</summary>
    public const double ProgressBonus = 10, LeadBonus = 4;

    // The factor for the lines on a separable function.
    private const double SeparableBonus = 150;

    // The wide searches gain nothing from a few hundred evaluations a variable, so they wait while the local one has those,
    // for each run that would fit in its batch.
    private const double HeadStart = 200;

    private readonly Sizes _sizes;
    private readonly LocalRestarts _localRuns;
    private readonly GlobalRestarts _globalRuns;
    private readonly DescentRestarts _descentRuns;
    private readonly AxisSearch _axes;
    private readonly Account _descents, _lines, _local, _global, _evolution;
    private readonly Account[] _accounts;
    private Account _current;
    private long _evaluationsBefore;
    private double _bestBefore;

    public Portfolio(Box box, SearchOptions options)
        : base(Title, box, options with { Population = options.Given.Population ?? Sizes.Usual(box.Variables) })
    {
        var region = new Region(this);
        _sizes = new Sizes(box.Variables, Options.Population);
        _localRuns = new LocalRestarts(this, region, _sizes);
        _local = new(_localRuns, share: 0.15);
        _globalRuns = new GlobalRestarts(this, region, _sizes);
        _global = new(_globalRuns, share: 0.4);
        _evolution = new(new EvolutionRestarts(this, region, _sizes), share: 0.25);
        _axes = new AxisSearch(this, region, _sizes);
        _lines = new(_axes, share: 0.02);
        var shape = DescentShape.Of(box, options);
        _descentRuns = new DescentRestarts(this, region, _sizes, shape);
        _descents = new(_descentRuns, share: shape.IsExact ? 0.25 : 0.1);
        _accounts = [_descents, _lines, _local, _global, _evolution];
        _current = _local;
        MostInAGeneration = Math.Max(LargestBatch, Descents.MostInAGeneration);
    }

    internal override DescentStrategy Descents => _descentRuns.Strategy;

    /// <summary>No descent can tell a minimum at a kink. It is one if CMA-ES has also found no way down from it.</summary>
    internal override double LeastMinimum =>
        Math.Min(Descents.News.Proven, Math.Max(Descents.News.Tried, Math.Min(_localRuns.Settled, _globalRuns.Settled)));

    internal override double LastGain => _descentRuns.LastGain;

    internal override bool CanReside => true;

    internal override long MostInAGeneration { get; }

    private protected override bool HasParts => true;

    // A small budget, or an early end, may never reach the methods that take most of the memory.
    private protected override bool PreparesAhead =>
        Options is { Target: null, StopWhenConverged: false } && !(Options.MaxEvaluations <= HeadStart * Box.Variables);

    protected override void Start()
    {
        ReadBestValue();
        _global.Charge = HeadStart * Box.Variables * _sizes.MostRuns / (_local.Share * ProgressBonus);
        _evolution.Charge = _global.Charge;
    }

    // The local search and the lines start from the best point, wherever it came from.
    protected override void AdoptBest() => _descentRuns.NotePlace();

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0 && _current.Method.Continue(stage) is { } further)
        {
            return further;
        }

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
        _evaluationsBefore = Evaluations;
        return _current.Method.Propose();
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

        // It had no descents. What the others have learnt may soon pay, so they first get as much again.
        _descents.Charge = 2 * _accounts[1..].Max(account => account.Charge);
        _descentRuns.Migrate(reader, runs: 0, isRunning: false);
    }

    private void Charge(Account account)
    {
        // The bonus is by how things stood before the method learnt from this batch.
        bool isPromising = _axes.IsPromising, isGain = BestValue < _bestBefore;
        int size = (int)Math.Clamp(Evaluations - _evaluationsBefore, Math.Max(1, _sizes.Width), int.MaxValue);
        double least = account.Method.Learn();
        if (!Descents.Shape.IsAsLow(_bestBefore, BestValue))
        {
            _descentRuns.NoteRecord(isOwn: account == _descents);
            _descentRuns.NotePlace();
        }

        if (account == _local && isGain)
        {
            _localRuns.Refined = BestValue;
        }

        // A descent soon reaches the floor of a basin, which would hide the progress of the others towards a better one.
        double leastOfOthers = Math.Min(Math.Min(_lines.Best, _local.Best), Math.Min(_global.Best, _evolution.Best));
        isGain |= account != _descents && least < leastOfOthers;
        account.Best = Math.Min(account.Best, least);
        account.Credit = isGain ? 10 + 10 * Box.Variables / size : Math.Max(0, account.Credit - 1);
        double bonus = account == _descents ? _descentRuns.Bonus(isGaining: account.Credit > 0)
            : account == _lines ? isPromising ? SeparableBonus : 1
            : Bonus(account);
        account.Charge += size / (account.Share * bonus);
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
