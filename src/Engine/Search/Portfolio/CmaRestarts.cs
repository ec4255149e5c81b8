namespace CurveSwarm.Search;

/// <summary>Runs of CMA-ES for a <see cref="Portfolio"/>, each of which is replaced when it is over.</summary>
internal abstract class CmaRestarts(Optimizer owner, Region region, Sizes sizes, int capacity, int mostRuns) : IMethod
{
    /// <summary>A first step, as a share of the region, that reaches all of it.</summary>
    protected const double WideStep = 0.2;

    protected CmaStrategy Strategy { get; } =
        new(owner, region, owner.NewPart(capacity, sizes.Variables, Keeping.Scratch), mostRuns, sizes.IsDiagonal);

    protected Optimizer Owner => owner;

    protected Region Region => region;

    protected Sizes Sizes => sizes;

    /// <summary>How many times it has begun anew.</summary>
    protected int Begun { get; set; }

    public Population Propose()
    {
        OrderRuns();
        Strategy.Obey();
        return Strategy.Propose();
    }

    public double Learn()
    {
        Strategy.Learn();
        return Strategy.Hear();
    }

    public virtual void Save(BinaryWriter writer)
    {
        writer.Write(Begun);
        Strategy.Save(writer);
    }

    public virtual void Load(BinaryReader reader)
    {
        Begun = reader.ReadInt32();
        Strategy.Load(reader);
    }

    public void Migrate(BinaryReader reader, int runs, bool isRunning)
    {
        Begun = runs;
        CmaStrategy.StoredRun run = FirstLayout.ReadPortfolioRun(reader, sizes.Variables, sizes.IsDiagonal);
        if (runs > 0)
        {
            Strategy.Adopt(run with { IsOver = !isRunning });
        }
    }

    /// <summary>Orders any runs that are to begin in this generation.</summary>
    protected abstract void OrderRuns();
}

/// <summary>
/// Runs with small populations, which refine the best point, hop from it, or start anywhere. The first has the whole population,
/// which is the quickest way to a first answer.
/// </summary>
internal sealed class LocalRestarts(Optimizer owner, Region region, Sizes sizes)
    : CmaRestarts(owner, region, sizes, sizes.CapacityFor(4), sizes.MostRuns)
{
    private readonly double[] _point = new double[sizes.Variables + 1];

    /// <summary>The lowest value that it has found or started from.</summary>
    public double Refined { get; set; } = double.PositiveInfinity;

    public bool IsInFirstRun => Begun == 1;

    public override void Save(BinaryWriter writer)
    {
        base.Save(writer);
        writer.Write(Refined);
    }

    public override void Load(BinaryReader reader)
    {
        base.Load(reader);
        Refined = reader.ReadDouble();
    }

    protected override void OrderRuns()
    {
        bool isFirst = Begun == 0, isAnew = isFirst || (Strategy.Runs == 1 && Strategy.IsOver(0));
        if (isAnew)
        {
            Strategy.Arrange(isFirst ? 1 : Sizes.MostRuns, isFirst ? Sizes.Population : SamplesOfNextRun());
        }

        for (int run = 0; run < Strategy.Runs; run++)
        {
            if (isAnew || Strategy.IsOver(run))
            {
                Order(run);
                Begun++;
            }
        }
    }

    private bool IsTimeToRefine => Begun % 2 == 1 && Owner.BestValue < Refined;

    /// <summary>As in the small regime of BIPOP-CMA-ES, a lone run mostly has a small population.</summary>
    private int SamplesOfNextRun()
    {
        if (Sizes.Width > 0 || IsTimeToRefine)
        {
            return Sizes.Filling(Sizes.Least);
        }

        double u = Owner.Draws.Uniform(), most = Strategy.Samples.Capacity;
        return (int)Math.Clamp(Sizes.Least * Portable.Pow(most / Sizes.Least, u * u), Sizes.Least, most);
    }

    private void Order(int run)
    {
        if (Begun == 0)
        {
            OrderFirst();
        }
        else if (IsTimeToRefine)
        {
            Refined = Owner.BestValue;
            Strategy.BeginAt(run, Owner.Best, Owner.BestValue, step: null);
        }
        else if (Begun % 3 == 2)
        {
            Strategy.Begin(run, RandomStep(), Owner.Best);
        }
        else
        {
            Strategy.Begin(run, RandomStep());
        }
    }

    /// <summary>They range over two decades.</summary>
    private double RandomStep() => WideStep * Portable.Pow(0.01, Owner.Draws.Uniform());

    private void OrderFirst()
    {
        Span<double> point = _point.AsSpan(..^1);
        if (Owner.Options.Start is not null)
        {
            Owner.Workspace.ReadRow(Owner.Individuals, 0, _point);
            Strategy.BeginAt(0, point, _point[^1], Owner.Options.StepSize);
            return;
        }

        // The mean of a sample is near the middle, which is the point that is nearest to wherever the optimum may be.
        Span<double> sample = stackalloc double[Sizes.Usual(point.Length)];
        for (int j = 0; j < point.Length; j++)
        {
            Owner.Draws.Fill(sample);
            double sum = 0;
            foreach (double fraction in sample)
            {
                sum += fraction;
            }

            point[j] = Region.Place(j, sum / sample.Length);
        }

        Strategy.Begin(0, WideStep, point);
    }
}

/// <summary>
/// Runs from anywhere, whose population triples each time. With width, one run that fills it comes before these, as it costs no
/// more time. Where several go side by side, those that end early are replaced until the last of the first ones is over.
/// </summary>
internal sealed class GlobalRestarts(Optimizer owner, Region region, Sizes sizes)
    : CmaRestarts(owner, region, sizes, sizes.CapacityFor(256), sizes.RunsOf(FirstGrowth * (long)sizes.Least))
{
    private const int FirstGrowth = 4, Growth = 3;

    protected override void OrderRuns()
    {
        bool isAnew = Begun == 0 || !Strategy.HasFirstRuns;
        if (isAnew)
        {
            long wanted = (Sizes.Width > 0 ? Begun : Begun + 1) switch
            {
                0 => Sizes.Width,
                1 => FirstGrowth * (long)Sizes.Least,
                _ => Growth * (long)Strategy.SamplesEach,
            };
            int samples = (int)Math.Min(wanted, Strategy.Samples.Capacity);
            Strategy.Arrange(Sizes.RunsOf(samples), Sizes.Filling(samples));
            Begun++;
        }

        for (int run = 0; run < Strategy.Runs; run++)
        {
            if (isAnew || Strategy.IsOver(run))
            {
                Strategy.Begin(run, WideStep);
            }
        }
    }
}
