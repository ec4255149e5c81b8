using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>
/// Searches the lines through the best point along every axis at once. A batch has a probe on each line, and the point that
/// combines the best places found so far. The run soon ends if that gains less than one line does alone. Once, it combines the
/// probes instead: on a separable function, its change is the sum of theirs. The host chooses the places, and a step makes the
/// batch from them. On a wide machine, further probes of each line cost no time.
/// </summary>
internal sealed class AxisSearch : IMethod
{
    // With more variables than this, runs take turns through them.
    private const int MostLines = 256;

    // The two ends of each line come first.
    private const int TestRound = 2;

    private const int MostIdleRounds = 64, MostFailures = 2;

    // On a wide machine a round has about so many probes, or so many on each line if that is more. The host chooses each.
    private const int WideProbes = 256, WideProbesALine = 8;

    // A smaller share of the value is no gain.
    private const double Rounding = 1e-14;

    private readonly Optimizer _owner;
    private readonly Region _region;
    private readonly Population _origin, _batch, _values;
    private readonly Fields<Point> _points;
    private readonly Fields<Probe> _probes;
    private readonly Pass _assemble, _collect;
    private readonly Line[] _lines;
    private readonly int[] _probed;
    private readonly double[] _uniform;
    private readonly int _probesALine;
    private double _originValue;
    private int _begun, _firstVariable, _round, _probeCount;

    // The rounds since any line gained, and how many combinations in a row have been worse than the best line.
    private int _idleRounds, _failures;
    private bool _isSeparable, _hasGained, _isRunning;

    // Whether it is the first run, or the one before it gained on a separable function.
    private bool _isTrusted;

    public AxisSearch(Optimizer owner, Region region, Sizes sizes)
    {
        (_owner, _region) = (owner, region);
        int lines = (int)Math.Ceiling(Variables / Math.Ceiling((double)Variables / MostLines));
        _probesALine = Math.Clamp(sizes.Width / lines, 1, Math.Max(WideProbesALine, WideProbes / lines));
        int probes = lines * _probesALine;
        _origin = owner.NewPart(Variables, 0, Keeping.HostState);
        _lines = [.. Enumerable.Range(0, lines).Select(_ => new Line(owner, _probesALine))];
        _batch = owner.NewPart(probes + 1, Variables, Keeping.Scratch);
        _values = owner.NewPart(probes + 1, 0, Keeping.Scratch);
        _points = owner.NewFields<Point>(Variables, Keeping.Scratch);
        _probes = owner.NewFields<Probe>(probes + 1, Keeping.Scratch);
        _assemble = owner.Bookkeeping(Assemble, isPerCoordinate: true);
        _collect = owner.Bookkeeping(step => step.SetFitness(_values, step.Fitness(_batch)));
        _probed = new int[probes];
        _uniform = new double[lines];
    }

    /// <summary>Each variable of the point that the lines go through, and of the one that follows the probes.</summary>
    private enum Point { Origin, Combined }

    private enum Probe { Variable, Place }

    /// <summary>Whether the function is separable and has been yielding to the lines, or may yet prove so.</summary>
    public bool IsPromising => _isSeparable ? _isTrusted || _hasGained : _isTrusted && _round <= TestRound + 1;

    private int Variables => _owner.Box.Variables;

    public Population Propose()
    {
        if (!_isRunning)
        {
            Begin();
        }

        _owner.Draws.Fill(_uniform);
        _origin.Fitness.CopyTo(_points[Point.Origin].Span);
        _origin.Fitness.CopyTo(_points[Point.Combined].Span);
        _probeCount = 0;
        int gains = 0;
        Span<double> places = stackalloc double[_round > TestRound ? _probesALine : 1];
        for (int k = 0; k < _lines.Length; k++)
        {
            int variable = VariableOf(k);
            int count = _lines[k].Next(_region, variable, _round, _uniform[k], places);
            foreach (double place in places[..count])
            {
                _probes.Numbers.SetCandidate(_probeCount, [variable, place]);
                _probed[_probeCount++] = k;
            }

            _points[Point.Combined, variable] = _round != TestRound ? _lines[k].BestPlace
                : count > 0 ? places[0]
                : _origin.Fitness[variable];
            gains += _lines[k].BestValue < _originValue ? 1 : 0;
        }

        // With fewer than two gains, the combination is a point that has been scored. It still serves to fill an empty batch.
        bool isNew = gains > 1 && (_idleRounds == 0 || _round == TestRound + 1);
        _batch.Count = _round == TestRound || _probeCount == 0 || isNew ? _probeCount + 1 : _probeCount;
        _owner.Workspace.Send(_points.Numbers);
        _owner.Workspace.Send(_probes.Numbers);
        _assemble.Run(_batch.Count);
        return _batch;
    }

    public double Learn()
    {
        _collect.Run(_batch.Count);
        _owner.Workspace.Fetch(_values);
        Span<double> values = _values.Fitness[.._batch.Count];
        if (_round == TestRound)
        {
            _isSeparable = AddsUp(values[..^1], values[^1]);
        }
        else if (values.Length > _probeCount)
        {
            _failures = BeatsEveryLine(values[^1]) ? 0 : _failures + 1;
        }

        _round++;
        _idleRounds++;
        for (int i = 0; i < _probeCount; i++)
        {
            Line line = _lines[_probed[i]];
            if (line.BestValue - values[i] > Rounding * Math.Abs(values[i]))
            {
                _idleRounds = 0;
                _hasGained = true;
            }

            line.Add(_probes[Probe.Place, i], values[i]);
        }

        _isRunning = _probeCount > 0 && _failures < MostFailures && _idleRounds < MostIdleRounds;
        return values[Ranking.Best(values)];
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_begun);
        writer.Write(_isRunning);
        writer.Write(_originValue);
        foreach (int number in (int[])[_firstVariable, _round, _idleRounds, _failures])
        {
            writer.Write(number);
        }

        writer.Write(_isSeparable);
        writer.Write(_hasGained);
        writer.Write(_isTrusted);
    }

    public void Load(BinaryReader reader)
    {
        (_begun, _isRunning) = (reader.ReadInt32(), reader.ReadBoolean());
        (_originValue, _firstVariable, _round) = (reader.ReadDouble(), reader.ReadInt32(), reader.ReadInt32());
        ReadProgress(reader);
    }

    public void Migrate(BinaryReader reader, int runs, bool isRunning)
    {
        (_begun, _isRunning) = (runs, isRunning);
        BinaryReader fields = FirstLayout.ReadFields(reader);
        (_originValue, _firstVariable, _round) = (fields.ReadDouble(), fields.ReadInt32(), fields.ReadInt32());

        // The size of its last batch.
        fields.ReadInt32();
        ReadProgress(fields);
        Optimizer.ReadPopulation(reader, _origin);
        Array.ForEach(_lines, line => Optimizer.ReadPopulation(reader, line.Samples));
    }

    private void ReadProgress(BinaryReader reader)
    {
        (_idleRounds, _failures) = (reader.ReadInt32(), reader.ReadInt32());
        (_isSeparable, _hasGained, _isTrusted) = (reader.ReadBoolean(), reader.ReadBoolean(), reader.ReadBoolean());
    }

    private void Begin()
    {
        _isTrusted = _begun == 0 || (_isSeparable && _hasGained);
        _firstVariable = (int)((long)_begun++ * _lines.Length % Variables);
        (_round, _idleRounds, _failures, _isSeparable, _hasGained) = (0, 0, 0, false, false);
        _originValue = _owner.BestValue;
        _owner.Best.CopyTo(_origin.Fitness);
        for (int k = 0; k < _lines.Length; k++)
        {
            _lines[k].Begin(_origin.Fitness[VariableOf(k)], _originValue);
        }
    }

    private void Assemble(Step step)
    {
        Term Of(Point point) => step.At(_points[point], step.Variable);
        Term probe = Select(step[_probes[Probe.Variable]] == step.Variable, step[_probes[Probe.Place]], Of(Point.Origin));
        step[_batch] = _region.Clip(step, Select(step.Individual < step.Number(() => _probeCount), probe, Of(Point.Combined)));
    }

    private int VariableOf(int line) => (_firstVariable + line) % Variables;

    private bool AddsUp(ReadOnlySpan<double> probes, double combined)
    {
        double sum = 0, size = 0;
        foreach (double value in probes)
        {
            sum += value - _originValue;
            size += Math.Abs(value - _originValue);
        }

        return Math.Abs(combined - _originValue - sum) < 1e-6 * size;
    }

    private bool BeatsEveryLine(double combined)
    {
        foreach (Line line in _lines)
        {
            if (line.BestValue < combined)
            {
                return false;
            }
        }

        return true;
    }
}
