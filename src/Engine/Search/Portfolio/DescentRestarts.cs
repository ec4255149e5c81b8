namespace CurveSwarm.Search;

/// <summary>The descents of a <see cref="Portfolio"/>, which start again by themselves, and what share they deserve.</summary>
internal sealed class DescentRestarts(Optimizer owner, Region region, Sizes sizes, DescentShape shape) : IMethod
{
    // A formula's first descents are soon over if it is rough, and are the answer if it is smooth.
    private const double OpeningBonus = 400;

    // While every start has ended at the best point, a few more may show that there is no other basin.
    private const double SurveyBonus = 40;

    // The others show their worth early or not at all, and CMA-ES costs more with more variables. So the lead bonus of a
    // formula's descents grows by one in every so many evaluations that they keep the lead, up to one for each variable.
    private const double EvaluationsATenure = 1000, MostTenure = 100;

    // As a share of each variable's spread. A shorter move of the best point only adds digits.
    private const double LeastMove = 1e-9;

    // Where the best point last moved to, and the evaluations by then.
    private readonly Population _place = owner.NewPart(shape.Variables, 0, Keeping.HostState);
    private long _movedAt;

    // If they found the best basin themselves, the evaluations since which they have led. Otherwise −1.
    private long _leadSince;

    public DescentStrategy Strategy { get; } =
        new(owner, region, shape, owner.NewPart(sizes.Descents(shape), shape.Variables, Keeping.State));

    /// <summary>A minimum of 0 has hundreds of digits to gain, so those count only for as long again as its place took.</summary>
    public double LastGain => Math.Min(Strategy.News.TriedAt, 2.0 * _movedAt);

    public Population Propose() => Strategy.NextBatch(stage: 0)!;

    public Population? Continue(int stage) => Strategy.NextBatch(stage);

    public double Learn() => Strategy.News.Tried;

    /// <summary>Hears of a new best value. Finishing what another method found does not win them the lead.</summary>
    public void NoteRecord(bool isOwn)
    {
        bool leads = isOwn && (_leadSince >= 0 || !Strategy.News.IsFinishing);
        _leadSince = !leads ? -1 : _leadSince < 0 ? owner.Evaluations : _leadSince;
    }

    /// <summary>Looks at a new best point.</summary>
    public void NotePlace()
    {
        if (!region.AreNear(owner.Best, _place.Fitness, LeastMove))
        {
            owner.Best.CopyTo(_place.Fitness);
            _movedAt = owner.Evaluations;
        }
    }

    /// <summary>The factor on their share.</summary>
    public double Bonus(bool isGaining)
    {
        DescentNews news = Strategy.News;
        bool allAgree = news.Agreeing == news.Starts;
        if (shape.IsExact && isGaining && news.Starts < Pack.Count)
        {
            return OpeningBonus;
        }

        if (allAgree && news.Starts is > 1 and < Patience.EnoughStarts)
        {
            return SurveyBonus;
        }

        double tenure = Math.Min((owner.Evaluations - _leadSince) / EvaluationsATenure, Math.Min(shape.Variables, MostTenure));
        double lead = _leadSince < 0 ? 1 : Portfolio.LeadBonus + (shape.IsExact ? tenure : 0);
        return isGaining || news.IsFinishing || allAgree ? Math.Max(Portfolio.ProgressBonus, lead) : lead;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_leadSince);
        writer.Write(_movedAt);
        Strategy.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        (_leadSince, _movedAt) = (reader.ReadInt64(), reader.ReadInt64());
        Strategy.Load(reader);
    }

    /// <summary>Layout 1 had no descents, so another method holds the lead.</summary>
    public void Migrate(BinaryReader reader, int runs, bool isRunning) => (_leadSince, _movedAt) = (-1, owner.Evaluations);
}
