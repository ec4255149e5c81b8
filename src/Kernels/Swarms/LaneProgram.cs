namespace CurveSwarm.Kernels;

/// <summary>
/// A routine that each individual runs through on its own, loops over its variables included: a gradient, or a step of a descent.
/// It draws nothing, and reads no other individual. Unlike a <see cref="Sweep"/>, it keeps within narrow populations.
/// </summary>
/// <remarks>
/// On a device it is one launch, with a thread for each lane. On the CPU, threads share out the lanes by the
/// <see cref="GrainFor"/>, and take each grain through one waiting program after another.
/// </remarks>
/// <param name="routineFor">Gives the routine in a precision.</param>
/// <param name="arrays">Where each begins, of the routine's arrays.</param>
internal sealed class LaneProgram(Func<Precision, Routine> routineFor, Cell[] arrays)
{
    public Cell[] Arrays => arrays;

    /// <summary>Its kernel, if it is a fitness. A profile counts that apart, and a device may interpret it.</summary>
    public FitnessKernel? Fitness { get; private init; }

    /// <summary>Its form for the CPU, which is made when it is first needed. A program belongs to one optimizer.</summary>
    public HostLaneProgram? OnHost { get; set; }

    /// <summary>The program of a kernel that has derivatives. The others are the slopes, and any rows of its own.</summary>
    public static LaneProgram Of(FitnessKernel kernel, Population candidates, Column fitness, params Column[] others) =>
        new(kernel.RoutineFor, [new Column(candidates)[0], fitness[0], .. others.Select(array => array[0])]) { Fitness = kernel };

    /// <summary>How many of so many lanes a CPU works on at once.</summary>
    public static int GrainFor(long lanes) => lanes <= Pack.Count ? Pack.Count : 2 * Pack.Count;

    public Routine RoutineFor(Precision precision) => routineFor(precision);
}
