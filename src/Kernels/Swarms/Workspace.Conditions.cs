namespace CurveSwarm.Kernels;

// What constraints and a hard cap need. These bodies serve the host.
internal abstract partial class Workspace
{
    /// <summary>Fills the fitness of a batch with a constraint's values. Unlike a fitness, a formula's may be −∞.</summary>
    public virtual void ScoreConstraint(Population batch, IBatchObjective constraint) =>
        Score(batch, (constraint as BatchEvaluator)?.AsConstraint() ?? constraint);

    /// <summary>Waits for the true counts, where <see cref="NumberFlags"/> gave only the most that they may be.</summary>
    /// <param name="batch">The next batch to be told, whose count is put right.</param>
    /// <returns>By how many the batches already told were overcounted, unless a journal or this has said so before.</returns>
    public virtual long SettleCounts(Population batch) => 0;
}
