namespace CurveSwarm.Search;

/// <summary>
/// A step of an optimizer over its population. The step is recorded once, and from then on it is a kernel for wherever the
/// population lives. Anything that changes between runs must reach it through <see cref="Step.Number"/>.
/// </summary>
internal sealed class Pass
{
    private readonly Optimizer _owner;
    private readonly Action<Step> _record;
    private readonly string _name;
    private readonly int _variables, _draws;
    private Sweep[]? _sweeps;

    /// <param name="owner">The optimizer.</param>
    /// <param name="record">Writes the step.</param>
    /// <param name="name">For <see cref="StepName"/>.</param>
    /// <param name="variables">How many variables it runs on, or 0 if it runs once an individual.</param>
    /// <param name="draws">How many addresses of draws each run takes up, whether it uses them or not.</param>
    public Pass(Optimizer owner, Action<Step> record, string name, int variables, int draws = Step.MostDraws)
    {
        _owner = owner;
        _record = record;
        _name = name;
        _variables = variables;
        _draws = draws;
        owner.Passes.Add(this);
    }

    /// <summary>Records the step, if that has not been done. Its optimizer must have been built in full.</summary>
    public Sweep[] Prepare()
    {
        if (_sweeps is null)
        {
            var step = new Step(_owner.Frame, _variables);
            _record(step);
            _sweeps = step.Finish(StepName.Of(_record, _name));
            Array.ForEach(_sweeps, _owner.Workspace.Prepare);
        }

        return _sweeps;
    }

    /// <summary>Runs on so many individuals, or as many as a cell says, with draws that no other run shares.</summary>
    public void Run(int count, Cell? fewer = null)
    {
        DrawAddress address = _owner.Draws.Reserve(_draws) with { Variable = _variables > 0 ? 1 : 0 };
        foreach (Sweep sweep in Prepare())
        {
            _owner.Workspace.Run(sweep, count, address, fewer);
        }
    }
}
