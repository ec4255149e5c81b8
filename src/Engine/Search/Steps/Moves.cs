using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>Parts of steps that move whole candidates, each with its fitness.</summary>
internal static class Moves
{
    public static void Copy(Step step, Population from, Population to)
    {
        step[to] = step[from];
        step.SetFitness(to, step.Fitness(from));
    }

    /// <summary>Greedy selection: each holder is replaced by its own challenger if that is better.</summary>
    public static void KeepBetter(Step step, Population holders, Population challengers, bool acceptsTies = false)
    {
        Term held = step.Fitness(holders), offered = step.Fitness(challengers);
        step[holders] = Select(acceptsTies ? offered <= held : offered < held, step[challengers], step[holders]);
        step.SetFitness(holders, Lesser(offered, held));
    }
}
