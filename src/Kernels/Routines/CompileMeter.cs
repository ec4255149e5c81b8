namespace CurveSwarm.Kernels;

/// <summary>
/// The rule by which every back end leaves its interpreter: a routine is compiled once interpreting it has cost about what that
/// will. So a short job never pays for compiling. Safe to share between threads.
/// </summary>
/// <param name="instructions">The length of the routine.</param>
internal sealed class CompileMeter(int instructions)
{
    // In instructions on one vector. On a CPU they take about a third of a nanosecond each. A device's interpreter is slower, and
    // so is its compiler.
    private const long WorkToCompile = 2_000_000, WorkToCompileAnInstruction = 20_000;

    // Interpreting an instruction costs as much as this many vectors before it has done any.
    private const int DispatchVectors = 8;

    private double _workLeft = WorkToCompile + WorkToCompileAnInstruction * instructions;
    private int _isStopped;

    /// <summary>Counts so many instructions on so many vectors, and says, only once, that it is time to compile.</summary>
    public bool Charge(double work, long vectors)
    {
        // Threads may lose each other's charges, which only delays the compiling a little.
        return _isStopped == 0 && (_workLeft -= work * (vectors + DispatchVectors)) < 0 && Stop();
    }

    /// <summary>Says whether it was still counting.</summary>
    public bool Stop() => Interlocked.Exchange(ref _isStopped, 1) == 0;
}
