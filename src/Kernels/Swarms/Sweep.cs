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

    /// <summary>The fitness is apart from the variables. Columns of variables are not told apart.</summary>
    public bool Overlaps(Binding other) =>
        Owner == other.Owner && (Column.Index == Owner.Variables) == (other.Column.Index == Owner.Variables);
}

/// <summary>A recorded step, or its part for whole individuals, which a <see cref="Workspace"/> can run.</summary>
internal sealed class Sweep(Output[] outputs, Binding[] bindings, Func<double>[] parameters)
{
    // A few populations of this size stay in the last cache, where prefetching costs more than it saves.
    private const long StreamedBytes = 4 << 20;

    /// <inheritdoc cref="Routine.Name"/>
    public required string Name { get; init; }

    /// <summary>The variables that it runs on, or 0 if it runs once an individual.</summary>
    public required int Variables { get; init; }

    public required int Draws { get; init; }

    /// <summary>A bit for each draw that an even individual shares with the next.</summary>
    public required int PairedDraws { get; init; }

    public bool HasWork => outputs.Length > 0;

    /// <summary>The routine's arrays that follow the draws.</summary>
    public Binding[] Bindings => bindings;

    /// <summary>Its form for the CPU, which is made when it is first asked for. A sweep belongs to one optimizer.</summary>
    public HostSweep OnHost => field ??= new(this);

    public Routine RoutineFor(Precision precision)
    {
        long streams = 0;
        for (int k = 0; k < bindings.Length; k++)
        {
            bool isLarge = (long)bindings[k].Stride * bindings[k].Owner.Variables * sizeof(double) > StreamedBytes;
            streams |= isLarge ? 1L << (Step.MostDraws + k) : 0;
        }

        return RoutineCache.Of(outputs, precision, parameters.Length) with { Name = Name, Streams = streams };
    }

    public void ReadParameters(Span<double> values)
    {
        for (int k = 0; k < parameters.Length; k++)
        {
            values[k] = parameters[k]();
        }
    }
}
