namespace CurveSwarm.Kernels;

/// <summary>Some terms, ready to be computed for one candidate at a time, in double precision and as they are written.</summary>
internal sealed unsafe class Formula
{
    private readonly Instruction[] _code;
    private readonly double[] _numbers;
    private readonly TablePlace[] _tables;
    private readonly int _slots, _frames, _outputs;

    public Formula(Term[] outputs)
    {
        var routine = Routine.Of(FitnessKernel.Results, outputs, new Lowering(Precision.Double));
        (_code, _slots, _frames) = ScalarInterpreter.Prepare(routine);
        (_numbers, _tables) = routine.Concatenated<double>();
        _outputs = outputs.Length;
    }

    public double[] Run(double[] candidate)
    {
        double[] results = new double[_outputs];
        Run(candidate, results);
        return results;
    }

    /// <summary>A small formula allocates nothing.</summary>
    public void Run(ReadOnlySpan<double> candidate, Span<double> results)
    {
        const int MostOnStack = 128;
        Span<double> slots = _slots <= MostOnStack ? stackalloc double[_slots] : new double[_slots];
        Span<LoopState> frames = _frames <= MostOnStack ? stackalloc LoopState[_frames] : new LoopState[_frames];
        fixed (double* variables = candidate, outputs = results[.._outputs], values = slots)
        fixed (LoopState* loops = frames)
        {
            ScalarInterpreter.Run<double, Memory>(new(this, variables, outputs, values, loops));
        }
    }

    private readonly struct Memory(Formula formula, double* candidate, double* results, double* slots, LoopState* loops)
        : IScalarMemory<double>
    {
        public int Length => formula._code.Length;

        public int Lane => 0;

        public int LastLane => 0;

        public Instruction Code(int at) => formula._code[at];

        public double Number(long index) => formula._numbers[index];

        public TablePlace Table(int index) => formula._tables[index];

        public double Input(int binding, int column, int lane) => candidate[column];

        public ref double Result(int binding, int column) => ref results[column];

        public ref double Slot(int slot) => ref slots[slot];

        public ref LoopState Loop(int frame) => ref loops[frame];
    }
}
