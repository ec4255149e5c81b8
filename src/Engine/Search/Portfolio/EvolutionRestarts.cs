namespace CurveSwarm.Search;

/// <summary>Runs of jSO for a <see cref="Portfolio"/>, each three times as long as the last.</summary>
internal sealed class EvolutionRestarts : IMethod
{
    private const int MostPopulation = 2000;
    private const double Growth = 3;

    private readonly Optimizer _owner;
    private readonly Sizes _sizes;
    private readonly ShadeStrategy _strategy;
    private readonly Fields<Report> _report;
    private readonly Column _extremes;
    private readonly Pass _scatter, _review;
    private int _begun;

    // In evaluations. A run that is over has spent its budget.
    private double _budget, _spent;

    public EvolutionRestarts(Optimizer owner, Region region, Sizes sizes)
    {
        (_owner, _sizes) = (owner, sizes);
        Population trials = owner.NewPart(sizes.Capacity(MostPopulation), sizes.Variables, Keeping.Scratch);
        _strategy = new(owner, region, trials, ShadeRules.Jso);
        _report = owner.NewFields<Report>(1, Keeping.Scratch);
        _extremes = new(owner.NewPart(2, 0, Keeping.Scratch));
        _scatter = owner.PerCoordinate(step => step[trials] = region.Place(step, step.Uniform()));
        _review = owner.Bookkeeping(Review);
    }

    private enum Report { Least, HasSettled }

    public Population Propose()
    {
        if (_spent < _budget)
        {
            return _strategy.Propose(_spent / _budget);
        }

        // A run's growth is shared evenly between its population and its generations.
        Population batch = _strategy.Trials;
        double growth = Portable.Pow(Growth, _begun++), population = Math.Max(20, 6 * _sizes.Variables) * Math.Sqrt(growth);
        batch.Count = (int)Math.Clamp(Math.Round(population), _sizes.Population, batch.Capacity);
        (_budget, _spent) = (Math.Max(1000 * _sizes.Variables * growth, 100.0 * batch.Count), 0);
        _scatter.Run(batch.Count);
        return batch;
    }

    public double Learn()
    {
        bool isFirst = _spent == 0;
        if (isFirst)
        {
            _strategy.Begin();
        }
        else
        {
            _strategy.Learn();
        }

        _owner.Workspace.FindBest(_strategy.Values, 0.._strategy.Count, _extremes[0]);
        _owner.Workspace.FindWorst(_strategy.Values, 0.._strategy.Count, _extremes[1]);
        _review.Run(1);
        _owner.Workspace.Fetch(_report.Numbers);
        _spent = !isFirst && _report[Report.HasSettled, 0] == 1 ? _budget : _spent + _strategy.Count;
        return _report[Report.Least, 0];
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_begun);
        writer.Write(_budget);
        writer.Write(_spent);
        _strategy.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        (_begun, _budget, _spent) = (reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble());
        _strategy.Load(reader);
    }

    public void Migrate(BinaryReader reader, int runs, bool isRunning)
    {
        (double budget, double spent, ShadeStrategy.StoredRun run) = FirstLayout.ReadEvolution(reader, _sizes.Variables);
        (_begun, _budget, _spent) = (runs, budget, isRunning ? spent : budget);
        _strategy.Adopt(run);
    }

    private void Review(Step step)
    {
        Term least = step.At(_strategy.Values, step[_extremes[0]]), most = step.At(_strategy.Values, step[_extremes[1]]);
        step[_report[Report.Least]] = least;
        step[_report[Report.HasSettled]] = Term.Flag(Settling.HasSettled(step, least, most));
    }
}
