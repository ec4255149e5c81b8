namespace CurveSwarm.Kernels;

/// <summary>
/// Where an optimizer's populations live: in host memory, or on a device. An optimizer that touches them only through these
/// operations runs in either, with the same bits. They take effect in order, but maybe later, so none returns a result.
/// </summary>
/// <remarks>Values that are ranked are never NaN, and ties always go to the lowest index.</remarks>
internal abstract class Workspace
{
    /// <summary>The most that <see cref="FindBest"/> finds at once, and that <see cref="KeepBest"/> keeps.</summary>
    public const int MostRanked = 4;

    /// <summary>That of its numbers, and of its steps.</summary>
    public virtual Precision Precision => Precision.Double;

    /// <summary>Does now what the first run of a sweep would, if that is cheap.</summary>
    public virtual void Prepare(Sweep sweep)
    {
    }

    /// <summary>The same for a program that will run on so many individuals.</summary>
    public virtual void Prepare(LaneProgram program, int count)
    {
    }

    /// <summary>Runs a sweep on the first individuals: so many, or as many as a cell says.</summary>
    public abstract void Run(Sweep sweep, int count, DrawAddress draws, Cell? fewer = null);

    /// <summary>Runs a program on so many individuals, which must be as many each time.</summary>
    public abstract void Run(LaneProgram program, int count);

    /// <summary>Fills the fitness of a batch.</summary>
    public abstract void Score(Population batch, IBatchObjective objective);

    /// <summary>Fills the fitness of a batch with a constraint's values. Unlike a fitness, a formula's may be −∞.</summary>
    public virtual void ScoreConstraint(Population batch, IBatchObjective constraint) =>
        Score(batch, (constraint as BatchEvaluator)?.AsConstraint() ?? constraint);

    /// <summary>Writes the indices of the least values in a range, from the least up, to a cell and those after it.</summary>
    public abstract void FindBest(Column values, Range range, Cell indices, int howMany = 1);

    public abstract void FindWorst(Column values, Range range, Cell index);

    /// <summary>Finds which individual would be at some rank, from 0, if the values in a range were sorted.</summary>
    public abstract void FindRank(Column values, Range range, int rank, Cell index);

    /// <summary>
    /// Writes to one row of two populations the least and the greatest value of each variable, among the individuals in a range
    /// that rank no lower than the one that a cell names.
    /// </summary>
    public abstract void FindExtent(
        Population population, Range range, Cell last, Population least, Population greatest, int row);

    /// <summary>
    /// Gives each of so many individuals the number of flags before its own, and sets a batch to hold one candidate for each
    /// flag.
    /// </summary>
    /// <param name="flags">0 or 1 for each.</param>
    /// <param name="count">The individuals.</param>
    /// <param name="numbers">Receives the numbers.</param>
    /// <param name="batch">
    /// Must be the next batch that is told. On a device, its count is only the most that it may be, and until it is told
    /// <see cref="KeepBest"/> takes any batch for a copy of it.
    /// </param>
    /// <param name="most">The most flags that can be set.</param>
    public abstract void NumberFlags(Column flags, int count, Column numbers, Population batch, int most);

    /// <summary>Waits for the true counts, where <see cref="NumberFlags"/> gave only the most that they may be.</summary>
    /// <param name="batch">The next batch to be told, whose count is put right.</param>
    /// <returns>By how many the batches already told were overcounted, unless a journal or this has said so before.</returns>
    public virtual long SettleCounts(Population batch) => 0;

    /// <summary>Ranks the values of each segment, and leaves them where they are.</summary>
    public abstract void Rank(Column values, Segments segments, Ranks ranks);

    public abstract void Sum(in WeightedSum sum);

    /// <summary>Brings the factors of the first matrices up to date.</summary>
    public abstract void Factorise(Covariances covariances, int count);

    /// <summary>y = A z for each sample, with the factor of its segment.</summary>
    public abstract void Correlate(Covariances covariances, Segments samples);

    /// <summary>
    /// Copies each of the first candidates to its target, unless that is negative. Targets differ, and lie past these.
    /// </summary>
    public abstract void Scatter(Population population, Column targets, int count);

    /// <summary>
    /// Moves the best of the first candidates, which have been ranked as one segment, to the first places. Only those beyond
    /// them move: i goes to the first of order[i], order[order[i]], … that is among them, which held one of the worst. The
    /// order is kept true for the best, and the ranks are spoilt.
    /// </summary>
    public abstract void DropWorst(Population population, Ranks ranks, int count, int kept);

    /// <summary>
    /// Ranks a batch in among some best candidates, which are in order and win ties. If it is the first, it replaces them.
    /// </summary>
    public abstract void KeepBest(Population batch, Population bests, bool isFirst);

    /// <summary>Copies a candidate with its fitness, unless either index is negative.</summary>
    public abstract void CopyRow(Population from, RowIndex source, Population to, RowIndex target);

    public abstract void SwapRows(Population population, RowIndex one, RowIndex other);

    /// <summary>Waits, and reads a candidate's variables and then its fitness.</summary>
    public abstract void ReadRow(Population population, int row, Span<double> numbers);

    public abstract void WriteRow(Population population, int row, ReadOnlySpan<double> numbers);

    /// <summary>Waits until a population's own memory is up to date.</summary>
    public abstract void Fetch(Population population);

    /// <summary>Takes what the host has written to a population's own memory, which nothing queued may be using.</summary>
    public abstract void Send(Population population);

    /// <summary>Waits until all that has been asked for is done.</summary>
    public abstract void Finish();
}
