// Searches for the least squares of one data set. A round draws many starts, solves each for its linear parameters, and descends
// from a few, mostly the best. The more nonlinear parameters there are, the more rounds keep part of a minimum, and put the rest
// where that misses most. It ends when some rounds have found nothing better: a few if the data are explained, and otherwise
// many.

using CurveSwarm.Search;

namespace CurveSwarm.Regressions;

internal enum Effort
{
    /// <summary>Only the linear parameters are found, and the nearest of the equally good answers.</summary>
    None,

    /// <summary>For one fit among many.</summary>
    Brief,
    Thorough,
}

internal sealed class StartSearch
{
    private const int Chosen = 16, Pursued = 4, MostMinima = 6;

    // In products of a row. It allows some seconds.
    private const double MostWork = 3e10;

    private static readonly Leg Short = new(24), Long = new(120);

    private readonly FitPlan _plan;
    private readonly Descents _descents;
    private readonly DataSet _data;
    private readonly double[] _start;
    private readonly Draws _draws;
    private readonly ModelStructure _model;
    private readonly DataSummary _summary;
    private readonly double _mostTurns;
    private readonly int[] _shapes;
    private readonly List<Attempt> _minima = [];
    private readonly double[] _uniforms = new double[4 * Population.Granule];
    private int _used;

    public StartSearch(FitPlan plan, Descents descents, DataSet data, double[] start)
    {
        (_plan, _descents, _start, _model) = (plan, descents, start, plan.Model.Structure);
        _draws = new(plan.Options.Seed);
        _data = data.Count > Descents.LongRows ? data.Only(Sample(data.Count)) : data;
        _summary = _data.Summary();
        _mostTurns = _model.Angles.Length > 0 ? data.Design.MostTurns() : 0;
        _shapes = [.. Enumerable.Range(0, plan.Parameters).Where(j => plan.IsFree[j] && !_model.IsLinear[j])];
    }

    private Symmetries Symmetries => _descents.Bench.Model.Symmetries;

    private bool IsCancelled => _plan.Cancellation.IsCancellationRequested;

    private Attempt Best => _minima[0];

    /// <summary>
    /// The best point, given any minimum that is known. With no effort, the start must have all but linear parameters.
    /// </summary>
    public double[] Run(double[]? found, Effort effort)
    {
        if (found is null || double.IsNaN(found[0]))
        {
            List<Attempt> first = [new(_data, [.. _start.Select((start, j) => _plan.Clamp(j, double.IsNaN(start) ? 0 : start))])];
            _descents.Run(first, Leg.Linear);
            found = first[0].Point;
            if (effort == Effort.None)
            {
                return found;
            }
        }

        Pursue([new(_data, [.. found])]);
        double work = 1000.0 * _data.Count * (50 + _plan.Parameters * _plan.Parameters / 2);
        int most = effort == Effort.None ? 0 : (int)Math.Clamp(MostWork / work, 4, effort == Effort.Brief ? 16 : 200);
        double share = 0;
        for (int round = 0, quiet = 0; round < most && quiet < Patience(effort) && !IsCancelled; round++)
        {
            double before = Best.Value;
            Round(keepsParts: round % (1 + _shapes.Length / 2) > 0, effort);
            quiet = Best.Value + 100 * Sameness(Best.Value) < before ? 0 : quiet + 1;
            if (_plan.IsSingle && _plan.Options.Progress is { } progress)
            {
                share = Math.Max(share, (round + 1.0) / (round + 1 + Patience(effort) + 10));
                progress(share);
            }
        }

        _descents.Run(Best.IsAtRest ? [] : [Best], Leg.Last with { IsAppraised = false });
        return Symmetries.Nearest(Best, _start, _plan, _descents, Sameness(Best.Value));
    }

    private double Sameness(double value) => Assessment.Sameness(value, _summary.Size);

    /// <summary>They are drawn many at a time, which is ten times as quick.</summary>
    private double Uniform()
    {
        if (_used % _uniforms.Length == 0)
        {
            _draws.Fill(_uniforms);
        }

        return _uniforms[_used++ % _uniforms.Length];
    }

    private int Below(int count) => (int)(Uniform() * count);

    /// <summary>One row at random from each stretch. Even steps would alias a wave.</summary>
    private int[] Sample(long rows) => [.. Enumerable.Range(0, Descents.LongRows).Select(k =>
    {
        int first = (int)(k * rows / Descents.LongRows);
        return first + Below((int)((k + 1) * rows / Descents.LongRows) - first);
    })];

    /// <summary>How many rounds in a row may find nothing.</summary>
    private int Patience(Effort effort)
    {
        bool isThorough = effort == Effort.Thorough;
        DataSummary summary = _descents.Bench.Rows.Sharpen(_summary, _data, Best.Point);
        double mostLeft = isThorough ? DataSummary.MostLeftAlone : DataSummary.MostLeftAmongMany;
        bool isExplained = summary.IsExplainedBy(Best.Value, _data.Count - _plan.Free, mostLeft);
        return Best.Value <= Sameness(0) ? _minima.Count > 1 || _shapes.Length == 0 ? 0 : 1
            : isExplained ? isThorough ? 2 + 2 * _shapes.Length : 1
            : isThorough ? 12 + 6 * _shapes.Length : 6;
    }

    private void Round(bool keepsParts, Effort effort)
    {
        // A wave has a narrow basin for each number of turns.
        int blocks = (effort == Effort.Thorough ? 4 : 2) * (_model.Angles.Length > 0 ? 2 : 1);
        Attempt? parent = keepsParts ? _minima[Below(1 + Below(_minima.Count))] : null;
        int[] byMiss = RowsByMiss(parent);
        List<Attempt> drawn = [.. Enumerable.Range(0, blocks).SelectMany(_ => Draw(parent, byMiss))];
        _descents.Run(drawn, Leg.Linear);
        drawn = [.. drawn.OrderBy(attempt => attempt.Value)];

        // The very best tend to share a basin.
        Pursue([.. Enumerable.Range(0, Chosen).Select(k => drawn[k + k * k * k * drawn.Count / (3 * Chosen * Chosen * Chosen)])]);
    }

    private void Pursue(List<Attempt> attempts)
    {
        _descents.Run(attempts, Short);
        _descents.Run([.. attempts.OrderBy(attempt => attempt.Value).Take(Pursued).Where(attempt => !attempt.IsAtRest)], Long);
        attempts.ForEach(Keep);
    }

    /// <summary>Keeps the best few minima. Of two that are equally good, it keeps the one nearer the start.</summary>
    private void Keep(Attempt attempt)
    {
        double value = attempt.Value;
        int twin = _minima.FindIndex(kept => Math.Abs(kept.Value - value) <= Sameness(Math.Min(kept.Value, value)));
        if (twin >= 0)
        {
            _minima[twin] = Symmetries.IsNearer(attempt.Point, _minima[twin].Point, _start) ? attempt : _minima[twin];
            return;
        }

        _minima.Insert(_minima.Count(kept => kept.Value <= value), attempt);
        _minima.RemoveRange(Math.Min(_minima.Count, MostMinima), Math.Max(0, _minima.Count - MostMinima));
    }

    /// <summary>The places in the design's order, from that which a minimum or else the median misses most.</summary>
    private int[] RowsByMiss(Attempt? minimum)
    {
        double median = DataSet.Median([.. _data.Readings]);
        double[] misses = minimum is null
            ? [.. _data.Readings.ToArray().Select(reading => Math.Abs(reading - median))]
            : _descents.Bench.Rows.Distances(_data, minimum.Point);
        return [.. Enumerable.Range(0, _data.Count).OrderByDescending(place => misses[_data.Design.Order[place]])];
    }

    private Attempt[] Draw(Attempt? parent, int[] byMiss)
    {
        ColumnProgram program = _descents.Bench.Starts;
        StartFormula formula = _descents.Bench.Model.Starts;
        Describe(program.Inputs, formula);
        for (int lane = 0; lane < ColumnProgram.Lanes; lane++)
        {
            PickRows(program.Inputs, formula, lane, byMiss);
            PickKnown(program.Inputs, lane, parent);
        }

        program.Run(ColumnProgram.Lanes);
        var drawn = new Attempt[ColumnProgram.Lanes];
        for (int lane = 0; lane < drawn.Length; lane++)
        {
            drawn[lane] = new(_data, new double[_plan.Parameters]);
            for (int j = 0; j < _plan.Parameters; j++)
            {
                drawn[lane].Point[j] = _plan.IsFree[j] && _model.IsLinear[j] ? _plan.Clamp(j, 0) : program.Outputs[lane, j];
            }
        }

        return drawn;
    }

    /// <summary>Fills in what is the same for every draw, and the random numbers.</summary>
    private void Describe(Population inputs, StartFormula formula)
    {
        inputs.Column(StartFormula.MostTurns).Fill(_mostTurns);
        for (int j = 0; j < _plan.Parameters; j++)
        {
            inputs.Column(StartFormula.ColumnOf(OfParameter.Guess, j)).Fill(_start[j]);
            inputs.Column(StartFormula.ColumnOf(OfParameter.Low, j)).Fill(_plan.Low[j]);
            inputs.Column(StartFormula.ColumnOf(OfParameter.High, j)).Fill(_plan.High[j]);
        }

        for (int i = 0; i < _model.Inputs; i++)
        {
            (double least, double greatest) = _data.Design.Range(i);
            inputs.Column(formula.ColumnOf(OfInput.Least, i)).Fill(least);
            inputs.Column(formula.ColumnOf(OfInput.Greatest, i)).Fill(greatest);
        }

        for (int column = formula.FirstUniform; column < formula.Columns; column++)
        {
            _draws.Fill(inputs.Column(column));
        }
    }

    /// <summary>The anchor is apt to be a row that is missed by much, and the probe one near it.</summary>
    private void PickRows(Population inputs, StartFormula formula, int lane, int[] byMiss)
    {
        int count = _data.Count, anchor = byMiss[Below(Uniform() < 0.5 ? count : 1 + Below(1 + Below(count)))];
        int probe = (anchor + count + (Uniform() < 0.5 ? 1 : -1) * (1 + Below(1 + Below(count - 1)))) % count;
        int[] order = _data.Design.Order;
        inputs[lane, StartFormula.Reading] = _data.Readings[order[anchor]];
        for (int i = 0; i < _model.Inputs; i++)
        {
            // A model such as sin(u) / u is not defined at its very centre.
            double here = _data.Design.Row(order[anchor])[i], there = _data.Design.Row(order[probe])[i];
            inputs[lane, formula.ColumnOf(OfInput.Anchor, i)] = here + 1e-3 * (there - here);
            inputs[lane, formula.ColumnOf(OfInput.Probe, i)] = there;
        }
    }

    /// <summary>
    /// A parent loses one or two components, or parameters. With none, half the draws keep what was guessed.
    /// </summary>
    private void PickKnown(Population inputs, int lane, Attempt? parent)
    {
        int[] Part(bool isComponent) =>
            isComponent ? _model.Components[Below(_model.Components.Length)].Shapes : [_shapes[Below(_shapes.Length)]];
        bool byComponents = _model.Components.Length > 1 && Uniform() < 0.7;
        int[] lost = parent is null ? [] : [.. Part(byComponents), .. Uniform() < 0.5 ? Part(byComponents) : []];
        bool keepsGuesses = lane % 2 == 0 && Array.Exists(_shapes, j => double.IsNaN(_start[j]));
        for (int j = 0; j < _plan.Parameters; j++)
        {
            inputs[lane, StartFormula.ColumnOf(OfParameter.Known, j)] = !_plan.IsFree[j] ? _start[j]
                : parent is not null ? lost.Contains(j) ? double.NaN : parent.Point[j]
                : keepsGuesses ? _start[j] : double.NaN;
        }
    }
}
