namespace CurveSwarm.Kernels;

/// <summary>
/// Reorders each straight stretch of code so that independent chains take turns, as far as there are registers for them. This is
/// list scheduling. A core reorders too, but sees only some dozens of instructions ahead, which one exponential can fill.
/// </summary>
internal sealed class Interleaving
{
    private readonly Instruction[] _code;
    private readonly int _copies, _mostLive;
    private readonly List<int> _order = [];

    // For each value: where it is in the new order or else −1, when it will be ready, and how many operands still wait for it.
    private readonly int[] _places, _readyAt, _usesLeft;
    private int _clock, _live, _stretch;

    private Interleaving(Instruction[] code, int copies, int mostLive)
    {
        _code = code;
        _copies = copies;
        _mostLive = mostLive;
        _places = [.. code.Select(_ => -1)];
        _readyAt = new int[code.Length];
        _usesLeft = new int[code.Length];
        foreach (int value in code.SelectMany(step => step.Values()))
        {
            _usesLeft[value]++;
        }
    }

    /// <param name="code">Instructions without slots.</param>
    /// <param name="copies">How many vectors each will work on.</param>
    /// <param name="mostLive">How many of a stretch's own values may wait at once before no further chain is begun.</param>
    public static Instruction[] Apply(Instruction[] code, int copies, int mostLive)
    {
        var schedule = new Interleaving(code, copies, mostLive);
        for (int first = 0; first < code.Length; first++)
        {
            while (schedule._places[first] < 0 && code[first].Operation != Operation.Load)
            {
                schedule.Issue(schedule.Choose(first));
            }
        }

        int[] places = schedule._places;
        return [.. schedule._order.Select(at => code[at].Renamed(places) with { Back = code[at].Operation == Operation.Next ? places[code[at].Back] : 0 })];
    }

    /// <summary>Nothing moves past a store or the edge of a loop.</summary>
    private static bool IsFence(Instruction step) =>
        step.Operation is Operation.Store or Operation.Copy or Operation.Carry || step.Operation.IsControl();

    /// <summary>In the time that one vector operation takes to issue, which is half a cycle.</summary>
    private static int Latency(Operation operation) => operation switch
    {
        Operation.Load => 0,
        Operation.Divide or Operation.Sqrt => 36,
        Operation.Add or Operation.Subtract or Operation.Multiply or Operation.MulAdd or Operation.Floor => Knobs.Lat,
        _ => 3,
    };

    /// <summary>The instruction that can start soonest, and of those the first. A load is left until it is needed.</summary>
    private int Choose(int first)
    {
        int best = first, soonest = int.MaxValue;
        for (int at = first; at < Math.Min(_code.Length, first + Knobs.Window) && !IsFence(_code[at]) && soonest > _clock; at++)
        {
            if (_places[at] < 0 && _code[at].Operation != Operation.Load && Outlook(_code[at]) is var (start, growth)
                && start < soonest && (at == first || growth <= 0 || _live + growth <= _mostLive))
            {
                (best, soonest) = (at, start);
            }
        }

        return best;
    }

    /// <summary>When an instruction could start, and how many more values would then be waiting.</summary>
    private (int Start, int Growth) Outlook(Instruction step)
    {
        int start = _clock, growth = 1;
        int[] values = step.Values();
        foreach (int value in values)
        {
            bool isIssued = _places[value] >= 0, isLastUse = _usesLeft[value] == 1;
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

        foreach (int value in step.Values())
        {
            IssueIfWaiting(value);
            _usesLeft[value]--;
            _live -= _usesLeft[value] == 0 && value >= _stretch ? 1 : 0;
        }

        _readyAt[at] = Outlook(step).Start + Latency(step.Operation);
        _clock += step.Operation == Operation.Load ? 0 : _copies;
        _readyAt[at] = Knobs.X == 1 ? _readyAt[at] : _clock - _copies + Latency(step.Operation);
        _places[at] = _order.Count;
        _order.Add(at);
        (_live, _stretch) = IsFence(step) ? (0, at + 1) : (_live + 1, _stretch);
    }

    private void IssueIfWaiting(int load)
    {
        if (_places[load] < 0)
        {
            Issue(load);
        }
    }
}
