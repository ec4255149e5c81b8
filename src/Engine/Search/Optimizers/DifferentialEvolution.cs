// R. Storn and K. Price, "Differential Evolution – A simple and efficient heuristic for global optimization over continuous
// spaces", Journal of Global Optimization 11 (1997) 341–359, doi:10.1023/A:1008202821328. The notation is in README.md.
//
//   (1) v_i = x_a + F (x_b − x_c),  with i, a, b and c all different
//   (2) v_ij ← (x_ij + l_j) / 2 if v_ij < l_j,  and (x_ij + h_j) / 2 if v_ij > h_j
//   (3) y_ij = v_ij if u_j < CR or j = J, and otherwise x_ij.  J is one coordinate, drawn for each individual
//   (4) x_i ← y_i if f(y_i) ≤ f_i
//
// Departures: the plain method knows no bounds, so (2) is taken from L-SHADE. A tie goes to the trial, which lets the population
// cross a plateau.
//
// Symbols: x Individuals, y _trials, F _weight, CR _crossover, a _base, b _plus, c _minus, J _forced.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>Differential evolution, rand/1/bin.</summary>
internal sealed class DifferentialEvolution : Optimizer
{
    private readonly double _weight, _crossover;
    private readonly Population _trials;
    private readonly Column _base, _plus, _minus, _forced;
    private readonly Pass _choose, _breed, _select;
    private readonly (RowMutation Mutation, Pass Cross)? _byRows;

    public DifferentialEvolution(Box box, SearchOptions options)
        : base("de", box, options)
    {
        _weight = Constant("f", 0.5);
        _crossover = Constant("cr", 0.9, maximum: 1);
        _trials = NewScratch(options.Population, box.Variables);
        _base = NewColumn();
        _plus = NewColumn();
        _minus = NewColumn();
        _forced = NewColumn();
        _choose = PerIndividual(Choose);
        _breed = PerCoordinate(Breed);
        _select = PerCoordinate(step => Moves.KeepBetter(step, Individuals, _trials, acceptsTies: true));
        if (RowMutation.Pays(this))
        {
            var mutation = new RowMutation(this, _base, _plus, _minus, _weight, _trials);
            Bytes += mutation.Bytes;
            _byRows = (mutation, PerCoordinate(step => MakeTrial(step, step[_trials])));
        }
    }

    internal override bool CanReside => true;

    /// <summary>
    /// (2) and (3): the trial of a mutant, given its nearest value in the box. One that left the box goes halfway from its parent
    /// to the bound.
    /// </summary>
    public static Term Cross(Step step, Term mutant, Term nearest, Term parent, Term crossover, Term forced)
    {
        Term repaired = Select(nearest == mutant, mutant, MulAdd(nearest - parent, 0.5, parent));
        return Select(step.Uniform() < crossover | forced == step.Variable, repaired, parent);
    }

    protected override Population? NextBatch(int stage)
    {
        if (stage == 0)
        {
            _choose.Run(Individuals.Count);
            if (Workspace == Host && _byRows is var (mutation, cross))
            {
                mutation.Mutate();
                cross.Run(Individuals.Count);
            }
            else
            {
                _breed.Run(Individuals.Count);
            }

            return _trials;
        }

        // (4)
        _select.Run(Individuals.Count);
        return null;
    }

    /// <summary>a, b, c and J.</summary>
    private void Choose(Step step)
    {
        ThreeOthers(step, step.Number(() => Individuals.Count), _base, _plus, _minus);
        step[_forced] = Pick(step.Uniform(), step.Number(() => Box.Variables));
    }

    /// <summary>(1) to (3).</summary>
    private void Breed(Step step)
    {
        Term X(Column who) => step.At(Individuals, step[who]);
        MakeTrial(step, MulAdd(_weight, X(_plus) - X(_minus), X(_base)));
    }

    private void MakeTrial(Step step, Term mutant) =>
        step[_trials] = Cross(step, mutant, step.Clip(mutant), step[Individuals], _crossover, step[_forced]);
}
