using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>Makes a search's integers whole.</summary>
internal sealed class Rounding
{
    public Rounding(int variables, IEnumerable<int> integers)
    {
        Flags = new Population(1, variables);
        foreach (int j in integers)
        {
            Flags[0, j] = 1;
        }
    }

    /// <summary>One row, with 1 for each variable that is an integer.</summary>
    public Population Flags { get; }

    /// <summary>For an integer, the nearest whole number in the box. Any other variable is left as it is.</summary>
    public Term Apply(Step step, Term value)
    {
        Term whole = Nearest(value), least = -Floor(-step.Low), most = Floor(step.High);
        Term inside = Select(whole < least, least, Select(whole > most, most, whole));

        // Adding 0 turns −0 into 0.
        return Select(step.At(Flags, 0) > 0, inside + 0, value);
    }

    /// <summary>A tie goes to the even number.</summary>
    private static Term Nearest(Term value)
    {
        Term below = Floor(value), rest = value - below;
        Condition isOdd = 2 * Floor(0.5 * below) < below;
        return Select(rest > 0.5 | (rest == 0.5 & isOdd), below + 1, below);
    }
}
