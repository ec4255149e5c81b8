namespace CurveSwarm.Kernels;

/// <summary>
/// Makes one loop of folds over the same rounds, so that what they share is computed once a round: a sum and its gradient, say.
/// A group of folds takes no more once another fold has needed one of them, so no two loops can come to wait for each other.
/// </summary>
internal static class Merging
{
    public static Term Apply(Term root)
    {
        HashSet<Term> graph = Term.Reach([root]);
        ILookup<Term, Term> resultsOf =
            graph.Where(term => term.Operation == Operation.Result).ToLookup(result => result.Operands[0], Term.Identity);
        var rewriter = new Rewriter(term => term);
        foreach (List<Term> folds in Groups(graph).Where(group => group.Count > 1))
        {
            foreach ((Term fold, Term[] results) in folds.Zip(Merged(rewriter.Rewrite([.. folds]))))
            {
                foreach (Term result in resultsOf[fold])
                {
                    rewriter.Replace(result, results[result.Index]);
                }
            }
        }

        return rewriter.Rewrite(root);
    }

    /// <summary>The outermost folds in groups, each after those that it needs.</summary>
    private static IEnumerable<List<Term>> Groups(HashSet<Term> graph)
    {
        static bool IsOutermost(Term term) => term.Operation.IsFold() && term.OpenLoops.Length == 0;
        HashSet<Term> needFolds = new(Term.Identity), needed = new(Term.Identity);
        foreach (Term term in graph)
        {
            if (Array.Exists(term.Operands, operand => IsOutermost(operand) || needFolds.Contains(operand)))
            {
                needFolds.Add(term);
            }
        }

        void MarkNeeded(Term operand) => Term.Walk(operand, needed.Contains, term => term.Operands, term => needed.Add(term));
        Dictionary<(Loop?, Operation), List<Term>> open = [];
        Dictionary<List<Term>, int> lastJoined = [];
        foreach ((int turn, Term fold) in graph.Where(IsOutermost).OrderBy(needFolds.Contains).Index())
        {
            Array.ForEach(fold.Operands, MarkNeeded);
            if (!open.TryGetValue((fold.Loop, fold.Operation), out List<Term>? group) || group.Exists(needed.Contains))
            {
                open[(fold.Loop, fold.Operation)] = group = [];
            }

            group.Add(fold);
            lastJoined[group] = turn;
        }

        return lastJoined.Keys.OrderBy(group => lastJoined[group]);
    }

    /// <summary>For each of the folds, its results in one that does the work of them all.</summary>
    private static IEnumerable<Term[]> Merged(Term[] folds)
    {
        Loop rounds = folds[0].Loop!;
        int StartOf(int k) => folds[..k].Sum(fold => fold.FirstValues.Length);
        Term[] results = rounds.Fold(folds[0].Operation, [.. folds.SelectMany(fold => fold.FirstValues)], carried =>
            WithOneIncreaseAPlace([.. folds.SelectMany((fold, k) => RoundOn(carried[StartOf(k)..], fold))], rounds));
        return folds.Select((_, k) => results[StartOf(k)..]);
    }

    /// <summary>A fold's next values, from others than its own. An earlier fold over the same rounds keeps its own.</summary>
    private static Term[] RoundOn(Term[] carried, Term fold)
    {
        bool IsInRound(Term term) => term.OpenLoops.Contains(fold.Loop);
        Term[] next = fold.NextValues;
        var rewriter = new Rewriter(
            term => term.Operation == Operation.Carried && term.Loop == fold.Loop ? carried[term.Index] : term);
        foreach (Term outside in Term.Reach(next, term => IsInRound(term) ? term.Operands : []).Where(term => !IsInRound(term)))
        {
            rewriter.Replace(outside, outside);
        }

        return rewriter.Rewrite(next);
    }

    /// <summary>What several folds add to one place in a round is summed first, and the last of them adds it.</summary>
    private static Term[] WithOneIncreaseAPlace(Term[] round, Loop rounds)
    {
        var rewriter = new Rewriter(term => term);
        IEnumerable<Term> increases = round.Where(term => term.Operation == Operation.InOrder).SelectMany(term => term.Operands)
            .Where(term => term.Operation == Operation.Increase && term.Loop == rounds);
        foreach (IEnumerable<Term> alike in increases.GroupBy(term => (term.Binding, term.Index, term.ColumnStep)))
        {
            Term sum = 0;
            foreach (Term increase in alike)
            {
                sum = Algebra.Plus(sum, increase.Operands[0]);
                rewriter.Replace(increase, ReferenceEquals(increase, alike.Last()) ? increase.With([sum]) : sum);
            }
        }

        return rewriter.Rewrite(round);
    }
}
