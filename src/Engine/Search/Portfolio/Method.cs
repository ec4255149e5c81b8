namespace CurveSwarm.Search;

/// <summary>One of the searches of a <see cref="Portfolio"/>. It makes runs, each of which it ends itself.</summary>
/// <param name="owner">Gives it memory, random numbers and the best point of all methods.</param>
/// <param name="capacity">The most candidates in one of its batches.</param>
internal abstract class Method(Portfolio owner, int capacity)
{
    private readonly Kept<Account> _account = new(owner);

    public int Capacity => capacity;

    /// <summary>Its part of the evaluations, relative to the other methods', while none is making progress.</summary>
    public required double Share { get; init; }

    public ref Account Account => ref _account.Value;

    public bool IsRunning { get => Account.IsRunning; protected set => Account.IsRunning = value; }

    protected Portfolio Owner => owner;

    protected Region Region => owner.Region;

    protected int Variables { get; } = owner.Box.Variables;

    /// <summary>Fills a batch with at least one candidate, and sets its count.</summary>
    public abstract void Propose(Population batch);

    /// <summary>Takes the fitness of the batch that it last proposed.</summary>
    public abstract void Learn(Population batch);

    /// <summary>
    /// Whether a run whose values lie between these has nothing more to give: they are equal but for rounding, or so close
    /// together, beside their distance from the best of all, that the run has settled in a worse basin.
    /// </summary>
    protected bool HasSettled(double least, double most) =>
        !(most - least > Math.Max(4e-15 * Math.Abs(least), 1e-3 * (least - owner.BestValue)));
}

/// <summary>What the portfolio knows of a method.</summary>
internal struct Account
{
    /// <summary>Its evaluations, each divided by its share at the time.</summary>
    public double Charge;

    /// <summary>The lowest value that it has found.</summary>
    public double Best;

    /// <summary>For how many more batches its last improvement of the best point counts as progress.</summary>
    public int Credit;

    /// <summary>How many runs it has begun.</summary>
    public int Runs;

    public bool IsRunning;
}
