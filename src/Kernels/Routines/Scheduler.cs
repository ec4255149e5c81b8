namespace CurveSwarm.Kernels;

/// <summary>
/// Puts lowered terms in order. The heavier operand comes first, which keeps few values waiting, and whatever a loop does not
/// change is computed before it. Until <see cref="SlotAllocator"/> runs, a value is named by the index of its instruction.
/// </summary>
internal sealed class Scheduler
{
    // A number that was last needed longer ago than this is loaded again, so that it does not hold a register meanwhile.
    private const int LoadLifetime = 48;

    private readonly List<Instruction> _code = [];
    private readonly Dictionary<Term, int> _operands = new(Term.Identity), _lastUses = new(Term.Identity);
    private readonly List<double> _literals = [];
    private readonly List<double[]> _tables = [];
    private readonly List<Loop> _loops = [];
    private readonly List<int> _carried = [];
    private long _tableLength;

    /// <exception cref="ArgumentException">The loops are too deep, or their tables too large.</exception>
    public static Routine Schedule(Output[] outputs, Lowering lowering, int parameters, long streams)
    {
        var scheduler = new Scheduler();
        scheduler._literals.AddRange(new double[parameters]);

        // Nothing is stored until all is computed, since a step may overwrite what it reads.
        int[] values = Array.ConvertAll(outputs, output => scheduler.Compute(output.Value));
        for (int k = 0; k < outputs.Length; k++)
        {
            scheduler.Add(
                new() { Operation = Operation.Store, Binding = outputs[k].Binding, Column = outputs[k].Column }, values[k]);
        }

        Instruction[] code = [.. scheduler._code];
        foreach (ref Instruction instruction in code.AsSpan())
        {
            instruction.Start += instruction is { Operation: Operation.Repeat, Binding: 0 } ? scheduler._literals.Count : 0;
        }

        return new Routine
        {
            Precision = lowering.Precision,
            Slots = SlotAllocator.Assign(code),
            Code = code,
            Numbers = scheduler.Numbers(),
            Parameters = parameters,
            TableStart = scheduler._literals.Count,
            Streams = streams,
            NeedsFusion = lowering.HasFunctions,
        };
    }

    private static bool IsLeaf(Term term) => term.Operands.Length == 0;

    private static Term[] HeaviestFirst(Term term)
    {
        if (term.Operation == Operation.Fold)
        {
            return [];
        }

        Term[] operands = Array.FindAll(term.Operands, operand => !IsLeaf(operand));

        // An insertion sort, which keeps ties in order.
        for (int k = 1; k < operands.Length; k++)
        {
            for (int at = k; at > 0 && operands[at].Weight > operands[at - 1].Weight; at--)
            {
                (operands[at], operands[at - 1]) = (operands[at - 1], operands[at]);
            }
        }

        return operands;
    }

    private double[] Numbers()
    {
        // An operand that is not used names number 0, so there is always one.
        double[] numbers = new double[Math.Max(1, _literals.Count + _tableLength)];
        _literals.CopyTo(numbers);
        int at = _literals.Count;
        foreach (double[] table in _tables)
        {
            table.CopyTo(numbers, at);
            at += table.Length;
        }

        return numbers;
    }

    private int Compute(Term root)
    {
        if (!IsLeaf(root))
        {
            Term.Walk(root, _operands.ContainsKey, HeaviestFirst, term => _operands[term] = Emit(term));
        }

        return OperandFor(root);
    }

    /// <summary>Leaves are left until an instruction needs them.</summary>
    private int OperandFor(Term term)
    {
        bool isStale = term.Operation == Operation.Load && _loops.Count == 0
            && _code.Count - _lastUses.GetValueOrDefault(term) > LoadLifetime;
        if (isStale || !_operands.TryGetValue(term, out int operand))
        {
            operand = Emit(term);
            _operands[term] = operand;
        }

        if (term.Operation == Operation.Load)
        {
            _lastUses[term] = _code.Count;
        }

        return operand;
    }

    private int Emit(Term term)
    {
        int depth = term.Loop is null ? 0 : _loops.IndexOf(term.Loop) + 1;
        switch (term.Operation)
        {
            case Operation.Literal:
                _literals.Add(term.Constant);
                return Operand.Number(0, _literals.Count - 1);
            case Operation.Parameter or Operation.Cell:
                return Operand.Number(depth, term.Index);
            case Operation.Carried:
                return _carried[depth - 1];
            case Operation.Fold:
                return EmitLoop(term.Loop!, term.Operands[0], term.Operands[1]);
            default:
                var instruction = new Instruction
                {
                    Operation = term.Operation,
                    Binding = term.Binding,
                    Column = term.Index,
                    Step = term.ColumnStep,
                    Depth = depth,
                };
                return Add(instruction, Array.ConvertAll(term.Operands, OperandFor));
        }
    }

    private int EmitLoop(Loop loop, Term initial, Term next)
    {
        int first = Compute(initial);
        bool IsInvariant(Term term) => Array.TrueForAll(term.OpenLoops, _loops.Contains);
        foreach (Term term in Term.Reach(next, term => IsInvariant(term) ? [] : term.Operands).Where(IsInvariant))
        {
            Compute(term);
        }

        int depth = _loops.Count + 1;
        var repeat = new Instruction
        {
            Operation = Operation.Repeat,
            Depth = depth,
            Rounds = loop.Count,
            Step = loop.Width,
            Binding = loop.StartInParent is null ? 0 : _loops.IndexOf(loop.WithParents[^2]) + 1,
            Start = loop.StartInParent ?? (int)_tableLength,
        };
        _tables.Add(loop.Table);
        _tableLength += loop.Table.Length;
        if (depth > FormulaLimits.LoopDepth || _tableLength > FormulaLimits.TableNumbers)
        {
            throw new ArgumentException(
                $"The formula is too large: its loops may lie {FormulaLimits.LoopDepth} deep, "
                + $"and have {FormulaLimits.TableNumbers} numbers in all their tables.");
        }

        int carried = Add(repeat, first);
        _loops.Add(loop);
        _carried.Add(carried);
        int last = Compute(next);
        Add(new() { Operation = Operation.Next, Depth = depth, Rounds = loop.Count, Step = loop.Width, Back = carried }, last);
        _loops.RemoveAt(depth - 1);
        _carried.RemoveAt(depth - 1);
        return carried;
    }

    private int Add(Instruction instruction, params int[] operands)
    {
        // Operands that are not used repeat the first, so that an interpreter can fetch all four without looking.
        int At(int k) => operands.Length == 0 ? Operand.Number(0, 0) : operands[k < operands.Length ? k : 0];
        _code.Add(instruction with { Arity = operands.Length, A = At(0), B = At(1), C = At(2), D = At(3) });
        return _code.Count - 1;
    }
}
