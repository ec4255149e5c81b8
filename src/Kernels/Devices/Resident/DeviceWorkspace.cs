namespace CurveSwarm.Kernels;

/// <summary>
/// A workspace on a device. Its operations only queue launches, so the host runs ahead. All that the host needs to know of a
/// batch, the best value so far and how many candidates there were, is noted in a journal there, and read many batches at a time.
/// </summary>
/// <remarks>
/// All the populations are in one <see cref="DeviceArena{T}"/>, and all the launches on its one stream. A sweep for whole
/// individuals that draws nothing shares the kernel of a light fitness that follows it. Rankings and copies are
/// <see cref="Chore"/>s, which a <see cref="ChoreQueue{T}"/> joins into few launches.
/// </remarks>
internal abstract class DeviceWorkspace : Workspace, IDisposable
{
    /// <summary>The most batches between two readings of the journal.</summary>
    public const int JournalLength = 512;

    public abstract DeviceEvaluator Evaluator { get; }

    /// <summary>How many batches have been told since the journal was last read.</summary>
    public int Unread { get; protected set; }

    /// <summary>Compiles a formula for this device, so that <see cref="Workspace.ScoreConstraint"/> can run it.</summary>
    /// <exception cref="DeviceException">It cannot run here. The message is the reason alone.</exception>
    public abstract void AddConstraint(BatchEvaluator formula);

    /// <summary>Hands the device what has been queued, and does not wait.</summary>
    public abstract void EndGeneration();

    /// <summary>Waits, and gives the best value and the count of each unread batch, in pairs, until the next reading.</summary>
    public abstract ReadOnlySpan<double> ReadJournal();

    public abstract void Dispose();
}
