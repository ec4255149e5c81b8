// One run of Strategies/ShadeStrategy.cs, which has the equations, by the rules of L-SHADE. After a generation there are
// n = round(N + (4 − N) τ) individuals.
//
// Departures:
// - The paper starts from 18 D individuals, and shrinks by the evaluations spent. We start from N and shrink by generation,
//   because that is how every optimizer here is paced.
// - It has 6 slots and archive = 2.6. Our 5 and 1.4 are those of the authors' MATLAB code.

namespace CurveSwarm.Search;

/// <summary>L-SHADE: differential evolution that learns its rates from their successes, in a shrinking population.</summary>
internal sealed class Lshade : Optimizer
{
    private readonly ShadeStrategy _strategy;

    public Lshade(Box box, SearchOptions options)
        : base("lshade", box, options)
    {
        var rules = ShadeRules.Lshade(
            Constant("p", 0.11, maximum: 1),
            Constant("archive", 1.4, maximum: 10),
            (int)Constant("memory", 5, minimum: 1, maximum: 1000));
        _strategy = new(this, new Region(this), Individuals, rules);
    }

    internal override bool CanReside => true;

    private protected override bool HasParts => true;

    protected override void Start() => _strategy.Begin();

    protected override void AdoptBest() => _strategy.AdoptBest();

    protected override Population? NextBatch(int stage)
    {
        if (stage == 0)
        {
            return _strategy.Propose(ProgressBefore);
        }

        _strategy.Learn();
        return null;
    }

    private protected override void SaveParts(BinaryWriter writer) => _strategy.Save(writer);

    private protected override void LoadParts(BinaryReader reader) => _strategy.Load(reader);

    private protected override void Migrate(BinaryReader reader) =>
        _strategy.Adopt(FirstLayout.ReadLshade(reader, Individuals));
}
