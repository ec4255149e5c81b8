namespace CurveSwarm.Search;

/// <summary>
/// The slopes of functions that are no formulas, from batches of probes round the trials. A trial that is plainly worse gets
/// none. The differences are forward until they lead no further, and central from then on.
/// </summary>
internal sealed class Differences
{
    /// <summary>The size of a variable that is near 0, as a share of its spread.</summary>
    public const double LeastSize = 0.01;

    // A search can stop only between batches, so one has no more probes than this for each lane, and stays within about 8 MB.
    private const int MostProbesEach = 256, MostNumbers = 1 << 20;

    // Central differences have no first-order error, and so can take a longer step.
    private const double CentralStretch = 64;

    private readonly Optimizer _owner;
    private readonly DescentShape _shape;
    private readonly DescentMemory _memory;
    private readonly Probe[] _plan;

    // The first slope that has not been probed.
    private int _lane, _variable;

    public Differences(Optimizer owner, DescentShape shape, DescentMemory memory)
    {
        (_owner, _shape, _memory) = (owner, shape, memory);
        long wanted = Math.Min(2L * shape.Variables, MostProbesEach) * memory.Count;
        long capacity = Math.Min(wanted, Math.Max(Population.Granule, MostNumbers / shape.Variables));
        Probes = owner.NewPart(capacity, shape.Variables, Keeping.Scratch);
        _plan = new Probe[capacity];
        _lane = memory.Count;
    }

    public Population Probes { get; }

    /// <summary>Whether there are slopes left to probe.</summary>
    public bool IsUnderWay => _lane < _memory.Count;

    /// <summary>Takes the scored trials.</summary>
    public void Begin()
    {
        _owner.Workspace.Fetch(_memory.Trials);
        _owner.Workspace.Fetch(_memory.Lanes.Numbers);
        for (int function = 0; _shape.Constraints > 0 && function <= _shape.Constraints; function++)
        {
            _owner.Conditions!.ValuesOf(function)[.._memory.Count].CopyTo(Centres(function));
        }

        _memory.Slopes.Values.Clear();
        _owner.Workspace.Send(_memory.Slopes);
        (_lane, _variable) = (0, -1);
        MoveOn();
    }

    /// <summary>The next batch of probes.</summary>
    public Population Propose()
    {
        int count = 0;
        for (; IsUnderWay && count + 2 <= _plan.Length; MoveOn())
        {
            count = Plan(count);
        }

        Probes.Count = count;
        for (int j = 0; j < _shape.Variables; j++)
        {
            Span<double> column = Probes.Column(j), trials = _memory.Trials.Column(j);
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = trials[_plan[i].Lane];
            }
        }

        for (int i = 0; i < count; i++)
        {
            Probes[i, _plan[i].Variable] = _plan[i].Place;
        }

        _owner.Workspace.Send(Probes);
        return Probes;
    }

    /// <summary>Takes the scored probes.</summary>
    public void Learn()
    {
        _owner.Workspace.Fetch(Probes);
        for (int function = 0; function <= _shape.Constraints; function++)
        {
            Span<double> values = _shape.Constraints == 0 ? Probes.Fitness : _owner.Conditions!.ValuesOf(function);
            Span<double> centres = Centres(function);
            for (int i = 0; i < Probes.Count; i++)
            {
                // The trial stands in for a probe that is missing, or outside the function's domain.
                (int lane, int j, double place, bool isSecond) = _plan[i];
                (double X, double F) centre = (_memory.Trials[lane, j], centres[lane]);
                (double X, double F) one = double.IsFinite(values[i]) ? (place, values[i]) : centre;
                bool hasOther = isSecond && double.IsFinite(values[i - 1]);
                (double X, double F) other = hasOther ? (_plan[i - 1].Place, values[i - 1]) : centre;
                _memory.Slopes[lane, function * _shape.Variables + j] =
                    one.X == other.X ? 0 : (one.F - other.F) / (one.X - other.X);
            }
        }

        _owner.Workspace.Send(_memory.Slopes);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_lane);
        writer.Write(_variable);
    }

    public void Load(BinaryReader reader) => (_lane, _variable) = (reader.ReadInt32(), reader.ReadInt32());

    private Span<double> Centres(int function) =>
        _shape.Constraints == 0 ? _memory.Trials.Fitness : _memory.Values.Column(Lagrangian.ColumnOf(function));

    /// <summary>Goes to the next slope that is needed.</summary>
    private void MoveOn()
    {
        for (_variable++; IsUnderWay; (_lane, _variable) = (_lane + 1, 0))
        {
            for (bool isNeeded = NeedsSlopes(_lane); isNeeded && _variable < _shape.Variables; _variable++)
            {
                if (_memory.ScaleOf(_variable) > 0)
                {
                    return;
                }
            }
        }
    }

    private bool NeedsSlopes(int lane)
    {
        double value = _memory.Lanes[Lane.Value, lane], trial = _memory.Trials.Fitness[lane];
        return (Phase)_memory.Lanes[Lane.Phase, lane] switch
        {
            Phase.Ended => false,
            Phase.Going when _shape.Constraints == 0 => trial <= value + _shape.Noise * Math.Abs(value),
            _ => double.IsFinite(trial),
        };
    }

    /// <summary>Adds the probes of the next slope, and returns how many there then are.</summary>
    private int Plan(int count)
    {
        double x = _memory.Trials[_lane, _variable], low = _owner.Box.Lower[_variable], high = _owner.Box.Upper[_variable];
        bool isCentral = _memory.Lanes[Lane.IsPrecise, _lane] == 1;

        // A vast spread says little of how large the variable is, so the two kinds of difference guess differently.
        double share = _memory.ScaleOf(_variable) * LeastSize, least = Math.Min(share, isCentral ? 1 : Math.Sqrt(share));
        double size = Math.Min(high - low, Math.Max(Math.Abs(x), least));
        double wanted = size * Math.Sqrt(_shape.Epsilon) * (isCentral ? CentralStretch : 1);
        double step = Math.Max(wanted, 8 * _shape.Noise * Math.Abs(x));
        double above = Math.Min(x + step, high), below = Math.Max(x - step, low);
        bool goesUp = above - x >= Math.Min(step / 2, x - below);
        _plan[count++] = new(_lane, _variable, goesUp ? above : below, IsSecond: false);
        if (isCentral && below < x && x < above)
        {
            _plan[count++] = new(_lane, _variable, goesUp ? below : above, IsSecond: true);
        }

        return count;
    }

    /// <summary>A lane's trial, with one variable at another place. It may be the second of a pair.</summary>
    private readonly record struct Probe(int Lane, int Variable, double Place, bool IsSecond);
}
