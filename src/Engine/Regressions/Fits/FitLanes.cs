using CurveSwarm.Search;

namespace CurveSwarm.Regressions;

/// <summary>
/// The search's descents with an <see cref="Attempt"/> in each lane. On the CPU, a lane that ends takes the next at once. A
/// device is filled, runs until all have ended, and is read. Lanes never mix, so the order changes no bit. For one thread at a
/// time.
/// </summary>
internal sealed class FitLanes : IDisposable
{
    private readonly CompiledModel _model;
    private readonly RowForm _form;
    private readonly int _rows;
    private readonly DescentShape _shape;
    private readonly Frame _bounds;
    private readonly DescentMemory _memory;
    private readonly Population _ownRows, _appraisals;
    private readonly DeviceEvaluator? _device;
    private readonly Workspace _workspace;
    private readonly LaneProgram _derivatives, _step;
    private readonly LaneProgram? _appraise;
    private readonly Attempt?[] _attempts;
    private readonly DataSet?[] _loaded;

    /// <param name="model">The model.</param>
    /// <param name="form">Which numbers each lane has for itself.</param>
    /// <param name="rows">
    /// How many rows. Shorter data sets, which must have all for themselves, get further rows of no weight.
    /// </param>
    /// <param name="sample">A data set with the numbers that the lanes share.</param>
    /// <param name="lanes">How many lanes.</param>
    /// <param name="place">The device and its precision, or the threads of the CPU.</param>
    public FitLanes(CompiledModel model, RowForm form, int rows, DataSet sample, int lanes, EvaluatorOptions place)
    {
        (_model, _form, _rows) = (model, form, rows);
        List<Population> parts = [];
        Population NewPart(long count, long columns, Keeping keeping = default, bool isNarrow = true)
        {
            parts.Add(Population.Deferred((int)count, (int)columns, isNarrow));
            return parts[^1];
        }

        double[] zeros = new double[model.Variables];
        FitnessKernel kernel = model.Kernel(form, rows, sample).WithGaussNewton();
        _shape = DescentShape.OfLoneSquares(model.Variables, place.Precision);
        _bounds = new(zeros, zeros);
        _memory = new(_shape, _bounds, NewPart(lanes, 0), NewPart);
        _ownRows = NewPart(lanes, rows * (form.Columns - form.Shared));
        Population trials = _memory.Trials;
        _derivatives = LaneProgram.Of(kernel, trials, Column.FitnessOf(trials), new(_memory.Slopes), new(_ownRows));
        _step = _memory.Program(_shape, StepControl.Record);
        _appraisals = NewPart(lanes, model.IsAppraisedInLanes ? Appraisal.Columns(model.Variables) : 0);
        _appraise = model.IsAppraisedInLanes ? _memory.Program(_shape, Appraisal.Record, further: _appraisals) : null;
        (_attempts, _loaded) = (new Attempt?[lanes], new DataSet?[lanes]);
        _device = place.NamesDevice ? (DeviceEvaluator)BatchEvaluator.Create(kernel, place) : null;
        try
        {
            // A swarm's frame must have finite bounds, so ours go there as an ordinary population.
            _workspace = _device is null
                ? new HostWorkspace(new(place.Threads), new(seed: 0))
                : _device.OpenWorkspace(new(zeros, zeros), [_bounds.Rows, .. parts]);
            if (_workspace is HostWorkspace host && KernelRecording.Current is not null)
            {
                _workspace = Rehearsal.Of(host, kernel, new(zeros, zeros), [_bounds.Rows, .. parts]);
            }
        }
        catch (DeviceException error)
        {
            _device!.Dispose();
            throw new DeviceException($"The fits cannot run on the device: {error.Message}.", error);
        }
    }

    private int Count => _attempts.Length;

    [MethodImpl(AggressiveOptimization)]
    public void Run(ReadOnlySpan<Attempt> attempts, Leg leg, FitPlan plan)
    {
        Begin(leg, plan);
        bool isLinear = leg.IsLinear || plan.NeedsNoStart;
        Span<double> phases = _memory.Lanes[Lane.Phase].Span[..Count];
        for (int next = 0, left = attempts.Length; left > 0;)
        {
            for (int lane = 0; lane < Count && next < attempts.Length; lane++)
            {
                if (_attempts[lane] is null)
                {
                    // A check begins with next to no damping, which is right for a linear problem.
                    phases[lane] = (int)(isLinear ? Phase.Checking : Phase.Fresh);
                    Load(lane, attempts[next++]);
                }
            }

            Advance(leg, phases, plan.Cancellation);
            for (int lane = 0; lane < Count; lane++)
            {
                if (phases[lane] == (int)Phase.Ended && _attempts[lane] is { } attempt)
                {
                    left--;
                    if (_workspace.Precision == Precision.Single)
                    {
                        UnloadFromSingle(lane, attempt, leg, plan);
                    }
                    else
                    {
                        Unload(lane, attempt, leg);
                    }
                }
            }
        }

        Array.Clear(_loaded);
    }

    public void Dispose()
    {
        (_workspace as IDisposable)?.Dispose();
        _device?.Dispose();
    }

    [MethodImpl(AggressiveInlining)]
    private static void Read(Population from, int lane, Span<double> numbers)
    {
        Span<double> all = from.Everything;
        for (int k = 0, at = lane, stride = from.Stride; k < numbers.Length; k++, at += stride)
        {
            numbers[k] = all[at];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Write(ReadOnlySpan<double> numbers, Population to, int lane)
    {
        Span<double> all = to.Everything;
        for (int k = 0, at = lane, stride = to.Stride; k < numbers.Length; k++, at += stride)
        {
            all[at] = numbers[k];
        }
    }

    private void Begin(Leg leg, FitPlan plan)
    {
        for (int j = 0; j < _model.Variables; j++)
        {
            bool isParameter = j < plan.Parameters;
            Span<double> bounds = _bounds.Rows.PaddedColumn(j);
            (bounds[Frame.Low], bounds[Frame.High]) = isParameter ? (plan.Low[j], plan.High[j]) : (0, double.PositiveInfinity);

            // Marquardt's direction does not depend on the units, so one scale serves for all.
            bool moves = isParameter && plan.IsFree[j] && (!leg.IsLinear || _model.Structure.IsLinear[j]);
            _memory.SetScale(j, moves ? 1 : 0, leastShare: _workspace.Precision == Precision.Single ? 1e-37 : 1e-300);
        }

        _memory.SetMostTrials(leg.MostTrials);
        _workspace.Send(_bounds.Rows);
        _workspace.Send(_memory.Scales);
    }

    /// <summary>Iterates until some lane has ended, or on a device until all have, and brings back where they are.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Advance(Leg leg, Span<double> phases, CancellationToken cancellation)
    {
        _workspace.Send(_ownRows);
        _workspace.Send(_memory.Trials);
        _workspace.Send(_memory.Lanes.Numbers);

        // The first iteration scores the start.
        int between = _device is null ? 1 : 1 + Math.Min(leg.MostTrials, Leg.First.MostTrials);
        for (int done = 0; _device is null ? !HasEnded(phases) : phases.ContainsAnyExcept((int)Phase.Ended); done += between)
        {
            if (done > leg.MostTrials)
            {
                throw new DeviceException("The device gives wrong results: its fits do not end.");
            }

            if (cancellation.IsCancellationRequested)
            {
                _memory.SetMostTrials(0);
                _workspace.Send(_memory.Scales);
            }

            for (int k = 0; k < between; k++)
            {
                _workspace.Run(_derivatives, Count);
                _workspace.Run(_step, Count);
            }

            _workspace.Fetch(_memory.Lanes.Numbers);
        }

        _workspace.Fetch(_memory.Points);
        if (leg.IsAppraised && _appraise is not null)
        {
            _workspace.Run(_appraise, Count);
            _workspace.Fetch(_appraisals);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private bool HasEnded(Span<double> phases)
    {
        bool hasEnded = false;
        for (int lane = 0; lane < phases.Length; lane++)
        {
            hasEnded |= phases[lane] == (int)Phase.Ended & _attempts[lane] is not null;
        }

        return hasEnded;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Load(int lane, Attempt attempt)
    {
        _attempts[lane] = attempt;
        Write(attempt.Point, _memory.Trials, lane);
        DataSet data = attempt.Data;
        if (_form.Own == Own.Readings)
        {
            Write(data.Readings, _ownRows, lane);
        }
        else if (_form.Own == Own.Everything && _loaded[lane] != data)
        {
            _loaded[lane] = data;
            LoadRows(lane, data);
        }
    }

    /// <summary>Further rows repeat the last, so that the model is finite there, and add 0 to every sum.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void LoadRows(int lane, DataSet data)
    {
        Span<double> all = _ownRows.Everything;
        for (int row = 0, at = lane, stride = _ownRows.Stride; row < _rows; row++, at += 2 * stride)
        {
            int from = Math.Min(row, data.Count - 1);
            foreach (double input in data.Design.Row(from))
            {
                all[at] = input;
                at += stride;
            }

            all[at] = row == from ? data.Design.Weight(row) : 0;
            all[at + stride] = data.Readings[from];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Unload(int lane, Attempt attempt, Leg leg)
    {
        _attempts[lane] = null;
        Read(_memory.Points, lane, attempt.Point);
        attempt.Value = _memory.Points.Fitness[lane];
        attempt.IsAtRest = _memory.Lanes[Lane.Trials, lane] < leg.MostTrials;
        attempt.Epsilon = _shape.Epsilon;
        if (leg.IsAppraised && _appraise is not null)
        {
            Read(_appraisals, lane, attempt.Appraisal.Numbers);
        }
    }

    /// <summary>Single precision rounds the bounds and the fixed parameters, so these are put back.</summary>
    private void UnloadFromSingle(int lane, Attempt attempt, Leg leg, FitPlan plan)
    {
        double[] start = [.. attempt.Point];
        Unload(lane, attempt, leg);
        for (int j = 0; j < plan.Parameters; j++)
        {
            double Restored(double value) => !plan.IsFree[j] ? start[j]
                : value == (float)plan.Low[j] ? plan.Low[j]
                : value == (float)plan.High[j] ? plan.High[j]
                : value;
            attempt.Point[j] = Restored(attempt.Point[j]);
            attempt.Appraisal.Point[j] = Restored(attempt.Appraisal.Point[j]);
        }
    }
}
