namespace CurveSwarm.Kernels;

/// <summary>A <see cref="LaneProgram"/> as vector code.</summary>
internal sealed unsafe class HostLaneProgram
{
    private readonly HostRoutine<double> _routine;
    private readonly HostColumn[] _arrays;
    private readonly AlignedArray<byte>[] _slots;

    public HostLaneProgram(LaneProgram program, int grain, int threads)
    {
        _arrays = Array.ConvertAll(program.Arrays, first =>
            HostColumn.Of(first.Column.Pointer + first.Row, first.Column.Owner.Stride) with { Ahead = grain * sizeof(double) });
        var layout = new FixedLayout(grain, Array.ConvertAll(_arrays, array => array.Stride));

        // The columns are far more than the hardware follows, so a wide swarm would otherwise wait for each of them.
        long numbers = program.Arrays.Select(first => first.Column.Owner).Distinct().Sum(array => (long)array.Length);
        long streams = numbers * sizeof(double) > Prefetch.LeastBytes ? -1 : 0;
        _routine = new(program.RoutineFor(Precision.Double) with { Layout = layout, Streams = streams });
        _slots = [.. Enumerable.Range(0, threads).Select(_ => new AlignedArray<byte>(_routine.SlotBytes))];
        IsFitness = program.Fitness is not null;
    }

    public bool IsFitness { get; }

    /// <summary>What runs it instead, if that is quicker with the rows of its tables in the lanes.</summary>
    public SimdEvaluator? Spread { get; set; }

    /// <summary>A rough cost of one lane. Its loads and stores make it slower than a plain fitness.</summary>
    public double Nanoseconds => 4 * _routine.Work / SimdCode.InstructionsANanosecond;

    [MethodImpl(AggressiveOptimization)]
    public void Run(int thread, int start, int end)
    {
        fixed (HostColumn* arrays = _arrays)
        {
            _routine.Run(arrays, _slots[thread].Pointer, start, end);
        }
    }
}
