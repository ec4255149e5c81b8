// One run of Strategies/CmaStrategy.cs, which has the equations, with λ = N and a whole covariance. It never restarts.
//
// The scale of a variable is the width of the box, σ starts at the constant sigma, and m at the mean of the initial population
// with the weights of (1). With a start, m is the best of it and its neighbours, and σ is the step size, or else that one's
// distance from the start.

namespace CurveSwarm.Search;

/// <summary>The (μ/μ_w, λ) evolution strategy with covariance matrix adaptation, where λ is the population.</summary>
internal sealed class CmaEs : Optimizer
{
    private readonly double _firstStep;
    private readonly Region _region;
    private readonly CmaStrategy _strategy;
    private readonly Pass _weigh;

    public CmaEs(Box box, SearchOptions options)
        : base("cmaes", box, options)
    {
        _firstStep = Constant("sigma", 0.3, minimum: 1e-12, maximum: 1);
        _region = new Region(this);
        _strategy = new(this, _region, Individuals, mostRuns: 1, isDiagonal: false);
        _weigh = _strategy.NewWeighing();
    }

    internal override bool CanReside => true;

    private protected override bool HasParts => true;

    protected override void Start()
    {
        _strategy.Arrange(1, Individuals.Count);
        if (Options.Start is null)
        {
            _strategy.BeginAmongSamples(_firstStep, _weigh);
        }
        else
        {
            BeginFromGuess(Options.Start);
        }

        _strategy.Obey();
    }

    protected override void AdoptBest() => _strategy.MoveTo(Best);

    protected override Population? NextBatch(int stage)
    {
        if (stage == 0)
        {
            return _strategy.Propose();
        }

        _strategy.Learn();
        return null;
    }

    private protected override void SaveParts(BinaryWriter writer) => _strategy.Save(writer);

    private protected override void LoadParts(BinaryReader reader) => _strategy.Load(reader);

    private protected override void Migrate(BinaryReader reader) =>
        _strategy.Adopt(FirstLayout.ReadMirroredRun(reader, Box, Individuals.Capacity, Generation));

    private void BeginFromGuess(IReadOnlyList<double> start)
    {
        Workspace.Fetch(Individuals);
        double[] best = new double[Box.Variables];
        Individuals.GetCandidate(Ranking.Best(Individuals.Fitness[..Guess.Near(Individuals.Count)]), best);
        double squares = 0;
        for (int j = 0; j < best.Length; j++)
        {
            double share = _region.Width[j] > 0 ? (Options.StepSize ?? best[j] - start[j]) / _region.Width[j] : 0;
            squares += share * share;
        }

        double sigma = Math.Max(Math.Sqrt(squares / best.Length), Options.StepSize is null ? Guess.Narrowest : 1e-100);
        _strategy.Begin(0, Math.Min(_firstStep, sigma), best);
    }
}
