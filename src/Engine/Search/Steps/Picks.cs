using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>Random choices made from uniform numbers, without rejection, so that every lane takes the same time.</summary>
internal static class Picks
{
    /// <summary>One of <paramref name="count"/> indices from 0.</summary>
    public static Term Pick(Term uniform, Term count) => Floor(uniform * count);

    /// <summary>+1 or −1.</summary>
    public static Term Sign(Term uniform) => Select(uniform < 0.5, 1, -1);

    /// <summary>Moves an index that was drawn from one fewer past the one to leave out.</summary>
    public static Term Skip(Term index, Term excluded) => Select(index >= excluded, index + 1, index);

    /// <summary>
    /// Fills three columns with individuals below <paramref name="count"/> that differ from each other and from their own.
    /// </summary>
    public static void ThreeOthers(Step step, Term count, Column first, Column second, Column third)
    {
        Term a = Skip(Pick(step.Uniform(), count - 1), step.Individual);
        Term low = Lesser(step.Individual, a), high = Greater(step.Individual, a);
        Term b = Skip(Skip(Pick(step.Uniform(), count - 2), low), high);

        // Those already taken must be skipped in rising order.
        Term least = Lesser(low, b), middle = Clamp(b, low, high), greatest = Greater(high, b);
        step[first] = a;
        step[second] = b;
        step[third] = Skip(Skip(Skip(Pick(step.Uniform(), count - 3), least), middle), greatest);
    }
}
