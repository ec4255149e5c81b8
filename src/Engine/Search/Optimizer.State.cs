using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm;

// What an optimizer declares in its constructor: its constants and its memory.
public abstract partial class Optimizer
{
    private readonly Dictionary<string, double> _constants = [];

    // Every population that a workspace may use, those of them that checkpoints hold, and those that the host fills once.
    private readonly List<Population> _populations = [], _state = [], _tables = [];

    // Checkpoints also hold these, after the others.
    private readonly List<(Population Numbers, Keeping Keeping)> _partState = [];

    /// <summary>Its constants by name, with the values in use.</summary>
    public IReadOnlyDictionary<string, double> Constants => _constants;

    /// <summary>The size of all its arrays.</summary>
    internal long Bytes { get; private protected set; }

    /// <summary>Whether it takes its memory and records its steps before its first generation, and not on first use.</summary>
    private protected virtual bool PreparesAhead => true;

    /// <summary>Refuses a search whose arrays, of this size in all, would not fit.</summary>
    internal void CheckMemory(double bytes)
    {
        if (Limits.PastMemory(bytes) is { } excess)
        {
            throw TooLarge($"needs {excess}");
        }
    }

    /// <summary>Numbers for a part of an optimizer, such as a strategy. They take no memory until they are used.</summary>
    /// <exception cref="InputException">They would not fit in memory.</exception>
    internal Population NewPart(long count, long variables, Keeping keeping, bool isNarrow = false)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfNegative(variables);
        Bytes += Population.BytesFor(count, variables, isNarrow);
        CheckMemory(Bytes);
        if (count > Population.MaxCapacity((int)Math.Min(variables, int.MaxValue)))
        {
            throw TooLarge("is past the limit of 2^31 numbers in one array of memory; split it into islands");
        }

        var population = Population.Deferred((int)count, (int)variables, isNarrow);
        if (keeping != Keeping.HostState)
        {
            _populations.Add(population);
        }

        if (keeping == Keeping.Table)
        {
            _tables.Add(population);
        }
        else if (keeping != Keeping.Scratch)
        {
            _partState.Add((population, keeping));
        }

        return population;
    }

    internal Fields<TName> NewFields<TName>(long count, Keeping keeping, bool isNarrow = false)
        where TName : struct, Enum => new(NewPart(count, Fields<TName>.Count, keeping, isNarrow));

    internal Ranks NewRanks(int count)
    {
        Column Scratch(int each) => new(NewPart((long)each * count, 0, Keeping.Scratch));
        return new(Scratch(1), Scratch(1), Scratch(Ranks.ScratchEach));
    }

    /// <summary>
    /// Declares a constant, in the constructor, and returns its value: from the options, or else the standard one.
    /// </summary>
    /// <exception cref="InputException">The value given is out of range.</exception>
    protected double Constant(string name, double standard, double minimum = 0, double maximum = double.MaxValue)
    {
        double value = standard;
        foreach ((string key, double given) in Options.Constants ?? Enumerable.Empty<KeyValuePair<string, double>>())
        {
            value = key.Equals(name, StringComparison.OrdinalIgnoreCase) ? given : value;
        }

        if (!(value >= minimum && value <= maximum))
        {
            string range = maximum >= double.MaxValue
                ? $"{Words.Number(minimum)} or more"
                : $"from {Words.Number(minimum)} to {Words.Number(maximum)}";
            throw new InputException($"the {Name} constant {name} must be {range}, not {Words.Number(value)}.");
        }

        _constants[name] = value;
        return value;
    }

    /// <summary>
    /// Allocates, in the constructor, numbers that last from one generation to the next. Checkpoints save these and
    /// <see cref="Individuals"/>, with their counts and fitness, so an optimizer keeps no other state.
    /// </summary>
    /// <exception cref="InputException">They do not fit in memory.</exception>
    protected Population NewState(int count, int variables)
    {
        _state.Add(NewScratch(count, variables));
        return _state[^1];
    }

    /// <summary>Allocates, in the constructor, numbers that each generation writes before it reads them.</summary>
    /// <exception cref="InputException">They do not fit in memory.</exception>
    protected Population NewScratch(long count, int variables)
    {
        Population population = NewPart(count, variables, Keeping.Scratch);
        population.Allocate();
        return population;
    }

    /// <summary>Scratch space for a few numbers, such as indices. A step that writes one writes those after it too.</summary>
    private protected Column NewCells(int count) => new(NewScratch(count, 0));

    /// <summary>Scratch space for one number an individual.</summary>
    private protected Column NewColumn() => new(NewScratch(Options.Population, 0));

    /// <summary>Scratch space for the named random numbers of each individual.</summary>
    private protected Variates<TName> NewVariates<TName>()
        where TName : struct, Enum => new(this, NewFields<TName>(Options.Population, Keeping.Scratch));

    private bool IsOfAPart(Population population)
    {
        foreach ((Population numbers, _) in _partState)
        {
            if (numbers == population)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Now, so that no generation allocates.</summary>
    private void Prepare()
    {
        _populations.ForEach(population => population.Allocate());
        _partState.ForEach(part => part.Numbers.Allocate());
        Passes.ForEach(pass => pass.Prepare());
        Descents?.Prepare();
    }

    private InputException TooLarge(string reason) =>
        new($"a population of {Words.Count(Options.Population, "candidate")} "
            + $"with {Words.Count(Box.Variables, "variable")} {reason}.");

    private void CheckConstants()
    {
        foreach (string name in Options.Constants?.Keys ?? [])
        {
            if (!_constants.Keys.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                string complaint = _constants.Count == 0
                    ? $"{Name} has no constants, but '{name}' was given."
                    : Words.Unknown($"{Name} constant", name, _constants.Keys);
                throw new InputException($"{complaint} To set it for one of several optimizers, name that first, as in de.f.");
            }
        }
    }
}
