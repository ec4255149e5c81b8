namespace CurveSwarm.Search;

/// <summary>What one rank has noticed that every rank must act on.</summary>
[Flags]
internal enum Signals : long
{
    None = 0,
    Cancelled = 1,
    OutOfTime = 2,
    SaveDue = 4,
    Failed = 8,
    Leaving = 16,
    Staying = 32,
    Slow = 64,

    // The kind of a failure.
    BadInput = 128,
    ToleranceNotMet = 256,

    // An island has yet to finish, one has shown the best point to be a minimum, and one has met −∞ beside it.
    Unfinished = 512,
    Converged = 1024,
    Pole = 2048,
}

internal static class SignalsExtensions
{
    /// <summary>Enum.HasFlag allocates until the JIT has optimised its caller.</summary>
    public static bool Has(this Signals signals, Signals wanted) => (signals & wanted) == wanted;
}

/// <summary>Where the islands of one or more ranks stand. <see cref="With"/> is its reduction.</summary>
internal readonly record struct RankStatus(double BestValue, long Evaluations, Signals Signals)
{
    /// <summary>That of no islands.</summary>
    public static RankStatus None => new(double.PositiveInfinity, 0, Signals.None);

    public static RankStatus Of(Optimizer island) => new(island.BestValue, island.Evaluations, Signals.None);

    public RankStatus With(RankStatus other) =>
        new(Math.Min(BestValue, other.BestValue), Evaluations + other.Evaluations, Signals | other.Signals);
}
