namespace CurveSwarm.Search;

/// <summary>What tells one success-history DE from another, in the symbols of ShadeStrategy.cs.</summary>
/// <param name="Slots">The slots of the memory.</param>
/// <param name="ArchiveShare">The size of the archive, over n.</param>
/// <param name="At">The rates at τ.</param>
internal sealed record ShadeRules(int Slots, double ArchiveShare, Func<double, ShadeRules.Rates> At)
{
    /// <summary>
    /// J. Brest, M. S. Maučec and B. Bošković, "Single objective real-parameter optimization: algorithm jSO", IEEE Congress on
    /// Evolutionary Computation (2017) 1311–1318. Its weights are distances, so that only the order of the values matters:
    /// A. Viktorin and others, "Distance based parameter adaptation for success-history based differential evolution", Swarm and
    /// Evolutionary Computation 50 (2019) 100462.
    /// </summary>
    public static ShadeRules Jso { get; } = new(Slots: 5, ArchiveShare: 1, tau => new(
        TopShare: 0.25 - tau / 8,
        LeastCrossover: tau < 0.25 ? 0.7 : tau < 0.5 ? 0.6 : 0,
        MostWeight: tau < 0.6 ? 0.7 : 1,
        Pull: tau < 0.2 ? 0.7 : tau < 0.4 ? 0.8 : 1.2))
    {
        First = (0.3, 0.8),
        LastSlot = 0.9,
        Inertia = 0.5,
        WeighsByDistance = true,
        ArchivesEveryParent = true,
    };

    /// <summary>M_F and M_CR at the start.</summary>
    public (double Weight, double Crossover) First { get; private init; } = (0.5, 0.5);

    /// <summary>What the last slot holds for both throughout, if it does not learn.</summary>
    public double? LastSlot { get; private init; }

    /// <summary>β. With any, no M_CR is terminal.</summary>
    public double Inertia { get; private init; }

    /// <summary>Whether w is how far a trial is from its parent, in widths of the region, and not how much better.</summary>
    public bool WeighsByDistance { get; private init; }

    /// <summary>Whether the places of (6) are only the entries, so that no parent is turned away.</summary>
    public bool ArchivesEveryParent { get; private init; }

    public static ShadeRules Lshade(double topShare, double archiveShare, int slots) =>
        new(slots, archiveShare, _ => new(topShare, LeastCrossover: 0, MostWeight: 1, Pull: 1));

    /// <summary>p, CR_min, F_max and γ.</summary>
    public readonly record struct Rates(double TopShare, double LeastCrossover, double MostWeight, double Pull);
}
