namespace CurveSwarm.Kernels;

// A fold becomes a Copy of each first value, a Repeat, its body, a Carry of each next value, and a Next. The copies are
// consecutive, so the first names them all.
internal sealed partial class Scheduler
{
    private readonly List<TableArgument> _tables = [];
    private readonly List<OpenLoop> _loops = [];
    private int _blockFrames;

    private int FrameOf(Loop? loop) => _loops.FindIndex(open => open.Fold.Loop == loop) + 1;

    private int CarriedBy(Term carried) =>
        _loops.Find(open => open.Fold.Loop == carried.Loop && open.Fold.Binding == carried.Binding)?.Carried
        ?? throw new InvalidOperationException("A value that a fold carries is used outside that fold's own rounds.");

    private int EmitFold(Term fold)
    {
        if (_loops.Count == FormulaLimits.LoopDepth)
        {
            throw new ArgumentException($"The formula is too large: its loops may lie {FormulaLimits.LoopDepth} deep.");
        }

        if (FrameOf(fold.Loop) > 0)
        {
            throw new InvalidOperationException("A loop lies inside itself.");
        }

        int[] initial = Array.ConvertAll(fold.FirstValues, Compute);
        bool IsInvariant(Term term) => Array.TrueForAll(term.OpenLoops, loop => FrameOf(loop) > 0);
        foreach (Term term in Term.Reach(fold.NextValues, term => IsInvariant(term) ? [] : term.Operands))
        {
            if (IsInvariant(term))
            {
                Compute(term);
            }
        }

        Loop rounds = fold.Loop!;
        if (rounds.Table is { } table && !_tables.Contains(table))
        {
            _tables.Add(table);
        }

        Instruction top = rounds.Table is null
            ? new() { Operation = Operation.Repeat, Rounds = rounds.Count!.Value, Parent = FrameOf(rounds.Parent) }
            : new() { Operation = Operation.RepeatRows, Binding = _tables.IndexOf(rounds.Table) };
        return RowOrder.IsCut(fold)
            ? EmitBlocks(fold, initial, top, RowOrder.Levels)
            : EmitRows(fold, initial, top with { Start = rounds.StartInParent });
    }

    /// <summary>A loop over the blocks of one level of <see cref="RowOrder"/>, around those of the levels below.</summary>
    private int EmitBlocks(Term fold, int[] initial, Instruction top, int level)
    {
        if (level == 0)
        {
            return EmitRows(fold, initial, top);
        }

        int frame = LoopState.RowFrames + _blockFrames++, rows = RowOrder.RowsAt(level);
        int carried = Open(initial, top with { Frame = frame });
        int block = EmitBlocks(
            fold, initial, top with { Operation = Operation.RepeatBlock, Parent = frame, Rounds = rows }, level - 1);
        int Join(int total, int part) => fold.Operation == Operation.SumRows
            ? Add(Operation.Add, total, part)
            : Add(Operation.IfEqual, total, total, Add(Operation.Greater, total, part), total);
        Close(carried, [.. initial.Select((_, k) => Join(carried + k, block + k))], rows);
        _blockFrames--;
        return carried;
    }

    private int EmitRows(Term fold, int[] initial, Instruction top)
    {
        int carried = Open(initial, top with { Frame = _loops.Count + 1, Step = fold.Loop!.Width });
        _loops.Add(new(fold, carried, []));
        Close(carried, Array.ConvertAll(fold.NextValues, Compute), rows: 1);

        // Another fold over the same rounds must compute its terms again.
        _loops[^1].Terms.ForEach(term => _operands.Remove(term));
        _loops.RemoveAt(_loops.Count - 1);
        return carried;
    }

    private int Open(int[] initial, Instruction top)
    {
        Array.ForEach(initial, value => Add(Operation.Copy, value));
        return Add(top) - initial.Length;
    }

    private void Close(int carried, int[] next, int rows)
    {
        // The values all change at once, so one that passes to another is set aside before any is replaced. That takes an
        // operation which changes nothing, because ILGPU drops a plain copy, and its OpenCL then replaces them one by one.
        int top = carried + next.Length;
        int[] changing = [.. Enumerable.Range(0, next.Length).Where(k => next[k] != carried + k)];
        foreach (int k in changing.Where(k => next[k] >= carried && next[k] < top))
        {
            next[k] = Add(Operation.CopySign, next[k], next[k]);
        }

        foreach (int k in changing)
        {
            Add(new Instruction { Operation = Operation.Carry, Target = carried + k }, next[k]);
        }

        Add(new Instruction
        {
            Operation = Operation.Next,
            Frame = _code[top].Frame,
            Step = _code[top].Step,
            Rounds = rows,
            Back = top,
        });
    }

    /// <summary>A fold that is under way, the first value that it carries, and the terms that have a value only in it.</summary>
    private sealed record OpenLoop(Term Fold, int Carried, List<Term> Terms);
}
