namespace CurveSwarm.Kernels;

/// <summary>
/// Reorders each straight stretch of code so that independent chains take turns, as far as there are registers for them. This is
/// list scheduling. A core reorders too, but sees only some dozens of instructions ahead, which one exponential can fill.
/// </summary>
internal sealed class Interleaving
{
    // How far ahead it looks, and how many values it will spill for the sake of another chain.
    private const int Window = 200, SpareValues = 4;

    private readonly Instruction[] _code;
    private readonly int[][] _inputs;
    private readonly int _copies;
    private readonly List<int> _order = [];

    // For each value: whether it has been issued, when it will be ready, and how many instructions still wait for it.
    private readonly bool[] _isIssued;
    private readonly int[] _readyAt, _usesLeft;
    private int _clock, _live, _mostLive, _stretch;

    private Interleaving(Instruction[] code, int copies)
    {
        _code = code;
        _inputs = Array.ConvertAll(code, step => step.Values());
        _copies = copies;
        _isIssued = new bool[code.Length];
        _readyAt = new int[code.Length];
        _usesLeft = new int[code.Length];
        foreach (int value in _inputs.SelectMany(values => values))
        {
            _usesLeft[value]++;
        }
    }

    /// <param name="code">Instructions without slots.</param>
    /// <param name="copies">How many vectors each will work on.</param>
    public static Instruction[] Apply(Instruction[] code, int copies)
    {
        // A chain that is begun may need more registers later, so fewer are begun until the stretches fit.
        int registers = (RegisterPressure.Registers + SpareValues) / copies;
        List<Stretch> before = RegisterPressure.Of(code);
        int[] mostLive = [.. before.Select(stretch => stretch.Peak <= registers ? registers : 0)];
        while (true)
        {
            Instruction[] interleaved = code.InOrder(new Interleaving(code, copies).Order(before, mostLive));
            List<Stretch> after = RegisterPressure.Of(interleaved);
            int[] crowded = [.. Enumerable.Range(0, before.Count)
                .Where(k => mostLive[k] > 0 && after[k].Peak > registers)];
            if (crowded.Length == 0)
            {
                return interleaved;
            }

            Array.ForEach(crowded, k => mostLive[k] = mostLive[k] * 3 / 4);
        }
    }

    private List<int> Order(List<Stretch> stretches, int[] mostLive)
    {
        foreach ((Stretch stretch, int most) in stretches.Zip(mostLive))
        {
            _mostLive = most;
            for (int first = stretch.Start; first <= Math.Min(stretch.End, _code.Length - 1); first++)
            {
                while (!_isIssued[first] && (most == 0 || _code[first].Operation != Operation.Load))
                {
                    Issue(most == 0 ? first : Choose(first));
                }
            }
        }

        return _order;
    }

    /// <summary>Nothing moves past a store or the edge of a loop.</summary>
    private static bool IsFence(Instruction step) =>
        step.Operation is Operation.Store or Operation.Copy or Operation.Carry || step.Operation.IsControl();

    /// <summary>Roughly, in the time that one vector operation takes to issue, which is half a cycle.</summary>
    private static int Latency(Operation operation) => operation switch
    {
        Operation.Load => 0,
        Operation.Divide or Operation.Sqrt => 36,
        Operation.Add or Operation.Subtract or Operation.Multiply or Operation.MulAdd or Operation.Floor => 6,
        _ => 3,
    };

    /// <summary>The instruction that can start soonest, and of those the first. A load is left until it is needed.</summary>
    private int Choose(int first)
    {
        int best = first, soonest = int.MaxValue;
        for (int at = first; at < Math.Min(_code.Length, first + Window) && !IsFence(_code[at]) && soonest > _clock; at++)
        {
            if (!_isIssued[at] && _code[at].Operation != Operation.Load && Outlook(at) is var (start, growth)
                && start < soonest && (at == first || growth <= 0 || _live + growth <= _mostLive))
            {
                (best, soonest) = (at, start);
            }
        }

        return best;
    }

    /// <summary>When an instruction could start, and how many more values would then be waiting.</summary>
    private (int Start, int Growth) Outlook(int at)
    {
        int start = _clock, growth = 1;
        foreach (int value in _inputs[at])
        {
            bool isIssued = _isIssued[value], isLastUse = _usesLeft[value] == 1;
            start = isIssued || _code[value].Operation == Operation.Load ? Math.Max(start, _readyAt[value]) : int.MaxValue;
            growth += isIssued ? isLastUse && value >= _stretch ? -1 : 0 : isLastUse ? 0 : 1;
        }

        return (start, growth);
    }

    private void Issue(int at)
    {
        Instruction step = _code[at];
        for (int load = _stretch; IsFence(step) && load < at; load++)
        {
            IssueIfWaiting(load);
        }

        foreach (int value in _inputs[at])
        {
            IssueIfWaiting(value);
            _usesLeft[value]--;
            _live -= _usesLeft[value] == 0 && value >= _stretch ? 1 : 0;
        }

        _readyAt[at] = _clock + Latency(step.Operation);
        _clock += step.Operation == Operation.Load ? 0 : _copies;
        _isIssued[at] = true;
        _order.Add(at);
        (_live, _stretch) = IsFence(step) ? (0, at + 1) : (_live + 1, _stretch);
    }

    private void IssueIfWaiting(int load)
    {
        if (!_isIssued[load])
        {
            Issue(load);
        }
    }
}
