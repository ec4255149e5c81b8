namespace CurveSwarm.Kernels;

/// <summary>
/// Records one step of an optimizer as terms: what happens to one variable of one individual, or to one individual as a whole.
/// Every read sees memory as it was before the step, and the arithmetic is exactly as written. It is recorded once, as
/// <see cref="Sweep"/>s, which become routines as a fitness does, and which a <see cref="Workspace"/> runs.
/// </summary>
/// <remarks>
/// All individuals take the step at once, so it must not look up another individual in a population that it writes. It also runs
/// on the padding after the last individual, where an index may be anything and the results are ignored.
/// </remarks>
/// <param name="frame">What it knows of each variable.</param>
/// <param name="variables">How many variables it runs on, from the first, or 0 if it runs once an individual.</param>
internal sealed class Step(Frame frame, int variables)
{
    /// <summary>The most calls of <see cref="Uniform"/> in a step. They are the first arrays of its routine.</summary>
    public const int MostDraws = 12;

    private readonly List<Binding> _bindings = [];
    private readonly List<Func<double>> _parameters = [];
    private readonly List<Output> _stores = [];
    private int _draws, _pairedDraws;

    /// <summary>The index of the individual.</summary>
    public Term Individual { get; } = Term.Leaf(Operation.Individual, 0);

    /// <summary>The index of the variable.</summary>
    public Term Variable => At(frame.Rows, Frame.Variable);

    /// <summary>This variable of the best candidate so far.</summary>
    public Term Best => At(frame.Rows, Frame.Best);

    public Term BestValue => FitnessAt(frame.Rows, Frame.Best);

    public Term Low => At(frame.Rows, Frame.Low);

    public Term High => At(frame.Rows, Frame.High);

    /// <summary>This variable of this individual, or of the one that is some places further on.</summary>
    public Term this[Population population, int offset = 0]
    {
        get => Load(Binding.Of(population, offset));
        set => Store(Binding.Of(population, offset), value);
    }

    /// <summary>This individual's number. A step for each coordinate stores it once, after all the variables.</summary>
    public Term this[Column column, int offset = 0]
    {
        get => Load(Binding.Of(column, offset));
        set => Store(Binding.Of(column, offset), value);
    }

    public Term this[Cell cell] => At(cell.Column, cell.Row);

    public Term Fitness(Population population, int offset = 0) => this[Column.FitnessOf(population), offset];

    public void SetFitness(Population population, Term value) => this[Column.FitnessOf(population)] = value;

    /// <summary>This variable of any individual.</summary>
    public Term At(Population population, Term individual) => Gather(Binding.Of(population), individual);

    /// <summary>The number of any individual.</summary>
    public Term At(Column column, Term individual) => Gather(Binding.Of(column), individual);

    /// <summary>The same, where all the individuals of a pack mean the same one. It is a load and not a gather.</summary>
    public Term AtShared(Column column, Term individual) =>
        Term.Leaf(Operation.Read, 0, binding: IndexOf(Binding.Of(column)), at: individual);

    /// <summary>In a loop over the variables, that variable of this individual.</summary>
    public Term In(Loop loop, Population population) => loop.Own(0, 1, IndexOf(Binding.Of(population)));

    /// <summary>In a loop over the variables, that variable of the best candidate so far.</summary>
    public Term BestIn(Loop loop) => Gather(Binding.Of(frame.Rows), Frame.Best, loop);

    /// <summary>In a loop over the variables, the index of the variable.</summary>
    public Term VariableIn(Loop loop) => Gather(Binding.Of(frame.Rows), Frame.Variable, loop);

    /// <summary>Stores to the variable that is as far past a column as this one is past the first.</summary>
    public void SetFrom(Column first, Term value) => Store(new(first, IsEveryVariable: true, 0), value);

    public Term FitnessAt(Population population, Term individual) => At(Column.FitnessOf(population), individual);

    /// <summary>A number from the host, which is asked for anew at each run.</summary>
    public Term Number(Func<double> value)
    {
        _parameters.Add(value);
        return Term.Leaf(Operation.Parameter, _parameters.Count - 1);
    }

    /// <summary>A fresh uniform number on [0, 1).</summary>
    public Term Uniform()
    {
        ArgumentOutOfRangeException.ThrowIfEqual(_draws, MostDraws);
        _draws++;
        return Term.Leaf(Operation.Load, 0, binding: _draws - 1);
    }

    /// <summary>The same, but an odd individual has the number of the one before it.</summary>
    public Term UniformOfPair()
    {
        _pairedDraws |= 1 << _draws;
        return Uniform();
    }

    /// <summary>NaN becomes the lower bound.</summary>
    public Term Clip(Term value) => Term.Clamp(value, Low, High);

    public Condition IsInside(Term value) => Clip(value) == value;

    /// <summary>The place in the box that a uniform number stands for.</summary>
    public Term Place(Term uniform) => Term.Lesser(Term.MulAdd(uniform, High - Low, Low), High);

    /// <summary>In a step for each individual, the squared distance between two candidates, summed in order.</summary>
    public Term SquaredDistance(Population one, Term i, Population other, Term k)
    {
        var loop = new Loop(one.Variables);
        Term gap = Gather(Binding.Of(one), i, loop) - Gather(Binding.Of(other), k, loop);
        return loop.Fold(0, sum => sum + gap * gap);
    }

    /// <summary>What has been recorded, to be run in this order.</summary>
    public Sweep[] Finish(string name = nameof(Step))
    {
        ILookup<bool, Output> stores = _stores.ToLookup(store => _bindings[store.Binding - MostDraws].IsEveryVariable);
        Sweep Of(IEnumerable<Output> outputs, int runsOn) => new([.. outputs], [.. _bindings], [.. _parameters])
        {
            Name = runsOn == variables ? name : $"{name}_Individuals",
            Variables = runsOn,
            Draws = runsOn == variables ? _draws : 0,
            PairedDraws = _pairedDraws,
        };
        Sweep[] sweeps = [Of(stores[true], variables), Of(stores[false], 0)];
        return Array.FindAll(sweeps, sweep => sweep.HasWork);
    }

    private Term Load(Binding binding) => Term.Leaf(Operation.Load, 0, binding: IndexOf(binding));

    private void Store(Binding binding, Term value) => _stores.Add(new(IndexOf(binding), 0, value));

    private Term Gather(Binding binding, Term index, Loop? loop = null) => Term.Leaf(
        index.VariesByLane ? Operation.Gather : Operation.Read,
        0,
        binding: IndexOf(binding),
        loop,
        columnStep: loop is null ? 0 : 1,
        at: index);

    private int IndexOf(Binding binding)
    {
        if (!_bindings.Contains(binding))
        {
            _bindings.Add(binding);
        }

        return MostDraws + _bindings.IndexOf(binding);
    }
}
