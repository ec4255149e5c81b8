namespace CurveSwarm.Kernels;

/// <summary>
/// One of a step's arrays: a column, or a population whose column moves with the variable, from some individual on.
/// </summary>
internal readonly record struct Binding(Column Column, bool IsEveryVariable, int Offset)
{
    public Population Owner => Column.Owner;

    /// <summary>The numbers before individual 0 of variable 0.</summary>
    public long Start => (long)Column.Index * Owner.Stride + Offset;

    public int Stride => IsEveryVariable ? Owner.Stride : 0;

    /// <summary>The memory that a sweep goes through over all the variables. A lone column counts for none.</summary>
    public long Bytes => (long)Stride * Owner.Variables * sizeof(double);

    public static Binding Of(Population population, int offset = 0) => new(new(population), IsEveryVariable: true, offset);

    public static Binding Of(Column column, int offset = 0) => new(column, IsEveryVariable: false, offset);

    /// <summary>The fitness is apart from the variables. Columns of variables are not told apart.</summary>
    public bool Overlaps(Binding other) =>
        Owner == other.Owner && (Column.Index == Owner.Variables) == (other.Column.Index == Owner.Variables);
}

/// <summary>A recorded step, or its part for whole individuals, which a <see cref="Workspace"/> can run.</summary>
internal sealed class Sweep(Output[] outputs, Binding[] bindings, Func<double>[] parameters)
{
    private Instruction[]? _accesses;

    /// <inheritdoc cref="Routine.Name"/>
    public required string Name { get; init; }

    /// <summary>The variables that it runs on, or 0 if it runs once an individual.</summary>
    public required int Variables { get; init; }

    public required int Draws { get; init; }

    /// <summary>A bit for each draw that an even individual shares with the next.</summary>
    public required int PairedDraws { get; init; }

    public bool HasWork => outputs.Length > 0;

    /// <summary>How many numbers it takes from the host at each run.</summary>
    public int Parameters => parameters.Length;

    /// <summary>The routine's arrays that follow the draws.</summary>
    public Binding[] Bindings => bindings;

    /// <summary>Its form for the CPU, which is made when it is first asked for. A sweep belongs to one optimizer.</summary>
    public HostSweep OnHost => field ??= new(this);

    public Routine RoutineFor(Precision precision)
    {
        long streams = 0;
        for (int k = 0; k < bindings.Length; k++)
        {
            streams |= bindings[k].Bytes > Prefetch.LeastBytes ? 1L << (Step.MostDraws + k) : 0;
        }

        return RoutineCache.Of(outputs, precision, parameters.Length) with { Name = Name, Streams = streams };
    }

    /// <summary>Whether a lane at most reads its own candidate of a batch, so that it can go on to score that.</summary>
    public bool CanShareLaneWith(Population batch)
    {
        foreach (Instruction step in _accesses ??= Array.FindAll(RoutineFor(Precision.Double).Code, IsOnBinding))
        {
            Binding binding = bindings[step.Binding - Step.MostDraws];
            if (binding.Owner == batch && (step.Operation != Operation.Load || binding.Offset != 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The routine of a sweep that runs once an individual and draws nothing, which then scores that individual of a batch. The
    /// arrays of the fitness take the places of the draws.
    /// </summary>
    public Routine Scoring(Population batch, FitnessKernel kernel, Precision precision)
    {
        // A compiler takes arrays to be apart, so the new fitness must go through the one that the old is read from.
        int known = Array.IndexOf(bindings, Binding.Of(Column.FitnessOf(batch)));
        Output fitness = new(known < 0 ? FitnessKernel.Results : Step.MostDraws + known, 0, kernel.Routines.Prepared(precision));
        return Routine.Of([.. outputs, fitness], new Lowering(precision) { Parameters = Parameters }) with
        {
            Name = $"{kernel.RoutineFor(precision).Name}_After_{Name}",
            Arguments = kernel.Arguments,
        };
    }

    public void ReadParameters(Span<double> values)
    {
        for (int k = 0; k < parameters.Length; k++)
        {
            values[k] = parameters[k]();
        }
    }

    private static bool IsOnBinding(Instruction step) => step.Operation.IsAccess() && step.Binding >= Step.MostDraws;
}
